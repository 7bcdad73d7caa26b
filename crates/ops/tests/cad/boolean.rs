//! What a Boolean keeps: faces, surfaces, voids, names and instances.

use std::f64::consts::PI;
use std::sync::Arc;

use secant_brep::{Fault, Instance, Model, Part, Source};
use secant_geometry::basis::Path;
use secant_geometry::{DAffine3, DVec3, Frame};
use secant_intersect::Settings;
use secant_ops::Operation::{self, Common, Split, Subtract, Union};
use secant_ops::{Combined, Failure, PieceSide, Splits, boolean};

use crate::primitives::{Form, Primitive, volume};
use crate::step_text::*;
use crate::{assert_near, judge, read};

pub fn apply(operation: Operation, a: &Model, b: &Model) -> Combined {
    boolean(operation, a, &[b], Splits::Merge, &judge::settings(a)).unwrap()
}

fn assembly(parts: impl IntoIterator<Item = Primitive>) -> Model {
    Model::new(parts.into_iter().map(|part| part.instance()).collect(), Source::default())
}

fn cube(centre: [f64; 3]) -> Model {
    Form::brick([2.0; 3]).at(centre).model()
}

/// The square sheet `z = 0`, and the same stood up as `x = 0`.
fn sheets(half: f64) -> [Model; 2] {
    let corners = [[-half, -half, 0.0], [half, -half, 0.0], [half, half, 0.0], [-half, half, 0.0]];
    let level = read(&part(|s| vec![s.sheets(&[s.polygon(&corners)])]));
    [level.transformed(&DAffine3::from_rotation_y(0.5 * PI)).unwrap(), level]
}

#[test]
fn flush_boxes_become_one_box_unless_their_splits_are_kept() {
    let (a, b) = (cube(O), cube([2.0, 0.0, 0.0]));
    let merged = apply(Union, &a, &b).model;
    assert_eq!((merged.instances.len(), merged.len()), (1, 6));
    assert_near(volume(&merged), 16.0);
    assert_eq!(boolean(Union, &a, &[&b], Splits::Keep, &judge::settings(&a)).unwrap().model.len(), 10);
    assert_eq!(apply(Common, &a, &b).model.len(), 0);
}

#[test]
fn solids_that_touch_along_an_edge_or_at_a_point_stay_apart() {
    for other in [cube([2.0, 2.0, 0.0]), cube([2.0; 3]), Form::Ball(1.0).at([0.0, 0.0, 2.0]).model()] {
        assert_eq!(apply(Union, &cube(O), &other).model.instances.len(), 2);
    }
}

#[test]
fn a_drilled_hole_has_a_cylinder_and_two_circles_and_names_its_tool() {
    let drilled = apply(Subtract, &cube(O), &Form::rod(0.5, 4.0).at(O).model()).model;
    let part = &drilled.instances[0].part;
    let wall: Vec<_> = part.faces.iter().filter(|face| face.surface.kind() == "cylinder").collect();
    assert_eq!((part.faces.len(), wall.len(), wall[0].origin), (7, 1, Some([1, 0])));
    let is_circle = |edge: usize| matches!(part.edges[edge].path, Path::Arc { .. });
    assert_eq!(wall[0].edges().map(is_circle).collect::<Vec<_>>(), [true; 2]);
    assert_near(volume(&drilled), 8.0 - 0.5 * PI);
}

#[test]
fn a_buried_ball_leaves_a_void() {
    let hollow = apply(Subtract, &cube(O), &Form::Ball(0.5).at(O).model()).model;
    let shells = &hollow.instances[0].part.solid().unwrap().shells;
    assert_eq!(shells.iter().map(|shell| shell.void_of).collect::<Vec<_>>(), [None, Some(0)]);
    assert_near(volume(&hollow), 8.0 - PI / 6.0);
}

#[test]
fn equal_pipes_that_cross_share_the_solid_of_steinmetz() {
    let pipe = Form::rod(1.0, 6.0).at(O);
    assert_near(
        volume(&apply(Common, &pipe.model(), &pipe.moved(DAffine3::from_rotation_x(0.5 * PI)).model()).model),
        16.0 / 3.0,
    );
}

