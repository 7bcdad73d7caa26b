//! What leaves a point, read from the gap on a ring around it.
//!
//! The ring grows until every band of it that is within the tolerance is narrow and plainly of one kind. Each band is
//! then a gate through which one curve leaves.

use std::f64::consts::TAU;

use secant_geometry::DVec3;

use super::disc::{Cause, Gate};

use crate::pair::{Cursors, Pair, Probe};
use crate::roots::{bracketed, least};
use crate::shape::foot::Roam;
use crate::shape::sheet::Side;
use crate::trace::{Node, Rule};

const SAMPLES: usize = 64;

/// The most samples of a narrow band.
const NARROW: usize = 6;

/// A gap nearer to the limit than this share of the tolerance could be read either way.
const DOUBT: f64 = 0.02;

#[derive(Clone, Copy)]
struct Sample {
    turn: f64,
    /// The signed distance between the sheets, continued past their edges; NaN where it cannot be had.
    gap: f64,
    /// Whether both points are on the bounded sheets.
    valid: bool,
    point: DVec3,
    at: Cursors,
}

pub struct Ring<'a> {
    pub pair: &'a Pair<'a>,
    pub centre: &'a Probe,
    pub cause: Cause,
    pub radius: f64,
}

impl Ring<'_> {
    /// The probe at a share of the way around, found from the cursors of one close by.
    fn probe(&self, turn: f64, mut at: Cursors) -> Option<Probe> {
        let Cause::Pole(host, axis, end) = self.cause else {
            let (frame, (sine, cosine)) = (&self.centre.frames[0], (TAU * turn).sin_cos());
            let (x, y) = frame.normal.any_orthonormal_pair();
            return self.pair.probe(at, frame.point + (x * cosine + y * sine) * self.radius, 0, Roam::Beyond);
        };
        let (sheet, domain) = (&self.pair.sheets[host], self.pair.sheets[host].domain());
        // A ring that does not close goes there and back.
        let share = if sheet.sides[1 - axis][0] == Side::Seam { turn } else { 2.0 * (turn - turn.round()).abs() };
        at[host].at[1 - axis] = domain[1 - axis][0] + share * (domain[1 - axis][1] - domain[1 - axis][0]);
        at[host].at[axis] = domain[axis][end];
        sheet.settle(&mut at[host]);
        let reached = self.walk(host, &mut at, axis, if end == 0 { 1.0 } else { -1.0 });
        self.pair.across(at, host, Roam::Beyond).filter(|_| reached)
    }

    /// Moves one parameter in the direction `sense` until the point is on the ring, if the sheet goes that far.
    fn walk(&self, side: usize, at: &mut Cursors, axis: usize, sense: f64) -> bool {
        let sheet = &self.pair.sheets[side];
        for _ in 0..24 {
            let frame = sheet.frame(at[side]);
            let (offset, speed) = (frame.point - self.centre.point(), frame.derivatives[axis].length());
            let along = offset.dot(frame.derivatives[axis]) / speed;
            let room = along * along + self.radius * self.radius - offset.length_squared();
            let step = sense * room.max(0.0).sqrt() - along;
            if step.abs() <= 1e-3 * self.radius {
                return room > 0.0 && sheet.clamped(at[side]) == at[side];
            }
            let [low, high] = sheet.rect(at[side].span)[axis];
            at[side].at[axis] += (step / speed).min(high - low).max(low - high);
            sheet.settle(&mut at[side]);
        }
        false
    }

    fn sample(&self, turn: f64, at: Cursors) -> Sample {
        match self.probe(turn, at).or_else(|| self.probe(turn, self.centre.at)) {
            Some(probe) => {
                let valid = (0..2).all(|side| self.pair.sheets[side].clamped(probe.at[side]) == probe.at[side]);
                Sample {
                    turn,
                    gap: probe.distance().copysign(probe.gap()),
                    valid,
                    point: probe.frames[probe.host].point,
                    at: probe.at,
                }
            }
            None => Sample { turn, gap: f64::NAN, valid: false, point: DVec3::NAN, at },
        }
    }

    /// A quick look for a ring that is far too small.
    pub fn is_flat(&self) -> bool {
        let mut valid = 0;
        let within = (0..6).all(|k| {
            let sample = self.sample(f64::from(k) / 6.0, self.centre.at);
            valid += usize::from(sample.valid);
            sample.gap.abs() <= 0.5 * self.pair.tolerance
        });
        within && valid > 1
    }

    /// The samples, with the extremes of the gap between them that could matter. Nothing if one is too near the limit.
    fn samples(&self) -> Option<Vec<Sample>> {
        let (limit, doubt) = (self.pair.limit(), DOUBT * self.pair.tolerance);
        let mut samples: Vec<Sample> = Vec::with_capacity(SAMPLES + 8);
        for k in 0..SAMPLES {
            samples.push(
                self.sample((k as f64 + 0.37) / SAMPLES as f64, samples.last().map_or(self.centre.at, |last| last.at)),
            );
        }
        let mut run = 0;
        for sample in samples.iter().chain(&samples[..NARROW]) {
            run = if sample.valid && sample.gap.abs() <= limit { run + 1 } else { 0 };
            if run > NARROW {
                return None;
            }
        }
        for k in 0..SAMPLES {
            let [before, now, after] = [SAMPLES - 1, 0, 1].map(|shift| samples[(k + shift) % SAMPLES]);
            let sign = (before.gap - now.gap).signum();
            let depth = (sign * (before.gap + after.gap - 2.0 * now.gap)).abs();
            let is_extreme = sign * (after.gap - now.gap) >= 0.0 && (before.valid || now.valid || after.valid);
            if is_extreme && (now.gap.abs() - limit).abs() <= depth + doubt {
                let width = 1.0 / SAMPLES as f64;
                let turn = least(now.turn - width, now.turn + width, |turn| sign * self.sample(turn, now.at).gap);
                let found = self.sample(turn.rem_euclid(1.0), now.at);
                if found.valid && (found.gap.abs() - limit).abs() <= doubt {
                    return None;
                }
                samples.push(found);
            }
        }
        samples.sort_by(|a, b| a.turn.total_cmp(&b.turn));
        Some(samples)
    }

    /// The gates, or nothing if the ring must grow before they can be read.
    pub fn gates(&self) -> Option<Vec<Gate>> {
        let (mut samples, mut gates) = (self.samples()?, self.edge_gates()?);
        let edges = gates.len();
        let is_out = |sample: &Sample| sample.gap.is_nan() || sample.gap.abs() > self.pair.limit();
        let Some(first) = samples.iter().position(is_out) else {
            return (edges > 0 || samples.iter().all(|sample| !sample.valid)).then_some(gates);
        };
        let again: Vec<_> =
            samples[..=first].iter().map(|sample| Sample { turn: sample.turn + 1.0, ..*sample }).collect();
        samples.extend(again);
        let outs: Vec<_> = (first..samples.len()).filter(|&k| is_out(&samples[k])).collect();
        for band in outs.windows(2).map(|pair| &samples[pair[0]..=pair[1]]) {
            let (before, after) = (band[0], band[band.len() - 1]);
            let holds = |gate: &Gate| {
                band.windows(2).any(|pair| {
                    let [a, b] = [pair[0].point, pair[1].point].map(|point| point.distance(gate.node.point));
                    a.max(b) <= pair[0].point.distance(pair[1].point) + 0.01 * self.radius + self.pair.tolerance
                })
            };
            if (band.len() == 2 && before.gap * after.gap > 0.0) || gates[..edges].iter().any(holds) {
                continue;
            }
            if (before.gap * after.gap).is_nan() || band.len() > 2 * NARROW + 4 {
                if band[1..band.len() - 1].iter().any(|sample| sample.valid) {
                    return None;
                }
            } else if let Some(gate) = self.gate(band)? {
                // A ring that goes there and back meets each band twice.
                if gates.iter().all(|other| other.node.point.distance(gate.node.point) > 1e-3 * self.radius) {
                    gates.push(gate);
                }
            }
        }
        Some(gates)
    }

    /// The gate of one band, given with the sample on either side: none if the band is off the sheets, and nothing at
    /// all if it is of no plain kind.
    fn gate(&self, band: &[Sample]) -> Option<Option<Gate>> {
        let (pair, before, after) = (self.pair, band[0], band[band.len() - 1]);
        let crosses = before.gap * after.gap < 0.0;
        let turn = if crosses {
            let gap = |turn: f64| Some(self.sample(turn, before.at).gap).filter(|gap| !gap.is_nan());
            bracketed((before.turn, before.gap), (after.turn, after.gap), 1e-3 * pair.tolerance, gap)
        } else {
            band.iter().min_by(|a, b| (a.gap * before.gap).total_cmp(&(b.gap * before.gap))).map(|sample| sample.turn)
        };
        let Some(probe) =
            turn.and_then(|turn| self.probe(turn, before.at)).filter(|probe| probe.distance() <= pair.limit())
        else {
            return Some(None);
        };
        let is_on = |node: &Node| (0..2).all(|side| pair.sheets[side].clamped(node.at[side]) == node.at[side]);
        if !band.iter().any(|sample| sample.valid) && !is_on(&Node::new(&probe, DVec3::X, 0.0)) {
            return Some(None);
        }
        let outward = (probe.point() - self.centre.point()).normalize();
        let steep = crosses && probe.sine() * self.radius > 40.0 * pair.tolerance;
        let width = 0.3 * before.point.distance(after.point);
        let valley = if steep { None } else { pair.valley(probe.at, probe.point(), outward, width) };
        let gate = match valley {
            Some(node) if (node.gap - pair.limit()).abs() <= DOUBT * pair.tolerance => return None,
            Some(node) if node.gap < pair.limit() => Gate { rule: Rule::Valley, node },
            _ if crosses && band.windows(2).all(|pair| (pair[1].gap - pair[0].gap) * after.gap >= 0.0) => {
                let mut found = pair.cross_near(probe.at, probe.host, Roam::Beyond)?;
                (0..2).for_each(|side| pair.sheets[side].settle(&mut found.at[side]));
                let (rule, node) = Node::crossing(&found, outward)?;
                Gate { rule, node }
            }
            _ => return None,
        };
        if !is_on(&gate.node) {
            return Some(None);
        }
        (gate.node.tangent.dot(outward) > 0.6 && gate.node.width < 0.7 * self.radius).then_some(Some(gate))
    }

    /// The gates of edges that lie on the other sheet; nothing if one is too near the limit.
    fn edge_gates(&self) -> Option<Vec<Gate>> {
        let (pair, mut gates) = (self.pair, Vec::<Gate>::new());
        for (host, sheet) in pair.sheets.iter().enumerate() {
            for ((axis, end), sense) in sheet.sides_of(Side::Edge).flat_map(|edge| [(edge, -1.0), (edge, 1.0)]) {
                let mut at = self.centre.at;
                at[host].at[axis] = sheet.domain()[axis][end];
                sheet.settle(&mut at[host]);
                let near = sheet.point(at[host]).distance(self.centre.point()) < 3.0 * self.radius
                    && pair.is_near_on(host, at[host], self.centre.at[host], 3.0 * self.radius);
                if !(near && self.walk(host, &mut at, 1 - axis, sense)) {
                    continue;
                }
                let Some(probe) = pair.across(at, host, Roam::Within) else { continue };
                if (probe.distance() - pair.limit()).abs() <= DOUBT * pair.tolerance {
                    return None;
                }
                let outward = (probe.point() - self.centre.point()).normalize();
                let is_new = gates.iter().all(|gate| gate.node.point.distance(probe.point()) > 0.1 * self.radius);
                if probe.distance() < pair.limit() && is_new {
                    let node = pair.edge_node(probe.at, [host, 1 - axis], outward, Roam::Span)?;
                    if node.tangent.dot(outward) < 0.6 {
                        return None;
                    }
                    gates.push(Gate { rule: Rule::Edge { host, along: 1 - axis }, node });
                }
            }
        }
        Some(gates)
    }
}
