//! A point of a tangent curve.
//!
//! Across the curve the gap goes like a power of the distance, of any order, so its zero is too blunt to solve for. The
//! two places where it has grown to the flank level are sharp, and the curve is taken to run midway between them.

use secant_geometry::DVec3;

use super::rule::Node;
use crate::pair::{Cursors, Pair, Probe};
use crate::shape::foot::Roam;

/// A line across the valley.
struct Section<'a> {
    pair: &'a Pair<'a>,
    origin: DVec3,
    across: DVec3,
}

/// The gap and its slope at one place of a section.
#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    gap: f64,
    slope: f64,
    probe: Probe,
}

impl Section<'_> {
    fn sample(&self, x: f64, at: Cursors) -> Option<Sample> {
        let probe = self.pair.probe(at, self.origin + self.across * x, 0, Roam::Beyond)?;
        Some(Sample { x, gap: probe.gap(), slope: probe.gradient().dot(self.across), probe })
    }

    /// Walks down into the band. The ratio of gap to slope is linear in the distance whatever the order, so the secant
    /// method on it converges fast (Schröder, 1870).
    fn descend(&self, mut now: Sample) -> Option<Sample> {
        let mut order = 2.0;
        for _ in 0..16 {
            if now.gap.abs() < 0.9 * self.pair.flank() {
                return Some(now);
            }
            let step = -order * now.gap / now.slope;
            let next = self.sample(now.x + step, now.probe.at)?;
            if next.gap.abs() < now.gap.abs() {
                order = (step / (next.gap / next.slope - now.gap / now.slope)).clamp(1.0, 8.0);
                now = next;
            } else if order > 0.1 {
                order *= 0.4;
            } else {
                break;
            }
        }
        None
    }

    /// The flank to one side of a place in the band. `step` is a guess at the way there.
    fn flank(&self, mut inner: Sample, mut step: f64) -> Option<Sample> {
        let level = self.pair.flank();
        let mut outer = self.sample(inner.x + step, inner.probe.at)?;
        while outer.gap.abs() < level {
            step *= 1.5;
            if step.abs() > self.pair.size() {
                return None;
            }
            (inner, outer) = (outer, self.sample(outer.x + 0.4 * step, outer.probe.at)?);
        }
        let (target, mut now) = (level.copysign(outer.gap), outer);
        for _ in 0..40 {
            let newton = now.x - (now.gap - target) / now.slope;
            if (now.gap - target).abs() <= 1e-5 * level + 2.0 * self.pair.noise {
                return Some(Sample { x: newton, ..now });
            }
            let between = (newton - inner.x) * (newton - outer.x) < 0.0;
            now = self.sample(if between { newton } else { 0.5 * (inner.x + outer.x) }, now.probe.at)?;
            *if now.gap / target >= 1.0 { &mut outer } else { &mut inner } = now;
        }
        None
    }
}

impl Pair<'_> {
    /// The node moved onto a border of its spans that it runs along, well within its band. Left where it is, rounding
    /// would take it back and forth over that border.
    pub(super) fn along_knot_line(&self, node: &Node) -> Option<Node> {
        let borders = (0..8).map(|k| (k / 4, k / 2 % 2, k % 2));
        let mut near =
            borders.map(|(side, axis, end)| (side, axis, self.sheets[side].rect(node.at[side].span)[axis][end]));
        let (host, axis, value) = near.find(|&(side, axis, value)| {
            let room = 1e-3 * node.scales[side][axis];
            (node.at[side].at[axis] - value).abs() <= room * node.width && node.rates[side][axis].abs() <= 0.01 * room
        })?;
        let mut at = node.at;
        at[host].at[axis] = value;
        let moved = self.edge_node(at, [host, 1 - axis], node.tangent, Roam::Span)?;
        Some(Node { gap: node.gap, width: node.width, flanks: node.flanks, ..moved })
    }

    /// The node of a valley near `at` in a plane. `width` is a guess at half its width.
    pub fn valley(&self, mut at: Cursors, point: DVec3, normal: DVec3, width: f64) -> Option<Node> {
        let guess = self.sheets[0].frame(at[0]);
        let across = guess.normal.cross(normal).try_normalize()?;
        let forward = across.cross(guess.normal);
        let origin = guess.point + forward * (normal.dot(point - guess.point) / normal.dot(forward));
        (0..2).for_each(|side| self.sheets[side].settle(&mut at[side]));
        let mut section = Section { pair: self, origin, across };
        let mut inside = section.descend(section.sample(0.0, at)?)?;
        // Lay the section on the surface where the band is, so that dropping it moves nothing out of the plane.
        for _ in 0..4 {
            let frame = inside.probe.frames[0];
            let across = frame.normal.cross(normal).try_normalize()?;
            let (forward, miss) = (across.cross(frame.normal), normal.dot(point - frame.point));
            section = Section { pair: self, origin: frame.point + forward * (miss / normal.dot(forward)), across };
            inside = section.descend(section.sample(0.0, inside.probe.at)?)?;
            if miss.abs() <= 0.1 * width && inside.x.abs() <= width {
                break;
            }
        }
        let (right, left) = (section.flank(inside, -1.1 * width)?, section.flank(inside, 1.1 * width)?);
        let middle = section.sample(0.5 * (right.x + left.x), inside.probe.at)?;
        let forward = section.across.cross(middle.probe.frames[0].normal);
        let drift = |flank: &Sample| -flank.probe.gradient().dot(forward) / flank.slope;
        let tangent = forward + section.across * (0.5 * (drift(&right) + drift(&left)));
        let tangent = tangent.reject_from_normalized(middle.probe.frames[0].normal).try_normalize()?;
        let (width, flanks) = (0.5 * (left.x - right.x), [right.gap > 0.0, left.gap > 0.0]);
        // Where the gap changes sign, the curve is tangent only while the middle of the band is far from as steep as a
        // straight ramp between its flanks.
        let steepness = if flanks[0] == flanks[1] { 0.0 } else { middle.slope.abs() * width / self.flank() };
        let gap = middle.gap.abs().max(2.0 * steepness * self.limit());
        Some(Node { gap, width, flanks, ..Node::new(&middle.probe, tangent, middle.probe.sine()) })
    }
}
