//! Short ways within the tolerance that pass over the edges between sheets.

use secant_geometry::DVec3;

use super::Joint;
use super::stitch::tip;
use crate::pair::{Pair, Probe};
use crate::shape::foot::Roam;
use crate::trace::{Node, Piece, head_for, reach_for};

/// A way may bend aside by this share of its length. Across a loop it would have to bend by a half.
const BEND: f64 = 0.1;

/// A node on a pair of sheets, which is given by its number.
pub type Start = (usize, Node);

/// A stretch of a way, on one pair of sheets, with the node that it starts from.
pub struct Leg {
    pub source: usize,
    pub start: Node,
    pub pieces: Vec<Piece>,
}

/// The pairs of sheets around one place.
pub struct Ways<'a> {
    pairs: &'a [Pair<'a>],
    /// A node on each.
    starts: Vec<Start>,
}

impl<'a> Ways<'a> {
    /// The ways over the pairs of sheets that found these joints.
    pub fn new<'j>(pairs: &'a [Pair<'a>], joints: impl Iterator<Item = &'j Joint>) -> Self {
        let mut starts: Vec<Start> = Vec::new();
        for joint in joints {
            if pairs[joint.source].same || starts.iter().all(|start| start.0 != joint.source) {
                starts.push((joint.source, Node::new(&joint.probe(pairs), DVec3::ZERO, 0.0)));
            }
        }
        Self { pairs, starts }
    }

    /// The gap over a point, on each pair of sheets that is there.
    fn probes(&self, point: DVec3) -> impl Iterator<Item = (&Pair<'a>, Probe)> {
        self.starts.iter().filter_map(move |(source, node)| {
            let pair = &self.pairs[*source];
            let probe = pair.probe(node.at, point, pair.host(), Roam::Beyond)?;
            let is_on = |side: usize| {
                let sheet = &pair.sheets[side];
                sheet.point(sheet.clamped(probe.at[side])).distance(probe.frames[side].point) <= pair.flank()
            };
            (is_on(0) && is_on(1)).then_some((pair, probe))
        })
    }

    /// Whether the operands stay close all the way between two points, which may follow a gently bent valley.
    pub fn stay_close(&self, from: DVec3, to: DVec3) -> bool {
        let (middle, (chord, length)) = (from.midpoint(to), (to - from).normalize_and_length());
        let is_close = |bend: DVec3| {
            let mut points = [0.5, 0.25, 0.75].into_iter().map(|t| from.lerp(to, t) + bend * (4.0 * t * (1.0 - t)));
            points.all(|point| self.probes(point).any(|(pair, probe)| probe.distance() <= pair.flank()))
        };
        let bend = |(source, node): &Start| {
            let pair = Some(&self.pairs[*source]).filter(|pair| pair.are_surfaces())?;
            let probe = pair.probe(node.at, middle, 0, Roam::Beyond)?;
            let bend = pair.valley(probe.at, probe.point(), chord, pair.usual_width())?.point - middle;
            (bend.length() <= BEND * length).then_some(bend)
        };
        is_close(DVec3::ZERO) || self.starts.iter().find_map(bend).is_some_and(is_close)
    }

    /// The same node on another pair of sheets, if those hold it too.
    fn moved_to(&self, (source, start): &Start, node: &Node) -> Option<Start> {
        let pair = &self.pairs[*source];
        let probe = pair.nearest(start.at, node.point)?;
        let is_on = probe.frames.iter().all(|frame| frame.point.distance(node.point) <= 0.9 * pair.tolerance);
        is_on.then(|| (*source, Node { point: node.point, ..Node::new(&probe, node.tangent, probe.sine()) }))
    }

    /// A way from a node to one point, and on to another.
    pub fn way_through(&self, first: Start, [via, target]: [DVec3; 2]) -> Option<Vec<Leg>> {
        let mut legs = self.way(first, via)?;
        let last = legs.last()?;
        legs.extend(self.way((last.source, tip(&self.pairs[last.source], &last.pieces, 1)), target)?);
        Some(legs)
    }

    /// A way from a node to a point. It passes over each pair of sheets at most once.
    pub fn way(&self, first: Start, target: DVec3) -> Option<Vec<Leg>> {
        let (mut legs, mut node, mut starts) = (Vec::<Leg>::new(), first.1, vec![first]);
        loop {
            for other in &self.starts {
                let mut known = legs.iter().map(|leg| leg.source).chain(starts.iter().map(|start| start.0));
                let start = (!known.any(|source| source == other.0)).then(|| self.moved_to(other, &node));
                starts.extend(start.flatten());
            }
            let arrive = |&(source, start): &Start| {
                Some(Leg { source, start, pieces: reach_for(&self.pairs[source], &start, target)? })
            };
            if let Some(last) = starts.iter().find_map(arrive) {
                legs.push(last);
                legs.retain(|leg| !leg.pieces.is_empty());
                return Some(legs);
            }
            let approach = |(source, start): Start| {
                let trace =
                    self.pairs[source].are_surfaces().then(|| head_for(&self.pairs[source], &start, target))??;
                Some((Leg { source, start, pieces: trace.pieces }, trace.last))
            };
            let (leg, last) = std::mem::take(&mut starts).into_iter().find_map(approach)?;
            legs.push(leg);
            node = last;
        }
    }
}
