//! Nodes at the places where the curve of two surfaces leaves a face, through an edge that runs in a band.
//!
//! An edge that passes steeply through a face has its node where the curves of its own two faces meet. One that grazes
//! the face has no such place: it stays within reach for a stretch, and each curve comes to it at another point of that.
//! Only the curves can tell those points. The part of the edge between them lies on the face, and closes the chain.

use std::cell::LazyCell;

use secant_brep::Trimmed;
use secant_geometry::basis::{NEAR_MIDDLE, Path, lerp};
use secant_geometry::graph::{Contact, Kind};
use secant_geometry::{Bounds, DVec3};

use super::Imprint;
use super::approach::approaches;
use super::pair::Pair;
use super::stops::{OVERRUN, lapped};
use crate::track::{Track, Tracks};

/// A curve is looked at in this many evenly spread points between two nodes.
const SAMPLES: u32 = 12;

/// It is also looked at this many times beside each node, each time at a third of the distance.
const CLOSER: i32 = 3;

/// It is also looked at between the places where it comes within this share of an edge's size of that edge.
const NEAR: f64 = 0.003;

/// The place where it leaves a face is then halved this often.
const HALVINGS: u32 = 24;

/// A point within this many times a node's reach is accounted for by that node.
const AT_NODE: f64 = 2.0;

/// Where a curve leaves a face: the edge of each operand that is there, with its parameter.
pub(super) type Exit = [Option<(usize, f64)>; 2];

impl Imprint<'_> {
    /// The places at which the tracks of a pair leave its faces without a node.
    pub(super) fn exits(&self, pair: &Pair, found: &Tracks, joints: &[Option<usize>]) -> Vec<Exit> {
        let mut exits = Vec::new();
        let has_band = pair.nodes.iter().any(|&node| self.nodes[node].kind != Some(Kind::Crossing));
        let is_wanted =
            |track: &&Track| track.contact == Contact::Crossing && (has_band || matches!(track.path, Path::Spline(_)));
        // A point tells nothing if a piece or a node accounts for it, or if only rounding puts it within a face.
        let is_known = |point: DVec3| {
            let slack = self.faces(pair).map(|face| face.slack(self.snap(pair))).into_iter().fold(0.0, f64::max);
            self.faces(pair).iter().any(|face| face.borders(point, self.accuracy()))
                || pair.pieces.iter().any(|&k| self.pieces[k].path.nearest_within(point, slack).is_some())
                || pair
                    .nodes
                    .iter()
                    .any(|&k| self.nodes[k].point.distance(point) <= AT_NODE * (slack + self.nodes[k].radius))
        };
        // Where the faces are tangent, rounding decides where the curve runs. It then belongs to the node of its band.
        let is_clear = |&point: &DVec3| {
            let is_apart = |node: usize| {
                pair.graze && self.sine(pair, point) * self.nodes[node].point.distance(point) > self.accuracy()
            };
            !self.is_tangent(pair, point) || self.node_near(pair, point).is_none_or(is_apart)
        };
        for track in found.tracks.iter().filter(is_wanted) {
            let (mut stops, whole) = (self.all_stops(pair, (found, track), joints), track.path.range());
            stops.retain(|&stop| !self.is_aside(pair, track, stop));
            let mut breaks = Vec::from_iter(lapped(track, stops).into_iter().map(|stop| (stop.0, false)));
            if !track.closed || breaks.is_empty() {
                breaks.insert(0, (whole[0], !track.closed && track.joints[0].is_none()));
                breaks.push((whole[1], !track.closed && track.joints[1].is_none()));
            }
            let (nearings, faces) = (LazyCell::new(|| self.nearings(pair, track)), self.faces(pair));
            // Where parts are flush, most curves in closed form only follow edges, and a close look at those is costly.
            let is_inner = |t: f64| !is_known(track.point(t)) && (0..2).all(|side| track.is_in(side, faces[side], t));
            let may_leave = |ends: &&[(f64, bool)]| {
                matches!(track.path, Path::Spline(_)) || sampled([ends[0].0, ends[1].0], &[]).into_iter().any(is_inner)
            };
            for ends in breaks.windows(2).filter(|ends| ends[0].0 < ends[1].0).filter(may_leave) {
                let found = crossings(track, [ends[0], ends[1]], &nearings, faces, self.snap(pair), &is_known);
                exits.extend(
                    found
                        .into_iter()
                        .map(|t| track.point(t))
                        .filter(is_clear)
                        .filter_map(|point| self.exit(pair, point)),
                );
            }
        }
        exits
    }

    /// The parameters, in order, at which a track comes near the edges that lie on both faces. A closed one has two laps.
    fn nearings(&self, pair: &Pair, track: &Track) -> Vec<f64> {
        let (whole, bounds) = (track.path.range(), track.path.bounds());
        let mut found = Vec::new();
        for piece in pair.pieces.iter().map(|&k| &self.pieces[k]) {
            let reach = (NEAR * piece.path.bounds().diagonal()).max(self.snap(pair));
            if piece.path.bounds().meets(&bounds, reach) {
                let near = approaches([(&track.path, whole), (&piece.path, piece.path.range())], reach);
                found.extend(near.into_iter().flatten().flat_map(|near| near.range));
            }
        }
        found.sort_by(f64::total_cmp);
        let lap = Vec::from_iter(found.iter().filter(|_| track.closed).map(|t| t + whole[1] - whole[0]));
        [found, lap].concat()
    }

    /// The edges at a point on the boundary of either face.
    fn exit(&self, pair: &Pair, point: DVec3) -> Option<Exit> {
        let nearest = self.faces(pair).map(|face| {
            let far = OVERRUN * face.slack(self.tolerance());
            let foot = |edge: usize| Some((edge, face.part.edges[edge].path.nearest_within(point, far)?));
            face.edges_near(&Bounds::of([point]), far).filter_map(foot).min_by(|a, b| a.1.1.total_cmp(&b.1.1))
        });
        let least = nearest.iter().flatten().map(|found| found.1.1).min_by(f64::total_cmp)?;
        Some([0, 1].map(|side| {
            let (edge, (t, distance)) = nearest[side]?;
            (distance <= least.max(self.tolerance() + self.operands[side].edges[edge].radius)).then_some((edge, t))
        }))
    }

    /// Gives an exit its node.
    pub(super) fn place_exit(&mut self, pair: &Pair, exit: Exit) {
        let edges = (0..2).filter_map(|side| Some((side, exit[side]?)));
        let Some((side, (edge, t))) = edges.clone().next() else { return };
        let foot = self.part(side).edges[edge].path.point(t);
        let radii = edges.clone().map(|(side, (edge, _))| self.operands[side].edges[edge].radius);
        let node = self.nodes.at(foot, radii.fold(0.0, f64::max));
        edges.for_each(|(side, (edge, t))| self.mark(side, edge, t, node));
        (0..2).for_each(|side| self.nodes.put_on(node, side, &[pair.faces[side]]));
    }
}

