//! Shapes that people draw, in positions that people choose.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use secant_geometry::graph::{Contact, Kind, Reason};
use secant_geometry::{
    Curve, DAffine3, DVec3, FULL_TURN, Frame, NurbsCurve, NurbsSurface, POLE_TO_POLE, Shape, Surface,
};
use secant_intersect::{Prepared, Ray, Settings, cast, intersect};

use crate::judge::{Expected, Run, settings};
use crate::polynomial::{X, Y, curve, patch};
use crate::random::Random;
use crate::sheets::sheet;

pub fn sphere(radius: f64) -> Shape {
    Shape::Surface(Surface::sphere(&Frame::WORLD, radius, [FULL_TURN, POLE_TO_POLE]).unwrap())
}

pub fn cylinder(radius: f64, half: f64) -> Shape {
    Shape::Surface(Surface::cylinder(&Frame::WORLD, radius, [FULL_TURN, [-half, half]]).unwrap())
}

pub fn torus(major: f64, minor: f64) -> Shape {
    Shape::Surface(Surface::torus(&Frame::WORLD, major, minor, [FULL_TURN; 2]).unwrap())
}

/// A square of side 6 at a height.
pub fn plane(height: f64) -> Shape {
    patch([X, Y, X * 0.0 + height], [[-3.0, 3.0]; 2]).into()
}

fn moved(shape: &Shape, by: [f64; 3]) -> Shape {
    shape.transformed(&DAffine3::from_translation(by.into()))
}

fn upright() -> Shape {
    plane(0.0).transformed(&DAffine3::from_rotation_x(FRAC_PI_2))
}

fn polyline(points: &[[f64; 3]]) -> NurbsCurve {
    let knots = (0..points.len() + 2).map(|k| k.clamp(1, points.len()) as f64).collect();
    NurbsCurve::new(1, knots, points.iter().map(|&point| point.into()).collect(), None).unwrap()
}

/// The six faces of the cube `0..1`.
fn cube() -> Vec<Shape> {
    let face = |k: usize| {
        let mut map = [X * 0.0 + (k / 3) as f64, X, Y];
        map.rotate_right(k % 3);
        patch(map, [[0.0, 1.0]; 2]).into()
    };
    (0..6).map(face).collect()
}

fn overlap(area: f64) -> Expected {
    Expected { area, reach: 1e-5, ..Expected::default() }
}

#[test]
fn a_sphere_cut_at_any_tolerance_gives_one_circle() {
    let turn = DAffine3::from_axis_angle(DVec3::new(0.48, 0.6, 0.64), 1.0);
    for tolerance in [1e-3, 1e-5, 1e-8, 1e-11] {
        Run::of(sphere(1.0).transformed(&turn), plane(0.6), tolerance)
            .check(&Expected { reach: tolerance, ..Expected::curves(1, 1, 0.8 * TAU) });
    }
}

#[test]
fn contacts_keep_their_kind_at_any_tolerance() {
    let (across, turn) = (DAffine3::from_rotation_y(FRAC_PI_2), DAffine3::from_rotation_x(0.5));
    for tolerance in [2e-3, 1e-4, 1e-9, 2e-11] {
        let reach = 4.0 * f64::sqrt(tolerance);
        Run::of(sphere(1.0).transformed(&turn), plane(1.0), tolerance).check(&Expected::points(&[DVec3::Z], reach));
        let ring = Expected { tangent_length: TAU, reach, ..Expected::curves(1, 1, TAU) };
        Run::of(sphere(1.0).transformed(&turn), cylinder(1.0, 2.0), tolerance).check(&ring);
        let ellipses = Expected { junctions: vec![DVec3::Y, -DVec3::Y], reach, ..Expected::curves(1, 3, 15.280_791) };
        Run::of(cylinder(1.0, 2.0), cylinder(1.0, 2.0).transformed(&across), tolerance).check(&ellipses);
    }
}

#[test]
fn circles_that_pass_close_to_a_pole_stay_whole() {
    for offset in [1e-2, 1e-4, 1e-6, 1.5e-7, 5e-8, 1e-9] {
        let cut = moved(&upright().transformed(&DAffine3::from_rotation_z(0.3)), [0.0, offset, 0.0]);
        Run::of(sphere(1.0), cut, 1e-7).check(&Expected { reach: 1e-4, ..Expected::curves(1, 1, TAU) });
    }
}

