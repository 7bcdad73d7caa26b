//! The curves in which two faces pass through each other, or touch away from their edges.

use secant_geometry::graph::{Contact, Kind};
use secant_geometry::{Bounds, DVec3};

use super::Duel;
use super::neighbours::are_smooth;
use crate::model::Trimmed;
use crate::query::closed_form;
use crate::query::cut::{Known, Segment, cut};
use crate::query::finder::Finder;
use crate::query::sketch::{Node, Sketch};
use crate::query::track::{Track, Tracks};
use crate::shape::{lerp, widened};

impl<'a> Duel<'a> {
    /// The nodes of a pair of faces, and where they are known to meet along edges and at vertices.
    fn nodes(&self, faces: [Trimmed<'a>; 2]) -> (Vec<Node>, Known<'a>) {
        let (mut nodes, mut known) = (Vec::<Node>::new(), Known::default());
        for side in 0..2 {
            let (part, other) = (self.parts[side], faces[1 - side]);
            for edge in self.boundary(side, faces[side].index) {
                let (encounter, path) = (self.encounter(side, edge, other.index), &part.edges[edge].path);
                let hits = self.hits.get(&encounter).map_or(&[][..], |hits| hits);
                for (number, hit) in hits.iter().enumerate() {
                    nodes.push(self.node(encounter, number, hit));
                    // A stretch may be on the surface but far from the face.
                    let is_held = |range: &[f64; 2]| {
                        (0..=8).any(|i| self.reaches(other, path.point(lerp(*range, f64::from(i) / 8.0))))
                    };
                    known.stretches.extend(
                        hit.stays.then(|| [hit.t, hits[number + 1].t]).filter(is_held).map(|range| (path, range)),
                    );
                    known.is_crossed |= hit.flips && hit.end.is_none();
                    known.points.extend(
                        ((hit.end.is_some() || !hit.flips) && self.reaches(other, hit.point)).then_some(hit.point),
                    );
                }
                if self.alone && side == 0 {
                    known
                        .stretches
                        .extend(other.face.uses.iter().any(|used| used.edge == edge).then(|| (path, path.range())));
                    let shared = |vertex: &usize| other.face.edges().any(|edge| part.edges[edge].ends.contains(vertex));
                    for vertex in part.edges[edge].ends.into_iter().filter(shared) {
                        nodes.push(Node {
                            key: crate::query::sketch::Key::Vertex { side: 0, vertex },
                            point: part.vertices[vertex],
                        });
                        known.points.push(part.vertices[vertex]);
                    }
                }
            }
        }
        nodes.sort_by_key(|node| node.key);
        nodes.dedup_by_key(|node| node.key);
        (nodes, known)
    }

    /// The pieces of a pair of faces, and whether their surfaces coincide.
    pub(super) fn cross(&self, pair: [usize; 2]) -> (Sketch, bool) {
        let (mut sketch, tolerance) = (Sketch::default(), self.settings.tolerance);
        if let Err(stop) = self.settings.control.check() {
            sketch.add_unresolved(stop.into(), pair, [None; 2]);
            return (sketch, false);
        }
        let faces @ [a, b] = [0, 1].map(|side| self.parts[side].face(pair[side]));
        let (nodes, known) = self.nodes(faces);
        if nodes.is_empty() && faces.iter().all(|face| face.surface().plane().is_some()) {
            return (sketch, false);
        }
        let gap = || a.trim().gap + b.trim().gap;
        let snap = if known.stretches.is_empty() { self.fine } else { tolerance };
        let near = widened(
            Bounds { min: a.bounds().min.max(b.bounds().min), max: a.bounds().max.min(b.bounds().max) },
            2.0 * tolerance,
        );
        let finder = Finder {
            snap: snap.max(tolerance.min(10.0 * self.fine)),
            accuracy: tolerance.min(100.0 * self.fine),
            known: &known,
            control: &self.settings.control,
        };
        let closed = |snap: f64| closed_form::tracks(a.surface(), b.surface(), &near, snap);
        // Surfaces that touch within the tolerance, and that no edge passes through, are taken to be meant to touch.
        let touching = || {
            closed(tolerance)
                .filter(|found| found.coincident || found.tracks.iter().all(|track| track.contact == Contact::Tangent))
        };
        let found = nodes
            .is_empty()
            .then(touching)
            .flatten()
            .or_else(|| closed(snap))
            .unwrap_or_else(|| self.without_closed_form(&finder, faces));
        if let Some(reason) = found.unresolved {
            sketch.add_unresolved(reason, pair, faces.map(|face| Some(face.trim().ranges)));
        }
        if nodes.is_empty() && found.joints.is_empty() && !found.tracks.iter().any(|track| track.closed) {
            return (sketch, found.coincident);
        }
        let (count, gap) = (nodes.len(), gap());
        sketch.gap = gap;
        let (reach, height) = (1.5 * (snap + gap), |point: DVec3| b.surface().invert(point, None).1);
        let cuts = cut(&found, nodes, pair, snap, |_, distance| {
            distance <= 100.0 * (snap + gap) + 2.0 * tolerance + 1e-4 * near.diagonal()
        });
        let clear = |point: DVec3| !self.alone || !faces.iter().all(|&face| face.borders(point, self.slack(face)));
        let inside = |track: &Track, segment: &Segment, share: f64| {
            let t = lerp(segment.range, share);
            (0..2).all(|side| track.is_in(side, faces[side], t)) && clear(track.path.point(track.wrapped(t)))
        };
        for segment in &cuts.segments {
            let track = &found.tracks[segment.track];
            // A stub between a node and the side of a patch is the file's sloppiness, or lies outside.
            let is_open = segment.ends.is_some_and(|ends| ends.iter().any(|&end| end >= cuts.first_open));
            if (is_open
                && (self.alone
                    || segment.length(track) <= 2.0 * tolerance + 100.0 * gap
                    || !inside(track, segment, 0.03)
                    || !inside(track, segment, 0.97)))
                || !inside(track, segment, 0.463)
                || (self.alone && !(inside(track, segment, 0.2) && inside(track, segment, 0.8)))
                || known.absorbs_segment(track, segment, (0, a.surface()), reach, &height)
            {
                continue;
            }
            sketch.add_track(
                track,
                segment.range,
                segment.ends.map(|ends| ends.map(|end| cuts.stops[end])),
                self.on(pair),
                tolerance,
            );
        }
        for &(stop, joint) in cuts.joints.iter().filter(|joint| joint.0 >= count) {
            let (point, kind) = found.joints[joint];
            let at = faces.map(|face| face.surface().invert(point, None).0);
            if a.contains(at[0])
                && b.contains(at[1])
                && clear(point)
                && !known.absorbs(a.surface(), at[0], reach, &height)
            {
                sketch.add_spot(cuts.stops[stop], if kind == Kind::Cusp { kind } else { Kind::Touch }, self.on(pair));
            }
        }
        (sketch, found.coincident)
    }

    fn without_closed_form(&self, finder: &Finder, faces: [Trimmed; 2]) -> Tracks {
        if !self.alone || finder.known.points.is_empty() {
            return finder.with_face(faces);
        }
        let found = (!are_smooth(faces, finder.known)).then(|| finder.with_face(faces));
        if let Some(found) = found.as_ref().filter(|found| found.unresolved.is_none()) {
            return found.clone();
        }
        let Some(point) = self.search_contact(faces) else { return Tracks::default() };
        let mut found = found.unwrap_or_else(|| finder.with_face(faces));
        found.joints.push((point, Kind::Touch));
        found
    }
}
