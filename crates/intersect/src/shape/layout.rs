//! Cutting a shape into sheets at its creases, and finding their seams and poles.

use std::sync::OnceLock;

use secant_geometry::{Bounds, Shape};

use super::grid::{Block, Grid};
use super::sheet::{Cursor, Sheet, Side};

/// Normals or tangents that differ by more than this many radians make a crease.
const KINK: f64 = 1e-8;

/// Points nearer than this share of their coordinates are one point, written twice with rounding.
const SAME: f64 = 5e-14;

/// A block of spans in a binary tree of boxes. Its first child follows it; `second` is 0 for a leaf.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub bounds: Bounds,
    pub block: Block,
    pub second: usize,
}

/// What is kept of a sheet between queries.
#[derive(Debug)]
pub struct Layout {
    pub index: usize,
    pub bounds: Bounds,
    block: Block,
    sides: [[Side; 2]; 2],
    tree: OnceLock<Vec<Branch>>,
}

/// The two halves of a block of more than one span.
pub fn halves(block: Block) -> [Block; 2] {
    let axis = usize::from(block[1][1] - block[1][0] > block[0][1] - block[0][0]);
    let (mut low, mut high) = (block, block);
    let middle = (block[axis][0] + block[axis][1]) / 2;
    (low[axis][1], high[axis][0]) = (middle, middle);
    [low, high]
}

/// The number of spans in a block.
pub fn count(block: Block) -> usize {
    (block[0][1] - block[0][0]) * (block[1][1] - block[1][0])
}

/// The spans of a block.
pub fn spans(block: Block) -> impl Iterator<Item = [usize; 2]> {
    (block[0][0]..block[0][1]).flat_map(move |i| (block[1][0]..block[1][1]).map(move |j| [i, j]))
}

impl Layout {
    /// Appends the sheets of one shape.
    pub fn cut(shape: &Shape, index: usize, grid: &Grid, layouts: &mut Vec<Self>) {
        let whole = Sheet { shape, index, grid, block: grid.whole(), sides: [[Side::Edge; 2]; 2], size: 0.0 };
        let bounds = grid.bounds(shape, whole.block);
        let near = SAME * bounds.min.abs().max(bounds.max.abs()).max_element();
        let cuts = [0, 1].map(|axis| {
            let last = whole.block[axis][1];
            let creased = |&k: &usize| !grid.is_smooth_before(shape, axis, k) && !joins(&whole, axis, [k - 1, k], near);
            [0].into_iter().chain((1..last).filter(creased)).chain([last]).collect::<Vec<_>>()
        });
        let before = layouts.len();
        for rows in cuts[0].windows(2) {
            for columns in cuts[1].windows(2) {
                let block = [[rows[0], rows[1]], [columns[0], columns[1]]];
                let sheet = Sheet { block, ..whole };
                // A sheet with no area is only the edge of its neighbours.
                if block != whole.block && is_collapsed(&sheet, near) {
                    continue;
                }
                let mut sides = sheet.sides;
                for axis in 0..shape.dimension() {
                    if shape.dimension() == 2 {
                        sides[axis] =
                            [0, 1].map(|end| if is_pole(&sheet, axis, end, near) { Side::Pole } else { Side::Edge });
                    }
                    if sides[axis] == [Side::Edge; 2] && joins(&sheet, axis, [block[axis][1] - 1, block[axis][0]], near)
                    {
                        sides[axis] = [Side::Seam; 2];
                    }
                }
                let bounds = if block == whole.block { bounds } else { grid.bounds(shape, block) };
                layouts.push(Self { index, bounds, block, sides, tree: OnceLock::new() });
            }
        }
        if layouts.len() == before {
            layouts.push(Self { index, bounds, block: whole.block, sides: whole.sides, tree: OnceLock::new() });
        }
    }

