//! The curves in which a face of each operand meets the other, away from the edges that lie on both.

use rustc_hash::FxHashSet;
use secant_geometry::Stop;
use secant_geometry::basis::{NEAR_MIDDLE, Path, common, lerp, widened};
use secant_geometry::graph::{Contact, Kind};

use super::band::fringe;
use super::coincide::{are_copies, coincide};
use super::edges::PROBES;
use super::pair::Pair;
use super::{Doubt, Imprint, WANDER};
use crate::closed_form;
use crate::finder::Finder;
use crate::known::Known;
use crate::track::{Track, Tracks};

impl Imprint<'_> {
    /// Adds the pieces that lie within a face of each operand, and notes the faces that lie on one surface.
    pub(super) fn cross_faces(&mut self) -> Result<(), Stop> {
        let mut pairs = self.face_pairs();
        let mut found: Vec<Option<Tracks>> = self.each(&pairs, |pair| self.plain_tracks(pair));
        let is_coincident = |found: &Option<Tracks>| found.as_ref().is_some_and(|found| found.coincident);
        self.coincident =
            pairs.iter().zip(&found).filter(|(_, found)| is_coincident(found)).map(|(pair, _)| pair.faces).collect();
        let covered = self.covered();
        let is_needed = |k: &usize| !(0..2).any(|side| covered.contains(&(side, pairs[*k].faces[side])));
        let (needed, needless): (Vec<usize>, Vec<usize>) = (0..pairs.len()).partition(is_needed);
        needless.into_iter().for_each(|k| found[k] = None);
        let open: Vec<usize> = needed.into_iter().filter(|&k| found[k].is_none()).collect();
        for (&k, graze) in open.iter().zip(self.each(&open, |&k| self.graze(&pairs[k]))) {
            pairs[k].graze = graze;
        }
        for (&k, tracks) in open.iter().zip(crate::each(self.settings.parallel, &open, |&k| self.traced(&pairs[k]))) {
            let mut tracks = tracks?;
            pairs[k].fringe = self.inner_fringe(&pairs[k], &tracks);
            if pairs[k].fringe.is_some() {
                tracks.include_rim(self.snap(&pairs[k]));
            }
            self.join_tips(&pairs[k], &mut tracks);
            self.doubts.extend(self.doubt(&pairs[k], &tracks));
            found[k] = Some(tracks);
            self.coincident.extend(is_coincident(&found[k]).then_some(pairs[k].faces));
        }
        self.coincident.sort_unstable();
        let (mut joints, mut is_recut) = (Vec::with_capacity(pairs.len()), false);
        for (pair, found) in pairs.iter().zip(&found) {
            joints.push(found.as_ref().map_or(Vec::new(), |found| self.place_joints(pair, found, &mut is_recut)));
        }
        let all = Vec::from_iter(0..pairs.len());
        let exits = |&k: &usize| found[k].as_ref().map_or(Vec::new(), |found| self.exits(&pairs[k], found, &joints[k]));
        for (pair, exits) in pairs.iter().zip(self.each(&all, exits)) {
            is_recut |= !exits.is_empty();
            exits.into_iter().for_each(|exit| self.place_exit(pair, exit));
        }
        if is_recut {
            self.cut_edges();
            pairs = self
                .face_pairs()
                .into_iter()
                .zip(pairs)
                .map(|(new, old)| Pair { fringe: old.fringe, graze: old.graze, ..new })
                .collect();
        }
        let numbers: Vec<usize> =
            (0..pairs.len()).filter(|&k| found[k].as_ref().is_some_and(|found| !found.tracks.is_empty())).collect();
        let cut = |&k: &usize| {
            found[k].as_ref().map_or(Ok(Vec::new()), |found| self.cut_tracks(&pairs[k], found, &joints[k]))
        };
        for (&k, pieces) in numbers.iter().zip(self.each(&numbers, cut)) {
            match pieces {
                Ok(pieces) if pieces.is_empty() => {}
                Ok(mut pieces) => {
                    self.pieces.append(&mut pieces);
                    self.tracks.extend(found[k].take().map(|tracks| (pairs[k].faces, tracks)));
                }
                Err(doubt) => self.doubts.push(doubt),
            }
        }
        Ok(())
    }

    /// The curves of the whole surfaces, if they have a closed form or the surfaces are one.
    fn plain_tracks(&self, pair: &Pair) -> Option<Tracks> {
        let ([a, b], snap) = (self.faces(pair), self.snap(pair));
        if pair.nodes.len() < 2
            && pair.pieces.is_empty()
            && a.surface().plane().is_some()
            && b.surface().plane().is_some()
        {
            return Some(Tracks::default());
        }
        let near = widened(common(&a.bounds(), &b.bounds()), 2.0 * snap);
        let within = |reach: f64| closed_form::tracks(a.surface(), b.surface(), &near, reach);
        // A sloppy edge vouches for the whole of two faces only as a part of a closed rim.
        let is_unproved =
            |found: &Tracks| found.coincident && snap > self.tolerance() && !self.loose_ends(pair).is_empty();
        within(snap).and_then(|found| if is_unproved(&found) { within(self.tolerance()) } else { Some(found) }).or_else(
            || {
                let is_tangent = |&k: &usize| self.is_tangent(pair, self.pieces[k].path.at_share(NEAR_MIDDLE));
                let may_coincide = !pair.pieces.is_empty() && pair.pieces.iter().all(is_tangent);
                // Samples may miss where surfaces part. That leaves the edges that are on both faces with loose ends.
                let may_coincide = may_coincide
                    && (self.loose_ends(pair).is_empty() || are_copies(a.surface(), b.surface(), WANDER * snap));
                (may_coincide && coincide([a, b], WANDER * snap)).then(Tracks::coincident)
            },
        )
    }

    /// The faces that lie wholly within a face of the other operand. That operand's other faces meet them only along its
    /// own edges, which have been dealt with.
    fn covered(&self) -> FxHashSet<(usize, usize)> {
        let is_cut: FxHashSet<_> =
            self.pieces.iter().flat_map(|piece| (0..2).filter_map(|side| Some((side, piece.faces[side]?)))).collect();
        let is_within = |&(side, pair): &(usize, [usize; 2])| {
            let face = self.part(side).face(pair[side]);
            let mut pieces = face.face.coedges.iter().flat_map(|coedge| &self.operands[side].edges[coedge.edge].pieces);
            let other = self.part(1 - side).face(pair[1 - side]);
            !is_cut.contains(&(side, face.index))
                && pieces.all(|&(k, _)| self.faces_of(&self.pieces[k], 1 - side).contains(&other.index))
                && face
                    .interior()
                    .next()
                    .is_some_and(|at| other.contains(other.surface().foot(face.surface().point(at))))
        };
        let sides = self.coincident.iter().flat_map(|&pair| [(0, pair), (1, pair)]);
        sides.filter(is_within).map(|(side, pair)| (side, pair[side])).collect()
    }

    /// The curves of surfaces that have no closed form together. What comes within the tolerance is merged into one
    /// contact, unless the edges contradict that.
    fn traced(&self, pair: &Pair) -> Result<Tracks, Stop> {
        self.settings.control.check()?;
        let (faces, pieces) = (self.faces(pair), || pair.pieces.iter().map(|&k| &self.pieces[k]));
        let is_touch = |&&node: &&usize| {
            pieces().any(|piece| piece.ends.contains(&node)) || self.is_tangent(pair, self.nodes[node].point)
        };
        let known = Known {
            stretches: pieces().map(|piece| (&piece.path, piece.path.range())).collect(),
            points: pair.nodes.iter().filter(is_touch).map(|&node| self.nodes[node].point).collect(),
            is_crossed: pair.pieces.is_empty() && !pair.nodes.is_empty(),
        };
        let (tolerance, accuracy) = (self.tolerance(), self.accuracy());
        let within =
            |snap: f64| Finder { snap, accuracy, known: &known, control: &self.settings.control }.with_face(faces);
        let merged = within(tolerance);
        if tolerance <= accuracy || self.fits_edges(pair, &merged) {
            return Ok(merged);
        }
        // The edges have decided first, and have not merged what the surfaces do. So the curves are taken as they are.
        let exact = within(accuracy);
        let loses_touch = exact.tracks.is_empty() && !merged.coincident && merged.unresolved.is_none();
        Ok(if exact.coincident || exact.unresolved.is_some() || loses_touch { merged } else { exact })
    }

    /// Whether the edges bear out the contact of two whole surfaces: an overlap has a closed rim, and curves account for
    /// every node on both faces.
    fn fits_edges(&self, pair: &Pair, found: &Tracks) -> bool {
        if found.unresolved.is_some() {
            return false;
        }
        let is_end = |node: &usize| pair.pieces.iter().any(|&k| self.pieces[k].ends.contains(node));
        if found.coincident {
            return pair.nodes.iter().all(is_end)
                && self.loose_ends(pair).is_empty()
                && self.inner_fringe(pair, found).is_none();
        }
        let is_tangent = found.tracks.iter().any(|track| track.contact == Contact::Tangent);
        pair.nodes.iter().all(|&k| {
            let (node, reach) = (&self.nodes[k], 2.0 * (self.tolerance() + self.nodes[k].radius));
            let is_touch =
                || is_tangent || is_end(&k) || found.joints.iter().any(|joint| joint.0.distance(node.point) <= reach);
            (node.kind != Some(Kind::Crossing) && is_touch())
                || found.tracks.iter().any(|track| track.path.nearest_within(node.point, reach).is_some())
        })
    }

    /// Whether faces stay within the radius of an edge on both over a wider region than its fringe.
    fn graze(&self, pair: &Pair) -> bool {
        let (snap, bands) = (self.snap(pair), self.bands(pair));
        let spreads =
            |path: &Path| PROBES.iter().any(|&share| bands.spreads(path.frame(lerp(path.range(), share)), snap));
        snap > self.tolerance() && pair.pieces.iter().any(|&k| spreads(&self.pieces[k].path))
    }

    /// The fringe of an overlap whose rim runs within both faces, as where a spline is flat in part and lies on a plane.
    fn inner_fringe(&self, pair: &Pair, found: &Tracks) -> Option<f64> {
        let (faces, width) = (self.faces(pair), fringe(self.faces(pair), self.snap(pair)));
        let is_inner = |track: &Track, t: f64| {
            (0..2).all(|side| track.is_in(side, faces[side], t))
                && faces.iter().all(|face| !face.borders(track.point(t), face.slack(self.snap(pair))))
                && pair.pieces.iter().all(|&k| self.pieces[k].path.nearest_within(track.point(t), width).is_none())
        };
        // The rim goes on from where an edge stops lying on the other face.
        let loose = self.loose_ends(pair);
        let runs_inside = |track: &Track| {
            let beside = |&node: &usize| {
                let ((t, _), [first, last]) = (track.path.nearest(self.nodes[node].point), track.path.range());
                let step = 2.0 * width / track.path.frame(t).1.length();
                [(t - step).max(first), (t + step).min(last)]
            };
            let spread = PROBES.map(|share| lerp(track.path.range(), share));
            loose.iter().flat_map(beside).chain(spread).any(|t| is_inner(track, t))
        };
        found.rim.0.iter().any(runs_inside).then_some(width)
    }

    /// Gives a joint to each curve that ends in the band of an edge on both faces. The curve branches off that edge, at a
    /// point where the faces are tangent, and such points are not traced where an edge accounts for them.
    fn join_tips(&self, pair: &Pair, found: &mut Tracks) {
        let is_open = |track: &&mut Track| !track.closed && track.contact == Contact::Crossing;
        for track in found.tracks.iter_mut().filter(|_| !pair.pieces.is_empty()).filter(is_open) {
            for (end, tip) in track.path.ends().into_iter().enumerate() {
                if track.joints[end].is_none()
                    && self.piece_near(pair, tip).is_some()
                    && self.node_near(pair, tip).is_none()
                    && self.piece_near(pair, track.path.at_share(NEAR_MIDDLE)).is_none()
                {
                    track.joints[end] = Some(found.joints.len());
                    found.joints.push((tip, Kind::Junction));
                }
            }
        }
    }

    /// Where the tracks of a pair may be incomplete.
    fn doubt(&self, pair: &Pair, found: &Tracks) -> Option<Doubt> {
        let (reason, [a, b]) = (found.unresolved?, self.faces(pair));
        let bounds = found.doubted.unwrap_or_else(|| common(&a.bounds(), &b.bounds()));
        Some(Doubt { reason, cause: "it is not clear where two faces meet", faces: pair.faces, bounds })
    }
}
