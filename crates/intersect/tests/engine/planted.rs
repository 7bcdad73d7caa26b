//! Features planted in random free-form pairs: a base surface, and the same with a difference whose zero set is known.

use std::f64::consts::{PI, TAU};

use secant_geometry::{DVec2, DVec3, Shape};

use crate::judge::{Expected, Run, judge_all};
use crate::polynomial::{Polynomial, X, Y, curve, patch};
use crate::random::Random;

/// A branch of a zero set over `0..1`, and whether the surfaces are tangent on it. It starts inside the domain.
type Branch = (Box<dyn Fn(f64) -> DVec2>, bool);

/// A difference about the origin, and its zero set.
struct Feature {
    name: &'static str,
    difference: Polynomial,
    branches: Vec<Branch>,
    topology: [usize; 2],
    /// What is at the origin, if it is a junction or an isolated point.
    junction: bool,
    point: bool,
    reach: f64,
}

fn ellipse(a: f64, b: f64, tangent: bool) -> Vec<Branch> {
    vec![(Box::new(move |t| DVec2::new(a * (TAU * t).cos(), b * (TAU * t).sin())), tangent)]
}

/// Both halves of a curve through the point at parameter 0.
fn halves(curve: impl Fn(f64) -> DVec2 + Copy + 'static, tangent: bool) -> Vec<Branch> {
    [-2.5, 2.5].into_iter().map(|end| (Box::new(move |t: f64| curve(end * t)) as _, tangent)).collect()
}

fn parabola(bend: f64, height: f64, tangent: bool) -> Vec<Branch> {
    halves(move |x| DVec2::new(x, bend * x * x + height), tangent)
}

fn line(angle: f64, tangent: bool) -> (Polynomial, Vec<Branch>) {
    (Y * angle.cos() - X * angle.sin(), halves(move |t| DVec2::from_angle(angle) * t, tangent))
}

const FEATURES: u64 = 20;

fn feature(number: u64, random: &mut Random) -> Feature {
    let plain = |name, difference, branches: Vec<Vec<Branch>>, topology, reach| Feature {
        name,
        difference,
        branches: branches.into_iter().flatten().collect(),
        topology,
        junction: false,
        point: false,
        reach,
    };
    let junction = |name, difference, branches, cycles, reach| Feature {
        junction: true,
        ..plain(name, difference, branches, [1, cycles], reach)
    };
    let point = |name, difference, reach| Feature { point: true, ..plain(name, difference, vec![], [1, 0], reach) };
    let (radius, flat, bend) = (random.between(0.25, 0.6), random.between(0.3, 1.0), random.between(-0.3, 0.3));
    let (round, arc) = (X * X + Y * Y * flat.powi(-2), Y - X * X * bend);
    let ring = |radius: f64, tangent| ellipse(radius, radius * flat, tangent);
    let angle = random.between(0.4, PI - 0.4);
    match number % FEATURES {
        0 => plain("loop", round + -radius * radius, vec![ring(radius, false)], [1, 1], 1e-5),
        1 => {
            let radius = random.scale(0.002, 0.03);
            plain("tiny loop", round + -radius * radius, vec![ring(radius, false)], [1, 1], 1e-5)
        }
        2 => plain(
            "shallow loop",
            (round + -radius * radius) * random.scale(1e-4, 1e-2),
            vec![ring(radius, false)],
            [1, 1],
            1e-4,
        ),
        3 => {
            let inner = radius - random.scale(0.008, 0.05);
            plain(
                "nested loops",
                (round + -radius * radius) * (round + -inner * inner),
                vec![ring(radius, false), ring(inner, false)],
                [2, 2],
                1e-4,
            )
        }
        4 => {
            let gap = random.scale(0.002, 0.03);
            let branch = |sign: f64| halves(move |x| DVec2::new(x, sign * flat * x.hypot(gap / flat)), false);
            plain(
                "near junction",
                Y * Y - X * X * (flat * flat) + -gap * gap,
                vec![branch(1.0), branch(-1.0)],
                [2, 0],
                1e-4,
            )
        }
        5 => plain("near miss", round + random.scale(2e-6, 1e-4), vec![], [0, 0], 1e-5),
        6 => {
            let gap = random.scale(0.004, 0.03);
            plain(
                "close curves",
                arc * (arc + -gap),
                vec![parabola(bend, 0.0, false), parabola(bend, gap, false)],
                [2, 0],
                1e-4,
            )
        }
        7 => point("touch", X * X * random.scale(0.01, 1.0) + Y * Y, 1e-3),
        8 => point("touch of order 2 and 4", arc * arc + X * X * X * X, 0.01),
        9 => point("touch of order 4", round * round, 0.01),
        10 => junction(
            "junction",
            arc * line(angle, false).0,
            vec![parabola(bend, 0.0, false), line(PI / 2.0 + (angle - PI / 2.0), false).1],
            0,
            1e-3,
        ),
        11 => {
            let lines = [0.0, random.between(0.6, 1.3), random.between(1.9, 2.5)].map(|angle| line(angle, false));
            junction("three branches", lines[0].0 * lines[1].0 * lines[2].0, lines.map(|line| line.1).into(), 0, 0.01)
        }
        12 => plain(
            "cusp",
            Y * Y - X * X * X * (flat * flat),
            vec![halves(move |t| DVec2::new(t * t, flat * t * t * t), false)],
            [1, 0],
            0.01,
        ),
        13 => junction(
            "tacnode",
            (Y - X * X * 0.3) * (Y + X * X * (0.3 * flat)),
            vec![parabola(0.3, 0.0, false), parabola(-0.3 * flat, 0.0, false)],
            0,
            0.03,
        ),
        14 => {
            let eight: Branch =
                (Box::new(move |t| DVec2::new((TAU * t).sin(), 0.5 * (2.0 * TAU * t).sin()) * radius), false);
            junction("figure eight", X * X * X * X + (Y * Y - X * X) * (radius * radius), vec![vec![eight]], 2, 1e-3)
        }
        15 => plain("tangent curve", arc * arc, vec![parabola(bend, 0.0, true)], [1, 0], 1e-3),
        16 => plain(
            "tangent loop",
            (round + -radius * radius) * (round + -radius * radius),
            vec![ring(radius, true)],
            [1, 1],
            1e-3,
        ),
        17 => plain("tangent crossing", arc * arc * arc, vec![parabola(bend, 0.0, true)], [1, 0], 0.01),
        18 => {
            let other = line(random.between(0.9, PI - 0.9), false);
            junction("tangent meets crossing", arc * arc * other.0, vec![parabola(bend, 0.0, true), other.1], 0, 0.01)
        }
        _ => {
            let other = line(random.between(0.9, PI - 0.9), true);
            junction("tangent meets tangent", Y * Y * other.0 * other.0, vec![line(0.0, true).1, other.1], 0, 0.03)
        }
    }
}

