//! Parts whose faces and edges pass within a few tolerances of each other, as at the accuracy that many files state.

use std::f64::consts::PI;

use secant_brep::Model;
use secant_geometry::graph::Graph;
use secant_geometry::{DAffine3, DVec3};
use secant_intersect::Settings;
use secant_ops::Operation::Union;

use crate::boolean::{apply, twisted_block};
use crate::clash::area;
use crate::identities::seeds;
use crate::judge::{self, Random, length};
use crate::primitives::Form;
use crate::read;
use crate::step_text::*;

const TOLERANCE: f64 = 0.01;

/// At most this share of the seeded pairs may be unresolved.
const FLAGGED: f64 = 0.02;

/// The width of the band in which a rod of radius 10 stays within the tolerance of a plane. An edge that lies across such a
/// band is a part of the tangent contact, and may or may not be reported as a curve.
const BAND: f64 = 0.9;

/// The contacts with either operand first.
fn both_ways(a: &Model, b: &Model) -> [Graph; 2] {
    let settings = Settings { tolerance: TOLERANCE, ..judge::settings(a) };
    [secant_ops::intersect(a, b, &settings), secant_ops::intersect(b, a, &settings)]
}

/// The area and the length of the contact with a slid part. They must not depend on the order of the operands.
#[track_caller]
fn slid(a: &Model, b: &Model, by: [f64; 3]) -> [f64; 2] {
    let b = &b.transformed(&DAffine3::from_translation(by.into())).unwrap();
    let [first, second] = both_ways(a, b);
    assert_eq!([judge::clash_faults([a, b], &first), judge::clash_faults([b, a], &second)], [[""; 0]; 2], "{by:?}");
    assert_within(area(&first), area(&second), 0.01);
    assert_within(length(&first), length(&second), 4.0 * TOLERANCE);
    [area(&first), length(&first)]
}

#[track_caller]
fn assert_within(found: f64, wanted: f64, slack: f64) {
    assert!((found - wanted).abs() <= slack, "{found} is not {wanted}");
}

/// A prism 10 high on a polygon that runs anticlockwise.
fn prism(corners: &[[f64; 2]]) -> Model {
    let level = |z: f64| Vec::from_iter(corners.iter().map(|&[x, y]| [x, y, z]));
    let (low, high, count) = (level(0.0), level(10.0), corners.len());
    read(&solid(|s| {
        let walls =
            (0..count).map(|k| (k, (k + 1) % count)).map(|(k, n)| s.polygon(&[low[k], low[n], high[n], high[k]]));
        walls.chain([s.polygon(&high), s.polygon(&Vec::from_iter(low.iter().rev().copied()))]).collect()
    }))
}

#[test]
fn a_rod_slid_sideways_by_just_over_the_tolerance_crosses_itself_in_two_lines() {
    let rod = Form::rod(5.0, 10.0).at(O).model();
    for by in [0.012, 0.015, 0.02] {
        let [area, length] = slid(&rod, &rod, [0.0, by, 0.0]);
        assert_within(area, 2.0 * (25.0 * PI - 10.0 * by), 0.01);
        assert_within(length, 2.0 * (10.0 * PI - 2.0 * by) + 20.0, 2.0 * TOLERANCE);
    }
}

#[test]
fn a_ring_slid_by_a_few_tolerances_crosses_itself_as_at_a_fine_tolerance() {
    let ring = Form::Ring(10.0, 2.0).at(O).model();
    for by in [[0.03, 0.0, 0.04], [0.06, 0.0, 0.08]] {
        let moved = ring.transformed(&DAffine3::from_translation(by.into())).unwrap();
        let [area, coarse] = slid(&ring, &ring, by);
        assert_eq!(area, 0.0);
        assert_within(coarse, length(&crate::clash::clash(&ring, &moved)), 4.0 * TOLERANCE);
    }
}

