//! Models against models, against plain shapes, and against themselves.

use std::f64::consts::{PI, TAU};

use secant_brep::Model;
use secant_geometry::basis::{lerp, spline};
use secant_geometry::graph::{Contact, Graph, Kind};
use secant_geometry::{Curve, DAffine3, DVec3, Shape};
use secant_intersect::{Ray, Settings};

use crate::judge::{self, Random};
use crate::step_text::*;
use crate::{arc_length, assert_near, cut, length, read};

/// An intersection that is complete and accurate.
pub fn clash(a: &Model, b: &Model) -> Graph {
    let graph = secant_ops::intersect(a, b, &judge::settings(a));
    assert_eq!(graph.unresolved, []);
    assert_eq!(judge::accuracy_faults(&graph, |side, index, at| [a, b][side].point(index, at)), [""; 0]);
    graph
}

fn brick(min: [f64; 3], max: [f64; 3]) -> Model {
    read(&solid(|s| s.cuboid(min, max)))
}

pub fn area(graph: &Graph) -> f64 {
    graph.overlaps.iter().map(|overlap| overlap.area).sum()
}

#[test]
fn boxes_that_pass_through_each_other_meet_in_closed_chains() {
    let (a, mut random) = (brick(O, [2.0; 3]), Random(2));
    assert_near(length(&clash(&a, &brick([1.0; 3], [3.0; 3]))), 6.0);
    for plane in (0..40).filter_map(|_| random.plane(&a.extent())) {
        let graph = clash(&a, &a.transformed(&DAffine3::from_cols(plane.x, plane.y, plane.z, plane.origin)).unwrap());
        assert!(graph.curves.len() > 2 && graph.curves.len() == graph.vertices.len());
        assert_eq!(judge::loose_ends(&graph, |_| true), [0; 0]);
    }
}

#[test]
fn boxes_touch_in_a_face_an_edge_or_a_corner() {
    let a = brick(O, [2.0; 3]);
    let stacked = clash(&a, &brick([1.0, 0.5, 2.0], [3.0, 3.0, 3.0]));
    assert_eq!((stacked.overlaps.len(), stacked.curves.len(), stacked.vertices.len()), (1, 4, 4));
    assert!(stacked.curves.iter().all(|curve| curve.contact == Contact::Coincident));
    assert_near(area(&stacked), 1.5);
    let itself = clash(&a, &a);
    assert_eq!((itself.overlaps.len(), itself.curves.len(), itself.vertices.len()), (6, 12, 8));
    assert_near(area(&itself), 24.0);
    let edge = clash(&a, &brick([2.0, 2.0, 1.0], [3.0, 3.0, 5.0]));
    assert_eq!((edge.overlaps.len(), edge.curves.len(), edge.vertices.len()), (0, 1, 2));
    assert_near(length(&edge), 1.0);
    let corner = clash(&a, &brick([2.0; 3], [3.0; 3]));
    assert_eq!((corner.curves.len(), corner.vertices.len()), (0, 1));
    assert_eq!(clash(&a, &brick([0.5; 3], [1.5; 3])).vertices, []);
}

#[test]
fn round_parts_cross_touch_and_lie_on_each_other() {
    let can = |base, radius| read(&solid(|s| s.can(base, radius, 5.0)));
    let (a, ball) = (can(O, 2.0), |centre, radius| read(&solid(|s| s.ball(centre, radius))));
    assert_near(area(&clash(&a, &can([0.0, 0.0, 2.0], 2.0))), 6.0 * TAU);
    assert_near(area(&clash(&a, &can([2.0, 0.0, 5.0], 2.0))), 8.0 * PI / 3.0 - 12_f64.sqrt());
    assert_near(length(&clash(&a, &can([0.0, 3.0, 1.0], 1.0))), 4.0);
    assert_near(length(&clash(&a, &ball([0.0, 0.0, 2.5], 2.2))), 4.0 * TAU);
    assert_eq!(
        clash(&a, &ball([0.0, 0.0, 2.5], 2.0)).curves.iter().map(|curve| curve.contact).collect::<Vec<_>>(),
        [Contact::Tangent]
    );
    assert_eq!(
        clash(&a, &ball([0.5, 0.0, 6.0], 1.0)).vertices.iter().map(|vertex| vertex.kind).collect::<Vec<_>>(),
        [Kind::Touch]
    );
    assert_near(area(&clash(&ball(O, 1.0), &ball(O, 1.0))), 4.0 * PI);
}