/// The parameters, in order, at which a `range` of a track is looked at.
fn sampled(range: [f64; 2], nearings: &[f64]) -> Vec<f64> {
    let even = (0..SAMPLES).map(|k| (f64::from(k) + NEAR_MIDDLE) / f64::from(SAMPLES));
    let closer = (1..=CLOSER).map(|k| NEAR_MIDDLE / f64::from(SAMPLES) / 3.0_f64.powi(k));
    let shares = even.chain(closer.flat_map(|share| [share, 1.0 - share]));
    let inner = nearings.iter().copied().filter(|&t| range[0] < t && t < range[1]);
    let breaks = Vec::from_iter([range[0]].into_iter().chain(inner).chain([range[1]]));
    let between = breaks.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let mut all = Vec::from_iter(shares.map(|share| lerp(range, share)).chain(between));
    all.sort_by(f64::total_cmp);
    all
}

/// The parameters at which a part of a track passes from well within both faces to well outside one. Each of its `ends`
/// says whether the track is cut off there by a side of its patch, which counts as outside.
fn crossings(
    track: &Track,
    ends: [(f64, bool); 2],
    nearings: &[f64],
    faces: [Trimmed; 2],
    reach: f64,
    is_known: &dyn Fn(DVec3) -> bool,
) -> Vec<f64> {
    let holds = |t: f64| [0, 1].map(|side| track.is_in(side, faces[side], t));
    let samples = Vec::from_iter(sampled(ends.map(|end| end.0), nearings).into_iter().map(|t| (t, holds(t))));
    let is_within = |sample: &(f64, [bool; 2])| sample.1 == [true; 2];
    if !samples.iter().any(is_within) || (samples.iter().all(is_within) && !ends[0].1 && !ends[1].1) {
        return Vec::new();
    }
    let is_clear = |t: f64, side: usize| !faces[side].borders(track.point(t), faces[side].slack(reach));
    let clear = samples.iter().filter(|&&(t, holds)| match holds {
        [true, true] => !is_known(track.point(t)),
        _ => (0..2).any(|side| !holds[side] && is_clear(t, side)),
    });
    let [first, last] = ends.map(|(t, is_cut)| is_cut.then_some((t, false)));
    let states = Vec::from_iter(first.into_iter().chain(clear.map(|sample| (sample.0, is_within(sample)))).chain(last));
    let boundary = |pair: &[(f64, bool)]| {
        let (mut inner, mut outer) = if pair[0].1 { (pair[0].0, pair[1].0) } else { (pair[1].0, pair[0].0) };
        for _ in 0..HALVINGS {
            let middle = 0.5 * (inner + outer);
            *(if holds(middle) == [true; 2] { &mut inner } else { &mut outer }) = middle;
        }
        inner
    };
    states.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(boundary).collect()
}