/// A random free-form map that is a height over the plane, roughly.
fn base(random: &mut Random) -> [Polynomial; 3] {
    let mut wavy = |size: f64| {
        (1..9).fold(Polynomial::term(0.0, 0, 0), |sum, k| {
            sum + Polynomial::term(random.between(-size, size), k / 3, k % 3) * (1.0 / (k / 3 + k % 3) as f64)
        })
    };
    [X + wavy(0.04), Y + wavy(0.04), wavy(0.5)]
}

/// The first surface over `-1..1` with a difference, and the second over a larger box, both in disguise. If
/// `may_shake`, they may also be as sloppy as a file written with eight decimals.
fn disguised(
    random: &mut Random,
    base: [Polynomial; 3],
    difference: Polynomial,
    second: [[f64; 2]; 2],
    may_shake: bool,
) -> (Run, impl Fn(DVec2) -> DVec3 + use<>) {
    let (motion, sloppy) = (random.motion(), may_shake && random.below(3) == 0);
    let shapes = [([base[0], base[1], base[2] + difference], [[-1.0, 1.0]; 2]), (base, second)].map(|(map, domain)| {
        let patch = if random.below(3) > 0 { random.reparameterized(&patch(map, domain)) } else { patch(map, domain) };
        let patch = random.refined(patch, 4).transformed(&motion);
        if sloppy { random.shaken(&patch, 1e-8) } else { patch }
    });
    let [a, b] = shapes;
    let run = if random.below(2) == 0 { Run::of(a, b, 1e-7) } else { Run::of(b, a, 1e-7) };
    (run, move |at: DVec2| motion.transform_point3(DVec3::from(base.map(|p| p.at(at.x, at.y)))))
}

/// The length of a curve over `0..1`, extrapolated from two polygons.
pub fn length(curve: impl Fn(f64) -> DVec3) -> f64 {
    let points: Vec<DVec3> = (0..=600).map(|k| curve(f64::from(k) / 600.0)).collect();
    let polygon = |step: usize| (step..=600).step_by(step).map(|k| points[k].distance(points[k - step])).sum::<f64>();
    (4.0 * polygon(1) - polygon(2)) / 3.0
}

fn larger(random: &mut Random) -> [[f64; 2]; 2] {
    [0, 1].map(|_| [-random.between(1.1, 1.3), random.between(1.1, 1.3)])
}

