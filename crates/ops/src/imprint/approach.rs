//! Where two curves come within a given distance of each other.
//!
//! Each Bézier span lies in a capsule round its chord. Pairs of spans are halved until their capsules are apart or
//! thin, and each run of thin pairs that meet is one contact. Its place is then found to full precision: where the curves
//! pass each other, or where they are parallel if they only touch.

use glam::DQuat;
use secant_brep::root;
use secant_geometry::basis::spline::Bezier;
use secant_geometry::basis::{Path, extremes, lerp};
use secant_geometry::{Bounds, DVec3};

use crate::meeting::{FLAT, LONG};

/// A pair of capsules is thin when their radii together are this share of the distance asked for.
const THIN: f64 = 0.2;

/// The most pairs of capsules that are looked at for two curves.
const MAX_PAIRS: usize = 200_000;

/// The most steps towards a foot. Each about doubles its digits.
const MAX_STEPS: usize = 10;

/// A step along a curve covers at most this share of it, so that it cannot pass from one band into the next.
const LONGEST_STEP: f64 = 1.0 / 16.0;

/// A contact starts within the distance asked for, and goes on to this many times that, so a gap that hovers there is one.
const LIMIT: f64 = 1.2;

/// A part of a curve.
pub(super) type Arc<'a> = (&'a Path, [f64; 2]);

/// A connected stretch along which two curves are near each other.
pub(super) struct Approach {
    /// The parameter on each where they are nearest.
    pub at: [f64; 2],
    /// The range of the first curve's parameter that is near.
    pub range: [f64; 2],
    /// The same of the second, in either order.
    other: [f64; 2],
}

impl Approach {
    /// The parameters on both curves at which they stop being one curve, as where the straight part of a spline ends on
    /// a line. That can only be at a knot of one of them.
    pub fn partings(&self, arcs: [Arc; 2], reach: f64) -> Vec<[f64; 2]> {
        let ranges = [self.range, [self.other[0].min(self.other[1]), self.other[0].max(self.other[1])]];
        let mut found = Vec::new();
        for side in (0..2).filter(|&side| matches!(arcs[side].0, Path::Spline(_))) {
            let (path, other) = (arcs[side].0, arcs[1 - side].0);
            // The length of the half of a span next to a knot, if it keeps its distance from the other curve.
            let parallel = |[knot, end]: [f64; 2]| {
                let points = [0.0, 0.2, 0.5].map(|share| path.point(lerp([knot, end], share)));
                let ([low, high], length) =
                    (extremes(points.map(|point| other.nearest(point).1)), points[0].distance(points[2]));
                (high <= reach && high - low <= FLAT * length).then_some(length)
            };
            for spans in path.spans(ranges[side]).windows(2) {
                let (knot, lengths) = (spans[0][1], [[spans[0][1], spans[0][0]], spans[1]].map(parallel));
                if matches!(lengths, [Some(length), None] | [None, Some(length)] if length > LONG * reach) {
                    let mut at = [knot, other.nearest(path.point(knot)).0];
                    at.rotate_left(side);
                    found.push(at);
                }
            }
        }
        found
    }
}

#[derive(Clone)]
struct Capsule {
    net: Bezier,
    /// The span of the curve, and the share of it that this covers.
    span: [f64; 2],
    shares: [f64; 2],
    chord: [DVec3; 2],
    radius: f64,
}

impl Capsule {
    fn new(net: Bezier, span: [f64; 2], shares: [f64; 2]) -> Self {
        let point = |k: usize| net[k].truncate() / net[k].w;
        let chord = [point(0), point(net.len() - 1)];
        let radius = (1..net.len() - 1).map(|k| Path::Line(chord).nearest(point(k)).1).fold(0.0, f64::max);
        Self { net, span, shares, chord, radius }
    }

    fn halves(&self) -> [Self; 2] {
        let (mut low, mut high) = (Bezier::new(), self.net.clone());
        for level in (0..high.len()).rev() {
            low.push(high[0]);
            (0..level).for_each(|k| high[k] = 0.5 * (high[k] + high[k + 1]));
        }
        let middle = lerp(self.shares, 0.5);
        [Self::new(low, self.span, [self.shares[0], middle]), Self::new(high, self.span, [middle, self.shares[1]])]
    }

    /// The curve's parameter about a share of the way along the chord.
    fn parameter(&self, path: &Path, share: f64) -> f64 {
        path.axis().to_own(self.span, lerp(self.span, lerp(self.shares, share))).0
    }
}

/// The shares along two segments at which they are nearest, and their distance.
fn nearest([a, b]: [[DVec3; 2]; 2]) -> ([f64; 2], f64) {
    let (along, other, normal) = (a[1] - a[0], b[1] - b[0], (a[1] - a[0]).cross(b[1] - b[0]));
    let first = (b[0] - a[0]).cross(other).dot(normal) / normal.length_squared();
    let first = if first.is_finite() { first.clamp(0.0, 1.0) } else { 0.0 };
    let second = Path::Line(b).nearest(a[0] + along * first).0;
    let (first, distance) = Path::Line(a).nearest(b[0] + other * second);
    ([first, second], distance)
}

