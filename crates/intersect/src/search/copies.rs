//! Patches that are copies of each other, as most are when two versions of one dense sheet are compared.
//!
//! Neighbouring patches of a smooth sheet follow each other's continuation closely, which makes them the dearest pairs
//! to search. Between two copies their contact is known beforehand.

use crate::pair::Pair;

type Spans = [[usize; 2]; 2];

/// A patch narrower than this many tolerances gets no short cut.
const NARROW: f64 = 100.0;

impl Pair<'_> {
    /// Whether two regular patches have the same control points, up to rounding.
    fn are_copies(&self, spans: Spans) -> bool {
        let [a, b] = [0, 1].map(|side| self.sheets[side].patch(spans[side]));
        self.sheets[0].grid.size == self.sheets[1].grid.size
            && a.net.iter().zip(&b.net).all(|(p, q)| {
                (p.w - q.w).abs() <= 8.0 * f64::EPSILON * p.w
                    && p.truncate().distance(q.truncate()) <= 4.0 * self.noise * p.w
            })
            && self.are_surfaces()
            && a.cell.is_regular()
            && a.cell.chords.iter().all(|&chord| chord > NARROW * self.tolerance)
    }

    /// The span at a step from another, if the sheet goes on there.
    fn beside(&self, side: usize, span: [usize; 2], step: [isize; 2]) -> Option<[usize; 2]> {
        let (block, moved) = (self.sheets[side].block, [0, 1].map(|k| span[k].wrapping_add_signed(step[k])));
        (0..2).all(|k| (block[k][0]..block[k][1]).contains(&moved[k])).then_some(moved)
    }

    /// For two copies with copies beyond all their sides, those four pairs.
    pub fn copies_around(&self, spans: Spans) -> Option<[Spans; 4]> {
        self.are_copies(spans).then_some(())?;
        let beyond = |step| {
            let next = [self.beside(0, spans[0], step)?, self.beside(1, spans[1], step)?];
            self.are_copies(next).then_some(next)
        };
        Some([beyond([-1, 0])?, beyond([1, 0])?, beyond([0, -1])?, beyond([0, 1])?])
    }

    /// Whether each patch is the copy of a neighbour of the other, and they share only the side or corner between them.
    pub(super) fn are_copied_neighbours(&self, [a, b]: Spans) -> bool {
        let is_step = |[i, j]: [isize; 2]| {
            self.beside(1, b, [-i, -j]).is_some_and(|copy| self.are_copies([a, copy]))
                && self.beside(0, a, [i, j]).is_some_and(|copy| self.are_copies([copy, b]))
        };
        let cells = [&self.sheets[0].patch(a).cell, &self.sheets[1].patch(b).cell];
        // A patch that is the copy of a neighbour of the other touches it, which is quick to rule out.
        let corners = |side: usize, span| {
            let (net, columns) = (&self.sheets[side].patch(span).net, self.sheets[side].grid.size[1]);
            [0, columns - 1, net.len() - columns, net.len() - 1].map(|k| net[k].x / net[k].w)
        };
        let (first, second) = (corners(0, a), corners(1, b));
        first.iter().any(|x| second.iter().any(|other| (x - other).abs() <= 4.0 * self.noise))
            && (0..9).filter(|&k| k != 4).any(|k| is_step([k / 3 - 1, k % 3 - 1]))
            && cells[0].is_one_to_one_with(cells[1], 2)
    }
}
