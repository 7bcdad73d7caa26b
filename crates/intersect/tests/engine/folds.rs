//! Surfaces that pass through themselves where they are hard to see: at the tip of a fold, and along edges.

use secant_geometry::graph::Contact;
use secant_geometry::{DVec3, NurbsSurface, Shape};
use secant_intersect::{Prepared, Settings, self_intersect};

use crate::judge::{Expected, Run, settings};
use crate::planted::length;
use crate::polynomial::{X, Y, patch};
use crate::random::{Random, seeds};
use crate::sheets::sheet;

/// The radius of the bend at the tip of the parabola that [`tight_tube`] follows.
const BEND: f64 = 0.5;

/// A spline near the inner half of a tube round a parabola. It folds, since its radius is more than [`BEND`].
fn tight_tube(radius: f64, count: usize, shift: f64) -> NurbsSurface {
    let flat = sheet(count, |_, _| 0.0);
    let on_tube = |place: &DVec3| {
        let (t, (sine, cosine)) = (1.5 * place.x + shift, (1.4 * place.y).sin_cos());
        DVec3::new(t, 0.5 * t * t / BEND, radius * sine) + radius * cosine * DVec3::new(-t, BEND, 0.0).normalize()
    };
    let points = flat.points().iter().map(on_tube).collect();
    NurbsSurface::new([3, 3], [0, 1].map(|axis| flat.knots(axis).to_vec()), flat.count(), points, None).unwrap()
}

#[test]
fn a_tight_tube_gives_its_double_curve_up_to_the_swallowtails_at_its_ends() {
    let (mut tried, mut flagged) = (0, 0);
    for seed in seeds(4) {
        let random = &mut Random(seed);
        let radius = random.between(0.65, 0.9);
        let tube = tight_tube(radius, 30 + random.below(20), random.between(-0.1, 0.1));
        let run = Run::of_itself(vec![tube.into()], random.scale(1e-6, 1e-5));
        // The points of the plane of symmetry that are `radius` from the parabola on both sides.
        let half = (radius * radius - BEND * BEND).sqrt();
        let wanted = length(|share| {
            let z = half * (2.0 * share - 1.0);
            DVec3::new(0.0, 0.5 * (half * half - z * z) / BEND, z)
        });
        let longest = run.graph.curves.iter().map(|curve| curve.length).fold(0.0, f64::max);
        (tried, flagged) = (tried + 1, flagged + usize::from(!run.graph.unresolved.is_empty()));
        if run.graph.unresolved.is_empty() {
            assert!((longest / wanted - 1.0).abs() < 0.1, "seed {seed}: {longest} is not near {wanted}");
            assert!(run.error() <= run.graph.tolerance, "seed {seed}");
        }
    }
    assert!(20 * flagged <= tried, "{flagged} of {tried} are unresolved");
}

/// Two sheets that cross along the y axis, each cut in two there or `miss` beside it, and again at its own `y`.
fn cut_cross(bend: f64, miss: f64, cuts: [&[f64]; 2]) -> Vec<Shape> {
    let maps = [[X, Y, X * X * bend], [X * (Y * bend + 0.3), Y, X]];
    let faces = |(map, cuts): ([_; 3], &[f64])| {
        let places = Vec::from_iter([-1.0].iter().chain(cuts).chain(&[1.0]).copied());
        let strip = |y: &[f64]| [[-1.0, miss], [miss, 1.0]].map(|x| Shape::from(patch(map, [x, [y[0], y[1]]])));
        Vec::from_iter(places.windows(2).flat_map(strip))
    };
    maps.into_iter().zip(cuts).flat_map(faces).collect()
}

#[test]
fn sheets_that_are_cut_along_their_double_curve_still_give_it() {
    for (bend, miss) in [(0.0, 0.0), (0.2, 0.0), (0.0, 3e-8), (0.2, -3e-8)] {
        for cuts in [[&[][..], &[]], [&[0.0], &[0.0]], [&[0.3], &[-0.5, 0.6]]] {
            let faces = cut_cross(bend, miss, cuts);
            let run = Run::of_itself(faces.clone(), 1e-7);
            assert_eq!(run.complaints(&Expected::curves(1, 0, 2.0)), [""; 0], "{bend} {miss} {cuts:?}");
            assert!(run.graph.curves.iter().all(|curve| curve.contact == Contact::Crossing));
            let any = self_intersect(&Prepared::new(faces), &Settings { any: true, ..settings(1e-7) });
            assert_eq!(any.vertices.len(), 1);
        }
    }
}

#[test]
fn three_sheets_that_share_an_edge_are_neighbours() {
    Run::of_itself(cut_cross(0.2, 0.0, [&[], &[]])[..3].to_vec(), 1e-7).check(&Expected::curves(0, 0, 0.0));
}
