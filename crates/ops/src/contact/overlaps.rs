//! The regions that two faces on one surface share.
//!
//! The rim of such a region is made of the pieces that lie on both faces. Each bounds one face or both, and so knows on
//! which side the region is. Where the two faces are on opposite sides of a piece, they only touch along it.
//!
//! Splines may also share only a part of their surfaces. Then the rim runs on within both faces, and beside an edge they
//! may just be tangent. Both are told by how far the faces are apart next to the piece.

use rustc_hash::FxHashMap;
use secant_brep::{Coedge, Part, Trimmed, with_poles_aside};
use secant_geometry::basis::{NEAR_MIDDLE, common, lerp};
use secant_geometry::graph::Contact;
use secant_geometry::{DVec3, Stop};

use super::View;
use crate::FINE;
use crate::imprint::{Doubt, Piece, fringe};

/// The shares of the fringe at which two faces are compared.
const FRINGE_SHARES: [f64; 3] = [0.25, 0.5, 1.0];

/// The area between two edges that run together is summed over this many strips.
const STRIPS: u32 = 16;

/// Faces that are nearer than this share of a part's size have the same area, as far as that is known.
const APART: f64 = 1e-6;

/// The area of an overlap, and the pieces of its rim.
type Shared = (f64, Vec<usize>);

