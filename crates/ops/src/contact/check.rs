//! The checks that no curve is missing between two closed parts, and that none leaves its faces.

use secant_geometry::basis::{NEAR_MIDDLE, PARALLEL, lerp};
use secant_geometry::graph::{Contact, Kind};

use super::View;
use crate::imprint::{Doubt, Piece, Source};
use crate::wedge::clearly_cross;

/// A curve is tested for being within its faces at this many points.
const SAMPLES: u32 = 12;

/// It may pass the boundary of a face by this many times the distance within which that boundary meets things.
const OVERSTEP: f64 = 8.0;

impl View<'_> {
    /// The places at which a curve of two faces runs outside one of them.
    ///
    /// Where faces cross at a shallow angle, an edge may stay in the band of one node until it crosses again, so that the
    /// curve misses a node. Only a node at which an edge does not plainly pass through a face has such a band.
    pub(super) fn strays(&self) -> Vec<Doubt> {
        let imprint = self.imprint;
        let has_band = |piece: &&Piece| piece.ends.iter().any(|&end| imprint.nodes[end].kind != Some(Kind::Crossing));
        let stray = |piece: &&Piece| {
            let (Source::Track { faces, .. }, (track, range)) = (piece.source, imprint.track_of(piece)?) else {
                return None;
            };
            let reach = imprint.reach_between(piece.ends, piece.radius);
            let is_off = |t: f64, side: usize| {
                let face = imprint.part(side).face(faces[side]);
                !track.is_in(side, face, t) && !face.borders(track.point(t), OVERSTEP * face.slack(reach))
            };
            let mut samples = (0..SAMPLES).map(|k| lerp(range, (f64::from(k) + NEAR_MIDDLE) / f64::from(SAMPLES)));
            let t = samples.find(|&t| is_off(t, 0) || is_off(t, 1))?;
            Some(Doubt::at(track.point(t), faces, "a curve leaves a face, but no edge was found there"))
        };
        let curves = imprint.pieces.iter().filter(|piece| piece.contact.is_some()).filter(has_band);
        imprint.each(&Vec::from_iter(curves), stray).into_iter().flatten().collect()
    }

    /// The nodes at which a curve must be missing, given the shared pieces round each, and the pieces that are rims.
    ///
    /// Where closed parts pass through each other, they do so in closed chains. Only a curve along which they touch may end.
    pub(super) fn broken_chains(&self, stars: &[Vec<usize>], rims: &[Option<[usize; 2]>]) -> Vec<Doubt> {
        let (imprint, parts) = (self.imprint, [0, 1].map(|side| self.imprint.part(side)));
        if !self.is_closed {
            return Vec::new();
        }
        let is_plain = |&k: &usize| imprint.crossing_sine(&imprint.pieces[k]).is_some_and(|sine| sine >= PARALLEL);
        let is_broken = |node: usize| match stars[node][..] {
            [] => imprint.nodes[node].kind == Some(Kind::Crossing),
            [only] if imprint.pieces[only].contact.is_none() => {
                let piece = &imprint.pieces[only];
                let (point, tangent) = piece.path.frame(lerp(piece.path.range(), NEAR_MIDDLE));
                let faces = [0, 1].map(|side| {
                    Vec::from_iter(imprint.faces_of(piece, side).iter().filter_map(|&index| parts[side].get(index)))
                });
                rims[only].is_none()
                    && self.contact(piece).1 == Contact::Crossing
                    && clearly_cross(faces, point, tangent, imprint.reach_between(piece.ends, piece.radius))
            }
            ref star => star.len() % 2 == 1 && star.iter().all(is_plain),
        };
        let broken = (0..stars.len()).filter(|&node| imprint.nodes[node].is_shared() && is_broken(node));
        let nodes = broken.map(|node| &imprint.nodes[node]);
        nodes
            .map(|node| Doubt::at(node.point, [node.faces[0][0], node.faces[1][0]], "a chain of curves is open"))
            .collect()
    }
}
