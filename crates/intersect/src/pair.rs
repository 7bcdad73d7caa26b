//! Two sheets and a tolerance: what every stage works on, and the gap between them.
//!
//! Three levels of the gap keep decisions from flickering. A contact *starts* only where the gap is at most the
//! tolerance, *goes on* until it is [`Pair::limit`], and has its *width* measured at [`Pair::flank`]. A reported point
//! lies midway between the sheets, so even at the limit it is well within the tolerance of both.

use secant_geometry::graph::{Reason, Region, Unresolved};
use secant_geometry::{Control, DVec3};

use crate::shape::foot::Roam;
use crate::shape::grid::Rect;
use crate::shape::sheet::{Cursor, Frame, Sheet, Side};

/// A place on each sheet.
pub type Cursors = [Cursor; 2];

#[derive(Clone, Copy, Debug)]
pub struct Pair<'a> {
    pub sheets: [Sheet<'a>; 2],
    pub tolerance: f64,
    /// The rounding error of a computed point.
    pub noise: f64,
    /// Whether the two are one sheet, so that each point meets itself.
    pub same: bool,
    pub control: &'a Control,
}

/// The gap at one place.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub at: Cursors,
    pub frames: [Frame; 2],
    /// The side that was dropped onto the other.
    pub host: usize,
}

impl Probe {
    /// Midway between the sheets.
    pub fn point(&self) -> DVec3 {
        (self.frames[0].point + self.frames[1].point) * 0.5
    }

    pub fn distance(&self) -> f64 {
        self.frames[0].point.distance(self.frames[1].point)
    }

    /// The height of the host above the other surface.
    pub fn gap(&self) -> f64 {
        let other = &self.frames[1 - self.host];
        other.normal.dot(self.frames[self.host].point - other.point)
    }

    /// The gradient of the gap along the host.
    pub fn gradient(&self) -> DVec3 {
        self.frames[1 - self.host].normal.reject_from_normalized(self.frames[self.host].normal)
    }

    /// The sine of the angle between the sheets.
    pub fn sine(&self) -> f64 {
        let [a, b] = self.frames.map(|frame| (frame.normal, frame.derivatives[0].normalize_or_zero()));
        match (a.0 == DVec3::ZERO, b.0 == DVec3::ZERO) {
            (false, false) => a.0.cross(b.0).length(),
            (true, true) => a.1.cross(b.1).length(),
            (true, false) => a.1.dot(b.0).abs(),
            (false, true) => a.0.dot(b.1).abs(),
        }
    }
}