#[test]
fn a_cone_whose_rim_touches_the_inside_of_a_ring_shares_two_equal_lobes_with_it() {
    let ring = Form::Ring(10.0, 5.0).at(O).moved(DAffine3::from_rotation_y(0.5 * PI));
    let lobes = apply(Common, &ring.model(), &Form::Frustum([10.0, 0.0], 10.0).at([10.0, 0.0, 0.0]).model()).model;
    let volumes: Vec<f64> =
        lobes.instances.iter().map(|lobe| volume(&Model::new(vec![lobe.clone()], Source::default()))).collect();
    assert_eq!(volumes.len(), 2);
    assert_near(volumes[0], volumes[1]);
}

#[test]
fn a_ring_with_a_quarter_sunk_in_a_block_keeps_the_other_three() {
    let united = apply(
        Union,
        &Form::brick([30.0, 20.0, 20.0]).at([0.0, -10.0, -10.0]).model(),
        &Form::Ring(10.0, 5.0).at(O).model(),
    );
    assert_near(volume(&united.model), 12_000.0 + 0.75 * 500.0 * PI * PI);
}

#[test]
fn a_rod_whose_wall_follows_the_rim_of_a_cone_to_the_fourth_order_still_cuts_it() {
    let cone = Form::Frustum([10.0, 0.0], 10.0).at(O).moved(DAffine3::from_rotation_x(0.5 * PI)).model();
    let rod = Form::rod(5.0, 20.0).at([10.0, 0.0, 0.0]).model();
    let shared = volume(&apply(Common, &cone, &rod).model);
    assert!(shared > 40.0);
    assert_near(shared, 500.0 * PI - volume(&apply(Subtract, &rod, &cone).model));
}

#[test]
fn a_pocket_through_the_point_where_a_void_touches_the_lid_leaves_no_film_over_it() {
    let hollow =
        apply(Subtract, &Form::brick([40.0, 40.0, 20.0]).at(O).model(), &Form::Ball(5.0).at([0.0, 0.0, 5.0]).model());
    let cut = apply(Subtract, &hollow.model, &Form::brick([15.0, 20.0, 30.0]).at([-7.5, 0.0, -5.0]).model()).model;
    let part = &cut.instances[0].part;
    let area: f64 = (0..part.faces.len()).map(|k| part.face(k).area().unwrap()).sum();
    assert_near(area, 6400.0 - 600.0 + 1400.0 - 25.0 * PI + 50.0 * PI);
}

#[test]
fn parts_that_the_tool_does_not_reach_stay_instances() {
    let first = Form::brick([2.0; 3]).at(O).instance();
    let second = Instance { map: DAffine3::from_translation(5.0 * DVec3::X), name: "far".into(), ..first.clone() };
    let pair = Model::new(vec![Instance { name: "near".into(), ..first }, second], Source::default());
    let cut = apply(Subtract, &pair, &cube([1.0; 3])).model;
    assert_eq!(cut.instances.iter().map(|instance| &*instance.name).collect::<Vec<_>>(), ["near", "far"]);
    assert!(Arc::ptr_eq(&cut.instances[1].part, &pair.instances[1].part));
    assert_near(volume(&cut), 15.0);
}

