//! Joining a contact that the edges between sheets have torn.
//!
//! A tangent curve that clips the corner of a sheet for little more than its own width is only a point there, and a
//! junction beside an edge is found on one side of it. Curves then end short of each other. Each such end is carried on
//! over the sheets between, as long as they stay within the tolerance; if it cannot be, that is listed as unresolved.

use std::cell::LazyCell;

use secant_geometry::graph::{Kind, Reason};
use secant_geometry::{Bounds, DVec3};

use super::stitch::{incidence, length, tip};
use super::{Fragment, Joint};
use crate::pair::Pair;
use crate::trace::{Node, Piece, head_for, reach_for};
use crate::tree::Tree;

/// Two joints may stand for one contact if they are within this many times the sum of their radii.
const SPREAD: f64 = 1.5;

/// A joint with a radius of more than this many tolerances is part of a tangency.
const WIDE: f64 = 100.0;

/// A stretch of a way, on one pair of sheets, with the node that it starts from.
struct Leg {
    source: usize,
    start: Node,
    pieces: Vec<Piece>,
}

struct Mender<'a> {
    all: &'a mut Fragment,
    pairs: &'a [Pair<'a>],
    /// The joints as the pairs of sheets found them. They say which pairs are near a place, and where.
    found: &'a [Joint],
    places: Tree,
    ends: Vec<Vec<[usize; 2]>>,
    tolerance: f64,
}

fn spread(joint: &Joint) -> Bounds {
    Bounds::around(joint.point, SPREAD * joint.radius)
}

/// Each joint that is `wanted`, with the others that may stand for its contact, if there are any.
fn neighbours(
    joints: &[Joint],
    wanted: impl Fn(usize) -> bool,
    counts: impl Fn(usize) -> bool,
) -> Vec<(usize, Vec<usize>)> {
    let tree = LazyCell::new(|| Tree::new(joints.iter().map(spread)));
    let others = |k: usize| {
        let (joint, mut near) = (&joints[k], tree.near(&spread(&joints[k]), 0.0));
        let distance = |other: usize| joints[other].point.distance(joint.point);
        near.retain(|&other| {
            other != k && counts(other) && distance(other) <= SPREAD * (joint.radius + joints[other].radius)
        });
        // The middle of a tangency goes first, since all its curves end there.
        let rank = |other: usize| joints[other].kind != Kind::Touch;
        near.sort_by(|&a, &b| rank(a).cmp(&rank(b)).then(distance(a).total_cmp(&distance(b))));
        (!near.is_empty()).then_some((k, near))
    };
    (0..joints.len()).filter(|&k| wanted(k)).filter_map(others).collect()
}

/// `found` has the joints from before any were merged.
pub fn mend(all: &mut Fragment, pairs: &[Pair], found: &[Joint], tolerance: f64) {
    let ends = incidence(all);
    // A point beside a loose end may be all that a sheet has of the same curve.
    for (k, points) in neighbours(&all.joints, |k| ends[k].len() == 1, |k| ends[k].is_empty()) {
        all.joints[k].radius =
            points.iter().map(|&point| all.joints[point].radius).fold(all.joints[k].radius, f64::max);
    }
    let is_wanted = |k: usize| ends[k].len() < 2 || all.joints[k].radius > WIDE * tolerance;
    let torn = neighbours(&all.joints, is_wanted, |k| !ends[k].is_empty());
    if torn.is_empty() {
        return;
    }
    let mut mender = Mender { all, pairs, found, places: Tree::new(found.iter().map(spread)), ends, tolerance };
    torn.iter().for_each(|(k, others)| mender.carry_on(*k, others));
    torn.iter().for_each(|(k, others)| mender.doubt(*k, others));
    let mut keep = vec![true; mender.ends.len()];
    for (k, others) in torn.iter().filter(|(k, _)| mender.ends[*k].is_empty()) {
        keep[*k] = !others.iter().any(|&other| mender.way(mender.start_at(&mender.all.joints[*k]), other).is_some());
    }
    all.retain_joints(&keep);
}

