//! The gap over a piece of surface: its zeros, and its critical points within the tolerance.
//!
//! Without such a critical point the zero set is made of plain crossing curves. So a range is done once the gap is out
//! of reach, or monotone, or flat, or a valley whose floor can be read along one line.

use std::array::from_fn;

use secant_geometry::DVec4;

use super::gap::{Model, ORDER};
use super::part::Part;
use super::{Clue, Search};
use crate::pair::Probe;
use crate::roots::bracketed;
use crate::shape::foot::Roam;
use crate::trace::{derivative, value};

/// The least and greatest of some numbers.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
        (if x < low { x } else { low }, if x > high { x } else { high })
    })
}

/// The gaps of a square net, with the index `axis` first.
fn gaps(net: &[DVec4], axis: usize) -> [[f64; ORDER]; ORDER] {
    let net = &net[..ORDER * ORDER];
    from_fn(|i| from_fn(|j| net[if axis == 0 { i * ORDER + j } else { j * ORDER + i }].x))
}

/// The least and greatest difference of the first or second order between the rows of a net.
#[inline(always)]
fn differences(rows: &[[f64; ORDER]; ORDER], order: usize) -> (f64, f64) {
    let (mut low, mut high) = ([f64::INFINITY; ORDER], [f64::NEG_INFINITY; ORDER]);
    for rows in rows.windows(order + 1) {
        for j in 0..ORDER {
            let step = if order == 1 { rows[1][j] - rows[0][j] } else { rows[2][j] - 2.0 * rows[1][j] + rows[0][j] };
            (low[j], high[j]) =
                (if step < low[j] { step } else { low[j] }, if step > high[j] { step } else { high[j] });
        }
    }
    (extremes(low.into_iter()).0, extremes(high.into_iter()).1)
}