#[test]
fn a_ray_meets_the_trimmed_faces_once_each() {
    let model = read(&solid(|s| s.can(O, 2.0, 5.0)));
    let rays = [([-9.0, 0.0, 1.0], X), ([-9.0, 0.0, 6.0], X), ([-4.0, 0.0, -2.0], [1.0, 0.0, 1.0])];
    let rays = rays.map(|(from, along)| Shape::Curve(Curve::line(from.into(), along.into(), [0.0, 20.0]).unwrap()));
    let graph = secant_ops::intersect_shapes(&model, &rays, 1, &judge::settings(&model)).unwrap();
    let mut hits: Vec<_> =
        graph.vertices.iter().map(|vertex| (vertex.on[1].index, (vertex.on[1].at[0] * 1e6).round() / 1e6)).collect();
    hits.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(hits, [(0, 7.0), (0, 11.0), (2, 2.0), (2, 6.0)]);
    let rays =
        [([-4.0, 0.0, -2.0], [1.0, 0.0, 1.0]), ([-9.0, 0.0, 6.0], X), ([-9.0, 2.0, 1.0], X), ([2.0, 0.0, -3.0], Z)];
    let rays =
        rays.map(|(from, along)| Ray { origin: from.into(), direction: along.into(), range: [0.0, f64::INFINITY] });
    let rounded = |t: f64| (t * 1e6).round() / 1e6;
    let found = secant_ops::cast(&model, &rays, &judge::settings(&model));
    let found: Vec<Vec<_>> = found
        .iter()
        .map(|found| found.hits.iter().map(|hit| (rounded(hit.t), hit.until.map(rounded))).collect())
        .collect();
    assert_eq!(found, [vec![(2.0, None), (6.0, None)], vec![], vec![(9.0, None)], vec![(3.0, Some(8.0))]]);
}

#[test]
fn any_gives_one_point() {
    let (a, b) = (brick(O, [2.0; 3]), brick([1.0; 3], [3.0; 3]));
    let graph = secant_ops::intersect(&a, &b, &Settings { any: true, ..judge::settings(&a) });
    assert_eq!((graph.vertices.len(), graph.curves.len()), (1, 0));
    assert!(
        graph.vertices[0].point.cmpge(DVec3::splat(1.0 - 1e-9)).all()
            && graph.vertices[0].point.max_element() < 2.0 + 1e-9
    );
}

#[test]
fn a_valid_solid_is_clean_and_a_pierced_one_is_not() {
    let check = |text: String| {
        let model = read(&text);
        secant_ops::self_intersect(&model, &judge::settings(&model))
    };
    for clean in [check(solid(|s| s.cuboid(O, [1.0, 2.0, 3.0]))), check(solid(|s| s.can(O, 2.0, 5.0)))] {
        assert_eq!(clean, Graph { tolerance: clean.tolerance, ..Graph::default() });
    }
    assert_near(length(&check(solid(|s| [s.cuboid([-2.0; 3], [2.0; 3]), s.can(Z, 1.0, 5.0)].concat()))), TAU);
    assert_near(
        length(&check(part(|s| vec![s.solid(&s.cuboid(O, [2.0; 3])), s.solid(&s.cuboid([1.0; 3], [3.0; 3]))]))),
        6.0,
    );
    // The walls of a prism over a bow tie cross.
    let tie = [[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]];
    let wall = |s: &Step, k: usize| {
        s.polygon(&[(k, 0.0), (k + 1, 0.0), (k + 1, 3.0), (k, 3.0)].map(|(k, z)| [tie[k % 4][0], tie[k % 4][1], z]))
    };
    assert_near(length(&check(solid(|s| (0..4).map(|k| wall(s, k)).collect()))), 3.0);
}

