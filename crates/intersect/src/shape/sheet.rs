//! A sheet: a block of spans with no crease inside, and the moves that other code makes on it.

use secant_geometry::{Axis, Chart, DVec3, Shape};

use super::grid::{Block, Grid, Patch, Rect};
use super::kernel;
pub use super::kernel::Frame;

/// What lies beyond one side of a sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Nothing, or a crease.
    Edge,
    /// The opposite side, smoothly.
    Seam,
    /// The side is a single point.
    Pole,
}

/// A place on a sheet. The span says which polynomial to use, so `at` may lie a little outside it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    pub span: [usize; 2],
    pub at: [f64; 2],
}

/// A smooth part of a curve or surface.
#[derive(Clone, Copy, Debug)]
pub struct Sheet<'a> {
    pub shape: &'a Shape,
    /// The shape's position in its list.
    pub index: usize,
    pub grid: &'a Grid,
    pub block: Block,
    /// The low and the high side of each parameter.
    pub sides: [[Side; 2]; 2],
    /// The diagonal of its box.
    pub size: f64,
}

impl<'a> Sheet<'a> {
    #[inline]
    pub fn dimension(&self) -> usize {
        self.shape.dimension()
    }

    #[inline]
    pub fn patch(&self, span: [usize; 2]) -> &'a Patch {
        self.grid.patch(self.shape, span)
    }

    /// The parameters that a span covers.
    #[inline]
    pub fn rect(&self, span: [usize; 2]) -> Rect {
        let range = |k: usize| [self.grid.breaks[k][span[k]], self.grid.breaks[k][span[k] + 1]];
        [range(0), range(1)]
    }

    /// The parameters that the sheet covers.
    #[inline]
    pub fn domain(&self) -> Rect {
        let range = |k: usize| [self.grid.breaks[k][self.block[k][0]], self.grid.breaks[k][self.block[k][1]]];
        [range(0), range(1)]
    }

    /// What lies beyond a side of a span, if it is a side of the sheet.
    #[inline]
    pub fn side(&self, span: [usize; 2], axis: usize, end: usize) -> Option<Side> {
        (axis < self.dimension() && span[axis] + end == self.block[axis][end]).then_some(self.sides[axis][end])
    }

    /// Whether the sheet ends at a side of a span.
    #[inline]
    pub fn ends(&self, span: [usize; 2], axis: usize, end: usize) -> bool {
        matches!(self.side(span, axis, end), Some(Side::Edge | Side::Pole))
    }

    /// The axis and end of each side of one kind.
    pub fn sides_of(&self, kind: Side) -> impl Iterator<Item = (usize, usize)> + use<> {
        let sides = self.sides;
        (0..2 * self.dimension()).map(|k| (k / 2, k % 2)).filter(move |&(axis, end)| sides[axis][end] == kind)
    }

    /// One span as a sheet of its own.
    pub fn only(&self, span: [usize; 2]) -> Self {
        let side = |axis, end| if self.side(span, axis, end) == Some(Side::Pole) { Side::Pole } else { Side::Edge };
        let sides = [0, 1].map(|axis| [side(axis, 0), side(axis, 1)]);
        Self { block: span.map(|k| [k, k + 1]), sides, size: self.patch(span).cell.size(), ..*self }
    }

    #[inline]
    pub fn point(&self, cursor: Cursor) -> DVec3 {
        let patch = self.patch(cursor.span);
        kernel::point(&patch.net, self.grid.size, patch.placement.shares(cursor.at))
    }

    #[inline(always)]
    pub fn frame(&self, cursor: Cursor) -> Frame {
        let patch = self.patch(cursor.span);
        kernel::frame(&patch.net, self.grid.size, &patch.placement, cursor.at)
    }

    /// Moves a cursor to the side of its span and over it into the next, unless the sheet ends there.
    pub fn cross(&self, cursor: &mut Cursor, axis: usize, end: usize) -> bool {
        cursor.span[axis] = match self.side(cursor.span, axis, end) {
            None => cursor.span[axis] + 2 * end - 1,
            Some(Side::Seam) => self.block[axis][1 - end] + end - 1,
            Some(_) => return false,
        };
        cursor.at[axis] = self.grid.breaks[axis][cursor.span[axis] + 1 - end];
        true
    }

    /// Gives a cursor the span that holds its parameters, wrapping at seams. Past an edge it keeps the last span.
    #[inline]
    pub fn settle(&self, cursor: &mut Cursor) {
        for k in 0..self.dimension() {
            let (breaks, [first, last]) = (&self.grid.breaks[k], self.block[k]);
            let at = &mut cursor.at[k];
            if !(breaks[cursor.span[k]] <= *at && *at <= breaks[cursor.span[k] + 1]) {
                if self.sides[k][0] == Side::Seam && !(breaks[first]..=breaks[last]).contains(at) {
                    *at = breaks[first] + (*at - breaks[first]).rem_euclid(breaks[last] - breaks[first]);
                }
                cursor.span[k] = first + breaks[first + 1..last].partition_point(|b| b <= at);
            }
        }
    }

    /// The cursor at parameters of the NURBS.
    pub fn cursor(&self, at: [f64; 2]) -> Cursor {
        let mut cursor = Cursor { span: self.block.map(|range| range[0]), at };
        self.settle(&mut cursor);
        cursor
    }

    /// The cursor moved back over any edge that it has passed.
    #[inline]
    pub fn clamped(&self, mut cursor: Cursor) -> Cursor {
        for (at, [low, high]) in cursor.at.iter_mut().zip(self.domain()) {
            *at = if *at < low {
                low
            } else if *at > high {
                high
            } else {
                *at
            };
        }
        cursor
    }

    /// Whether a cursor is within about `margin` of an edge.
    pub fn is_on_edge(&self, cursor: Cursor, margin: f64) -> bool {
        self.is_on(Side::Edge, cursor, margin)
    }

    /// Whether a cursor is within about `margin` of an edge or a pole.
    pub fn is_on_border(&self, cursor: Cursor, margin: f64) -> bool {
        self.is_on(Side::Edge, cursor, margin) || self.is_on(Side::Pole, cursor, margin)
    }

    /// Whether a cursor is within about `margin` of a side of one kind.
    pub fn is_on(&self, kind: Side, cursor: Cursor, margin: f64) -> bool {
        self.side_at(kind, cursor, margin).is_some()
    }

    /// The parameter and the end of such a side.
    pub fn side_at(&self, kind: Side, cursor: Cursor, margin: f64) -> Option<(usize, usize)> {
        let (domain, point) = (self.domain(), self.point(cursor));
        self.sides_of(kind).find(|&(axis, end)| {
            let mut moved = cursor;
            moved.at[axis] = domain[axis][end];
            let near = (cursor.at[axis] - domain[axis][end]).abs() < 0.5 * (domain[axis][1] - domain[axis][0]);
            self.settle(&mut moved);
            near && self.point(moved).distance(point) <= margin
        })
    }

    /// Whether the shape's own parameters are those of its NURBS.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.grid.chart == Chart::Tensor([Axis::Plain; 2])
    }

    /// The shape's own parameters at a cursor, and their rates for the given rates of the cursor's.
    pub fn to_own(self, cursor: Cursor, rates: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let ([u, v], rect) = (cursor.at, self.rect(cursor.span));
        match self.grid.chart {
            Chart::Triangle => ([u, (1.0 - u) * v], [rates[0], (1.0 - u) * rates[1] - v * rates[0]]),
            Chart::Tensor(axes) => {
                let own = [0, 1].map(|k| axes[k].to_own(rect[k], cursor.at[k]));
                (own.map(|own| own.0), [0, 1].map(|k| own[k].1 * rates[k]))
            }
        }
    }

    /// The cursor at the shape's own parameters, which agree with those of the NURBS at every knot.
    pub fn locate_own(&self, own: [f64; 2]) -> Cursor {
        self.at_own(self.cursor(own).span, own)
    }

    /// The cursor in a given span at the shape's own parameters.
    #[inline]
    pub fn at_own(&self, span: [usize; 2], own: [f64; 2]) -> Cursor {
        let at = match self.grid.chart {
            Chart::Tensor([Axis::Plain, Axis::Plain]) => own,
            Chart::Triangle => [own[0], if own[0] >= 1.0 { 0.0 } else { own[1] / (1.0 - own[0]) }],
            Chart::Tensor(axes) => [0, 1].map(|k| axes[k].to_nurbs(self.rect(span)[k], own[k])),
        };
        Cursor { span, at }
    }
}