#[test]
fn spheres_touch_pole_to_pole() {
    Run::of(sphere(1.0), moved(&sphere(0.5), [0.0, 0.0, 1.5]), 1e-7).check(&Expected::points(&[DVec3::Z], 1e-3));
    Run::of(sphere(1.0), moved(&sphere(0.5), [0.0, 0.0, 0.5]), 1e-7).check(&Expected::points(&[DVec3::Z], 1e-3));
}

#[test]
fn closed_surfaces_overlap_whole_and_have_no_rim() {
    let turn = DAffine3::from_axis_angle(DVec3::new(0.48, 0.6, 0.64), 1.0);
    let spun = DAffine3::from_rotation_z(0.4);
    for (shape, motion, area) in [
        (sphere(1.0), DAffine3::IDENTITY, 4.0 * PI),
        (sphere(1.0), turn, 4.0 * PI),
        (sphere(1.0), spun, 4.0 * PI),
        (torus(1.0, 0.3), spun, 1.2 * PI * PI),
    ] {
        let run = Run::of(shape.transformed(&motion), shape, 1e-7);
        run.check(&overlap(area));
        assert_eq!((run.graph.overlaps.len(), run.graph.curves.len()), (1, 0));
    }
}

#[test]
fn concentric_spheres_just_apart_do_not_meet() {
    Run::of(sphere(1.0), sphere(1.0 + 1e-6).transformed(&DAffine3::from_rotation_x(0.5)), 1e-7)
        .check(&Expected::curves(0, 0, 0.0));
}

#[test]
fn an_overlap_that_ends_at_a_knot_keeps_the_branches_beyond_it() {
    // Flat up to x = 0, then a hump that comes back down through the plane.
    let profile = [[-2.0, 0.0], [-1.5, 0.0], [-0.5, 0.0], [0.5, 0.0], [1.5, 1.0], [2.0, -1.0]]
        .map(|[x, z]| DVec3::new(x, -1.0, z));
    let curve =
        NurbsCurve::new(3, vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0], profile.into(), None).unwrap();
    let flat = curve.point(1.0).x + 2.0;
    let run =
        Run::of(Shape::Surface(Surface::extruded(&curve.into(), DVec3::Y, [0.0, 2.0]).unwrap()), plane(0.0), 1e-7);
    run.check(&Expected { length: 2.0, ..overlap(2.0 * flat) });
}

#[test]
fn a_capsule_lies_on_a_plane_along_its_straight_part() {
    let points = [[0.0, -2.0], [1.0, -2.0], [1.0, -1.0], [1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]]
        .map(|[x, z]| DVec3::new(x, 0.0, z));
    let weights = [1.0, 0.5 * SQRT_2, 1.0, 1.0, 1.0, 0.5 * SQRT_2, 1.0];
    let profile =
        NurbsCurve::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0], points.into(), Some(weights.into()))
            .unwrap();
    let capsule = Shape::Surface(Surface::revolved(&profile.into(), &Frame::WORLD, FULL_TURN).unwrap());
    let lying = capsule.transformed(&(DAffine3::from_rotation_y(FRAC_PI_2) * DAffine3::from_rotation_z(0.3)));
    Run::of(lying, plane(-1.0), 1e-7).check(&Expected {
        tangent_length: 2.0,
        reach: 1e-3,
        ..Expected::curves(1, 0, 2.0)
    });
    Run::of(capsule, cylinder(1.0, 3.0), 1e-7).check(&overlap(2.0 * TAU));
}

#[test]
fn cones_meet_planes_at_and_beside_their_apex() {
    let cone = Shape::Surface(Surface::cone(&Frame::WORLD, 0.0, 0.25 * PI, [FULL_TURN, [-1.0, 1.0]]).unwrap());
    Run::of(cone.clone(), plane(0.0), 1e-7).check(&Expected::points(&[DVec3::ZERO], 1e-6));
    Run::of(cone.clone(), upright(), 1e-7)
        .check(&Expected { junctions: vec![DVec3::ZERO], ..Expected::curves(1, 0, 4.0 * SQRT_2) });
    let along = plane(0.0).transformed(&DAffine3::from_rotation_x(0.25 * PI));
    Run::of(cone, along, 1e-7).check(&Expected {
        tangent_length: 2.0 * SQRT_2,
        reach: 1e-3,
        ..Expected::curves(1, 0, 2.0 * SQRT_2)
    });
}