#[test]
fn a_plate_less_hundreds_of_pins_is_the_same_on_two_threads() {
    let plate = Form::brick([21.0, 21.0, 1.0]).at([9.5, 9.5, 0.0]).model();
    let pins = assembly((0..400).map(|k| Form::rod(0.25, 3.0).at([f64::from(k / 20), f64::from(k % 20), 0.0])));
    let drilled = apply(Subtract, &plate, &pins).model;
    assert_near(volume(&drilled), 441.0 - 25.0 * PI);
    let settings = Settings { parallel: true, ..judge::settings(&plate) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let again = pool.install(|| boolean(Subtract, &plate, &[&pins], Splits::Merge, &settings)).unwrap().model;
    assert_eq!(again.instances[0].part.vertices, drilled.instances[0].part.vertices);
}

#[test]
fn a_solid_splits_into_what_is_in_the_tool_and_what_is_not() {
    let found = apply(Split, &cube(O), &cube([1.0; 3]));
    assert_eq!(found.sides, [Some(PieceSide::Outside), Some(PieceSide::Inside)]);
    assert_near(volume(&found.model), 8.0);
}

#[test]
fn a_sheet_cuts_a_solid_in_two_only_if_it_passes_right_through() {
    let found = apply(Split, &cube([0.0, 0.0, 0.5]), &sheets(5.0)[1]);
    for (instance, side) in found.model.instances.iter().zip(&found.sides) {
        let piece = Model::new(vec![instance.clone()], Source::default());
        assert_near(volume(&piece), if *side == Some(PieceSide::Front) { 6.0 } else { 2.0 });
    }
    assert_eq!(found.sides.len(), 2);
    assert_eq!(apply(Split, &cube([5.0, 0.0, 0.0]), &sheets(5.0)[1]).model.len(), 6);
}

#[test]
fn a_sheet_is_trimmed_by_a_sheet_and_by_a_solid() {
    let area = |instance: &Instance| instance.part.face(0).area().unwrap();
    let halves = apply(Split, &sheets(1.0)[1], &sheets(2.0)[0]);
    assert!(halves.sides.contains(&Some(PieceSide::Front)) && halves.sides.contains(&Some(PieceSide::Back)));
    halves.model.instances.iter().for_each(|half| assert_near(area(half), 2.0));
    let punched = apply(Split, &sheets(2.0)[1], &Form::Ball(1.0).at(O).model());
    let disc = punched.sides.iter().position(|&side| side == Some(PieceSide::Inside)).unwrap();
    assert_near(area(&punched.model.instances[disc]), PI);
}

#[test]
fn an_open_shell_is_refused_with_a_free_edge() {
    let (a, sheet) = (cube(O), &sheets(5.0)[1]);
    let Err(Failure::NotSolid { operand, defect, .. }) =
        boolean(Subtract, &a, &[sheet], Splits::Merge, &judge::settings(&a))
    else {
        panic!("a sheet is no solid")
    };
    assert_eq!((operand, defect.fault, defect.places[0].1.abs().max_element()), (1, Fault::FreeEdge, 5.0));
}

#[test]
fn a_solid_whose_shells_pass_through_each_other_is_refused_where_the_tool_meets_both() {
    let crossed = read(&solid(|s| [s.cuboid(O, [2.0; 3]), s.cuboid([1.0; 3], [3.0; 3])].concat()));
    let rod = Form::rod(0.2, 10.0).at([1.5, 1.5, 0.0]).model();
    assert!(boolean(Subtract, &crossed, &[&rod], Splits::Merge, &judge::settings(&rod)).is_err());
}

#[test]
fn a_notch_whose_wall_passes_through_the_pole_of_an_ellipsoid_keeps_a_vertex_there() {
    let egg = Form::Ball(1.0).at(O).instance().part.stretched(&DAffine3::from_scale([2.0, 3.0, 4.0].into())).unwrap();
    let egg = Model::new(vec![Instance::new(egg, "")], Source::default());
    let notched = apply(Subtract, &egg, &Form::brick([8.0; 3]).at([4.0, 0.0, 6.0]).model()).model;
    // The cap above half the height is 5/32 of the whole.
    assert_near(volume(&notched), 32.0 * PI * (1.0 - 5.0 / 64.0));
}

#[test]
fn the_distance_between_the_rims_of_two_rods_is_found_within_the_budget() {
    let [a, b] = [O, [2.0, -10.0, -25.0]].map(|centre| Form::rod(5.0, 20.0).at(centre).model());
    let (gap, unresolved) = secant_ops::distance([&a, &b], [&a, &b], &judge::settings(&a));
    assert_eq!(unresolved, None);
    assert_near(gap.unwrap().distance, (104_f64.sqrt() - 10.0).hypot(5.0));
}

#[test]
fn a_boss_is_not_dropped_with_the_thin_wedge_that_it_stands_on() {
    let plate = Form::brick([100.0, 10.0, 10.0]).at([50.0, 0.0, -5.0]).model();
    let bossed = apply(Union, &plate, &Form::brick([1.0; 3]).at([90.0, 0.0, 0.0]).model()).model;
    let cutter = Form::brick([300.0, 20.0, 20.0]).at([0.0, 0.0, -10.0]).moved(DAffine3::from_rotation_y(3e-4)).model();
    let settings = Settings { tolerance: 0.01, ..judge::settings(&bossed) };
    let rest = boolean(Subtract, &bossed, &[&cutter], Splits::Merge, &settings).unwrap().model;
    assert_near(volume(&rest), 15.5);
}

#[test]
fn a_box_with_an_edge_far_from_its_faces_gives_no_result() {
    let mut part = Part::cuboid(&Frame::WORLD, DVec3::splat(2.0)).transformed(&DAffine3::IDENTITY);
    let [from, to] = part.edges[0].path.ends();
    part.edges[0].path = Path::Line([from, to + 0.5]);
    let (bent, tool) = (Model::new(vec![Instance::new(part, "")], Source::default()), cube([2.0; 3]));
    let Err(Failure::Undecided(undecided)) = boolean(Union, &bent, &[&tool], Splits::Merge, &judge::settings(&tool))
    else {
        panic!("the union was not undecided");
    };
    assert_eq!(undecided.cause, "an edge of an operand is far from its face");
}

/// A block of 100 x 100 whose top is at the height `10 + twist (x - 50) (y / 100)^3`. Its level edge is `gap` too high.
pub fn twisted_block(twist: f64, gap: f64) -> Model {
    let row =
        |x: f64| [0_u8, 1, 2, 3].map(|j| [x, f64::from(j) * 100.0 / 3.0, 10.0 + f64::from(j / 3) * twist * (x - 50.0)]);
    let rows = [row(0.0), row(100.0)];
    let sides = rows.map(|[[x, y, z], a, b, c]| [[x, y, z + gap], a, b, c]);
    let ([[a, .., d], [b, .., c]], foot) = (sides, |[x, y, _]: [f64; 3]| [x, y, 0.0]);
    read(&solid(|s| {
        let rim = |side: &[[f64; 3]; 4]| {
            let curve = s.add(format!("BEZIER_CURVE('',3,{},.UNSPECIFIED.,.F.,.F.)", s.points(side)));
            s.edge(&curve, [side[0], side[3]], true)
        };
        let wall = |side: &[[f64; 3]; 4]| {
            let (plane, [from, .., to]) = (s.add(format!("PLANE('',{})", s.frame(side[0], X, Y))), *side);
            let rest = [[to, foot(to)], [foot(to), foot(from)], [foot(from), from]].map(|[p, q]| s.segment(p, q));
            s.face(&plane, &[s.ring(&[&[rim(side)], &rest[..]].concat())])
        };
        let net = rows.map(|row| s.points(&row)).join(",");
        let top = s.add(format!("BEZIER_SURFACE('',1,3,({net}),.UNSPECIFIED.,.F.,.F.,.F.)"));
        vec![
            s.face(&top, &[s.ring(&[s.segment(a, b), rim(&sides[1]), s.segment(c, d), rim(&sides[0])])]),
            wall(&sides[0]),
            wall(&sides[1]),
            s.polygon(&[a, b, foot(b), foot(a)]),
            s.polygon(&[d, c, foot(c), foot(d)]),
            s.polygon(&[a, b, c, d].map(foot)),
        ]
    }))
}

#[test]
fn twisted_tops_that_graze_beside_a_sloppy_edge_cross_in_a_curve() {
    for twist in [0.1, 0.01, 0.003, 0.001, 0.0006] {
        for gap in [0.0, 1e-5, 1e-4, 1e-3, 3e-3, 1e-2] {
            let (a, b) = (twisted_block(twist, gap), twisted_block(-twist, gap));
            let rest = volume(&apply(Subtract, &a, &b).model);
            assert!((rest / (62_500.0 * twist) - 1.0).abs() < 1e-6, "{rest} for a twist of {twist} and a gap of {gap}");
        }
    }
}

#[test]
fn equal_rods_whose_axes_cross_just_below_their_tops_keep_their_curves_on_both() {
    for depth in [0.02, 0.05, 0.09, 0.15, 0.3] {
        let rod = || Form::rod(1.8, 4.0).at([0.0, 0.0, depth - 2.0]);
        let (a, b) = (rod().model(), rod().moved(DAffine3::from_rotation_y(2_f64.to_radians())).model());
        let settings = Settings { tolerance: 2.7e-5, ..judge::settings(&a) };
        let [rest, shared] = [Subtract, Common]
            .map(|operation| volume(&boolean(operation, &a, &[&b], Splits::Merge, &settings).unwrap().model));
        assert!(rest > 0.5 && (rest + shared - volume(&a)).abs() < 1e-3, "{rest} and {shared} at a depth of {depth}");
    }
}
