//! Random pairs at the ends of the supported ranges: tolerances, weights, crowded knots and slivers.

use secant_geometry::graph::Branch;
use secant_geometry::{DAffine3, DVec3, NurbsSurface};

use crate::invariance::bumpy_pair;
use crate::judge::{Expected, Run, judge_all};
use crate::planted::length;
use crate::polynomial::{X, Y, patch};
use crate::random::Random;
use crate::sheets::sheet;
use crate::witnesses::{expected, witnesses};

/// What a plainer description of the same pair gives.
fn same_as(plain: &Run) -> Expected {
    Expected { topology: Some(plain.topology()), length: plain.length(None), reach: 1e-5, ..Expected::default() }
}

#[test]
fn tolerances_from_a_thousandth_to_1e_11() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let ([a, b], tolerance) = (bumpy_pair(random), 3.0 * random.scale(1e-11, 1e-3));
        let (found, run) = (witnesses([&a, &b], random), Run::of(a, b, tolerance));
        // At a coarse tolerance, near misses and small loops become points, and close branches are joined.
        let (points, junctions) = (run.vertices(|ends| ends == 0), run.vertices(|ends| ends > 2));
        let tangent_length = run.length(Some(secant_geometry::graph::Contact::Tangent));
        let reach = (4.0 * tolerance.sqrt()).min(1e3 * tolerance).max(1e-9);
        let expected = Expected { points, junctions, tangent_length, reach, ..expected(&run, found) };
        Some(("tolerance", run, expected))
    });
}

#[test]
fn weights_that_only_change_the_parameters() {
    judge_all(16, |seed| {
        let random = &mut Random(seed);
        let pair = bumpy_pair(random);
        let [a, b] = pair.each_ref().map(|patch| random.reparameterized_by(patch, 1e3));
        let [first, second] = pair;
        Some(("Möbius", Run::of(a, b, 1e-7), same_as(&Run::of(first, second, 1e-7))))
    });
}

#[test]
fn weights_at_random_from_a_thousandth_to_a_thousand() {
    judge_all(8, |seed| {
        let random = &mut Random(seed);
        let [a, b] = bumpy_pair(random).map(|patch| {
            let weights = patch.points().iter().map(|_| random.scale(1e-3, 1e3)).collect();
            NurbsSurface::bezier(patch.degree(), patch.points().to_vec(), Some(weights)).unwrap()
        });
        let (found, run) = (witnesses([&a, &b], random), Run::of(a, b, 1e-7));
        let expected = expected(&run, found);
        Some(("weights", run, expected))
    });
}

#[test]
fn inserted_knots_1e_12_apart() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let pair = bumpy_pair(random);
        let [a, b] = pair.clone().map(|mut surface| {
            for axis in 0..2 {
                let start = [0.0, 1.0 - 8e-12, random.between(0.1, 0.9), 0.5][random.below(4)];
                for k in 1..=1 + random.below(7) {
                    surface = surface.with_knot(axis, start + 1e-12 * k as f64);
                }
            }
            surface
        });
        let [first, second] = pair;
        Some(("inserted", Run::of(a, b, 1e-7), same_as(&Run::of(first, second, 1e-7))))
    });
}

/// The control points stay where they are, so three such knots all but make a crease, and four a span of full size.
#[test]
fn moved_knots_1e_12_apart() {
    judge_all(16, |seed| {
        let random = &mut Random(seed);
        let [a, b] = [0, 1].map(|_| {
            let rough = sheet(9, |_, _| random.between(-0.2, 0.2));
            let knots = [0, 1].map(|axis| {
                let (mut knots, first) = (rough.knots(axis).to_vec(), 4 + random.below(3));
                (1..=random.below(3)).for_each(|k| knots[first + k] = knots[first] + 1e-12 * k as f64);
                knots
            });
            NurbsSurface::new([3, 3], knots, rough.count(), rough.points().to_vec(), None).unwrap()
        });
        let (found, run) = (witnesses([&a, &b], random), Run::of(a, b, 1e-7));
        let expected = expected(&run, found);
        Some(("moved", run, expected))
    });
}

/// A strip that is a million times as long as it is wide meets a surface where its middle line does.
#[test]
fn slivers_through_a_surface() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let ([a, b], axis, middle) = (bumpy_pair(random), random.below(2), random.between(0.1, 0.9));
        let strip = |half: f64| a.restricted(axis, [middle - half, middle + half]);
        let tolerance = [1e-7, 1e-9][random.below(2)];
        let wide = Run::of(strip(1e-5), b.clone(), 1e-9);
        let run = if seed % 2 == 0 { Run::of(strip(5e-7), b, tolerance) } else { Run::of(b, strip(5e-7), tolerance) };
        Some(("strip", run, Expected { length: 0.05 * wide.length(None), ..same_as(&wide) }))
    });
}