impl View<'_> {
    /// What each pair of faces on one surface shares.
    pub(super) fn overlaps(&self) -> Result<Vec<Result<Option<Shared>, Doubt>>, Stop> {
        let imprint = self.imprint;
        let mut on_both: Vec<([usize; 2], Vec<usize>)> =
            imprint.coincident.iter().map(|&pair| (pair, Vec::new())).collect();
        let may_be_rim = |piece: &Piece| piece.contact.is_none_or(|contact| contact == Contact::Coincident);
        for (k, piece) in imprint.pieces.iter().enumerate().filter(|(_, piece)| may_be_rim(piece)) {
            let [firsts, seconds] = [0, 1].map(|side| imprint.faces_of(piece, side));
            for pair in firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b])) {
                imprint.coincident.binary_search(&pair).into_iter().for_each(|place| on_both[place].1.push(k));
            }
        }
        let found = imprint
            .each(&on_both, |(pair, pieces)| self.settings.control.check().map(|()| self.overlap(*pair, pieces)));
        found.into_iter().collect()
    }

    fn overlap(&self, pair: [usize; 2], pieces: &[usize]) -> Result<Option<Shared>, Doubt> {
        let [a, b] = [0, 1].map(|side| self.imprint.part(side).face(pair[side]));
        let (mut part, mut vertices) = (Part::default(), FxHashMap::default());
        let mut sides = Vec::new();
        for &k in pieces {
            sides.extend(self.side_of_overlap(pair, k)?.map(|forward| Coedge { edge: k, forward }));
        }
        if self.open_end(&sides).is_some() {
            sides.retain(|side| self.imprint.pieces[side.edge].contact.is_some() || !self.part_beside(pair, *side));
        }
        if let Some(node) = self.open_end(&sides) {
            return Err(Doubt::at(self.imprint.nodes[node].point, pair, "the rim of an overlap is open"));
        }
        if sides.is_empty() && !(a.face.coedges.is_empty() && b.face.coedges.is_empty()) {
            return Ok(None);
        }
        let copy =
            |&side: &Coedge| Coedge { edge: self.imprint.copy_piece(side.edge, &mut part, &mut vertices), ..side };
        let (coedges, rim): (Vec<_>, _) =
            (sides.iter().map(copy).collect(), sides.iter().map(|side| side.edge).collect());
        let mut area_on = |face: Trimmed, is_flipped: bool| {
            let surface = with_poles_aside(face.surface(), part.edges.iter().map(|edge| &edge.path));
            let turned = |coedge: &Coedge| Coedge { forward: coedge.forward != is_flipped, ..*coedge };
            part.faces = vec![face.face.with_boundary(surface, coedges.iter().map(turned).collect())];
            part.face(0).area().filter(|_| part.face(0).coedges() == Some(&part.faces[0].coedges))
        };
        // Curved faces that are a little apart differ in area, and the overlap is midway between them. A rim that strays
        // over the edge of one face may be measured on the other alone.
        let mut points = sides.iter().map(|side| self.imprint.pieces[side.edge].path.at_share(NEAR_MIDDLE));
        let is_apart = |&point: &DVec3| {
            let own = a.surface().point(a.surface().foot(point));
            b.surface().invert(own, None).1 > APART * self.imprint.size()
        };
        let first = area_on(a, false);
        let is_curved = a.surface().plane().is_none();
        let second = points
            .find(|point| first.is_none() || (is_curved && is_apart(point)))
            .and_then(|point| area_on(b, a.surface().normal_near(point).dot(b.surface().normal_near(point)) < 0.0));
        let area = first.into_iter().chain(second).reduce(f64::midpoint);
        let bounds = common(&a.bounds(), &b.bounds());
        let doubt = Doubt { bounds, ..Doubt::at(bounds.centre(), pair, "the rim of an overlap bounds no region") };
        let (area, excess) = (area.ok_or(doubt)?, sides.iter().map(|&side| self.excess(pair, side)).sum::<f64>());
        Ok(Some((if excess < area { area - excess } else { area }, rim)))
    }

    /// The area to the left of a directed piece that only the first face covers. A piece that stands for an edge of each
    /// face is the first one's, and the second's may run up to the tolerance further in.
    fn excess(&self, pair: [usize; 2], side: Coedge) -> f64 {
        let (imprint, piece) = (self.imprint, &self.imprint.pieces[side.edge]);
        let is_loose = piece.ends.iter().any(|&end| imprint.nodes[end].radius > FINE * imprint.size());
        let ([Some(_), Some(edge)], true) = (piece.edges, is_loose) else { return 0.0 };
        let (surface, other) = (imprint.part(0).face(pair[0]).surface(), &imprint.part(1).edges[edge].path);
        let strip = |k: u32| {
            let range = piece.path.range();
            let (point, tangent) = piece.path.frame(lerp(range, (f64::from(k) + 0.5) / f64::from(STRIPS)));
            let left = surface.normal_near(point).cross(tangent) * (range[1] - range[0]) / f64::from(STRIPS);
            let inward = (other.point(other.nearest(point).0) - point).dot(if side.forward { left } else { -left });
            inward.max(0.0)
        };
        (0..STRIPS).map(strip).sum()
    }

    /// A node that directed pieces leave more or less often than they arrive at it.
    fn open_end(&self, sides: &[Coedge]) -> Option<usize> {
        let [mut starts, mut ends] = [false, true].map(|is_end| {
            Vec::from_iter(
                sides.iter().map(|side| self.imprint.pieces[side.edge].ends[usize::from(side.forward == is_end)]),
            )
        });
        starts.sort_unstable();
        ends.sort_unstable();
        starts.into_iter().zip(ends).find(|(start, end)| start != end).map(|(start, end)| start.min(end))
    }

    /// How far the second face's surface is from the first's at a distance to the left of a directed piece, and whether
    /// both faces reach that far.
    fn gap_beside(&self, pair: [usize; 2], side: Coedge, distance: f64) -> (f64, bool) {
        let [a, b] = [0, 1].map(|side| self.imprint.part(side).face(pair[side]));
        let path = &self.imprint.pieces[side.edge].path;
        let (point, tangent) = path.frame(lerp(path.range(), NEAR_MIDDLE));
        let left = a.surface().normal_near(point).cross(tangent).normalize_or_zero();
        let first = a.surface().foot(point + left * if side.forward { distance } else { -distance });
        let (second, gap) = b.surface().invert(a.surface().point(first), None);
        (gap, a.contains(first) && b.contains(second))
    }

    /// How near the faces of a pair must be to meet at a piece, and the fringe that an overlap would have there.
    fn reach_and_fringe(&self, pair: [usize; 2], piece: &Piece) -> (f64, f64) {
        let reach = self.imprint.reach_between(piece.ends, piece.radius);
        (reach, fringe([0, 1].map(|side| self.imprint.part(side).face(pair[side])), reach))
    }

    /// Whether two faces part within the fringe to the left of a directed piece, and so are only tangent along it.
    fn part_beside(&self, pair: [usize; 2], side: Coedge) -> bool {
        let (reach, fringe) = self.reach_and_fringe(pair, &self.imprint.pieces[side.edge]);
        let mut gaps = FRINGE_SHARES.iter().map(|share| self.gap_beside(pair, side, share * fringe));
        gaps.any(|(gap, is_in_both)| is_in_both && gap > reach)
    }

    /// Whether the overlap of two faces is on the left of a piece, in the first face's parameters. None if it is not there.
    fn side_of_overlap(&self, pair: [usize; 2], k: usize) -> Result<Option<bool>, Doubt> {
        let piece: &Piece = &self.imprint.pieces[k];
        if piece.contact.is_some() {
            let fringe = self.reach_and_fringe(pair, piece).1;
            let [left, right] =
                [true, false].map(|forward| self.gap_beside(pair, Coedge { edge: k, forward }, fringe).0);
            return Ok(Some(left < right));
        }
        let middle = piece.path.at_share(NEAR_MIDDLE);
        let faces = [0, 1].map(|side| self.imprint.part(side).face(pair[side]));
        // How much more often a face is on the left of the piece than on its right. None if the piece is within it.
        let surplus = |side: usize| {
            let broken = || Doubt::at(middle, pair, "the edges of a face do not form closed loops");
            let (coedges, mut surplus) = (faces[side].coedges().ok_or_else(broken)?, None);
            for &edge in piece.edges_of(side) {
                let Ok(place) = coedges.binary_search_by_key(&edge, |coedge| coedge.edge) else { continue };
                for own in self.imprint.pieces_of(side, edge).iter().filter(|own| own.0 == k) {
                    *surplus.get_or_insert(0) += if coedges[place].forward == own.1 { 1 } else { -1 };
                }
            }
            Ok::<Option<i32>, Doubt>(surplus)
        };
        let is_flipped = || faces[0].surface().normal_near(middle).dot(faces[1].surface().normal_near(middle)) < 0.0;
        let second = surplus(1)?.map(|surplus| if is_flipped() { -surplus } else { surplus });
        Ok(match (surplus(0)?, second) {
            (Some(0) | None, Some(0) | None) => None,
            // Two edges of a face that run together bound either a spike or a slit. Only a slit has the face beside it.
            (Some(0), Some(other)) | (Some(other), Some(0)) => {
                let beside = 2.0 * self.reach_and_fringe(pair, piece).0;
                self.gap_beside(pair, Coedge { edge: k, forward: other > 0 }, beside).1.then_some(other > 0)
            }
            (Some(first), Some(second)) => ((first > 0) == (second > 0)).then_some(first > 0),
            (first, second) => first.or(second).map(|surplus| surplus > 0),
        })
    }
}