/// The contacts of two curves within `reach`, in the order of the first. None if they run together too far to tell.
pub(super) fn approaches(arcs: [Arc; 2], reach: f64) -> Option<Vec<Approach>> {
    let capsules = arcs.map(|(path, range)| {
        path.beziers(range).into_iter().map(|(span, net)| Capsule::new(net, span, [0.0, 1.0])).collect::<Vec<_>>()
    });
    let (mut pending, mut seeds, mut budget) = (Vec::new(), Vec::new(), MAX_PAIRS);
    for (a, b) in capsules[0].iter().flat_map(|a| capsules[1].iter().map(move |b| (a, b))) {
        if Bounds::of(a.chord).meets(&Bounds::of(b.chord), reach + a.radius + b.radius) {
            pending.push([a.clone(), b.clone()]);
        }
        while let Some([a, b]) = pending.pop() {
            budget = budget.checked_sub(1)?;
            let ((shares, distance), radii) = (nearest([a.chord, b.chord]), a.radius + b.radius);
            if distance > reach + radii {
            } else if radii <= THIN * reach {
                seeds.push([a.parameter(arcs[0].0, shares[0]), b.parameter(arcs[1].0, shares[1])]);
            } else if a.radius > b.radius {
                pending.extend(a.halves().map(|half| [half, b.clone()]));
            } else {
                pending.extend(b.halves().map(|half| [a.clone(), half]));
            }
        }
    }
    seeds.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut found: Vec<Approach> = Vec::new();
    for seed in seeds {
        if found.last().is_none_or(|last| seed[0] > last.range[1]) {
            found.extend(
                settled(arcs, seed, reach).filter(|new| found.last().is_none_or(|last| new.at[0] > last.range[1])),
            );
        }
    }
    Some(found)
}

/// The parameter and the distance of the foot of a point that is close to a curve, by Gauss-Newton steps from `t`.
fn foot((path, range): Arc, mut t: f64, target: DVec3) -> (f64, f64) {
    for _ in 0..MAX_STEPS {
        let (point, tangent) = path.frame(t);
        let next = (t + (target - point).dot(tangent) / tangent.length_squared()).clamp(range[0], range[1]);
        if next.is_nan() || (next - t).abs() <= 1e-15 * (range[1] - range[0]) {
            break;
        }
        t = next;
    }
    (t, path.point(t).distance(target))
}

/// The contact round a pair of parameters at which the curves are near, unless they stay further apart than `reach`.
fn settled([(a, range), (b, other)]: [Arc; 2], seed: [f64; 2], reach: f64) -> Option<Approach> {
    let foot = |point: DVec3, from: f64| self::foot((b, other), from, point);
    let start = self::foot((a, range), seed[0], b.point(seed[1])).0;
    // Steps that double lead out of the band on each side.
    let first = reach / a.frame(start).1.length().max(reach / (range[1] - range[0]));
    let [low, high] = [-1.0, 1.0].map(|way| {
        let (mut s, mut t, mut step) = (start, seed[1], way * first);
        loop {
            let next = (s + step).clamp(range[0], range[1]);
            let (there, distance) = foot(a.point(next), t);
            if distance > LIMIT * reach || next == s {
                return (next, there);
            }
            (s, t, step) = (next, there, way * (2.0 * step.abs()).min(LONGEST_STEP * (range[1] - range[0])));
        }
    });
    let partner = |s: f64| foot(a.point(s), lerp([low.1, high.1], (s - low.0) / (high.0 - low.0))).0;
    // Offsets are compared after turning them along with the curve, since a band may run far round a circle.
    let heading = |s: f64| a.frame(s).1.normalize_or(DVec3::X);
    let carried = |s: f64, vector: DVec3| DQuat::from_rotation_arc(heading(s), heading(start)) * vector;
    let offset = |s: f64| carried(s, a.point(s) - b.point(partner(s)));
    let [before, after] = [low.0, high.0].map(offset);
    let parting = |s: f64| {
        let (own, other) = (a.frame(s).1, b.frame(partner(s)).1);
        carried(s, own.reject_from(other)).dot(before + after)
    };
    let passing = |s: f64| offset(s).dot(after - before);
    let f: &dyn Fn(f64) -> f64 = if before.dot(after) > 0.0 { &parting } else { &passing };
    let ends = [low.0, high.0].map(|s| (s, f(s)));
    let best = if ends[0].1 * ends[1].1 < 0.0 { root(f, ends) } else { start };
    let s = [best, start].into_iter().find(|&s| offset(s).length() <= reach)?;
    Some(Approach { at: [s, partner(s)], range: [low.0, high.0], other: [low.1, high.1] })
}
