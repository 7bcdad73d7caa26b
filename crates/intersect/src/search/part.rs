//! Pieces of patches, whose nets live on the search's stack.

use secant_geometry::DVec4;

use super::{DEPTH, Search};
use crate::shape::cell::Cell;
use crate::shape::grid::{Rect, halves};
use crate::shape::kernel::{self, Size, Weights};
use crate::shape::sheet::Cursor;

/// How far beyond a part, as a share of its width, a root still counts as the part's one root. The tests for
/// uniqueness leave room for it.
const MARGIN: f64 = 0.2;

/// A piece of a patch or of one of its sides.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub start: usize,
    pub size: Size,
    weights: Weights,
    pub span: [usize; 2],
    pub rect: Rect,
    /// The sheet's parameter that runs along the net's first index.
    pub along: usize,
    pub cell: Cell,
}

/// The parameters at given shares of a range.
pub fn within(rect: Rect, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|k| if shares[k] == 1.0 { rect[k][1] } else { rect[k][0] + shares[k] * (rect[k][1] - rect[k][0]) })
}

impl Part {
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

    /// The index of the net to halve, and what that would gain: nothing if the parameter can be halved no more.
    pub fn choice(&self, by_length: bool, tolerance: f64) -> (usize, f64) {
        let (k, gain) = self.cell.best_split(by_length, tolerance);
        let [low, high] = self.rect[k ^ self.along];
        (k, if self.size[k] > 1 && high - low > 8.0 * f64::EPSILON * low.abs().max(high.abs()) { gain } else { -1.0 })
    }
}

impl Search<'_> {
    /// A whole patch.
    pub(super) fn whole(&mut self, side: usize, span: [usize; 2]) -> Part {
        let (sheet, start) = (&self.pair.sheets[side], self.nets.len());
        let patch = sheet.patch(span);
        self.nets.extend_from_slice(&patch.net);
        Part {
            start,
            size: sheet.grid.size,
            weights: patch.weights,
            span,
            rect: sheet.rect(span),
            along: 0,
            cell: patch.cell,
        }
    }

    /// A side of a part, as a curve, or as a point if it is a pole.
    pub(super) fn side_of(&mut self, part: &Part, axis: usize, end: usize, pole: bool) -> Part {
        let [rows, columns] = part.size;
        let (first, step) = if axis == 0 { (end * (rows - 1) * columns, 1) } else { (end * (columns - 1), columns) };
        let (start, size) = (self.nets.len(), [if pole { 1 } else { part.size[1 - axis] }, 1]);
        for k in 0..size[0] {
            self.nets.push(self.nets[part.start + first + k * step]);
        }
        let weights = if part.weights == Weights::Unit { Weights::Unit } else { Weights::Separable };
        let mut rect = part.rect;
        rect[axis] = [rect[axis][end]; 2];
        let cell = kernel::bound(&self.nets[start..], size, weights, &mut self.local);
        Part { start, size, weights, span: part.span, rect, along: 1 - axis, cell }
    }

    /// Pushes the two halves of a net, and gives their places.
    #[inline]
    pub(super) fn halve_net(&mut self, start: usize, size: Size, axis: usize) -> [usize; 2] {
        let (top, count) = (self.nets.len(), size[0] * size[1]);
        self.nets.resize(top + 2 * count, DVec4::ZERO);
        let (old, new) = self.nets.split_at_mut(top);
        let (low, high) = new.split_at_mut(count);
        kernel::halve(&old[start..start + count], size, axis, low, high);
        [top, top + count]
    }

    /// Halves a part along one index of its net, and calls `visit` with the halves.
    #[inline]
    pub(super) fn split(&mut self, part: &Part, axis: usize, visit: impl FnOnce(&mut Self, &[Part; 2])) {
        let (starts, rects) = (self.halve_net(part.start, part.size, axis), halves(part.rect, axis ^ part.along));
        let mut half = |k: usize| {
            let cell = kernel::bound(&self.nets[starts[k]..], part.size, part.weights, &mut self.local);
            Part { start: starts[k], rect: rects[k], cell, ..*part }
        };
        let children = [half(0), half(1)];
        self.depth += 1;
        if self.depth > DEPTH {
            self.steps = u32::MAX
        } else {
            visit(self, &children)
        }
        self.depth -= 1;
        self.nets.truncate(starts[0]);
    }

    /// Halves whichever of two parts gains more, and calls `visit` with each new pair. A part within the tolerance
    /// is not halved.
    #[inline]
    pub(super) fn refine(&mut self, parts: [&Part; 2], by_length: bool, mut visit: impl FnMut(&mut Self, [&Part; 2])) {
        let choices = parts.map(|part| {
            if part.cell.size() <= self.pair.tolerance {
                (0, -1.0)
            } else {
                part.choice(by_length, self.pair.tolerance)
            }
        });
        let side = usize::from(choices[1].1 > choices[0].1);
        if choices[side].1 < 0.0 {
            self.steps = u32::MAX;
            return;
        }
        self.split(parts[side], choices[side].0, |search, children| {
            for child in children {
                visit(search, if side == 0 { [child, parts[1]] } else { [parts[0], child] });
            }
        });
    }
}
