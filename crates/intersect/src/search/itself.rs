//! One sheet against itself.
//!
//! Two points of a piece are joined by a path that is monotone in both parameters, so their chord is a sum of a vector
//! from each derivative cone, and cannot vanish if the cones are independent. The same holds for two pieces that touch.
//! Pieces that do not touch are searched like any others.

use secant_geometry::DVec3;

use super::Search;
use super::part::Part;
use crate::borders::{Border, Shared};
use crate::pair::{Pair, Probe};
use crate::shape::cell::Cell;
use crate::shape::foot::Roam;
use crate::shape::grid::{Block, Rect};
use crate::shape::layout::{count, halves};
use crate::shape::sheet::Side;

/// How two ranges of one sheet touch.
#[derive(Clone, Copy, PartialEq)]
enum Touch {
    Not,
    Directly,
    /// Only at a pole of this parameter.
    AtPole(usize),
}

impl Search<'_> {
    pub(super) fn itself(&mut self) {
        let block = self.pair.sheets[0].block;
        self.block(block, &self.cell(block));
        if let Some(reason) = self.stopped.filter(|_| self.found.unresolved.is_empty()) {
            self.found.unresolved.push(self.pair.unresolved_whole(reason));
        }
    }

    fn cell(&self, block: Block) -> Cell {
        let sheet = &self.pair.sheets[0];
        if count(block) == 1 {
            sheet.patch(block.map(|range| range[0])).cell
        } else {
            sheet.grid.cell(sheet.shape, block)
        }
    }

    fn block(&mut self, block: Block, cell: &Cell) {
        if cell.is_regular() || !self.tick() {
            return;
        }
        if count(block) == 1 {
            return self.with_patches([block.map(|range| range[0]); 2], |search, [part, _]| search.alone(part));
        }
        let [low, high] = halves(block).map(|half| (half, self.cell(half)));
        self.block(low.0, &low.1);
        self.block(high.0, &high.1);
        self.blocks([&low, &high]);
    }

    fn blocks(&mut self, blocks: [&(Block, Cell); 2]) {
        let breaks = &self.pair.sheets[0].grid.breaks;
        let rects = blocks.map(|(block, _)| [0, 1].map(|k| block[k].map(|span| breaks[k][span])));
        if self.are_clear(self.touch(rects), blocks.map(|block| &block.1)) || !self.tick() {
            return;
        }
        let side = usize::from(count(blocks[1].0) > count(blocks[0].0));
        if count(blocks[side].0) == 1 {
            return self.with_patches(blocks.map(|(block, _)| block.map(|range| range[0])), Self::neighbours);
        }
        for half in halves(blocks[side].0) {
            self.blocks([&(half, self.cell(half)), blocks[1 - side]]);
        }
    }

    fn alone(&mut self, part: &Part) {
        let (axis, share) = self.widest(part);
        if !part.cell.is_regular() && share > 1.0 && self.tick() {
            self.split(part, axis, |search, [low, high]| {
                search.alone(low);
                search.alone(high);
                search.neighbours([low, high]);
            });
        }
    }

    fn neighbours(&mut self, parts: [&Part; 2]) {
        let touch = self.touch(parts.map(|part| part.rect));
        if self.are_clear(touch, parts.map(|part| part.cell)) || !self.tick() {
            return;
        }
        let widest = parts.map(|part| self.widest(part));
        if touch == Touch::Not {
            // Where a sheet folds back along a cusp, as a tight tube does, no piece is ever flat. A curve that runs
            // through the least of such pieces goes on beyond it, and has its seed there.
            let cusps = (0..2).filter(|&side| self.may_have_cusp(parts[side]));
            return match cusps.max_by(|&a, &b| widest[a].1.total_cmp(&widest[b].1)) {
                Some(side) if widest[side].1 > 1.0 => self.divide(parts, side, widest[side].0, Self::neighbours),
                Some(_) => {}
                None => {
                    self.studied.clear();
                    self.parts(parts)
                }
            };
        }
        let side = usize::from(widest[1].1 > widest[0].1);
        if widest[side].1 > 1.0 {
            self.divide(parts, side, widest[side].0, Self::neighbours);
        }
    }

    /// Whether a part of a surface may have a point without a normal, other than a pole.
    fn may_have_cusp(&self, part: &Part) -> bool {
        self.pair.are_surfaces() && !part.cell.is_regular() && !self.touches_pole(0, part)
    }

    /// The parameter of which a part covers the greater share, and that share over the least that is worth halving.
    /// A loop within a share `h` of a patch is at most about `h³` of its size thick.
    fn widest(&self, part: &Part) -> (usize, f64) {
        let sheet = &self.pair.sheets[0];
        let (rect, least) = (sheet.rect(part.span), (self.pair.tolerance / sheet.patch(part.span).cell.size()).cbrt());
        let share =
            |k: usize| (part.rect[k][1] - part.rect[k][0]) / (rect[k][1] - rect[k][0]) / (0.7 * least).min(0.02);
        let axis = usize::from(sheet.dimension() == 2 && share(1) > 1.01 * share(0));
        (axis, share(axis))
    }

    fn touch(&self, [a, b]: [Rect; 2]) -> Touch {
        let (sheet, domain) = (&self.pair.sheets[0], self.pair.sheets[0].domain());
        let meets = |k: usize| {
            let wraps = |a: Rect, b: Rect| sheet.sides[k][0] == Side::Seam && [a[k][0], b[k][1]] == domain[k];
            (a[k][0] <= b[k][1] && b[k][0] <= a[k][1]) || wraps(a, b) || wraps(b, a)
        };
        let shared = |&(k, end): &(usize, usize)| [a[k][end], b[k][end]] == [domain[k][end]; 2];
        if meets(0) && meets(1) {
            Touch::Directly
        } else {
            sheet.sides_of(Side::Pole).find(shared).map_or(Touch::Not, |(axis, _)| Touch::AtPole(axis))
        }
    }

    /// Whether two pieces are known to share no point but those where they touch.
    fn are_clear(&self, touch: Touch, cells: [&Cell; 2]) -> bool {
        match touch {
            Touch::Not => cells[0].is_apart(cells[1], self.pair.tolerance),
            Touch::Directly => cells[0].is_one_to_one_with(cells[1], self.pair.sheets[0].dimension()),
            Touch::AtPole(k) => {
                cells[0].axes[k].angle_between(cells[1].axes[k]) > cells[0].spread(k).atan() + cells[1].spread(k).atan()
            }
        }
    }
}