impl Mender<'_> {
    /// Whether two joints are yet to be joined: no pair of sheets saw both, and no short way along the arcs leads from
    /// one to the other.
    fn are_torn(&self, own: usize, other: usize) -> bool {
        let [from, to] = [own, other].map(|k| &self.all.joints[k]);
        if self.ends[own].is_empty() || from.measured_on == to.measured_on {
            return false;
        }
        let mut reached = vec![(own, 3.0 * from.point.distance(to.point) + 4.0 * self.tolerance)];
        let mut next = 0;
        while let Some(&(joint, left)) = reached.get(next).filter(|reached| reached.0 != other) {
            for &[arc, end] in &self.ends[joint] {
                let arc = &self.all.arcs[arc];
                let beyond = arc.ends.map(|ends| (ends[1 - end], left - length(arc)));
                let beyond = beyond.filter(|&(k, left)| left >= 0.0 && reached.iter().all(|known| known.0 != k));
                reached.extend(beyond);
            }
            next += 1;
        }
        next == reached.len()
    }

    fn start_at(&self, joint: &Joint) -> (usize, Node) {
        let pair = &self.pairs[joint.source];
        let at = [0, 1].map(|side| pair.sheets[side].locate_own(joint.on[side].at));
        (joint.source, Node { point: joint.point, ..Node::new(&pair.frames(at), DVec3::ZERO, 0.0) })
    }

    /// The same node on the pair of sheets of a joint, if those hold it too.
    fn moved_to(&self, joint: &Joint, node: &Node) -> Option<(usize, Node)> {
        let (source, start) = self.start_at(joint);
        let probe = self.pairs[source].nearest(start.at, node.point)?;
        let is_on = probe.frames.iter().all(|frame| frame.point.distance(node.point) <= 0.9 * self.tolerance);
        is_on.then(|| (source, Node { point: node.point, ..Node::new(&probe, node.tangent, probe.sine()) }))
    }

    /// A way to a joint from a node on a pair of sheets. It passes over each pair at most once.
    fn way(&self, first: (usize, Node), to: usize) -> Option<Vec<Leg>> {
        let (target, mut legs) = (self.all.joints[to].point, Vec::<Leg>::new());
        let near = self.places.near(&Bounds::of([first.1.point, target]), self.tolerance);
        let (mut node, mut starts) = (first.1, vec![first]);
        loop {
            for joint in near.iter().map(|&k| &self.found[k]) {
                let mut known = legs.iter().map(|leg| leg.source).chain(starts.iter().map(|start| start.0));
                let start = (!known.any(|source| source == joint.source)).then(|| self.moved_to(joint, &node));
                starts.extend(start.flatten());
            }
            let arrive = |&(source, start): &(usize, Node)| {
                Some(Leg { source, start, pieces: reach_for(&self.pairs[source], &start, target)? })
            };
            if let Some(last) = starts.iter().find_map(arrive) {
                legs.push(last);
                return Some(legs);
            }
            let approach = |(source, start): (usize, Node)| {
                let trace =
                    self.pairs[source].are_surfaces().then(|| head_for(&self.pairs[source], &start, target))??;
                Some((Leg { source, start, pieces: trace.pieces }, trace.last))
            };
            let (leg, last) = std::mem::take(&mut starts).into_iter().find_map(approach)?;
            legs.push(leg);
            node = last;
        }
    }

    /// Carries a loose end on to the first of some joints to which there is a way.
    fn carry_on(&mut self, loose: usize, others: &[usize]) {
        let &[[arc, end]] = &self.ends[loose][..] else { return };
        let (contact, source) = (self.all.arcs[arc].contact, self.all.arcs[arc].source);
        let first = (source, tip(&self.pairs[source], &self.all.arcs[arc], end));
        let mut torn = others.iter().filter(|&&other| self.are_torn(loose, other));
        let Some((mut legs, mut to)) = torn.find_map(|&other| Some((self.way(first, other)?, other))) else { return };
        legs.retain(|leg| !leg.pieces.is_empty());
        while let Some(Leg { source, start, pieces }) = legs.pop() {
            let (pair, mut from) = (&self.pairs[source], loose);
            if !legs.is_empty() {
                from = self.all.add_joint(pair, start.at, start.point, Kind::Boundary, 0.0);
                self.all.joints[from].source = source;
                self.ends.push(Vec::new());
            }
            self.ends[from].push([self.all.arcs.len(), 0]);
            self.ends[to].push([self.all.arcs.len(), 1]);
            self.all.add_arc(pair, pieces, Some([from, to]), contact, false).source = source;
            to = from;
        }
    }

    /// Lists an end that stays loose beside a tangency, or a tangency that stays within another.
    fn doubt(&mut self, own: usize, others: &[usize]) {
        let (joint, wide) = (&self.all.joints[own], WIDE * self.tolerance);
        let is_one = |other: &Joint| {
            let (least, most) = (joint.radius.min(other.radius), joint.radius.max(other.radius));
            if self.ends[own].len() == 1 {
                most > wide
            } else {
                least > wide && most > joint.point.distance(other.point)
            }
        };
        if others.iter().any(|&other| is_one(&self.all.joints[other]) && self.are_torn(own, other)) {
            let (source, node) = self.start_at(joint);
            self.all.unresolved.push(self.pairs[source].unresolved_at(Reason::Singular, node.at));
        }
    }
}
