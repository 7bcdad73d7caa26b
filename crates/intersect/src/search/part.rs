//! Pieces of patches, whose nets live on the search's stack.

use secant_geometry::DVec4;

use super::memo::{Halves, Splits};
use super::{DEPTH, Search};
use crate::shape::cell::Cell;
use crate::shape::grid::{Patch, Rect, halves};
use crate::shape::kernel::{self, Size, Weights};
use crate::shape::sheet::Cursor;
use crate::shape::view::{self, Hull, View};

/// How far beyond a part, as a share of its width, a root still counts as the part's one root. The tests for
/// uniqueness leave room for it.
const MARGIN: f64 = 0.2;

/// A piece of a patch or of one of its sides.
#[derive(Clone, Copy, Debug)]
pub struct Part<'c> {
    pub start: usize,
    pub size: Size,
    weights: Weights,
    pub span: [usize; 2],
    pub rect: Rect,
    /// The sheet's parameter that runs along the net's first index.
    pub along: usize,
    pub cell: &'c Cell,
    splits: &'c Splits,
}

/// The parameters at given shares of a range.
pub fn within(rect: Rect, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|k| if shares[k] == 1.0 { rect[k][1] } else { rect[k][0] + shares[k] * (rect[k][1] - rect[k][0]) })
}

impl Part<'_> {
    pub fn middle(&self) -> Cursor {
        Cursor { span: self.span, at: within(self.rect, [0.5; 2]) }
    }

    /// Whether parameters are in the part or its margin.
    pub fn holds(&self, at: [f64; 2]) -> bool {
        (0..2).all(|k| {
            let [low, high] = self.rect[k];
            (at[k] - 0.5 * (low + high)).abs() <= (0.5 + MARGIN) * (high - low)
        })
    }

    #[inline(always)]
    fn hull<'a>(&'a self, nets: &'a [DVec4]) -> Hull<'a> {
        let [rows, columns] = self.size;
        Hull { cell: self.cell, net: &nets[self.start..][..rows * columns], columns, weights: self.weights }
    }

    /// The index of the net to halve, and what that would gain: nothing if the parameter can be halved no more.
    #[inline]
    fn choice(&self, by_length: bool, tolerance: f64, other: &Cell) -> (usize, f64) {
        // Halving a flat surface that is much the larger only makes two pairs of one.
        let (share, most) = if by_length {
            (1.0, f64::INFINITY)
        } else {
            (0.04, other.longest() * if self.size[1] > 1 { 0.9 } else { 8.0 })
        };
        let (k, gain) = self.cell.best_split(share, tolerance, most);
        let [low, high] = self.rect[k ^ self.along];
        (k, if self.size[k] > 1 && high - low > 8.0 * f64::EPSILON * low.abs().max(high.abs()) { gain } else { -1.0 })
    }
}