#[test]
fn pipes_and_tori_in_any_position_meet_in_closed_chains() {
    let (pipe, mut random) = (read(&solid(|s| s.can([0.0, 0.0, -4.0], 2.0, 8.0))), Random(9));
    let ring = read(&solid(|s| vec![s.face(&s.upright("TOROIDAL_SURFACE", O, ",2.5,1."), &[])]));
    for (k, plane) in (0..12).filter_map(|_| random.plane(&brick([-1.0; 3], [1.0; 3]).extent())).enumerate() {
        let moved =
            [&pipe, &ring][k % 2].transformed(&DAffine3::from_cols(plane.x, plane.y, plane.z, plane.origin)).unwrap();
        let graph = clash(&pipe, &moved);
        assert_eq!(judge::loose_ends(&graph, |_| true), [0; 0]);
        assert!(length(&graph) > 5.0);
        assert_near(length(&clash(&moved, &pipe)), length(&graph));
    }
}

/// A B-spline sheet from `y = 0` to `y = 1` over a cubic in x and z.
fn sheet(s: &Step, profile: [[f64; 2]; 4]) -> String {
    let rows = profile.map(|[x, z]| s.points(&[[x, 0.0, z], [x, 1.0, z]])).join(",");
    s.add(format!("BEZIER_SURFACE('',3,1,({rows}),.UNSPECIFIED.,.F.,.F.,.F.)"))
}

#[test]
fn folds_are_found_and_smooth_joins_are_not_reported() {
    let check = |profiles: &[[[f64; 2]; 4]]| {
        let model = read(&part(|s| {
            vec![s.sheets(&profiles.iter().map(|&profile| s.face(&sheet(s, profile), &[])).collect::<Vec<_>>())]
        }));
        let graph = secant_ops::self_intersect(&model, &judge::settings(&model));
        assert_eq!(graph.unresolved, []);
        graph
    };
    assert_near(length(&check(&[[[0.0, 0.0], [3.0, 2.0], [-1.0, 2.0], [2.0, 0.0]]])), 1.0);
    let ramp = [[-3.0, 1.0], [-2.0, 0.0], [-1.0, 0.0], [0.0, 0.0]];
    assert_eq!(check(&[ramp, [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 1.0]]]).vertices, []);
    // The second sheet leaves the first smoothly, and comes back through it.
    assert_near(length(&check(&[ramp, [[0.0, 0.0], [3.0, 0.0], [-1.5, 4.0], [-1.5, -1.0]]])), 1.0);
}

#[test]
fn a_shape_keeps_its_own_parameters() {
    let model = brick([0.0, -5.0, -1.0], [5.0; 3]);
    let circle = Curve::circle(
        &secant_geometry::Frame { origin: DVec3::NEG_X, ..secant_geometry::Frame::WORLD },
        2.0,
        [0.0, TAU],
    )
    .unwrap();
    let graph = secant_ops::intersect_shapes(&model, &[Shape::Curve(circle)], 0, &judge::settings(&model)).unwrap();
    let angles: Vec<f64> = graph.vertices.iter().map(|vertex| vertex.on[0].at[0].to_degrees()).collect();
    assert_eq!(angles.iter().map(|angle| (angle * 1e6).round() / 1e6).collect::<Vec<_>>(), [60.0, 300.0]);
}

fn moved(model: &Model, by: [f64; 3]) -> Model {
    model.transformed(&DAffine3::from_translation(by.into())).unwrap()
}

