//! An independent check that nothing is missed: Newton's method from random starts finds points of the intersection
//! with no help from the engine, and each must lie on a reported curve.

use secant_geometry::graph::Kind;
use secant_geometry::{DMat3, DVec3, NurbsSurface};

use crate::judge::{Expected, Run, judge_all};
use crate::polynomial::{Polynomial, patch};
use crate::random::Random;
use crate::sheets::sheet;

/// Points where two surfaces over the unit square cross at a clear angle, at different parameters.
pub fn witnesses(surfaces: [&NurbsSurface; 2], random: &mut Random) -> Vec<DVec3> {
    let mut solve = || {
        let mut at = [0; 4].map(|_| random.between(0.0, 1.0));
        for _ in 0..25 {
            let ([a, au, av], [b, bu, bv]) = (surfaces[0].frame([at[0], at[1]]), surfaces[1].frame([at[2], at[3]]));
            if a.distance(b) < 1e-12 {
                let sine = au.cross(av).normalize().cross(bu.cross(bv).normalize()).length();
                return (sine > 0.01 && (at[0] - at[2]).hypot(at[1] - at[3]) > 0.01).then_some(a);
            }
            let columns = [au, av, -bu, -bv];
            let gram: DMat3 = columns.iter().map(|c| DMat3::from_cols(c * c.x, c * c.y, c * c.z)).sum();
            let pull = gram.inverse() * (b - a);
            at = [0, 1, 2, 3].map(|k| (at[k] + columns[k].dot(pull)).clamp(0.0, 1.0));
        }
        None
    };
    (0..150).filter_map(|_| solve()).collect()
}

/// What a run says of itself, with witnesses that it has no part in.
pub fn expected(run: &Run, witnesses: Vec<DVec3>) -> Expected {
    // Where two double curves cross, so does a third.
    let (points, junctions) = (Vec::new(), run.vertices(|ends| ends == 6));
    Expected { length: run.length(None), points, junctions, witnesses, reach: 1e-5, ..Expected::default() }
}

fn crumpled(random: &mut Random) -> NurbsSurface {
    let [m, n] = [0, 1].map(|_| 2 + random.below(2));
    NurbsSurface::bezier([m, n], (0..(m + 1) * (n + 1)).map(|_| random.vector(1.0)).collect(), None).unwrap()
}

#[test]
fn crumpled_patches_and_rough_sheets() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let [a, b] =
            [0, 1].map(|_| if seed % 4 == 0 { sheet(9, |_, _| random.between(-0.2, 0.2)) } else { crumpled(random) });
        let (found, run) = (witnesses([&a, &b], random), Run::of(a, b, 1e-7));
        let expected = expected(&run, found);
        Some(("pair", run, expected))
    });
}

#[test]
fn crumpled_patches_against_themselves() {
    judge_all(12, |seed| {
        let random = &mut Random(seed);
        let surface = crumpled(random);
        let (found, run) = (witnesses([&surface; 2], random), Run::of_itself(vec![surface.into()], 1e-7));
        let expected = expected(&run, found);
        Some(("one patch", run, expected))
    });
}

/// The example of section 4 of Busé, Elkadi and Galligo (2008), whose double curve has a triple point.
#[test]
fn the_biquadratic_of_the_bezoutian_paper() {
    let of = |rows: [[i32; 3]; 3]| {
        (0..9)
            .fold(Polynomial::term(0.0, 0, 0), |sum, k| sum + Polynomial::term(rows[k / 3][k % 3].into(), k / 3, k % 3))
    };
    let map = [
        [[-1, -2, 6], [7, 1, 3], [2, -5, -1]],
        [[0, 9, -7], [1, 4, 2], [0, -5, 9]],
        [[0, 0, -2], [0, 2, 0], [0, 1, 0]],
    ]
    .map(of);
    let surface = patch(map, [[-4.0, 3.0], [-2.0, 2.5]]);
    let (found, run) = (witnesses([&surface; 2], &mut Random(0)), Run::of_itself(vec![surface.into()], 1e-6));
    assert!(found.len() > 10);
    run.check(&expected(&run, found));
    assert!(run.graph.vertices.iter().any(|vertex| vertex.kind == Kind::Junction));
}
