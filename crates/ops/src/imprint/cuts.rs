//! Cutting the curves of two surfaces at the nodes, into the pieces that lie within both faces.

use secant_geometry::DVec3;
use secant_geometry::basis::{NEAR_MIDDLE, Path, box_distance, lerp};
use secant_geometry::graph::{Contact, Kind};

use super::pair::Pair;
use super::stops::{OVERRUN, continued, lapped, loose_end, passes, runs_within, stretched};
use super::{Doubt, Imprint, Node, Piece, Source};
use crate::track::{Track, Tracks};

/// A curve passes through a node if it comes within this many times their reach.
const ASIDE: f64 = 4.0;

/// A curve ends where it passes the node of its joint, if it is this many times nearer to the node there than at the joint.
const NEARER: f64 = 2.0;

impl Imprint<'_> {
    /// The node of each singular point of a pair that is on both faces. One on an edge cuts it, which `is_recut` notes.
    pub(super) fn place_joints(&mut self, pair: &Pair, found: &Tracks, is_recut: &mut bool) -> Vec<Option<usize>> {
        let mut place = |(joint, &(point, kind)): (usize, &(DVec3, Kind))| {
            if let Some(node) = self.node_near(pair, point) {
                return Some(node);
            }
            let is_inside =
                |point: DVec3| self.faces(pair).iter().all(|face| face.contains(face.surface().foot(point)));
            let node = match self.piece_near(pair, point) {
                Some((k, foot)) => {
                    let leaves = |track: &Track| {
                        let middle = track.path.at_share(NEAR_MIDDLE);
                        track.joints.contains(&Some(joint)) && self.piece_near(pair, middle).is_none()
                    };
                    found.tracks.iter().any(leaves).then_some(())?;
                    let (node, edges) = (self.nodes.at(foot, self.pieces[k].radius), self.pieces[k].edges);
                    for (side, edge) in edges.into_iter().enumerate().filter_map(|(side, edge)| Some((side, edge?))) {
                        self.mark(side, edge, self.part(side).edges[edge].path.nearest(foot).0, node);
                    }
                    *is_recut = true;
                    node
                }
                None => is_inside(point).then(|| self.nodes.at(point, 0.0))?,
            };
            (0..2).for_each(|side| self.nodes.put_on(node, side, &[pair.faces[side]]));
            self.nodes.list[node].kind = Some(kind);
            Some(node)
        };
        let mut joints: Vec<_> = found.joints.iter().enumerate().map(&mut place).collect();
        // A loop that meets nothing still needs a node to start from.
        for track in found.tracks.iter().filter(|track| track.closed) {
            let (start, faces) = (track.path.range()[0], self.faces(pair));
            let is_free =
                self.stops(pair, track, &[]).is_empty() && (0..2).all(|side| track.is_in(side, faces[side], start));
            joints.push(is_free.then(|| self.nodes.at(track.point(start), 0.0)));
            for (node, side) in joints[joints.len() - 1].into_iter().flat_map(|node| [(node, 0), (node, 1)]) {
                self.nodes.put_on(node, side, &[pair.faces[side]]);
            }
        }
        joints
    }

    /// The nodes along a track, of the pair's and some `more`, each with the track's parameter, in order.
    pub(super) fn stops(&self, pair: &Pair, track: &Track, more: &[Option<usize>]) -> Vec<(f64, usize)> {
        let (snap, bounds) = (self.snap(pair), track.path.bounds());
        let mut nodes: Vec<usize> = pair.nodes.iter().chain(more.iter().flatten()).copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut stops = Vec::new();
        for (k, node) in nodes.into_iter().map(|k| (k, &self.nodes[k])) {
            let (bands, reach) = (self.bands_at(pair, k), snap + node.radius);
            let is_in_band = |&t: &f64| bands.join([continued(track, t, node.point, reach), node.point], reach);
            let is_near = box_distance(&bounds, node.point) <= bounds.diagonal();
            let Some(t) = is_near.then(|| track.path.nearest(node.point).0).filter(is_in_band) else { continue };
            // Where the faces are tangent, a curve may come back to the node, as a figure of eight does.
            // So it does on a face that touches itself.
            let returns =
                || track.path.ends().iter().all(|&end| !track.closed && end.distance(node.point) <= OVERRUN * reach);
            match !matches!(track.path, Path::Line(_)) && (returns() || self.is_tangent(pair, node.point)) {
                true => stops.extend(passes(track, node.point, is_in_band).into_iter().map(|t| (t, k))),
                false => stops.push((t, k)),
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops
    }

    /// Whether a curve need not be drawn across a band to one of its `stops`. That is so if another curve passes through
    /// the node. It is also so if edges on both faces lead to the node, unless the curve leaves a face there and has no
    /// other node to end at.
    fn is_needless(
        &self,
        pair: &Pair,
        (found, track): (&Tracks, &Track),
        stop: (f64, usize),
        stops: &[(f64, usize)],
    ) -> bool {
        if !self.is_aside(pair, track, stop) {
            return false;
        }
        let ((t, node), faces) = (stop, self.faces(pair));
        let passes_node = |other: &Track| {
            other.contact == Contact::Crossing
                && !self.is_aside(pair, other, (other.path.nearest(self.nodes[node].point).0, node))
        };
        if found.tracks.iter().any(passes_node) {
            return true;
        }
        let on_curve = Vec::from_iter(stops.iter().copied().filter(|&other| !self.is_aside(pair, track, other)));
        if !on_curve.iter().any(|other| self.are_linked(pair, [other.1, node])) {
            return false;
        }
        let has_own_node = on_curve.iter().any(|other| !self.is_aside(pair, track, (t, other.1)));
        let ([first, last], places) = (track.path.range(), on_curve.iter().map(|other| other.0));
        let before = places.clone().filter(|&other| other < t).fold(first, f64::max);
        let after = places.filter(|&other| other > t).fold(last, f64::min);
        let is_within =
            |range: [f64; 2]| (0..2).all(|side| runs_within(track, range, side, faces[side], self.snap(pair)));
        has_own_node || is_within([before, t]) == is_within([t, after])
    }

    /// Whether a stop of a crossing curve is only in its band, and not on the curve.
    pub(super) fn is_aside(&self, pair: &Pair, track: &Track, (t, node): (f64, usize)) -> bool {
        let Node { point, radius, .. } = self.nodes[node];
        track.contact == Contact::Crossing && track.point(t).distance(point) > ASIDE * (self.snap(pair) + radius)
    }

    /// The [`Self::stops`] of a track and the nodes of its `joints`.
    pub(super) fn all_stops(
        &self,
        pair: &Pair,
        (found, track): (&Tracks, &Track),
        joints: &[Option<usize>],
    ) -> Vec<(f64, usize)> {
        let (mut stops, whole) = (self.stops(pair, track, joints), track.path.range());
        let ends = track.joints.map(|joint| joint.and_then(|joint| joints[joint]));
        // A joint may be anywhere in the band of its node. If the track passes that node, it ends there instead.
        let is_passed = |end: usize, &(t, node): &(f64, usize)| {
            let far = |t: f64| track.point(t).distance(self.nodes[node].point);
            ends[end] == Some(node)
                && ends[1 - end] != Some(node)
                && NEARER * far(t) + self.tolerance() < far(whole[end])
        };
        let passed = [0, 1].map(|end| stops.iter().copied().find(|stop| is_passed(end, stop)));
        let [first, last] = [0, 1].map(|end| passed[end].or(ends[end].map(|node| (whole[end], node))));
        stops.retain(|stop| !ends.contains(&Some(stop.1)));
        stops.splice(..0, first);
        stops.extend(last);
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_kept = |&stop: &(f64, usize)| {
            ends.contains(&Some(stop.1)) || !self.is_needless(pair, (found, track), stop, &stops)
        };
        stops.iter().copied().filter(is_kept).collect()
    }

    /// The parts of the tracks between their nodes that lie within both faces.
    pub(super) fn cut_tracks(
        &self,
        pair: &Pair,
        found: &Tracks,
        joints: &[Option<usize>],
    ) -> Result<Vec<Piece>, Doubt> {
        let (faces, snap, mut pieces) = (self.faces(pair), self.snap(pair), Vec::<Piece>::new());
        for (number, track) in found.tracks.iter().enumerate() {
            let stops = lapped(track, self.all_stops(pair, (found, track), joints));
            let is_known = |point| self.piece_near(pair, point).is_some() || self.node_near(pair, point).is_some();
            if let Some(point) = loose_end(track, &stops, faces, snap, is_known) {
                return Err(Doubt::at(point, pair.faces, "a curve leaves a face, but no edge was found there"));
            }
            for (range, ends) in stops.windows(2).map(|pair| ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1])) {
                let t = lerp(range, NEAR_MIDDLE);
                let (middle, points) = (track.point(t), ends.map(|end| self.nodes[end].point));
                let is_shrunk = ends[0] == ends[1]
                    && self.bands(pair).fill(
                        |share| track.point(lerp(range, share)),
                        points[0],
                        snap + self.nodes[ends[0]].radius,
                        track.contact,
                    );
                // Edges on both faces stand for a curve that runs beside them, but not for one that leads away to
                // another node.
                let is_edge = || self.are_linked(pair, ends) && self.piece_near(pair, middle).is_some();
                if is_shrunk || !(0..2).all(|side| runs_within(track, range, side, faces[side], snap)) || is_edge() {
                    continue;
                }
                let is_twin = |other: &Piece| {
                    (other.ends == ends || other.ends == [ends[1], ends[0]])
                        && self.bands(pair).join([middle, other.path.point(other.path.nearest(middle).0)], snap)
                };
                if !pieces.iter().any(is_twin) {
                    let path = stretched(track, range, points, faces, self.reach_between(ends, 0.0))
                        .map_err(|_| Doubt::at(middle, pair.faces, "a curve between two faces has no length"))?;
                    let (source, contact) = (Source::Track { faces: pair.faces, number }, Some(track.contact));
                    let radius = if track.contact == Contact::Crossing { 0.0 } else { snap };
                    pieces.push(Piece {
                        path,
                        ends,
                        radius,
                        edges: [None; 2],
                        faces: pair.faces.map(Some),
                        further: None,
                        bundles: None,
                        source,
                        range,
                        contact,
                    });
                }
            }
        }
        Ok(pieces)
    }
}
