//! The gap along a curve or an edge: where it is least, and where it stays within the tolerance.

use secant_geometry::{DVec2, DVec4};

use super::gap::{Model, ORDER};
use super::part::Part;
use super::{Clue, Search};
use crate::pair::Probe;
use crate::roots::bracketed;

fn offset(channels: DVec4) -> DVec2 {
    DVec2::new(channels.x, channels.y)
}

impl Search<'_> {
    /// Seeds every contact of a piece of curve with the patch that `probe` has dropped its middle on. False if the gap
    /// is not smooth enough there.
    pub(super) fn study_line(&mut self, curve: &Part, probe: &Probe) -> bool {
        let top = self.top;
        let model = self.interpolate(probe.host, probe.at, curve.rect, Some(curve.along), |_| {});
        let smooth = |model: &Model| model.doubt() <= 1e-3 * curve.cell.size() + 8.0 * self.pair.noise;
        let done = model.filter(smooth).is_some_and(|model| self.line(&model));
        self.top = top;
        done
    }

    fn line(&mut self, model: &Model) -> bool {
        let (tolerance, host, range) = (self.pair.tolerance, model.host, self.range(model));
        if !self.tick() || self.misses(model, range) {
            return true;
        }
        let net: [DVec2; ORDER] = std::array::from_fn(|k| offset(self.net(model)[k]));
        let chord = net[ORDER - 1] - net[0];
        let beyond = |direction: DVec2| net.iter().all(|c| c.dot(direction) > tolerance + model.doubt());
        let sideways = chord.perp() * chord.perp_dot(net[0]);
        if beyond((net[0] + net[ORDER - 1]).normalize_or_zero()) || beyond(sideways.normalize_or_zero()) {
            return true;
        }
        let spread = offset(range[1] - range[0]).length();
        let farthest = net.iter().map(|c| c.length()).fold(0.0, f64::max);
        let steady = |pair: &[DVec2]| {
            (pair[1] - pair[0] - chord / 7.0).length() + 20.0 * model.doubt() * model.shrink[0] < 0.12 * chord.length()
        };
        let monotone = farthest > 1.1 * tolerance && net.windows(2).all(steady);
        if !self.is_sharp(model) && model.shrink[0] < 1.0 && (monotone || spread < 30.0 * model.doubt() + tolerance) {
            return self.sharpen(model, Self::line);
        }
        let sheet = &self.pair.sheets[1 - host];
        let (domain, span) = (sheet.domain(), model.spans[1 - host]);
        let past = |k: usize, end: usize| {
            let excess = if end == 0 { domain[k][0] - range[0][k + 2] } else { range[1][k + 2] - domain[k][1] };
            sheet.ends(span, k, end) && excess + model.error[k + 2] > 1.1 * model.slack[k]
        };
        let inside = !(0..sheet.dimension()).any(|k| past(k, 0) || past(k, 1));
        let ends = [0.0, 1.0].map(|share| self.pair.sheets[host].point(self.read(model, [share, 0.0]).0[host]));
        if self.is_sharp(model) {
            let is_vague = model.drift() > 0.04 + 20.0 * self.pair.noise / tolerance;
            if !inside && is_vague && model.shrink[0] < 0.3 {
                return self.sharpen(model, Self::line);
            }
            if inside && farthest <= 1.1 * tolerance {
                let _ =
                    [0.5, 0.0, 1.0].into_iter().any(|share| self.sow_settled(Clue::Graze, model, [share, 0.0], 1.15));
                return true;
            }
            if ends[0].distance(ends[1]) <= 0.25 * tolerance {
                self.sow_settled(Clue::Pierce, model, [0.5, 0.0], 1.0);
                return true;
            }
            if inside && monotone {
                self.sow_nearest(model);
                return true;
            }
        }
        self.halve_model(model, 0, Self::line)
    }

    /// Seeds the one place where a steadily moving offset is least, unless a neighbouring piece comes nearer.
    fn sow_nearest(&mut self, model: &Model) {
        let approach = |share: f64| {
            let jet = self.read(model, [share, 0.0]).1;
            offset(jet[0]).dot(offset(jet[1]))
        };
        let (low, high) = ((-0.01, approach(-0.01)), (1.01, approach(1.01)));
        let share = match (low.1 <= 0.0, high.1 >= 0.0) {
            (true, true) => bracketed(low, high, 0.0, |share| Some(approach(share))),
            (falls, _) => {
                let (sheet, end) = (&self.pair.sheets[model.host], usize::from(falls));
                let last = model.rect[model.along][end] == sheet.domain()[model.along][end];
                (last && sheet.ends(model.spans[model.host], model.along, end)).then_some(end as f64)
            }
        };
        if let Some(share) = share {
            self.sow_settled(Clue::Pierce, model, [share, 0.0], 1.0);
        }
    }

    /// Keeps a seed at a place of a model, if the true gap there is at most `share` of the tolerance.
    pub(super) fn sow_settled(&mut self, clue: Clue, model: &Model, shares: [f64; 2], share: f64) -> bool {
        let mut at = self.read(model, shares).0;
        for (sheet, cursor) in self.pair.sheets.iter().zip(&mut at) {
            sheet.settle(cursor);
            *cursor = sheet.clamped(*cursor);
        }
        self.sow_if_near(clue, at, model.host, share)
    }
}