#[test]
fn cubes_share_their_edges_once() {
    let shifted = |by: [f64; 3]| cube().iter().map(|face| moved(face, by)).collect::<Vec<_>>();
    Run::of_lists(cube(), shifted([0.5, 0.4, 0.3]), 1e-7).check(&Expected::curves(1, 1, 3.6));
    Run::of_lists(cube(), shifted([1.0, 1.0, 0.5]), 1e-7).check(&Expected::curves(1, 0, 0.5));
    Run::of_lists(cube(), shifted([1.0, 1.0, 1.0]), 1e-7).check(&Expected::points(&[DVec3::ONE], 1e-6));
    Run::of_lists(cube(), shifted([1.0, 0.5, 0.5]), 1e-7).check(&Expected { topology: Some([1, 1]), ..overlap(0.25) });
    let diagonal = upright().transformed(&DAffine3::from_rotation_z(0.25 * PI));
    Run::of_lists(cube(), vec![diagonal], 1e-7).check(&Expected::curves(1, 1, 2.0 + 2.0 * SQRT_2));
    Run::of_itself(cube(), 1e-7).check(&Expected::curves(0, 0, 0.0));
}

#[test]
fn a_curve_runs_unbroken_over_creases() {
    let square =
        polyline(&[[1.0, 1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, -1.0], [1.0, -1.0, -1.0], [1.0, 1.0, -1.0]]);
    let tube = Shape::Surface(Surface::extruded(&square.clone().into(), DVec3::Z, [0.0, 2.0]).unwrap());
    let run = Run::of(tube.clone(), plane(0.2), 1e-7);
    run.check(&Expected::curves(1, 1, 8.0));
    assert_eq!((run.graph.curves.len(), run.graph.vertices.len()), (1, 0));
    Run::of(square, plane(-1.0), 1e-7).check(&Expected::curves(1, 1, 8.0));
    let run = Run::of(tube.clone(), moved(&tube, [0.0, 0.0, 1.0]), 1e-7);
    run.check(&overlap(8.0));
    assert_eq!(run.graph.overlaps.len(), 1);
}

#[test]
fn curves_lie_on_closed_surfaces_through_seams_and_poles() {
    for axis in [DVec3::Z, DVec3::Y, DVec3::new(0.6, 0.8, 0.0), DVec3::new(0.48, 0.6, 0.64)] {
        let circle =
            Shape::Curve(Curve::circle(&Frame::new(DVec3::ZERO, axis, None).unwrap(), 1.0, FULL_TURN).unwrap());
        let run = Run::of(circle.clone(), sphere(1.0), 1e-7);
        run.check(&Expected::curves(1, 1, TAU));
        assert_eq!(run.graph.curves[0].contact, Contact::Coincident);
        Run::of(circle.transformed(&DAffine3::from_axis_angle(axis, 0.4)), circle, 1e-7)
            .check(&Expected::curves(1, 1, TAU));
    }
}

#[test]
fn a_triangular_patch_is_cut_in_its_own_parameters() {
    let points = [[0.0, 0.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, 1.0]].map(DVec3::from);
    let triangle = Surface {
        nurbs: NurbsSurface::bezier([1, 1], points.into(), None).unwrap(),
        chart: secant_geometry::Chart::Triangle,
    };
    for height in [0.5, 1.0] {
        Run::of(Shape::Surface(triangle.clone()), plane(height), 1e-7).check(&Expected::curves(1, 0, height * SQRT_2));
    }
}

#[test]
fn awkward_parameterizations_give_the_same_curves() {
    let bowl = patch([X, Y, X * X + Y * Y], [[-1.0, 1.0]; 2]);
    let circle = Expected::curves(1, 1, 0.5 * TAU);
    let crowded = (0..6).fold(bowl.clone(), |surface, k| surface.with_knot(k % 2, 0.6 + 1e-12 * k as f64));
    Run::of(crowded, plane(0.25), 1e-7).check(&circle);
    let weights = (0..9).map(|k| 1e3_f64.powf(0.5 * f64::from(k / 3 - k % 3))).collect();
    Run::of(NurbsSurface::bezier([2, 2], bowl.points().to_vec(), Some(weights)).unwrap(), plane(0.25), 1e-7)
        .check(&circle);
    let sliver = patch([X, Y * 1e-6, X * X], [[-1.0, 1.0]; 2]);
    Run::of(sliver.clone(), plane(0.25), 1e-9).check(&Expected { reach: 1e-9, ..Expected::curves(2, 0, 4e-6) });
    Run::of(sliver, upright(), 1e-9).check(&Expected::curves(1, 0, 2.957_886));
    // The derivative vanishes along the side x = 0.
    Run::of(patch([X * X, Y, Y - X * X], [[0.0, 1.0], [-0.5, 1.5]]), plane(0.0), 1e-7)
        .check(&Expected::curves(1, 0, SQRT_2));
}

