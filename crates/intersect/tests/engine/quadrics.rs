//! Quadrics and tori in their special positions, each spun about its own axis so that seams, knot lines and poles fall
//! on the contact, just beside it, or anywhere.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use secant_geometry::{DAffine3, DVec3, FULL_TURN, Frame, Shape, Surface};

use crate::judge::{Expected, Run, judge_all};
use crate::planted::length;
use crate::random::Random;
use crate::shapes::{cylinder, plane, sphere, torus};

const KINDS: u64 = 18;

fn angle(random: &mut Random) -> f64 {
    let square = 0.25 * PI * random.below(8) as f64;
    [square, square + random.scale(1e-9, 1e-2) * [-1.0, 1.0][random.below(2)], random.between(0.0, TAU)]
        [random.below(3)]
}

/// A surface of revolution turned into itself, in its own angles or as a bare NURBS.
fn spun(random: &mut Random, shape: Shape, is_ball: bool) -> Shape {
    let tilt = if is_ball {
        DAffine3::from_rotation_z(angle(random)) * DAffine3::from_rotation_y(angle(random))
    } else {
        DAffine3::IDENTITY
    };
    match shape.transformed(&(tilt * DAffine3::from_rotation_z(angle(random)))) {
        Shape::Surface(surface) if random.below(2) == 0 => surface.nurbs.into(),
        shape => shape,
    }
}