/// One planted feature inside the domain, or nothing if a branch happens to come back into it.
fn inner(seed: u64) -> Option<(&'static str, Run, Expected)> {
    let random = &mut Random(seed);
    let (base, feature) = (base(random), feature(seed, random));
    let (turn, centre) = (DVec2::from_angle(random.between(0.0, TAU)), random.vector(0.3).truncate());
    let (x, y) = (X + -centre.x, Y + -centre.y);
    let strength = random.between(0.15, 0.5) * [-1.0, 1.0][random.below(2)];
    let difference = feature.difference.of(x * turn.x + y * turn.y, y * turn.x - x * turn.y);
    // A steep difference could fold the surface back through the other one.
    let most = [-1.0, 1.0].iter().flat_map(|&x| [-1.0, 1.0].map(|y| difference.at(x, y).abs())).fold(4.0, f64::max);
    let second = larger(random);
    let (run, lift) =
        disguised(random, base, difference * (strength * (4.0 / most).sqrt()), second, feature.reach >= 1e-3);
    let mut expected = Expected { topology: Some(feature.topology), reach: feature.reach, ..Expected::default() };
    for (branch, tangent) in &feature.branches {
        let at = |t: f64| centre + turn.rotate(branch(t));
        let inside = |t: f64| at(t).abs().max_element() <= 1.0;
        let end = (0..40).fold([0.0, 1.0], |[low, high]: [f64; 2], _| {
            if inside(low.midpoint(high)) { [low.midpoint(high), high] } else { [low, low.midpoint(high)] }
        })[0];
        if (0..=200).map(|k| f64::from(k) / 200.0).any(|t| (t - end).abs() > 1e-9 && inside(t) != (t < end)) {
            return None;
        }
        let length = length(|t| lift(at(t * end)));
        expected.length += length;
        expected.tangent_length += if *tangent { length } else { 0.0 };
        expected.witnesses.extend([0.3, 0.8].map(|t| lift(at(t * end))));
    }
    expected.junctions.extend(feature.junction.then(|| lift(centre)));
    expected.points.extend(feature.point.then(|| lift(centre)));
    Some((feature.name, run, expected))
}

/// One planted feature on the boundary of the first surface, or an overlap.
fn outer(seed: u64) -> (&'static str, Run, Expected) {
    let random = &mut Random(seed);
    let (base, mut second, place) = (base(random), larger(random), random.between(-0.5, 0.5));
    let (edge, along, zero) = (X + 1.0, Y + -place, Polynomial::term(0.0, 0, 0));
    let (name, difference) = match seed % 8 {
        0 => ("edge on face", edge),
        1 => ("smooth edge on face", edge * edge),
        2 => ("shared edge", edge * edge * random.below(2) as f64 + edge * (seed / 8 % 2) as f64),
        3 => ("corner on face", edge + Y + 1.0),
        4 => ("edge touches face", edge + along * along),
        5 => ("branch ends on an edge", edge * along),
        _ => ("overlap", zero + random.between(-1e-7, 1e-7) * (seed % 2) as f64),
    };
    match name {
        "shared edge" => second = [[-2.0, -1.0], [-1.0, 1.0]],
        "overlap" => {
            second = second.map(|[low, high]| {
                [[low, -1.0, random.between(-0.9, 0.0)][random.below(3)], [high, 1.0, 0.4][random.below(3)]]
            })
        }
        _ => {}
    }
    let (run, lift) = disguised(random, base, difference * 0.4, second, seed % 8 != 7);
    let side = length(|t| lift(DVec2::new(-1.0, 2.0 * t - 1.0)));
    let expected = match name {
        "corner on face" => Expected::points(&[lift(DVec2::NEG_ONE)], 1e-5),
        "edge touches face" => Expected::points(&[lift(DVec2::new(-1.0, place))], 1e-3),
        "branch ends on an edge" => Expected {
            junctions: vec![lift(DVec2::new(-1.0, place))],
            reach: 1e-3,
            ..Expected::curves(1, 0, side + length(|t| lift(DVec2::new(2.0 * t - 1.0, place))))
        },
        "overlap" => {
            let common = patch(base, second.map(|range| range.map(|end| end.clamp(-1.0, 1.0))));
            let element = |k: usize| {
                let [_, du, dv] = common.frame([k / 100, k % 100].map(|i| (i as f64 + 0.5) / 100.0));
                du.cross(dv).length() / 1e4
            };
            Expected { area: (0..10_000).map(element).sum(), ..Expected::curves(1, 1, 0.0) }
        }
        _ => Expected {
            tangent_length: if difference.0[1][0] == 2.0 * difference.0[2][0] { side } else { 0.0 },
            ..Expected::curves(1, 0, side)
        },
    };
    (name, run, expected)
}