#[test]
fn roman_surface_has_three_double_lines_a_triple_point_and_six_pinch_points() {
    // Three faces of a cube cover the projective plane once.
    let face = |k: usize| {
        let mut ray = [X, Y, X * 0.0 + 1.0];
        ray.rotate_right(k);
        // Turning the cube keeps its edges off the double lines.
        let turn = secant_geometry::DMat3::from_axis_angle(DVec3::new(0.48, 0.6, 0.64), 0.5);
        let [x, y, z] = [0, 1, 2].map(|i| ray[0] * turn.row(i).x + ray[1] * turn.row(i).y + ray[2] * turn.row(i).z);
        let (top, bottom) =
            (patch([y * z, z * x, x * y], [[-1.0, 1.0]; 2]), patch([X * X + Y * Y + 1.0, X, Y], [[-1.0, 1.0]; 2]));
        let [top, bottom] = [top, bottom].map(|patch| patch.with_knot(0, 0.5).with_knot(1, 0.5));
        let weights: Vec<f64> = bottom.points().iter().map(|point| point.x).collect();
        let points = top.points().iter().zip(&weights).map(|(point, weight)| point / weight).collect();
        NurbsSurface::new([2, 2], [0, 1].map(|axis| top.knots(axis).to_vec()), top.count(), points, Some(weights))
            .unwrap()
            .into()
    };
    let run = Run::of_itself((0..3).map(face).collect(), 1e-7);
    run.check(&Expected { junctions: vec![DVec3::ZERO], ..Expected::curves(1, 0, 3.0) });
    let pinches: Vec<_> = run.graph.vertices.iter().filter(|vertex| vertex.kind == Kind::Pinch).collect();
    assert_eq!(pinches.len(), 6);
    assert!(pinches.iter().all(|vertex| (vertex.point.abs().max_element() - 0.5).abs() < 1e-5));
}

#[test]
fn a_surface_may_touch_itself() {
    // A profile that comes back to touch itself at the origin, swept along a line.
    let bend = X * X + -1.0;
    let run = Run::of_itself(vec![patch([X * bend * bend, Y, bend * 0.5], [[-1.3, 1.3], [0.0, 1.0]]).into()], 1e-7);
    run.check(&Expected { tangent_length: 1.0, reach: 1e-3, ..Expected::curves(1, 0, 1.0) });
}

#[test]
fn a_smooth_sheet_is_clean() {
    Run::of_itself(vec![sheet(100, |x, y| 0.2 * (9.0 * x).sin() * (7.0 * y).cos()).into()], 1e-7)
        .check(&Expected::curves(0, 0, 0.0));
}

#[test]
fn any_stops_at_one_point_of_contact() {
    let any = |a: Shape, b: Shape| {
        intersect(&Prepared::new(vec![a]), &Prepared::new(vec![b]), &Settings { any: true, ..settings(1e-7) })
    };
    for (other, meets) in [(plane(0.3), true), (plane(1.0), true), (sphere(1.0), true), (plane(1.00001), false)] {
        let graph = any(sphere(1.0), other);
        assert_eq!((graph.vertices.len(), graph.curves.len(), graph.unresolved.len()), (usize::from(meets), 0, 0));
        assert!(graph.vertices.iter().all(|vertex| (vertex.point.length() - 1.0).abs() < 1e-7));
    }
}

#[test]
fn a_cancelled_query_leaves_everything_unresolved() {
    let settings = settings(1e-7);
    settings.control.cancel();
    let graph = intersect(&Prepared::new(vec![sphere(1.0)]), &Prepared::new(vec![plane(0.3)]), &settings);
    assert_eq!(graph.unresolved.iter().map(|region| region.reason).collect::<Vec<_>>(), [Reason::Cancelled]);
}

