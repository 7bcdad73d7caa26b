//! Replacing the joints of one contact, and the scraps between them, by one vertex.

use secant_geometry::Bounds;
use secant_geometry::graph::Kind;

use super::{End, Gatherer, Site};
use crate::assemble::Arc;
use crate::assemble::stitch::length;
use crate::assemble::ways::{Leg, Start, Ways};
use crate::trace::Piece;

/// How many joints of a band are tried as its vertex, and as stops on the way there.
const CANDIDATES: usize = 8;

/// The joints of one contact.
pub(super) struct Band<'a> {
    joints: Vec<usize>,
    /// The arcs that lie within it.
    scraps: Vec<usize>,
    /// The ends of the other arcs, each with its node.
    ports: Vec<(End, Start)>,
    /// Whether they are those of one curve that passes through.
    passes: bool,
    ways: Ways<'a>,
}

impl<'a> Gatherer<'a> {
    /// The contact that some joints stand for, unless they are to stay as they are.
    pub(super) fn band(&self, joints: Vec<usize>) -> Option<Band<'a>> {
        let &[seed, _, ..] = &joints[..] else { return None };
        let (centre, extent) = (self.point(seed), Bounds::of(joints.iter().map(|&k| self.point(k))));
        let ends: Vec<End> = joints.iter().flat_map(|&k| &self.ends[k]).copied().collect();
        let sources = || self.places.near(&extent, self.tolerance).into_iter().map(|k| self.found[k].source);
        if sources().all(|source| source == self.all.joints[seed].source)
            || ends.iter().any(|end| self.all.arcs[end[0]].rim.is_some())
        {
            return None;
        }
        let ways = self.ways(&joints);
        let is_scrap = |arc: &Arc| {
            if !arc.ends.iter().flatten().all(|end| joints.contains(end)) {
                return false;
            }
            let ((k, t), length) = (Piece::locate(&arc.pieces, 0.5), length(arc));
            // A loop that leaves the band and comes back is neither direct nor close.
            self.is_direct(arc)
                || (length <= 4.0 * (extent.diagonal() + self.sites[seed].reach)
                    && ways.stay_close(arc.pieces[k].point(t), centre))
        };
        let scraps: Vec<usize> =
            ends.iter().filter(|&&[arc, end]| end == 0 && is_scrap(&self.all.arcs[arc])).map(|end| end[0]).collect();
        let ports: Vec<End> = ends.into_iter().filter(|end| !scraps.contains(&end[0])).collect();
        if ports.is_empty() && !scraps.iter().all(|&arc| self.is_slight(&self.all.arcs[arc])) {
            return None;
        }
        let passes = matches!(ports[..], [a, b] if self.are_opposite([a, b]));
        Some(Band {
            joints,
            scraps,
            ports: ports.into_iter().map(|end| (end, self.start(end))).collect(),
            passes,
            ways,
        })
    }

    /// The joints of a band, with the best for its vertex first.
    fn candidates(&self, Band { joints, ports, passes, .. }: &Band) -> Vec<usize> {
        let size = Bounds::of(joints.iter().map(|&k| self.point(k))).diagonal().max(self.tolerance);
        let cost = |k: usize| {
            let (Site { gap, sine, .. }, point) = (&self.sites[k], self.point(k));
            let offsets = ports.iter().map(|(_, (_, node))| (point - node.point, node.tangent));
            match ports.len() {
                _ if self.all.joints[k].kind == Kind::Pinch => f64::NEG_INFINITY,
                // A curve that ends goes as far as it can.
                1 => offsets.map(|(offset, way)| offset.cross(way).length() - offset.dot(way)).sum(),
                // A curve that passes has the vertex at one of its own ends.
                _ if *passes => offsets.map(|(offset, _)| offset.length().sqrt()).sum(),
                _ => {
                    let aside: f64 = offsets.map(|(offset, way)| offset.cross(way).length()).sum();
                    (gap + sine * size) / self.tolerance + 4.0 * aside / size
                }
            }
        };
        let mut joints = joints.clone();
        joints.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        joints.truncate(CANDIDATES);
        joints
    }

    /// Makes one vertex of a band, if all its curves can be carried on to one of its joints.
    pub(super) fn join(&mut self, band: &Band) -> bool {
        let candidates = self.candidates(band);
        let ways_to = |vertex: usize| {
            let way = |&([arc, end], start): &(End, Start)| match self.all.arcs[arc].ends?[end] == vertex {
                true => Some(Vec::new()),
                false => band.ways.way(start, self.point(vertex)).or_else(|| {
                    candidates
                        .iter()
                        .find_map(|&via| band.ways.way_through(start, [via, vertex].map(|k| self.point(k))))
                }),
            };
            Some((vertex, band.ports.iter().map(way).collect::<Option<Vec<_>>>()?))
        };
        let Some((vertex, ways)) = candidates.iter().copied().find_map(ways_to) else { return false };
        self.all.joints[vertex].is_short =
            band.ports.len() < 2 && band.joints.iter().any(|&k| self.all.joints[k].is_short);
        band.scraps.iter().for_each(|&arc| self.all.arcs[arc].pieces.clear());
        band.joints.iter().for_each(|&k| self.dropped[k] = k != vertex);
        if band.passes {
            self.all.joints[vertex].kind = Kind::Boundary;
        }
        for (&(end, _), legs) in band.ports.iter().zip(ways) {
            self.carry_on(end, legs, vertex);
        }
        true
    }

    fn carry_on(&mut self, [arc, end]: End, legs: Vec<Leg>, mut to: usize) {
        let contact = self.all.arcs[arc].contact;
        for Leg { source, start, pieces } in legs.into_iter().rev() {
            let from = self.all.add_link(self.pairs, source, start.at, start.point);
            self.all.add_arc(&self.pairs[source], pieces, Some([from, to]), contact, false).source = source;
            to = from;
        }
        self.all.arcs[arc].ends.iter_mut().for_each(|ends| ends[end] = to);
    }
}