/// One planted contact of a curve with a surface, or with another curve.
fn on_curve(seed: u64) -> (&'static str, Run, Expected) {
    let random = &mut Random(seed);
    let (base, motion, path) =
        (base(random), random.motion(), X * random.between(-0.5, 0.5) + random.between(-0.3, 0.3));
    let (map, a, b) = (base.map(|p| p.of(X, path)), random.between(-0.7, -0.1), random.between(0.1, 0.7));
    let (close, [p, q]) = (a + random.scale(0.004, 0.03), [a, b].map(|root| X + -root));
    let (name, difference, roots, reach) = match seed / 2 % 8 {
        0 => ("crossings", p * q, vec![a, b], 1e-5),
        1 => ("close crossings", p * (X + -close), vec![a, close], 1e-4),
        2 => ("tangency and crossing", p * p * q, vec![a, b], 1e-3),
        3 => ("tangency of order 3", p * p * p, vec![a], 0.01),
        4 => ("tangency of order 4", p * p * p * p, vec![a], 0.01),
        5 => ("end point", (X + 1.0) * q, vec![-1.0, b], 1e-5),
        6 => ("near miss", p * p + 2e-6, vec![], 1e-5),
        _ => ("coincidence", p * 0.0, vec![], 1e-5),
    };
    let first = curve([map[0], map[1], map[2] + difference * 0.4], [-1.0, 1.0])
        .with_knot(random.between(0.0, 1.0))
        .transformed(&motion);
    let start = if name == "coincidence" { a } else { -1.2 };
    let second: Shape = if seed.is_multiple_of(2) {
        curve(map, [start, 1.2]).with_knot(random.between(0.0, 1.0)).into()
    } else {
        let patch = random.reparameterized(&patch(base, [[start, 1.2], [-1.2, 1.2]]));
        random.refined(patch, 4).into()
    };
    let second = second.transformed(&motion);
    let lift = |x: f64| motion.transform_point3(DVec3::from(map.map(|p| p.at(x, 0.0))));
    let expected = if name == "coincidence" {
        Expected::curves(1, 0, length(|t| lift(a + t * (1.0 - a))))
    } else {
        Expected::points(&roots.into_iter().map(lift).collect::<Vec<_>>(), reach)
    };
    (name, if random.below(2) == 0 { Run::of(first, second, 1e-7) } else { Run::of(second, first, 1e-7) }, expected)
}

/// A planted double curve: the surface `(t², t³ - t f(s), s)` crosses itself where `t² = f(s)`. It is turned in its
/// parameters and bent in space.
fn double_curve(seed: u64) -> (&'static str, Run, Expected) {
    let random = &mut Random(seed);
    let (size, turn) = (random.between(0.3, 0.6), DVec2::from_angle([0.0, random.between(-0.2, 0.2)][random.below(2)]));
    let (name, size) =
        [("two pinches", size), ("tiny fold", random.scale(0.03, 0.1)), ("clean", -random.scale(0.03, 0.3))]
            [seed as usize % 3];
    let (x, y) = (X + random.between(-0.2, 0.2), Y + random.between(-0.2, 0.2));
    let (t, s) = (x * turn.x + y * turn.y, y * turn.x - x * turn.y);
    let (bend, motion) = (random.between(-0.3, 0.3), random.motion());
    let map = [t * t + s * s * bend, t * t * t - t * (s * s * -1.0 + size * size.abs()), s];
    let surface = random.reparameterized(&patch(map, [[-1.0, 1.0]; 2]));
    let run = Run::of_itself(vec![random.refined(surface, 3).transformed(&motion).into()], 1e-7);
    let arc = length(|share| {
        DVec3::new((bend - 1.0) * (size * (2.0 * share - 1.0)).powi(2), 0.0, size * (2.0 * share - 1.0))
    });
    (
        name,
        run,
        if size > 0.0 { Expected { reach: 1e-4, ..Expected::curves(1, 0, arc) } } else { Expected::curves(0, 0, 0.0) },
    )
}

#[test]
fn features_inside_two_surfaces() {
    judge_all(3 * FEATURES, inner);
}

#[test]
fn features_on_edges_and_overlaps() {
    judge_all(32, |seed| Some(outer(seed)));
}

#[test]
fn features_on_curves() {
    judge_all(64, |seed| Some(on_curve(seed)));
}

#[test]
fn double_curves_of_one_surface() {
    judge_all(12, |seed| Some(double_curve(seed)));
}