#[test]
fn rays_meet_a_sphere_where_the_quadratic_says() {
    let random = &mut Random(3);
    let line = |origin: DVec3, direction: DVec3| Ray { origin, direction, range: [f64::NEG_INFINITY, f64::INFINITY] };
    let mut rays: Vec<Ray> = (0..2000).map(|_| line(random.vector(1.5), random.vector(2.0))).collect();
    rays.extend([DVec3::X, DVec3::Y, DVec3::Z].map(|axis| line(DVec3::ZERO, axis)));
    let ball = Prepared::new(vec![sphere(1.0)]);
    for (ray, found) in rays.iter().zip(cast(&ball, &rays, &settings(1e-7))) {
        let middle = -ray.origin.dot(ray.direction) / ray.direction.length_squared();
        let half = (1.0 - (ray.origin + ray.direction * middle).length_squared()).sqrt() / ray.direction.length();
        let wanted = if half.is_nan() { vec![] } else { vec![middle - half, middle + half] };
        assert_eq!((found.hits.len(), found.unresolved), (wanted.len(), None), "{ray:?}");
        for (hit, t) in found.hits.iter().zip(wanted) {
            assert!((hit.t - t).abs() < 1e-7 && ball.shapes()[0].point(hit.on.at).distance(hit.point) < 1e-7);
        }
    }
    let special = [line(DVec3::Y, DVec3::X), Ray { range: [0.0, f64::INFINITY], ..line(DVec3::ZERO, DVec3::ONE) }];
    let found = cast(&ball, &special, &settings(1e-7));
    assert_eq!(
        found.iter().flat_map(|found| &found.hits).map(|hit| hit.kind).collect::<Vec<_>>(),
        [Kind::Touch, Kind::Crossing]
    );
    let along = cast(&Prepared::new(vec![cylinder(1.0, 2.0)]), &[line(DVec3::Y, DVec3::Z)], &settings(1e-7));
    assert!(
        matches!(along[0].hits[..], [hit] if (hit.t + 2.0).abs() < 1e-6 && hit.until.is_some_and(|t| (t - 2.0).abs() < 1e-6))
    );
}

#[test]
fn faces_that_join_along_a_hairpin_bend_are_clean() {
    // The profile turns back with a radius of 5e-5.
    let hairpin = |range| patch([X * X, X * X * X + X * 0.01, Y], [range, [0.0, 1.0]]).into();
    Run::of_itself(vec![hairpin([-0.5, 0.0]), hairpin([0.0, 0.5])], 1e-7).check(&Expected::curves(0, 0, 0.0));
    let shared = Run::of_lists(vec![hairpin([-0.5, 0.0])], vec![hairpin([0.0, 0.5])], 1e-7);
    assert!(shared.graph.unresolved.is_empty() && (shared.length(None) - 1.0).abs() < 1e-6);
}

#[test]
fn a_shape_that_lies_on_itself_is_not_called_clean() {
    let (flat, square) = (X * 0.0, [[-1.0, 1.0]; 2]);
    let ribbon = [(X * 0.1 + 1.0) * (Y * Y * 2.0 + -1.0), (X * 0.1 + 1.0) * (Y * Y * Y * 2.0 + Y * -1.0), flat];
    let shapes: [Shape; 6] = [
        patch([X, Y * Y, flat], square).into(),
        patch([X, Y * Y, X * X * 0.3], square).into(),
        patch([X + Y, X * Y, flat], square).into(),
        patch(ribbon, square).into(),
        // The search finds this fold a quarter of a million times.
        patch([X + Y + X * Y * -2.0 + -1.0, X + (Y + X * Y) * -1.0, X + Y + X * Y * -2.0], [[0.0, 1.0]; 2]).into(),
        curve([X * X, X * X * X * X, flat], [-1.0, 0.7]).into(),
    ];
    for (k, shape) in shapes.into_iter().enumerate() {
        assert!(!Run::of_itself(vec![shape], 1e-7).graph.unresolved.is_empty(), "{k}");
    }
}

#[test]
fn edges_with_a_slot_between_them_are_two_contacts() {
    let flap = |v: [f64; 2], height| Shape::from(patch([X, Y, height], [[-1.0, 1.0], v]));
    let (slot, flat) = (1e-4, X * 0.0);
    let away = Y + -slot;
    for (first, length) in [(Y * Y, 4.0), (flat, 2.0)] {
        for second in [away * away, away] {
            let run = Run::of_lists(vec![flap([-1.0, 0.0], first), flap([slot, 1.0], second)], vec![plane(0.0)], 1e-7);
            assert!(
                run.graph.unresolved.is_empty() && (run.length(None) - length).abs() < 1e-5,
                "{}",
                run.length(None)
            );
            assert_eq!(run.topology()[0], 2);
        }
    }
}