impl Search<'_> {
    /// Makes room on the stack of nets, and gives its place.
    #[inline]
    pub(super) fn push(&mut self, count: usize) -> usize {
        self.top += count;
        if self.top > self.nets.len() {
            self.grow();
        }
        self.top - count
    }

    #[cold]
    fn grow(&mut self) {
        self.nets.resize(self.top.next_power_of_two().max(256), DVec4::ZERO);
    }

    /// Calls `visit` with a whole patch of each sheet, and then records what became of the pair.
    pub(super) fn with_patches(&mut self, spans: [[usize; 2]; 2], visit: impl FnOnce(&mut Self, [&Part; 2])) {
        let roots = [0, 1].map(|side| self.memo.root(if self.pair.same { 0 } else { side }, spans[side]));
        let [first, second] = [0, 1].map(|side| {
            let (sheet, span) = (&self.pair.sheets[side], spans[side]);
            let Patch { net, weights, cell, .. } = sheet.patch(span);
            let start = self.push(net.len());
            self.nets[start..self.top].copy_from_slice(net);
            let (size, rect) = (sheet.grid.size, sheet.rect(span));
            Part { start, size, weights: *weights, span, rect, along: 0, cell, splits: &roots[side] }
        });
        visit(self, [&first, &second]);
        self.close_patches([&first, &second]);
    }

    /// Calls `visit` with a side of a part, as a curve, or as a point if it is a pole, unless it is clear of `other`.
    pub(super) fn with_side(
        &mut self,
        part: &Part,
        (axis, end): (usize, usize),
        pole: bool,
        other: &Cell,
        visit: impl FnOnce(&mut Self, &Part),
    ) {
        let [rows, columns] = part.size;
        let (first, step) = if axis == 0 { (end * (rows - 1) * columns, 1) } else { (end * (columns - 1), columns) };
        let size = [if pole { 1 } else { part.size[1 - axis] }, 1];
        let start = self.push(size[0]);
        for k in 0..size[0] {
            self.nets[start + k] = self.nets[part.start + first + k * step];
        }
        let weights = if part.weights == Weights::Unit { Weights::Unit } else { Weights::Separable };
        if !view::clears(other, &self.nets[start..self.top], weights, self.pair.tolerance) {
            let mut rect = part.rect;
            rect[axis] = [rect[axis][end]; 2];
            let (cell, splits) =
                (&kernel::bound(&self.nets[start..], size, weights, &mut self.local), &Splits::default());
            visit(self, &Part { start, size, weights, span: part.span, rect, along: 1 - axis, cell, splits });
        }
        self.top = start;
    }

    /// The second part in the frame of the first, unless they are apart. `back` is the first in the frame of the second.
    #[inline(always)]
    pub(super) fn view_back(&self, [first, second]: [&Part; 2], back: &View) -> Option<View> {
        view::view_back(&first.hull(&self.nets), &second.hull(&self.nets), back, self.pair.tolerance)
    }

    /// Pushes the two halves of a net, and gives their places.
    #[inline]
    pub(super) fn halve_net(&mut self, start: usize, size: Size, axis: usize) -> [usize; 2] {
        let first = self.push(2 * size[0] * size[1]);
        let (old, new) = self.nets.split_at_mut(first);
        kernel::halve(&old[start..], size, axis, new);
        [first, first + size[0] * size[1]]
    }

    #[inline(never)]
    fn bound_halves(&mut self, part: &Part, starts: [usize; 2]) -> Box<Halves> {
        let mut bound = |start: usize| kernel::bound(&self.nets[start..], part.size, part.weights, &mut self.local);
        Box::new([(bound(starts[0]), Splits::default()), (bound(starts[1]), Splits::default())])
    }

    /// Halves a part along one index of its net, and calls `visit` with the halves.
    #[inline(always)]
    pub(super) fn split(&mut self, part: &Part, axis: usize, visit: impl FnOnce(&mut Self, [&Part; 2])) {
        let (starts, rects) = (self.halve_net(part.start, part.size, axis), halves(part.rect, axis ^ part.along));
        let mut passing = None;
        let known = match part.splits.0[axis].get() {
            Some(known) => known,
            None if self.memo.reserve() => part.splits.0[axis].get_or_init(|| self.bound_halves(part, starts)),
            None => passing.insert(self.bound_halves(part, starts)),
        };
        let half =
            |k: usize| Part { start: starts[k], rect: rects[k], cell: &known[k].0, splits: &known[k].1, ..*part };
        self.depth += 1;
        if self.depth > DEPTH {
            self.steps = u32::MAX
        } else {
            visit(self, [&half(0), &half(1)])
        }
        (self.depth, self.top) = (self.depth - 1, starts[0]);
    }

    /// Halves one of two parts along an index of its net, and calls `visit` with each new pair.
    #[inline(always)]
    pub(super) fn divide(
        &mut self,
        parts: [&Part; 2],
        side: usize,
        axis: usize,
        visit: impl Fn(&mut Self, [&Part; 2]),
    ) {
        self.split(parts[side], axis, |search, halves| {
            for half in halves {
                visit(search, if side == 0 { [half, parts[1]] } else { [parts[0], half] });
            }
        });
    }

    /// Which of two parts gains more by being halved, and along which index. A part within the tolerance is not halved,
    /// and if neither can be, the pair of patches has spent its budget.
    #[inline(always)]
    pub(super) fn best_split(&mut self, parts: [&Part; 2], by_length: bool) -> Option<(usize, usize)> {
        let tolerance = self.pair.tolerance;
        let choice = |side: usize| {
            if parts[side].cell.size() <= tolerance {
                (0, -1.0)
            } else {
                parts[side].choice(by_length, tolerance, parts[1 - side].cell)
            }
        };
        let choices = [choice(0), choice(1)];
        let side = usize::from(choices[1].1 > choices[0].1);
        if choices[side].1 < 0.0 {
            self.steps = u32::MAX;
        }
        (choices[side].1 >= 0.0).then_some((side, choices[side].0))
    }
}