#[test]
fn walls_a_few_tolerances_thick_cross_in_closed_chains_and_lose_no_curve() {
    // Two walls and a pin that are only a few tolerances thick.
    let model = read(&solid(|s| {
        let thin = [s.cuboid(O, [4.0, 0.03, 3.0]), s.cuboid([0.0, 0.1, 0.0], [4.0, 2.0, 0.02])];
        [thin.concat(), s.can([2.0, 1.0, 0.1], 0.04, 3.0)].concat()
    }));
    let (coarse, mut random) = (Settings { tolerance: 1e-2, ..judge::settings(&model) }, Random(4));
    for plane in (0..200).filter_map(|_| random.plane(&model.extent())) {
        let turn = DAffine3::from_axis_angle(plane.z, 1.0) * DAffine3::from_translation(-model.extent().centre());
        let copy = model.transformed(&(DAffine3::from_translation(plane.origin) * turn)).unwrap();
        let graph = secant_ops::intersect(&model, &copy, &coarse);
        assert_eq!(graph.unresolved, []);
        assert_eq!(judge::accuracy_faults(&graph, |side, index, at| [&model, &copy][side].point(index, at)), [""; 0]);
        // An edge that dips into a face by less than the tolerance rests on it, from corner to corner.
        let is_corner = |point: DVec3| {
            let mut parts = [&model, &copy].into_iter().flat_map(|model| &model.instances);
            parts
                .any(|it| it.part.vertices.iter().any(|&corner| it.map.transform_point3(corner).distance(point) < 1e-9))
        };
        let rests = |k: usize| graph.curves[k].ends.iter().flatten().all(|&end| is_corner(graph.vertices[end].point));
        let crosses = |k: usize| graph.curves[k].contact == Contact::Crossing && !rests(k);
        assert_eq!(judge::loose_ends(&graph, crosses), [0; 0]);
        // Curves that bound a lens thinner than the tolerance are one, so lengths may differ from those at a fine one.
        for curve in clash(&model, &copy).curves {
            let middle = curve.spline.point(lerp(curve.spline.domain(), 0.5));
            let to_curves = graph.curves.iter().map(|other| spline::nearest(&other.spline, middle).1);
            let to_points = graph.vertices.iter().map(|vertex| vertex.point.distance(middle));
            assert!(to_curves.chain(to_points).any(|distance| distance < 0.1), "nothing is near {middle}");
        }
    }
}

#[test]
fn parts_that_come_within_the_tolerance_touch() {
    let floor = brick([-5.0, -5.0, -1.0], [5.0, 5.0, 0.0]);
    let settings = Settings { tolerance: 1e-2, ..judge::settings(&floor) };
    let corner_down = DAffine3::from_axis_angle(DVec3::new(1.0, -1.0, 0.0).normalize(), 1.0);
    let die = brick(O, [1.0; 3]).transformed(&corner_down).unwrap();
    let lying = DAffine3::from_translation(DVec3::Z) * DAffine3::from_rotation_x(PI / 2.0);
    let roller = read(&solid(|s| s.can(O, 1.0, 3.0))).transformed(&lying).unwrap();
    for lift in [5e-3, 0.0, -5e-3] {
        let graph = secant_ops::intersect(&floor, &moved(&die, [0.0, 0.0, lift]), &settings);
        assert_eq!((graph.vertices.len(), graph.curves.len()), (1, 0), "at the height {lift}");
        let graph = secant_ops::intersect(&floor, &moved(&roller, [0.0, 0.0, lift]), &settings);
        assert_eq!(graph.curves.iter().map(|curve| curve.contact).collect::<Vec<_>>(), [Contact::Tangent]);
        assert_near(length(&graph), 3.0);
    }
    assert!(secant_ops::intersect(&floor, &moved(&die, [0.0, 0.0, 2e-2]), &settings).is_empty());
}

