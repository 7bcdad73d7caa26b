//! Two pieces of surface: the search for turning points and tangencies.

use super::part::Part;
use super::{Clue, Search};
use crate::newton::Station;
use crate::pair::{Cursors, Probe};
use crate::shape::cell::{Cell, View};
use crate::shape::foot::Roam;
use crate::shape::grid::Rect;
use crate::shape::sheet::Side;

/// A tangency ratio that still holds on the margin of a part.
pub const SAFE: f64 = 0.7;

/// Pieces whose slopes sum to less than this, and that still may be parallel, have their gap studied in any case.
pub const LEVEL: f64 = 0.2;

/// What came of looking at two pieces that may be parallel.
pub enum Outcome {
    Settled,
    /// They are parallel, but the smaller reaches too far past the other along this index of its net.
    Overhangs(usize),
    Open,
}

impl Search<'_> {
    pub(super) fn surfaces(&mut self, parts: [&Part; 2]) {
        let (tolerance, cells) = (self.pair.tolerance, parts.map(|part| &part.cell));
        let Some(views) = Cell::views(cells, tolerance).filter(|_| self.tick()) else { return };
        let host = usize::from(cells[1].size() < cells[0].size());
        // At a smaller angle than this, the whole of a patch could be within the tolerance of the other.
        let floor = 2.0 * tolerance / self.patch_size;
        let tangency = |side: usize, k: usize| cells[1 - side].tangency(cells[side], &views[side], k, floor);
        // A curve turns in the first parameter where the second derivative vector is tangent to the other surface.
        let turning = tangency(0, 1);
        if turning < 1.0 && !self.wants_every_branch(parts[0].rect) {
            return;
        }

        if turning.min(tangency(0, 0)).min(tangency(1, 0)).min(tangency(1, 1)) < SAFE {
            // The curve is a graph over one parameter, so one point of it stands for all. Only a true zero matters here.
            if Cell::views(cells, 0.0).is_none() {
                return;
            }
            if let Some(probe) = self.common_point(parts) {
                return self.sow_crossing(&probe);
            }
            if cells.iter().all(|cell| cell.size() <= 8.0 * tolerance) {
                self.sow_if_near(Clue::Crossing, [parts[0].middle(), parts[1].middle()], host, 1.0);
                return;
            }
        } else if cells[host].size() <= 8.0 * tolerance
            && (parts[1 - host].cell.is_flat() || cells[1 - host].size() <= 8.0 * tolerance)
        {
            self.sow_if_near(Clue::Tangency, [parts[0].middle(), parts[1].middle()], host, 1.0);
            return;
        } else {
            match self.parallel(parts, host, &views[host], floor) {
                Outcome::Settled => return,
                Outcome::Overhangs(axis) => {
                    return self.split(parts[host], axis, |search, halves| {
                        halves.iter().for_each(|half| {
                            search.surfaces(if host == 0 { [half, parts[1]] } else { [parts[0], half] })
                        });
                    });
                }
                Outcome::Open => {}
            }
            let thickness = views[host].centre.z.abs() + views[host].reach.z + cells[1 - host].half.z;
            let middles = [parts[0].middle(), parts[1].middle()];
            if thickness <= tolerance
                && (0..2).any(|side| self.touches_pole(side, parts[side]))
                && self.sow_if_near(Clue::Tangency, middles, host, 1.0)
            {
                return;
            }
        }
        self.refine(parts, false, Self::surfaces);
    }

    /// A point of the crossing curve in both parts or their margins, sought midway along the stretch that their boxes
    /// have in common.
    fn common_point(&self, parts: [&Part; 2]) -> Option<Probe> {
        let normal = parts[0].cell.axes[2].cross(parts[1].cell.axes[2]).try_normalize()?;
        let origin = parts[0].cell.centre;
        let [a, b] = parts.map(|part| {
            let reach: f64 = (0..3).map(|k| part.cell.axes[k].dot(normal).abs() * part.cell.half[k]).sum();
            [-reach, reach].map(|end| (part.cell.centre - origin).dot(normal) + end)
        });
        let station = Station::Plane { point: origin + normal * a[0].max(b[0]).midpoint(a[1].min(b[1])), normal };
        let found = self.pair.cross([parts[0].middle(), parts[1].middle()], station, Roam::Span);
        found.filter(|probe| (0..2).all(|side| parts[side].holds(probe.at[side].at)))
    }

    /// Whether a curve through this range of the first sheet could be closed without turning.
    pub(super) fn wants_every_branch(&self, rect: Rect) -> bool {
        let sheet = &self.pair.sheets[0];
        self.pair.same || (sheet.sides[0][0] == Side::Seam && rect[0][0] == sheet.domain()[0][0])
    }

    pub(super) fn touches_pole(&self, side: usize, part: &Part) -> bool {
        let sheet = &self.pair.sheets[side];
        sheet.sides_of(Side::Pole).any(|(axis, end)| part.rect[axis][end] == sheet.domain()[axis][end])
    }

    /// Studies the gap if the pieces are far nearer to parallel than their bounds can show.
    fn parallel(&mut self, parts: [&Part; 2], host: usize, view: &View, floor: f64) -> Outcome {
        if !(parts[0].cell.is_flat() && parts[1].cell.is_flat()) {
            return Outcome::Open;
        }
        let bend: f64 = parts.iter().map(|part| part.cell.slopes[0] + part.cell.slopes[1]).sum();
        let Some(probe) = self.pair.across([parts[0].middle(), parts[1].middle()], host, Roam::Span) else {
            return Outcome::Open;
        };
        // The continuation of one piece of a sheet passes through every other piece of it.
        let is_trivial = self.pair.same && !parts[1 - host].holds(probe.at[1 - host].at);
        if is_trivial || (bend > LEVEL && probe.sine() > 0.1 * bend + 4.0 * floor) {
            return Outcome::Open;
        }
        if probe.gap().abs() <= self.pair.tolerance && probe.sine() <= 0.01 * self.pair.grazing() + floor {
            if self.coincide.is_none() && !self.pair.same {
                self.coincide = self.compare_patches(&probe).map_or(Some(false), |count| (count >= 8).then_some(true));
            }
            if self.coincide == Some(true) {
                self.sow_coincidence(&probe);
                return Outcome::Settled;
            }
        }
        if (0..2).any(|side| self.touches_pole(side, parts[side])) {
            return Outcome::Open;
        }
        let room = parts[1 - host].cell.grown(self.pair.tolerance).truncate();
        let overhang = |k: usize| (view.axes[k].truncate().abs() * parts[host].cell.half[k] / room).max_element();
        if overhang(0) + overhang(1) > 3.0 {
            return Outcome::Overhangs(usize::from(overhang(1) > overhang(0)));
        }
        if self.study_area(parts, &probe) { Outcome::Settled } else { Outcome::Open }
    }

    /// Keeps a point of a crossing curve that was found on the continuations of two patches. If it is past an edge,
    /// the curve is open, and has a seed at that edge.
    pub(super) fn sow_crossing(&mut self, probe: &Probe) {
        let sheets = &self.pair.sheets;
        let mut at: Cursors = probe.at;
        (0..2).for_each(|side| sheets[side].settle(&mut at[side]));
        let found = if at == probe.at { Some(*probe) } else { self.pair.cross_near(at, 0, Roam::Beyond) };
        match found {
            Some(probe) if (0..2).all(|side| sheets[side].clamped(probe.at[side]) == probe.at[side]) => {
                self.sow(Clue::Crossing, &probe);
            }
            Some(_) => {}
            None => drop(self.sow_if_near(Clue::Tangency, at, 0, 1.0)),
        }
    }
}
