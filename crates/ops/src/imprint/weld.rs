//! Curves along which an operand touches itself.
//!
//! A hole that is tangent to a wall, or two corners that stand on each other, give one curve that is on two sheets of a
//! part. The other stages know of one edge or one face for each piece, so they find such a curve once for each sheet, or on
//! only one of them. Here the copies become one piece, which is within every face that holds it.

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::basis::NEAR_MIDDLE;
use smallvec::SmallVec;

use super::edges::runs_along;
use super::pierce::lies_on;
use super::{Imprint, Piece};

/// A piece is within a further face only if it is this many times its reach from that face's boundary. Otherwise the
/// face is merely the neighbour of the one that the piece is on.
const CLEAR_OF_EDGES: f64 = 2.0;

impl Imprint<'_> {
    /// Makes one piece of those that run together between the same nodes, and puts each on its further faces.
    pub(super) fn weld(&mut self) {
        let mut between = FxHashMap::<[usize; 2], SmallVec<[usize; 2]>>::default();
        let (mut kept, mut replaced) = (Vec::new(), FxHashMap::default());
        // Shared pieces come first, so that those stand for the others.
        let (mut near, rest): (Vec<usize>, Vec<usize>) =
            (0..self.pieces.len()).partition(|&k| self.pieces[k].is_shared());
        let is_cut: FxHashSet<_> = near.iter().flat_map(|&k| self.pieces[k].within()).collect();
        let bounds_cut_face = |piece: &Piece| {
            (0..2).any(|side| self.faces_of(piece, side).iter().any(|&face| is_cut.contains(&(side, face))))
        };
        near.extend(rest.into_iter().filter(|&k| bounds_cut_face(&self.pieces[k])));
        for k in near {
            let (piece, others) = (&self.pieces[k], between.entry(self.pieces[k].key()).or_default());
            // The sides of a sliver that the other operand does not come to stay apart, however sloppy they are.
            let reach = |twin: &Piece| match piece.is_shared() {
                true => self.reach_between(piece.ends, piece.radius + twin.radius),
                false => self.tolerance(),
            };
            let is_twin = |twin: &Piece| {
                runs_along((&piece.path, piece.path.range()), (&twin.path, twin.path.range()), reach(twin))
            };
            let Some(twin) = others.iter().copied().find(|&twin| is_twin(&self.pieces[twin])) else {
                others.push(k);
                kept.extend(piece.is_shared().then_some(k));
                continue;
            };
            replaced.insert(k, (twin, self.pieces[twin].runs_with(&self.pieces[k])));
            let within: Vec<_> = self.pieces[k].within().collect();
            self.pieces[k].retire();
            self.pieces[twin].add_sheets(within);
        }
        let uses = self.operands.iter_mut().flat_map(|operand| &mut operand.edges).flat_map(|edge| &mut edge.pieces);
        for (piece, along) in uses.filter(|_| !replaced.is_empty()) {
            if let Some(&(twin, runs_with)) = replaced.get(piece) {
                (*piece, *along) = (twin, *along == runs_with);
            }
        }
        for (&k, further) in kept.iter().zip(self.each(&kept, |&k| self.further_faces(&self.pieces[k]))) {
            if !further.is_empty() {
                self.pieces[k].add_sheets(further);
            }
        }
    }

    /// The faces that a piece lies well within, besides those that it is known to be on, each with its operand.
    fn further_faces(&self, piece: &Piece) -> Vec<(usize, usize)> {
        let (reach, mut found) = (self.reach_between(piece.ends, piece.radius), Vec::new());
        for side in 0..2 {
            let [first, last] = piece.ends.map(|node| &self.nodes[node].faces[side]);
            let is_new = |index: &&usize| last.contains(index) && !self.faces_of(piece, side).contains(index);
            for face in first.iter().filter(is_new).filter_map(|&index| self.part(side).get(index)) {
                let middle = piece.path.at_share(NEAR_MIDDLE);
                if face.foot_near(middle, reach).is_some_and(|at| face.contains(at))
                    && !face.borders(middle, CLEAR_OF_EDGES * face.slack(reach))
                    && lies_on(&piece.path, face, reach)
                {
                    found.push((side, face.index));
                }
            }
        }
        found
    }
}

impl Piece {
    /// Notes that it is on a further sheet, and so also `within` these faces.
    fn add_sheets(&mut self, within: Vec<(usize, usize)>) {
        for face in within {
            if !self.within().any(|known| known == face) {
                self.further.get_or_insert_default().push(face);
            }
        }
        self.further.get_or_insert_default();
    }
}
