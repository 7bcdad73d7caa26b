//! A piece of a curve or of an edge, the host, against a piece of a curve or surface.

use secant_geometry::DVec3;

use super::part::Part;
use super::surfaces::{LEVEL, SAFE};
use super::{Clue, Search};
use crate::newton::nearest_on_lines;
use crate::pair::{Cursors, Probe};
use crate::shape::foot::Roam;
use crate::shape::view::view;

impl Search<'_> {
    pub(super) fn edge(&mut self, host: usize, curve: &Part, other: &Part) {
        let tolerance = self.pair.tolerance;
        let Some(view) = view(other.cell, curve.cell, tolerance) else { return };
        if self.view_back([curve, other], &view).is_none() || !self.tick() {
            return;
        }
        let at = if host == 0 { [curve.middle(), other.middle()] } else { [other.middle(), curve.middle()] };
        let mut by_length = false;
        self.edge = [host, curve.along];
        if curve.cell.size() <= tolerance {
            if other.cell.is_flat() || other.cell.size() <= tolerance {
                self.sow_if_near(if curve.size[0] == 1 { Clue::Pole } else { Clue::Pierce }, at, host, 1.0);
                return;
            }
        } else {
            let floor = 2.0 * tolerance / curve.cell.size();
            let (tangency, bend) = if other.size[1] > 1 {
                (other.cell.tangency(curve.cell, &view, 0, floor), other.cell.slopes[0] + other.cell.slopes[1])
            } else {
                let sine = curve.cell.axes[0].cross(other.cell.axes[0]).length();
                ((curve.cell.spread(0) + other.cell.spread(0) + floor) / sine, other.cell.spread(0))
            };
            if tangency < SAFE {
                let found = self.pierce(host, at, curve);
                if let Some(probe) = found.filter(|p| curve.holds(p.at[host].at) && other.holds(p.at[1 - host].at)) {
                    return self.sow_piercing(&probe, curve.along);
                }
            } else if curve.cell.is_flat()
                && other.cell.is_flat()
                && let Some(probe) = self.pair.across(at, host, Roam::Span)
            {
                let tangent = probe.frames[host].derivatives[curve.along].normalize_or_zero();
                let frame = &probe.frames[1 - host];
                let sine = if other.size[1] > 1 {
                    tangent.dot(frame.normal).abs()
                } else {
                    tangent.cross(frame.derivatives[0].normalize_or_zero()).length()
                };
                let room = other.cell.grown(tolerance) * 3.0;
                let fits = view.reach.x <= room.x && (other.size[1] == 1 || view.reach.y <= room.y);
                let bend = bend + curve.cell.spread(0);
                by_length = bend <= 0.5 * LEVEL || sine <= 0.1 * bend + 4.0 * floor;
                let fits = fits && (!self.pair.same || other.holds(probe.at[1 - host].at));
                if by_length && fits && self.study_line(curve, &probe) {
                    return;
                }
            }
        }
        if let Some((side, axis)) = self.best_split([curve, other], by_length) {
            self.divide([curve, other], side, axis, |search, [curve, other]| search.edge(host, curve, other));
        }
    }

    /// Newton's method for where the host passes through a surface, or nearest to a curve.
    fn pierce(&self, host: usize, mut at: Cursors, curve: &Part) -> Option<Probe> {
        let (along, width) = (curve.along, curve.rect[curve.along][1] - curve.rect[curve.along][0]);
        for _ in 0..12 {
            let probe = Probe { host, ..self.pair.frames(at) };
            let (own, other) = (&probe.frames[host], &probe.frames[1 - host]);
            let (tangent, apart) = (own.derivatives[along], other.point - own.point);
            let step = if other.normal == DVec3::ZERO {
                nearest_on_lines(tangent, other.derivatives[0], apart)[0]
            } else {
                other.normal.dot(apart) / other.normal.dot(tangent)
            };
            if step.is_nan() || step.abs() > 4.0 * width {
                return None;
            }
            let steps = other.duals.map(|dual| dual.dot(tangent * step - apart));
            at[host].at[along] += step;
            at[1 - host].at = [0, 1].map(|k| at[1 - host].at[k] + steps[k]);
            let shifts = [tangent * step, other.derivatives[0] * steps[0] + other.derivatives[1] * steps[1]];
            let short = (0.01 * self.pair.tolerance).min(1e-7 * curve.cell.size()) + 16.0 * self.pair.noise;
            let rounding =
                (other.normal.dot(apart).abs() <= self.pair.noise) && apart.length() <= self.pair.noise * 4.0;
            if shifts[0].length_squared().max(shifts[1].length_squared()) <= short * short || rounding {
                let mut probe = Probe { at, ..probe };
                probe.frames[host].point += shifts[0];
                probe.frames[1 - host].point += shifts[1];
                return Some(probe);
            }
        }
        None
    }

    /// Keeps a root found on the continuations of two patches. One in a neighbouring span is that span's to find; one
    /// past an edge is pulled back to the nearest points of the bounded sheets.
    pub(super) fn sow_piercing(&mut self, probe: &Probe, along: usize) {
        let (pair, host) = (self.pair, probe.host);
        let mut at = probe.at;
        for (sheet, cursor) in pair.sheets.iter().zip(&mut at) {
            for (k, [low, high]) in sheet.rect(cursor.span).into_iter().enumerate() {
                let excess = (cursor.at[k] - high).max(low - cursor.at[k]);
                if excess > 1e-4 * (high - low) && !sheet.ends(cursor.span, k, usize::from(cursor.at[k] > high)) {
                    return;
                }
            }
            sheet.settle(cursor);
        }
        let inside = [0, 1].map(|side| pair.sheets[side].clamped(at[side]));
        if inside == probe.at {
            if probe.distance() <= pair.tolerance {
                self.sow(Clue::Pierce, probe);
            }
            return;
        }
        // Slide the host to where it passes nearest to the edge or the end that the root is past.
        let (own, other) = (&probe.frames[host], &probe.frames[1 - host]);
        let moved = [0, 1].map(|k| inside[1 - host].at[k] - at[1 - host].at[k]);
        let apart = other.derivatives[0] * moved[0] + other.derivatives[1] * moved[1];
        let tangent = own.derivatives[along];
        let step = match moved.iter().position(|&step| step == 0.0).filter(|_| other.normal != DVec3::ZERO) {
            Some(free) => nearest_on_lines(tangent, other.derivatives[free], apart)[0],
            None => apart.dot(tangent) / tangent.length_squared(),
        };
        if step.is_finite() {
            at[host].at[along] += step;
        }
        pair.sheets[host].settle(&mut at[host]);
        self.sow_if_near(Clue::Pierce, [0, 1].map(|side| pair.sheets[side].clamped(at[side])), host, 1.0);
    }
}