/// Whether two distant places of one sheet stay together all around a point, further than at any touch.
pub(super) fn lies_on_itself(pair: &Pair, probe: &Probe) -> bool {
    let (reach, frame) = (0.5 * pair.band(0.0), &probe.frames[0]);
    let are_distant = |probe: &Probe| !pair.is_near_on(0, probe.at[0], probe.at[1], 0.25 * reach);
    let along = frame.derivatives[0].normalize_or_zero() * reach;
    let across = frame.normal.cross(along);
    let is_shared = |shift: DVec3| {
        let beside = pair.probe(probe.at, frame.point + shift, 0, Roam::Beyond);
        beside
            .is_some_and(|beside| beside.distance() <= 0.1 * pair.tolerance + probe.distance() && are_distant(&beside))
    };
    probe.sine() <= pair.grazing() && are_distant(probe) && [across, -across, along, -along].into_iter().all(is_shared)
}

/// The sides that two sheets share, if that is one whole side or corner and provably nothing else: a plane through what
/// they share has the other control points of one strictly on one side, and those of the other not on that side.
pub fn plain_neighbours(pair: &Pair) -> Option<Vec<Shared>> {
    if pair.sheets.iter().any(|sheet| count(sheet.block) > 1) {
        return None;
    }
    let patches = pair.sheets.map(|sheet| sheet.patch(sheet.block.map(|range| range[0])));
    let points = |side: usize| patches[side].net.iter().map(|h| h.truncate() / h.w).enumerate();
    let is_shared =
        |side: usize, point: DVec3| points(1 - side).any(|(_, other)| other.distance(point) <= 4.0 * pair.noise);
    let shared: Vec<(usize, DVec3)> = points(0).filter(|&(_, point)| is_shared(0, point)).collect();
    let (first, last) = (shared.first()?.1, shared.last()?.1);
    let line = (last - first).normalize_or_zero();
    let outward = patches.map(|patch| (patch.cell.centre - first).reject_from_normalized(line).normalize_or_zero());
    let normal = (outward[0] - outward[1]).normalize_or_zero();
    let mut sides = Vec::new();
    for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
        let [rows, columns] = pair.sheets[side].grid.size;
        let margin = 0.01 * patches[side].cell.half.truncate().max_element().min(pair.size()) + 100.0 * pair.tolerance;
        let is_clear = |&(_, point): &(usize, DVec3)| sign * normal.dot(point - first) > margin;
        let near: Vec<(usize, DVec3)> = points(side).filter(|point| !is_clear(point)).collect();
        let holds_all = |&(axis, end): &Border| {
            let on_line = |k: usize| [k / columns, k % columns][axis] == end * ([rows, columns][axis] - 1);
            (axis == 0 || columns > 1) && near.iter().all(|&(k, _)| on_line(k))
        };
        let border = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(holds_all)?;
        let is_on_plane =
            |&(_, point): &(usize, DVec3)| is_shared(side, point) && normal.dot(point - first).abs() <= pair.tolerance;
        near.iter().all(is_on_plane).then_some(())?;
        sides.extend(
            (line != DVec3::ZERO && pair.are_surfaces()).then(|| Shared::whole(side, &pair.sheets[side], border)),
        );
    }
    Some(sides)
}