#[test]
fn cones_that_nest_within_the_tolerance_share_the_area_midway_between_them() {
    let (cone, slant) = (Form::Frustum([10.0, 5.0], 10.0).at(O).model(), 10_f64.hypot(5.0));
    for by in [0.012, 0.015, 0.02] {
        assert_within(slid(&cone, &cone, [0.0, 0.0, by])[0], 15.0 * PI * (slant - by * 10.0 / slant), 0.01);
    }
}

#[test]
fn a_chamfer_narrower_than_the_tolerance_is_one_edge_of_the_rims() {
    let chamfered = prism(&[[0.0, 0.0], [10.0, 0.0], [10.0, 9.996], [9.996, 10.0], [0.0, 10.0]]);
    let sharp = prism(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]]);
    for other in [&chamfered, &sharp] {
        for by in [[-0.008, 0.0, 2.0], [-0.006, -0.006, 2.0]] {
            let [area, length] = slid(&chamfered, other, by);
            assert_within(area, 4.0 * 10.0 * 8.0, 32.0 * TOLERANCE);
            assert_within(length, 8.0 * 10.0 + 4.0 * 8.0, 4.0 * TOLERANCE);
        }
    }
}

#[test]
fn a_twisted_top_with_a_sloppy_edge_slides_along_itself() {
    for gap in [0.0, 3e-3, 2e-2] {
        // The tops are 0.01 apart at most, so they overlap as the bases and the two long walls do.
        let block = twisted_block(0.001, gap);
        assert_within(slid(&block, &block, [10.0, 0.0, 0.0])[0], 90.0 * (220.0 + gap), 1.0);
    }
}

#[test]
fn a_chamfer_whose_edge_is_tangent_to_the_rim_of_a_fillet_touches_it_only_there() {
    let disc = apply(Union, &Form::Ring(7.5, 2.5).at(O).model(), &Form::rod(7.5, 5.0).at(O).model()).model;
    let lying = DAffine3::from_translation(DVec3::new(0.0, 5.0, 2.5)) * DAffine3::from_rotation_x(0.5 * PI);
    let bar = prism(&[[-7.5, 0.0], [7.5, 0.0], [10.0, 2.5], [-10.0, 2.5]]).transformed(&lying).unwrap();
    let random = &mut Random(1);
    for motion in [(); 8].map(|()| random.motion()) {
        let [a, b] = [&disc, &bar].map(|model| model.transformed(&motion).unwrap());
        let graph = secant_ops::intersect(&a, &b, &Settings { tolerance: 3e-5, ..judge::settings(&a) });
        assert_eq!((graph.unresolved.len(), graph.overlaps.len()), (0, 1));
        assert_eq!(graph.curves.len(), graph.overlaps[0].boundary.len());
    }
}

#[test]
fn parts_on_a_grid_that_are_about_the_tolerance_off_meet_alike_in_either_order() {
    let (mut tried, mut flagged) = (0.0, 0.0);
    for seed in seeds(400) {
        let random = &mut Random(seed);
        let [a, b] = [(); 2].map(|()| random.on_grid());
        let by = DVec3::from([(); 3].map(|()| TOLERANCE * random.pick(&[0.0, 0.0, 0.5, -1.2, 2.0, -3.0])));
        let models = [a.model(), b.moved(DAffine3::from_translation(by)).model()];
        let [first, second] = both_ways(&models[0], &models[1]);
        tried += 1.0;
        if !first.unresolved.is_empty() || !second.unresolved.is_empty() {
            flagged += 1.0;
            continue;
        }
        let faults = judge::accuracy_faults(&first, |side, index, at| models[side].point(index, at));
        assert_eq!(faults, [""; 0], "seed {seed}");
        assert!((area(&first) - area(&second)).abs() <= TOLERANCE * length(&first), "seed {seed}");
        assert!((length(&first) - length(&second)).abs() <= BAND, "seed {seed}");
    }
    assert!(flagged <= FLAGGED * tried, "{flagged} of {tried} are unresolved");
}