fn case(seed: u64) -> (&'static str, Run, Expected) {
    let random = &mut Random(seed);
    let (r, slant) = (random.between(0.25, 0.7), [FRAC_PI_2, random.between(0.7, 1.5)][random.below(2)]);
    let shift = |x: f64, y: f64, z: f64| DAffine3::from_translation(DVec3::new(x, y, z));
    let (still, across) = (DAffine3::IDENTITY, DAffine3::from_rotation_y(slant));
    let around = |curve: &dyn Fn(f64, f64) -> DVec3| length(|t| curve((TAU * t).cos(), (TAU * t).sin()));
    let tangent = |cycles: usize, length: f64| Expected {
        tangent_length: length,
        reach: 1e-3,
        ..Expected::curves(1, cycles, length)
    };
    let crossed = |cycles: usize, length: f64, junctions: &[DVec3]| Expected {
        junctions: junctions.to_vec(),
        reach: 1e-3,
        ..Expected::curves(1, cycles, length)
    };
    let cone = Shape::Surface(Surface::cone(&Frame::WORLD, 0.0, r, [FULL_TURN, [0.0, 2.0]]).unwrap());
    let (name, a, b, place, mut expected) = match seed % KINDS {
        0 => {
            let ellipse = |half: f64| around(&|c, s| DVec3::new(c / half.sin(), s, 0.0));
            let both = ellipse(0.5 * slant) + ellipse(FRAC_PI_2 - 0.5 * slant);
            ("equal pipes", cylinder(1.0, 3.0), cylinder(1.0, 3.0), across, crossed(3, both, &[DVec3::Y, -DVec3::Y]))
        }
        1 => {
            let half = length(|t| {
                DVec3::new(
                    1.0 - r + r * (TAU * t).cos(),
                    r * (TAU * t).sin(),
                    2.0 * (r * (1.0 - r)).sqrt() * (PI * t).sin(),
                )
            });
            ("Viviani", sphere(1.0), cylinder(r, 2.0), shift(1.0 - r, 0.0, 0.0), crossed(2, 2.0 * half, &[DVec3::X]))
        }
        2 => {
            let (tilt, reach) = (DAffine3::from_rotation_y(r.asin()), (1.0 - r * r).sqrt());
            let junction = tilt.transform_point3(DVec3::X * reach);
            ("Villarceau", torus(1.0, r), plane(0.0), tilt, crossed(3, 2.0 * TAU, &[junction, -junction]))
        }
        3 => ("ball in pipe", cylinder(1.0, 2.0), sphere(1.0), still, tangent(1, TAU)),
        4 => ("ball in a tube", torus(1.0, r), sphere(r), shift(1.0, 0.0, 0.0), tangent(1, TAU * r)),
        5 => ("torus on plane", torus(1.0, r), plane(r), still, tangent(1, TAU)),
        6 => ("torus in pipe", torus(1.0, r), cylinder(1.0 + r, 1.0), still, tangent(1, TAU * (1.0 + r))),
        7 => ("ball in cone", cone, sphere(r.sin()), shift(0.0, 0.0, 1.0), tangent(1, TAU * r.sin() * r.cos())),
        8 => (
            "balls touch",
            sphere(1.0),
            sphere(r),
            shift(0.0, 0.0, 1.0 + r * [-1.0, 1.0][random.below(2)]),
            Expected::points(&[DVec3::Z], 1e-3),
        ),
        9 => (
            "crossed pipes touch",
            cylinder(1.0, 2.0),
            cylinder(r, 2.0),
            shift(0.0, 1.0 + r, 0.0) * across,
            Expected::points(&[DVec3::Y], 1e-3),
        ),
        10 => ("pipe in pipe", cylinder(1.0, 2.0), cylinder(r, 1.0), shift(1.0 - r, 0.0, 0.0), tangent(0, 2.0)),
        11 => ("stacked tori", torus(1.0, r), torus(1.0, 0.2), shift(0.0, 0.0, r + 0.2), tangent(1, TAU)),
        12 => (
            "balls cross",
            sphere(1.0),
            sphere(1.0),
            shift(0.0, 0.0, 2.0 * r),
            Expected::curves(1, 1, TAU * (1.0 - r * r).sqrt()),
        ),
        13 => {
            ("great circle", sphere(1.0), plane(0.0), DAffine3::from_rotation_x(FRAC_PI_2), Expected::curves(1, 1, TAU))
        }
        14 => (
            "band",
            cylinder(1.0, 1.0),
            cylinder(1.0, 1.0),
            shift(0.0, 0.0, r),
            Expected { area: TAU * (2.0 - r), ..Expected::curves(2, 2, 0.0) },
        ),
        15 => ("pipes end to end", cylinder(1.0, 1.0), cylinder(1.0, 0.5), shift(0.0, 0.0, 1.5), tangent(1, TAU)),
        16 => (
            "plane through apex",
            cone,
            plane(0.0),
            DAffine3::from_rotation_x(FRAC_PI_2),
            Expected::curves(1, 0, 4.0 / r.cos()),
        ),
        _ => ("ball in the hole", torus(1.0, r), sphere(1.0 - r), still, tangent(1, TAU * (1.0 - r))),
    };
    let motion = if random.below(2) == 0 { still } else { random.motion() };
    let [a, b] = [(a, still), (b, place)].map(|(shape, place)| {
        let is_ball =
            matches!(&shape, Shape::Surface(surface) if surface.nurbs.domain()[1] == secant_geometry::POLE_TO_POLE);
        spun(random, shape, is_ball).transformed(&(motion * place))
    });
    expected
        .junctions
        .iter_mut()
        .chain(&mut expected.points)
        .for_each(|point| *point = motion.transform_point3(*point));
    (name, if random.below(2) == 0 { Run::of(a, b, 1e-7) } else { Run::of(b, a, 1e-7) }, expected)
}

#[test]
fn special_positions_with_any_seam() {
    judge_all(4 * KINDS, |seed| Some(case(seed)));
}

/// The patches of the two meet in slivers and specks of every size, some of them at poles.
#[test]
fn a_turned_sphere_overlaps_itself_whole() {
    judge_all(6, |seed| {
        let random = &mut Random(seed);
        let axis = [random.vector(1.0).normalize(), DVec3::Z, DVec3::X][random.below(3)];
        let angle = if random.below(3) == 0 { random.scale(1e-4, 0.1) } else { random.between(0.0, TAU) };
        let turn = DAffine3::from_axis_angle(axis, angle);
        let expected = Expected { area: 2.0 * TAU, ..Expected::curves(0, 0, 0.0) };
        Some(("sphere", Run::of(sphere(1.0).transformed(&turn), sphere(1.0), 1e-7), expected))
    });
}
