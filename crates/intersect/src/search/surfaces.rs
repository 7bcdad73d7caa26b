//! Two pieces of surface: the search for turning points and tangencies.

use super::part::Part;
use super::{Clue, Search};
use crate::pair::{Cursors, Probe};
use crate::shape::cell::{Cell, View};
use crate::shape::foot::Roam;
use crate::shape::grid::Rect;
use crate::shape::sheet::Side;

/// A tangency ratio that still holds on the margin of a part.
pub const SAFE: f64 = 0.7;

/// What came of looking at two pieces that may be parallel.
pub enum Outcome {
    Settled,
    /// They are parallel, but too unlike in size or too bent for their gap to be studied.
    Uneven,
    Open,
}

impl Search<'_> {
    pub(super) fn surfaces(&mut self, parts: [&Part; 2]) {
        let (tolerance, cells) = (self.pair.tolerance, parts.map(|part| &part.cell));
        let Some(views) = Cell::views(cells, tolerance).filter(|_| self.tick()) else { return };
        let host = usize::from(cells[1].size() < cells[0].size());
        let floor = 2.0 * tolerance / cells[host].size();
        let tangency = |side: usize, k: usize| cells[1 - side].tangency(cells[side], &views[side], k, floor);
        // A curve turns in the first parameter where the second derivative vector is tangent to the other surface.
        let turning = tangency(0, 1);
        if turning < 1.0 && !self.wants_every_branch(parts[0].rect) {
            return;
        }
        let mut by_length = false;
        if turning.min(tangency(0, 0)).min(tangency(1, 0)).min(tangency(1, 1)) < SAFE {
            // The curve is a graph over one parameter, so one point of it stands for all.
            let found = self.pair.cross_near([parts[0].middle(), parts[1].middle()], host, Roam::Span);
            if let Some(probe) = found.filter(|probe| (0..2).all(|side| parts[side].holds(probe.at[side].at))) {
                return self.sow_crossing(&probe);
            }
        } else if cells[host].size() <= 8.0 * tolerance
            && (parts[1 - host].is_flat() || cells[1 - host].size() <= 8.0 * tolerance)
        {
            self.sow_if_near(Clue::Tangency, [parts[0].middle(), parts[1].middle()], host, 1.0);
            return;
        } else {
            match self.parallel(parts, host, &views[host], floor) {
                Outcome::Settled => return,
                Outcome::Uneven => by_length = true,
                Outcome::Open => {}
            }
            let thickness = views[host].centre.z.abs() + views[host].reach.z + cells[1 - host].half.z;
            let middles = [parts[0].middle(), parts[1].middle()];
            if thickness <= tolerance
                && self.touches_pole(host, parts[host])
                && self.sow_if_near(Clue::Tangency, middles, host, 1.0)
            {
                return;
            }
        }
        self.refine(parts, by_length, Self::surfaces);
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
        if !(parts[0].is_flat() && parts[1].is_flat()) || self.touches_pole(host, parts[host]) {
            return Outcome::Open;
        }
        let bend: f64 = parts.iter().map(|part| part.cell.slopes[0] + part.cell.slopes[1]).sum();
        let Some(probe) = self.pair.across([parts[0].middle(), parts[1].middle()], host, Roam::Span) else {
            return Outcome::Uneven;
        };
        if probe.sine() > 0.1 * bend + 4.0 * floor {
            return Outcome::Open;
        }
        if view.reach.truncate().cmpgt(parts[1 - host].cell.half.truncate() * 3.0).any() {
            return Outcome::Uneven;
        }
        if self.study_area(parts, &probe) { Outcome::Settled } else { Outcome::Uneven }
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