#[test]
fn an_edge_that_rests_on_a_face_may_have_loose_ends() {
    let floor = brick([-5.0, -5.0, -1.0], [5.0, 5.0, 0.0]);
    let tilted = brick(O, [2.0; 3]).transformed(&DAffine3::from_rotation_x(0.5)).unwrap();
    let graph = clash(&floor, &tilted);
    assert_eq!(judge::loose_ends(&graph, |_| true).len(), 2);
    assert_near(length(&graph), 2.0);
}

#[test]
fn a_part_placed_twice_overlaps_itself_face_by_face() {
    let profiles =
        [[[-3.0, 1.0], [-2.0, 0.0], [-1.0, 0.0], [0.0, 0.0]], [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 1.0]]];
    let model = read(&part(|s| vec![s.sheets(&profiles.map(|profile| s.face(&sheet(s, profile), &[])))]));
    let graph = clash(&model, &moved(&model, [1e-7, 2e-7, -3e-7]));
    assert_eq!(graph.overlaps.iter().map(|overlap| overlap.index).collect::<Vec<_>>(), [[0, 0], [1, 1]]);
    assert_eq!((graph.curves.len(), graph.vertices.len()), (7, 6));
    assert_near(area(&graph), 2.0 * arc_length(|x| (x / 3.0).powi(3), [0.0, 3.0]));
}

#[test]
fn a_plate_with_hundreds_of_holes_keeps_each_of_them() {
    for [across, along] in [[1, 300], [15, 20]] {
        let model = read(&solid(|s| s.sieve([across, along], 0.25)));
        let (count, [x, y]) = (f64::from(across * along), [across, along].map(f64::from));
        assert_near(cut(&model, O, Z).overlaps[0].area, count * (1.0 - PI / 16.0));
        assert!(secant_ops::self_intersect(&model, &judge::settings(&model)).is_empty());
        // Each hole and its copy share a lens; those of the copy stay clear of the rim.
        let lens = (PI / 3.0 - 0.75_f64.sqrt() / 2.0) / 8.0;
        let stacked = clash(&model, &moved(&model, [0.15, 0.2, 1.0]));
        assert_near(area(&stacked), (x - 0.15) * (y - 0.2) - count * (PI / 8.0 - lens));
    }
}

#[test]
fn the_rim_of_a_coin_a_million_times_wider_than_thick_has_no_poles() {
    let (radius, top) = (500.0, [0.0, 0.0, 1e-3]);
    let coin = read(&solid(|s| {
        let rim =
            s.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{},{})", s.upright("CIRCLE", O, ",500."), s.vector(top)));
        let wall = s.face(&rim, &[s.circle(O, radius, true), s.circle(top, radius, false)]);
        vec![wall, s.disc(O, radius), s.disc(top, radius)]
    }));
    let tilted = moved(&coin.transformed(&DAffine3::from_rotation_y(0.7)).unwrap(), [0.0, 300.0, 0.0]);
    let graph = clash(&coin, &tilted);
    assert_eq!(judge::loose_ends(&graph, |_| true), [0; 0]);
    assert!((length(&graph) - 4.0 * 700.0).abs() < 0.02, "{}", length(&graph));
}

#[test]
fn many_small_parts_give_the_same_answer_on_many_threads() {
    // Each can is sunk into the next, so they share a lens in each cap, and their walls cross in two lines.
    let model = read(&part(|s| (0..900).map(|i| s.solid(&s.can([f64::from(i) * 3.0, 0.0, 0.0], 2.0, 5.0))).collect()));
    let (prepared, settings) = (model.clone(), judge::settings(&model));
    let graph = secant_ops::self_intersect(&model, &settings);
    assert_eq!((graph.overlaps.len(), graph.unresolved.len()), (2 * 899, 0));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| {
        prepared.prepare();
        assert!(secant_ops::self_intersect(&prepared, &Settings { parallel: true, ..settings }) == graph);
    });
}