impl Pair<'_> {
    /// The gap at which a contact ends.
    #[inline]
    pub fn limit(&self) -> f64 {
        1.2 * self.tolerance
    }

    /// The gap at which the width of a contact is measured.
    pub fn flank(&self) -> f64 {
        2.0 * self.tolerance
    }

    /// The size of the smaller sheet.
    pub fn size(&self) -> f64 {
        self.sheets[0].size.min(self.sheets[1].size).max(self.tolerance)
    }

    /// The sine below which the sheets count as tangent: at that angle, a bend of their own size hides in the tolerance.
    pub fn grazing(&self) -> f64 {
        (self.tolerance / self.size()).sqrt().min(0.05)
    }

    /// About half the width of the band around a tangency, if the sheets bend by their own size.
    pub fn usual_width(&self) -> f64 {
        2.0 * self.size() * self.grazing()
    }

    /// The sine above which a point cannot be in the band of a tangency.
    pub fn steep(&self) -> f64 {
        30.0 * self.grazing()
    }

    /// The side to drop onto the other: the curve, if only one is.
    pub fn host(&self) -> usize {
        usize::from(self.sheets[1].dimension() < self.sheets[0].dimension())
    }

    pub fn are_surfaces(&self) -> bool {
        self.sheets[0].dimension() + self.sheets[1].dimension() == 4
    }

    pub fn frames(&self, at: Cursors) -> Probe {
        Probe { at, frames: [self.sheets[0].frame(at[0]), self.sheets[1].frame(at[1])], host: 0 }
    }

    /// Drops the host's point at `at` onto the other sheet.
    pub fn across(&self, mut at: Cursors, host: usize, roam: Roam) -> Option<Probe> {
        let mut frames = [self.sheets[host].frame(at[host]); 2];
        frames[1 - host] = self.sheets[1 - host].foot(&mut at[1 - host], frames[host].point, roam)?;
        Some(Probe { at, frames, host })
    }

    /// Drops `point` onto the host, and from there onto the other sheet, starting from `at`.
    pub fn probe(&self, mut at: Cursors, point: DVec3, host: usize, roam: Roam) -> Option<Probe> {
        let mut frames = [self.sheets[host].foot(&mut at[host], point, roam)?; 2];
        frames[1 - host] = self.sheets[1 - host].foot(&mut at[1 - host], frames[host].point, roam)?;
        Some(Probe { at, frames, host })
    }

    /// The nearest points of the bounded sheets about `point`, by dropping back and forth.
    pub fn nearest(&self, at: Cursors, point: DVec3) -> Option<Probe> {
        let first = self.probe(at, point, 0, Roam::Within)?;
        self.across(first.at, 1, Roam::Within).map(|probe| Probe { host: 0, ..probe })
    }

    /// Whether two places that are close in space are also close on both sheets.
    pub fn is_same_place(&self, a: Cursors, b: Cursors, reach: f64) -> bool {
        let near = |side: usize, other: usize| self.is_near_on(side, a[side], b[other], reach);
        (near(0, 0) && near(1, 1)) || (self.same && near(0, 1) && near(1, 0))
    }

    /// The change of parameters on the short way between two cursors.
    pub fn way(&self, side: usize, a: Cursor, b: Cursor) -> [f64; 2] {
        let (sheet, domain) = (&self.sheets[side], self.sheets[side].domain());
        [0, 1].map(|k| {
            let (step, period) = (b.at[k] - a.at[k], domain[k][1] - domain[k][0]);
            if sheet.sides[k][0] == Side::Seam { step - period * (step / period).round() } else { step }
        })
    }

    /// Whether the sheet stays within about `reach` on the short way between two cursors.
    pub fn is_near_on(&self, side: usize, a: Cursor, b: Cursor, reach: f64) -> bool {
        let sheet = &self.sheets[side];
        let (step, rect) = (self.way(side, a, b), sheet.rect(a.span));
        (0..sheet.dimension()).all(|k| step[k].abs() <= 1e-5 * (rect[k][1] - rect[k][0])) || {
            let start = sheet.point(a);
            let between = |share: f64| sheet.point(sheet.cursor([0, 1].map(|k| a.at[k] + share * step[k])));
            [0.3, 0.5].into_iter().all(|share| between(share).distance(start) <= 2.0 * reach)
        }
    }

    /// Whether one sheet, on the short way between two cursors, goes out and comes back along itself, as it does beside a
    /// pinch point. The two then meet only by being one fold.
    pub fn is_folded(&self, at: Cursors) -> bool {
        let (sheet, way) = (&self.sheets[0], self.way(0, at[0], at[1]));
        let between = |share: f64| sheet.cursor([0, 1].map(|k| at[0].at[k] + share * way[k]));
        [0.1, 0.21, 0.35].into_iter().all(|share| {
            let (point, mut back) = (sheet.point(between(share)), between(1.0 - share));
            let near = |frame: Frame| frame.point.distance(point) <= self.flank();
            sheet.foot(&mut back, point, Roam::Within).is_some_and(near)
                && (0..2).all(|k| {
                    (self.way(0, between(1.0 - share), back)[k]).abs()
                        <= 0.25 * (way[0].abs() + way[1].abs()) * (1.0 - 2.0 * share)
                })
        })
    }

    /// An undecided region, from ranges of the NURBS parameters.
    pub fn unresolved(&self, reason: Reason, rects: [Rect; 2]) -> Unresolved {
        let on = [0, 1].map(|side| {
            let (sheet, [u, v]) = (&self.sheets[side], rects[side]);
            let own = |u, v| sheet.to_own(sheet.clamped(sheet.cursor([u, v])), [0.0; 2]).0;
            let mut ranges = [[own(u[0], v[0])[0], own(u[1], v[0])[0]], [own(u[1], v[0])[1], own(u[0], v[1])[1]]];
            if sheet.dimension() == 1 {
                ranges[1] = [0.0; 2];
            }
            Region { index: sheet.index, dimension: sheet.dimension(), ranges }
        });
        Unresolved { reason, on }
    }

    /// The spans at a place, as an undecided region.
    pub fn unresolved_at(&self, reason: Reason, at: Cursors) -> Unresolved {
        self.unresolved(reason, [0, 1].map(|side| self.sheets[side].rect(at[side].span)))
    }

    /// Both sheets, as an undecided region.
    pub fn unresolved_whole(&self, reason: Reason) -> Unresolved {
        self.unresolved(reason, self.sheets.map(|sheet| sheet.domain()))
    }
}
