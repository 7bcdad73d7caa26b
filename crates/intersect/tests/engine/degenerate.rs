//! Control points on a tiny lattice make shapes that fold, collapse, coincide and touch in every way at once. Whatever
//! the engine reports of them must hold, and it must not depend on the order of the operands.

use secant_geometry::{DVec3, NurbsCurve, NurbsSurface, Shape, knots};

use crate::judge::Run;
use crate::random::{Random, seeds};

/// A low-degree shape on the lattice. Unless `wild`, a surface is a height over a square, and so is regular.
fn lattice(random: &mut Random, wild: bool) -> Shape {
    let mut point = |place: DVec3| {
        let [x, y, z] = [0; 3].map(|_| random.below(3) as f64 - 1.0);
        if wild { DVec3::new(x, y, z) } else { place + DVec3::Z * z }
    };
    let [m, n, turn] = [2.0, 3.0, 3.0].map(|count| (point(DVec3::ZERO).z + 1.0) % count).map(|k| k as usize);
    let (m, place) = (m + 1, |i: usize, degree: usize| 2.0 * i as f64 / degree.max(1) as f64 - 1.0);
    let mut points: Vec<DVec3> =
        (0..(m + 1) * (n + 1)).map(|k| point(DVec3::new(place(k / (n + 1), m), place(k % (n + 1), n), 0.0))).collect();
    if turn == 0 {
        points.iter_mut().for_each(|point| *point = DVec3::new(point.z, point.x, point.y));
    }
    if n == 0 {
        NurbsCurve::new(m, knots::bezier(m, [0.0, 1.0]), points, None).unwrap().into()
    } else {
        NurbsSurface::bezier([m, n], points, None).unwrap().into()
    }
}

/// The number of cases that leave something unresolved, once all that are resolved have been found sound.
fn undecided(quick: u64, wild: bool) -> (u64, u64) {
    let (mut count, mut wrong, mut undecided) = (0, 0, 0);
    for seed in seeds(quick) {
        let random = &mut Random(seed);
        let (a, b) = (lattice(random, wild), lattice(random, wild));
        let runs = [Run::of(a.clone(), b.clone(), 1e-7), Run::of(b, a.clone(), 1e-7), Run::of_itself(vec![a], 1e-7)];
        let measures = |run: &Run| {
            (run.topology(), run.length(None), run.graph.overlaps.iter().map(|overlap| overlap.area).sum::<f64>())
        };
        let [first, second] = [measures(&runs[0]), measures(&runs[1])];
        let agree = first.0 == second.0 && (first.1 - second.1).abs() < 0.05 && (first.2 - second.2).abs() < 1e-4;
        let reasons = runs.each_ref().map(|run| run.graph.unresolved.first().map(|region| region.reason));
        let errors = runs.each_ref().map(Run::error);
        let is_wrong = errors.iter().any(|&error| error > 1e-7) || (reasons[..2] == [None; 2] && !agree);
        if is_wrong || reasons != [None; 3] {
            println!(
                "seed {seed}: {first:.4?} and {second:.4?}, errors {:.1?}, unresolved {reasons:?}",
                errors.map(|error| error / 1e-7)
            );
        }
        (count, wrong, undecided) =
            (count + 1, wrong + u64::from(is_wrong), undecided + u64::from(reasons != [None; 3]));
    }
    println!("{count} cases: {wrong} wrong, {undecided} with something unresolved");
    assert_eq!(wrong, 0);
    (count, undecided)
}

#[test]
fn regular_shapes_on_a_lattice() {
    let (count, undecided) = undecided(100, false);
    assert!(100 * undecided <= count);
}

#[test]
fn singular_shapes_on_a_lattice() {
    let (count, undecided) = undecided(20, true);
    assert!(2 * undecided <= count);
}