impl Search<'_> {
    /// Seeds every feature on the host's part that involves the other patch near the probe. False if the gap is not
    /// smooth enough there.
    pub(super) fn study_area(&mut self, parts: [&Part; 2], probe: &Probe) -> bool {
        let (host, tolerance, top) = (probe.host, self.pair.tolerance, self.top);
        if self.coincide == Some(true) && probe.gap().abs() <= self.pair.limit() && probe.sine() <= self.pair.grazing()
        {
            return true;
        }
        let (own, other) = (parts[host].rect, parts[1 - host].rect);
        let covers = |(side, [rect, feet]): &(usize, [[[f64; 2]; 2]; 2])| {
            let (inner, outer) = if *side == host { (own, other) } else { (other, own) };
            (0..2).all(|k| {
                rect[k][0] <= inner[k][0]
                    && inner[k][1] <= rect[k][1]
                    && feet[k][0] <= outer[k][1]
                    && outer[k][0] <= feet[k][1]
            })
        };
        if self.studied.iter().any(covers) {
            return true;
        }
        // The worst gap among the samples whose feet are on the other patch, and among all.
        let (rect, mut on, mut worst) = (self.pair.sheets[1 - host].rect(parts[1 - host].span), 0, [0.0_f64; 2]);
        let inspect = |sample: DVec4| {
            let is_on = (0..2).all(|k| rect[k][0] < sample[k + 2] && sample[k + 2] < rect[k][1]);
            on += usize::from(is_on);
            worst = [worst[0].max(if is_on { sample.x.abs() } else { 0.0 }), worst[1].max(sample.x.abs())];
        };
        let Some(model) = self.interpolate(host, probe.at, own, None, inspect) else { return false };
        // On a small share of a patch, a contact of high order looks like an overlap.
        let whole = self.pair.sheets[host].rect(parts[host].span);
        let is_wide = (0..2)
            .all(|k| own[k][1] - own[k][0] > if self.pair.same { 0.03 } else { 1e-3 } * (whole[k][1] - whole[k][0]));
        if self.coincide.is_none()
            && is_wide
            && (!self.pair.same || parts[0].span != parts[1].span)
            && worst[usize::from(on < 24)] <= tolerance
        {
            self.coincide = Some(self.pair.compare_patches([parts[0].span, parts[1].span]).is_some());
            if self.coincide == Some(true) {
                self.top = top;
                self.sow_coincidence(probe);
                return true;
            }
        }
        let [low, high] = self.range(&model);
        let done = model.doubt() <= 1e-3 * parts[host].cell.size() + 8.0 * self.pair.noise && self.area(&model);
        if done {
            self.studied.push((host, [own, [[low.z, high.z], [low.w, high.w]]]));
        }
        self.top = top;
        done
    }

    /// An overlap needs no seed, but for a search that only asks whether there is any contact.
    pub(super) fn sow_coincidence(&mut self, probe: &Probe) {
        if self.any {
            self.sow_if_near(
                Clue::Tangency,
                [0, 1].map(|side| self.pair.sheets[side].clamped(probe.at[side])),
                probe.host,
                1.0,
            );
        }
    }

    fn area(&mut self, model: &Model) -> bool {
        let (tolerance, range) = (self.pair.tolerance, self.range(model));
        let (low, high) = (range[0].x, range[1].x);
        if !self.tick() || self.misses(model, range) || low.max(-high) > tolerance + model.doubt() {
            return true;
        }
        // A polynomial of degree 8 has derivatives at most 128 times its size (Markov), and differences a seventh of that.
        let doubts = model.shrink.map(|shrink| 20.0 * model.doubt() * shrink);
        let nets = [gaps(self.net(model), 0), gaps(self.net(model), 1)];
        let slopes = nets.each_ref().map(|net| differences(net, 1));
        let monotone = [0, 1].map(|k| slopes[k].0.max(-slopes[k].1) > doubts[k] + 0.2 * self.pair.noise);
        if monotone[1] && model.host == 0 && !self.wants_every_branch(model.rect) {
            return true;
        }
        let fresh = model.shrink[0] * model.shrink[1] > 0.2;
        let (sharp, blurred) = (self.is_sharp(model), high - low < 100.0 * model.doubt());
        if (monotone[0] || monotone[1]) && (sharp || !blurred) {
            if low.max(-high) <= model.doubt() {
                self.sow_border(model);
            }
            return true;
        }
        if sharp && high - low <= 0.05 * tolerance + 4.0 * model.doubt() {
            self.sow_settled(Clue::Tangency, model, [0.5; 2], 1.1);
            return true;
        }
        let bends = nets.each_ref().map(|net| differences(net, 2));
        let curvature = [0, 1].map(|k| bends[k].0.max(-bends[k].1) - 6.0 * doubts[k] * model.shrink[k]);
        let across = usize::from(curvature[1] > curvature[0]);
        if !sharp && !fresh && (blurred || curvature[across] > 0.0) {
            return self.sharpen(model, Self::area);
        }
        if sharp && curvature[across] > 0.0 && self.valley(model, &nets[across], across) {
            return true;
        }
        let variation = [0, 1].map(|k| slopes[k].1.max(-slopes[k].0) * model.shrink[k].sqrt().sqrt());
        let lopsided = model.shrink[0] / model.shrink[1];
        let axis = if sharp && (1e-3..1e3).contains(&lopsided) {
            usize::from(variation[1] > variation[0])
        } else {
            usize::from(lopsided < 1.0)
        };
        self.halve_model(model, axis, Self::area)
    }

    /// Settles a range in which the gap has at most one extremum on each line along index `across`, if the values of
    /// those extrema tell enough.
    fn valley(&mut self, model: &Model, net: &[[f64; ORDER]; ORDER], across: usize) -> bool {
        let (tolerance, mut floor, mut count) = (self.pair.tolerance, [([0.0; 2], 0.0); 9], 0);
        for share in (0..9).map(|k| f64::from(k) / 8.0) {
            let line = net.each_ref().map(|row| value(row, share));
            let (low, high) = ((-0.02, derivative(&line, -0.02)), (1.02, derivative(&line, 1.02)));
            if low.1 * high.1 < 0.0 {
                let small = 1e-3 * (tolerance * (high.1 - low.1).abs()).sqrt();
                let x = bracketed(low, high, small, |x| Some(derivative(&line, x))).unwrap_or(0.5);
                floor[count] = (if across == 0 { [x, share] } else { [share, x] }, value(&line, x));
                count += 1;
            }
        }
        let floor = &mut floor[..count];
        if count < 4 {
            return false;
        }
        let (low, high) = extremes(floor.iter().map(|sample| sample.1));
        let (fall, rise) = extremes(floor.windows(2).map(|pair| pair[1].1 - pair[0].1));
        let sloped = high - low > 0.02 * tolerance && (fall > 0.5 * rise || rise < 0.5 * fall);
        if sloped || low.max(-high) - (high - low) > 0.995 * tolerance + model.doubt() {
            self.sow_border(model);
            return true;
        }
        floor.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let within = high.max(-low) <= 1.1 * tolerance;
        if within {
            floor.iter().any(|sample| self.sow_settled(Clue::Tangency, model, sample.0, 1.15));
        }
        within
    }

    /// Seeds the zeros of the gap on the border of a range.
    fn sow_border(&mut self, model: &Model) {
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (net, start) = (self.net(model), self.top);
            let (first, step) = if axis == 0 { (end * (ORDER - 1) * ORDER, 1) } else { (end * (ORDER - 1), ORDER) };
            let line: [DVec4; ORDER] = from_fn(|k| net[first + k * step]);
            self.push(ORDER);
            self.nets[start..self.top].copy_from_slice(&line);
            let mut rect = model.rect;
            rect[axis] = [rect[axis][end]; 2];
            self.sow_zeros(&Model { start, size: [ORDER, 1], rect, along: 1 - axis, shrink: [1.0; 2], ..*model });
            self.top = start;
        }
    }

    fn sow_zeros(&mut self, model: &Model) -> bool {
        let net = self.net(model);
        let changes = net.windows(2).filter(|pair| (pair[0].x > 0.0) != (pair[1].x > 0.0)).count();
        if changes > 1 && model.shrink[0] > 1e-3 {
            return self.halve_model(model, 0, Self::sow_zeros);
        }
        if changes % 2 == 1 && !self.misses(model, self.range(model)) {
            let gap = |share: f64| Some(self.read(model, [share, 0.0]).1[0].x);
            let share = bracketed((0.0, net[0].x), (1.0, net[ORDER - 1].x), 0.1 * model.doubt(), gap).unwrap_or(0.5);
            match self.pair.cross_near(self.read(model, [share, 0.0]).0, model.host, Roam::Span) {
                Some(probe) => self.sow_crossing(&probe),
                None => drop(self.sow_settled(Clue::Tangency, model, [share, 0.0], 1.0)),
            }
        }
        true
    }
}
