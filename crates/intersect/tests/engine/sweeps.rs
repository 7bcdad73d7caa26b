//! Sweeps through degenerate positions: every step must give one of the answers that the tolerance allows.

use std::f64::consts::TAU;

use secant_geometry::graph::Contact;
use secant_geometry::{DAffine3, DVec3};

use crate::judge::Run;
use crate::shapes::{cylinder, plane, sphere, torus};

const TOLERANCE: f64 = 1e-7;

/// Offsets from 1e-3 down to 0, of both signs, and closely spaced about the tolerance.
fn offsets() -> impl Iterator<Item = f64> {
    let sizes =
        [1e4, 1e3, 100.0, 10.0, 3.0, 2.0, 1.5, 1.25, 1.2, 1.15, 1.1, 1.05, 1.0, 0.95, 0.5, 0.1, 1e-2, 1e-4, 1e-7];
    sizes.into_iter().flat_map(|size| [size * TOLERANCE, -size * TOLERANCE]).chain([0.0])
}

/// Runs a sweep in which the shapes pass through each other by `depth`. `answers` gives the topology and length of the
/// touching answer and of the true one. Within a quarter of the tolerance of the threshold, either will do.
fn sweep(run: impl Fn(f64) -> Run, answers: impl Fn(f64) -> [([usize; 2], f64); 2]) {
    let mut wrong = 0;
    for depth in offsets() {
        let (run, [touching, exact]) = (run(depth), answers(depth));
        let is = |(topology, length): ([usize; 2], f64)| {
            run.topology() == topology && (run.length(None) - length).abs() <= 1e-3 * length
        };
        let share = depth.abs() / TOLERANCE;
        let valid = (share < 1.25 && is(touching)) || (share > 0.99 && is(exact));
        if !(valid && run.graph.unresolved.is_empty() && run.error() <= TOLERANCE) {
            let unresolved = run.graph.unresolved.len();
            println!(
                "depth {depth:e}: {:?}, length {}, error {:e}, {unresolved} unresolved",
                run.topology(),
                run.length(None),
                run.error()
            );
            wrong += 1;
        }
    }
    assert_eq!(wrong, 0);
}

#[test]
fn plane_lowered_through_the_top_of_a_sphere() {
    // At a pole, on the seam and a knot line, and at no special place.
    for turn in [
        DAffine3::IDENTITY,
        DAffine3::from_rotation_y(-TAU / 4.0),
        DAffine3::from_axis_angle(DVec3::new(0.6, 0.8, 0.0), 0.7),
    ] {
        let circle =
            |depth: f64| if depth > 0.0 { ([1, 1], TAU * (depth * (2.0 - depth)).sqrt()) } else { ([0, 0], 0.0) };
        sweep(
            |depth| Run::of_lists(vec![sphere(1.0).transformed(&turn)], vec![plane(1.0 - depth)], TOLERANCE),
            |depth| [([1, 0], 0.0), circle(depth)],
        );
    }
}

#[test]
fn one_pipe_passed_through_the_radius_of_another() {
    for spin in [0.0, 0.4] {
        let across = DAffine3::from_rotation_y(TAU / 4.0) * DAffine3::from_rotation_z(spin);
        let run = |depth: f64| {
            Run::of_lists(vec![cylinder(1.0, 2.0)], vec![cylinder(1.0 + depth, 2.0).transformed(&across)], TOLERANCE)
        };
        let loops = |depth: f64| {
            let (thin, thick) = (1.0 + depth.min(0.0), 1.0 + depth.max(0.0));
            let at = |k: u32| {
                let (sine, cosine) = (TAU * f64::from(k) / 2e4).sin_cos();
                DVec3::new(thin * cosine, thin * sine, (thick * thick - (thin * sine).powi(2)).max(0.0).sqrt())
            };
            2.0 * (0..20_000).map(|k| at(k).distance(at(k + 1))).sum::<f64>()
        };
        sweep(run, |depth| [([1, 3], loops(0.0)), ([2, 2], loops(depth))]);
    }
}

#[test]
fn plane_lowered_onto_a_torus() {
    let run = |depth: f64| Run::of_lists(vec![torus(1.0, 0.3)], vec![plane(0.3 - depth)], TOLERANCE);
    sweep(run, |depth| [([1, 1], TAU), if depth > 0.0 { ([2, 2], 2.0 * TAU) } else { ([0, 0], 0.0) }]);
    assert_eq!(run(0.0).graph.curves[0].contact, Contact::Tangent);
}

#[test]
fn pipes_pushed_together_side_by_side() {
    let beside = |depth: f64| DAffine3::from_translation(DVec3::new(0.6, 0.8, 0.0) * (1.5 - depth));
    let run = |depth: f64| {
        Run::of_lists(vec![cylinder(1.0, 2.0)], vec![cylinder(0.5, 1.0).transformed(&beside(depth))], TOLERANCE)
    };
    sweep(run, |depth| [([1, 0], 2.0), if depth > 0.0 { ([2, 0], 4.0) } else { ([0, 0], 0.0) }]);
}