    pub fn sheet<'a>(&self, shape: &'a Shape, grid: &'a Grid) -> Sheet<'a> {
        Sheet { shape, index: self.index, grid, block: self.block, sides: self.sides, size: self.bounds.diagonal() }
    }

    /// The tree of boxes over the spans of this layout's sheet.
    pub fn tree(&self, sheet: &Sheet) -> &[Branch] {
        fn grow(sheet: &Sheet, block: Block, tree: &mut Vec<Branch>) -> Bounds {
            let own = tree.len();
            tree.push(Branch { bounds: Bounds::EMPTY, block, second: 0 });
            tree[own].bounds = if count(block) <= 6 {
                sheet.grid.bounds(sheet.shape, block)
            } else {
                let [low, high] = halves(block);
                let low = grow(sheet, low, tree);
                tree[own].second = tree.len();
                low.union(grow(sheet, high, tree))
            };
            tree[own].bounds
        }
        self.tree.get_or_init(|| {
            let mut tree = Vec::with_capacity(2 * count(self.block) / 3 + 1);
            grow(sheet, self.block, &mut tree);
            tree
        })
    }
}

/// Enough cursors along one side of a row of spans to tell polynomials of the sheet's degree apart.
fn along_side(sheet: &Sheet, axis: usize, span: usize, end: usize) -> impl Iterator<Item = Cursor> {
    let mut cursor = sheet.cursor(sheet.domain().map(|range| range[0]));
    (cursor.span[axis], cursor.at[axis]) = (span, sheet.grid.breaks[axis][span + end]);
    let count = sheet.grid.size[1 - axis];
    sheet.around(cursor, axis, count).take(if count == 1 { 1 } else { usize::MAX })
}

/// Whether the sheet stands still along one of its parameters.
fn is_collapsed(sheet: &Sheet, near: f64) -> bool {
    let columns = sheet.grid.size[1];
    let stands = |axis: usize, span: [usize; 2]| {
        let net = &sheet.patch(span).net;
        let point = |k: usize| net[k].truncate() / net[k].w;
        (0..net.len()).all(|k| point(k).distance(point(if axis == 0 { k % columns } else { k - k % columns })) <= near)
    };
    (0..sheet.dimension()).any(|axis| spans(sheet.block).all(|span| stands(axis, span)))
}

fn is_pole(sheet: &Sheet, axis: usize, end: usize, near: f64) -> bool {
    let mut points = along_side(sheet, axis, sheet.block[axis][end] - end, end).map(|cursor| sheet.point(cursor));
    points.next().is_some_and(|first| points.all(|point| point.distance(first) <= near))
}

/// Whether the sheet goes on smoothly from the end of one row of spans to the start of another.
fn joins(sheet: &Sheet, axis: usize, [before, after]: [usize; 2], near: f64) -> bool {
    along_side(sheet, axis, before, 1).zip(along_side(sheet, axis, after, 0)).all(|(a, b)| {
        let frames = [sheet.frame(a), sheet.frame(b)];
        let reach = |side: usize, k: usize| {
            let [low, high] = sheet.rect([a, b][side].span)[k];
            frames[side].derivatives[k].length() * (high - low)
        };
        let stalls = |side: usize| {
            (0..sheet.dimension()).any(|k| reach(side, k) < 1e-5 * sheet.patch([a, b][side].span).cell.half[k])
        };
        let is_smooth = if stalls(0) || stalls(1) {
            // There is no normal to compare. That is harmless at a pole, and makes a crease anywhere else.
            sheet.dimension() == 2 && sheet.rect(a.span)[1 - axis].contains(&a.at[1 - axis])
        } else {
            let directions = frames
                .map(|frame| if sheet.dimension() == 2 { frame.normal } else { frame.derivatives[0].normalize() });
            directions[0].distance(directions[1]) <= KINK + near / reach(0, axis).min(reach(1, axis))
        };
        is_smooth && frames[0].point.distance(frames[1].point) <= near
    })
}