/// Two such strips follow one path, and cross along it.
#[test]
fn two_slivers_along_each_other() {
    judge_all(16, |seed| {
        let random = &mut Random(seed);
        let bend = [0.0, 1e-3, 0.3][random.below(3)];
        let path = [X, X * X * random.between(-bend, bend), X * X * X * random.between(-bend, bend)];
        let motion = random.motion();
        let [a, b] = [0.0, random.between(0.5, 2.5)].map(|angle| {
            let (across, twist) = ((Y + X * random.between(-0.5, 0.5)) * 1e-6, X * random.between(-0.2, 0.2));
            let map = [
                path[0],
                path[1] + across * (twist * -angle.sin() + angle.cos()),
                path[2] + across * (twist * angle.cos() + angle.sin()),
            ];
            patch(map, [[-1.0, 1.0]; 2]).transformed(&motion)
        });
        let length = length(|t| DVec3::from(path.map(|p| p.at(2.0 * t - 1.0, 0.0))));
        Some(("along", Run::of(a, b, [1e-7, 1e-9][random.below(2)]), Expected::curves(1, 0, length)))
    });
}

/// The curve runs just inside an edge, within the tolerance of it for a part of the way or for all.
#[test]
fn a_crossing_that_hugs_an_edge() {
    judge_all(40, |seed| {
        let random = &mut Random(seed);
        let off = Y + random.between(-1.5, 1.5);
        let inset = off * off * random.scale(1e-8, 1e-5) + random.scale(1e-9, 2e-7);
        let (bend, motion) = (Y * Y * random.between(-0.3, 0.3), random.motion());
        let floor = patch([X + bend, Y, X * 0.0], [[0.0, 1.0], [-1.0, 1.0]]).transformed(&motion);
        let wall = patch([inset + bend + X * random.between(-1.0, 1.0), Y, X], [[-1.0, 1.0], [-1.2, 1.2]])
            .transformed(&motion);
        let length = length(|t| DVec3::new(bend.at(0.0, 2.0 * t - 1.0), 2.0 * t - 1.0, 0.0));
        let run = if seed % 2 == 0 { Run::of(floor, wall, 1e-7) } else { Run::of(wall, floor, 1e-7) };
        Some(("hug", run, Expected::curves(1, 0, length)))
    });
}

/// The strip between the knots is within the tolerance all over, but is no overlap.
#[test]
fn close_knots_along_a_tangent_curve() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let (square, motion) = ([[-1.0, 1.0]; 2], random.motion());
        let mut gutter = patch([X, Y, Y * Y * random.scale(0.2, 3.0)], square);
        for _ in 0..2 {
            gutter = gutter.with_knot(1, 0.5 + random.scale(1e-7, 2e-4) * [-1.0, 1.0][random.below(2)]);
        }
        let floor = patch([X * 2.0, Y * 2.0, X * 0.0], square);
        let run = Run::of(gutter.transformed(&motion), floor.transformed(&motion), 1e-7);
        Some(("gutter", run, Expected { tangent_length: 2.0, reach: 1e-3, ..Expected::curves(1, 0, 2.0) }))
    });
}

#[test]
fn a_sliver_that_lies_on_a_surface() {
    judge_all(24, |seed| {
        let random = &mut Random(seed);
        let (width, bend, motion) = (random.scale(6e-7, 1e-3), random.between(-0.5, 0.5), random.motion());
        let sliver = patch([X, Y + X * X * bend, X * 0.0], [[-1.0, 1.0], [0.0, width]]).transformed(&motion);
        let floor = patch([X, Y, X * 0.0], [[-2.0, 2.0]; 2]).transformed(&motion);
        let run = if seed % 2 == 0 { Run::of(sliver, floor, 1e-7) } else { Run::of(floor, sliver, 1e-7) };
        Some(("sliver", run, Expected { area: 2.0 * width, reach: 1e-5, ..Expected::default() }))
    });
}

/// Squeezing both patches in one direction moves their curves with them. Near misses then come within the tolerance, and
/// may add a point or join two curves, and a tiny loop may become a point.
#[test]
fn two_patches_squeezed_a_million_times() {
    judge_all(8, |seed| {
        let random = &mut Random(seed);
        let [a, b] = bumpy_pair(random);
        let squeeze = DAffine3::from_scale(DVec3::ONE - DVec3::AXES[random.below(3)] * (1.0 - 1e-6));
        let run = Run::of(a.transformed(&squeeze), b.transformed(&squeeze), random.scale(5e-12, 3e-11));
        let (curves, reach) = (Run::of(a, b, 1e-9).graph.curves, 5e-3);
        let at = |curve: &Branch, share: f64| {
            let [start, end] = curve.spline.domain();
            squeeze.transform_point3(curve.spline.point(start + share * (end - start)))
        };
        let long = curves.iter().filter(|curve| length(|share| at(curve, share)) > reach);
        let expected = Expected {
            length: curves.iter().map(|curve| length(|share| at(curve, share))).sum(),
            witnesses: long.flat_map(|curve| [0.1, 0.5, 0.9].map(|share| at(curve, share))).collect(),
            points: run.vertices(|ends| ends == 0),
            junctions: run.vertices(|ends| ends > 2),
            reach,
            ..Expected::default()
        };
        Some(("squeezed", run, expected))
    });
}
