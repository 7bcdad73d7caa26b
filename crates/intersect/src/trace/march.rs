//! Stepping along a curve until it ends.
//!
//! A step ends early at the border of a span, and never passes a [`Stop`]. It is kept only if one polynomial fits it,
//! which a step that has jumped to another branch cannot do.

use secant_geometry::DVec4;
use secant_geometry::graph::Reason;

use super::borders::{Border, Borders};
use super::fit::{Fit, cursors, flat, rough};
use super::piece::{DEGREE, Piece, from_cubic, value};
use super::rule::{Node, Rule};
use super::stops::{Sites, Stop};
use crate::newton::Station;
use crate::pair::Pair;
use crate::shape::sheet::Side;

/// The most attempts at a step, for each span that the sheets have, and over that.
const PATIENCE: [usize; 2] = [200, 200_000];

/// Why a curve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// At a stop, given as its site and its number there.
    Stop([usize; 2]),
    /// Back at its start.
    Closed,
    /// At an edge of a sheet, or of an overlap.
    Boundary,
    /// Where its two preimages on one sheet meet.
    Pinch,
    /// Where the gap grows past the limit.
    Fade,
    /// Where its rule stops working.
    Stall,
    Abandoned(Reason),
}

/// A traced curve.
#[derive(Debug)]
pub struct Trace {
    pub pieces: Vec<Piece>,
    pub last: Node,
    pub end: End,
}

/// What a curve is traced among.
#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    pub pair: &'a Pair<'a>,
    pub rule: Rule,
    pub sites: Option<&'a Sites>,
    /// The pairs of spans that overlap, in order.
    pub overlaps: &'a [[[usize; 2]; 2]],
}

/// What came of one attempt at a step.
#[expect(clippy::large_enum_variant, reason = "it is returned and matched at once")]
enum Step {
    /// The piece has been added.
    Taken {
        next: Node,
        error: f64,
        bend: DVec4,
        end: Option<End>,
    },
    Leaves(Border),
    /// Try again with this length.
    Shorter(f64),
}

impl<'a> Tracer<'a> {
    /// A tracer with nothing in its way.
    pub fn new(pair: &'a Pair<'a>, rule: Rule) -> Self {
        Self { pair, rule, sites: None, overlaps: &[] }
    }

    /// Traces from a node both ways, or once around: the second trace is then missing.
    pub fn both_ways(&self, start: Node) -> (Trace, Option<Trace>) {
        let forward = self.trace(start, true);
        let back = Self { rule: self.rule.reversed(), ..*self };
        // A loop that could not be followed one way may still be followed the other.
        match (forward.end != End::Closed).then(|| back.trace(start.reversed(), forward.end != End::Boundary)) {
            Some(backward) if backward.end == End::Closed => (backward, None),
            backward => (forward, backward),
        }
    }

    /// Traces from a node. If `may_close`, the curve ends on coming back to it.
    pub fn trace(&self, start: Node, may_close: bool) -> Trace {
        let pair = self.pair;
        let home = Stop::at(pair, self.rule, start);
        let spans: usize = pair.sheets.iter().map(|sheet| crate::shape::layout::count(sheet.block)).sum();
        let (mut pieces, mut node, mut bend, mut hops) = (Vec::new(), start, DVec4::ZERO, 0);
        let mut length =
            0.08 * (0..2).map(|side| pair.sheets[side].patch(start.at[side].span).cell.size()).fold(f64::MAX, f64::min);
        length = length.max(0.05 * pair.size());
        let (mut attempts, mut has_left) = (0, false);
        let end = loop {
            attempts += 1;
            if let Some(reason) = (attempts % 64 == 0).then(|| pair.control.check().err()).flatten() {
                break End::Abandoned(reason.into());
            }
            if attempts > PATIENCE[0] * spans + PATIENCE[1] {
                break End::Abandoned(Reason::Budget);
            }
            has_left |= node.point.distance(start.point) > 2.0 * home.reach;
            let home = (may_close && has_left).then_some(&home);
            match self.step(&node, length, bend, home, &mut pieces) {
                Step::Taken { next, error, bend: last_bend, end } => {
                    let step = next.point.distance(node.point);
                    let allowed = step * (0.88 / error.sqrt().sqrt().sqrt()).min(3.0);
                    length = if error < 0.02 || step <= 4.0 * pair.tolerance {
                        allowed.max(length).max(1.5 * step)
                    } else {
                        allowed
                    };
                    // A short piece says little about the bend, and rounding says much.
                    if step > 0.02 * length {
                        bend = last_bend;
                    }
                    (node, hops) = (next, 0);
                    if let Some(end) = end.or_else(|| self.ends_after(&mut node, &mut pieces)) {
                        break end;
                    }
                }
                Step::Leaves((k, end)) => {
                    if !pair.sheets[k / 2].cross(&mut node.at[k / 2], k % 2, end) {
                        break End::Boundary;
                    }
                    if self.overlaps.binary_search(&node.at.map(|cursor| cursor.span)).is_ok() {
                        break End::Boundary;
                    }
                    self.resettle(&mut node, k / 2);
                    hops += 1;
                    if hops > 4 {
                        length *= 0.5;
                    }
                }
                Step::Shorter(shorter) => {
                    (length, bend) =
                        (shorter.min(0.85 * length), if shorter < 0.4 * length { DVec4::ZERO } else { bend })
                }
            }
            // A turn this tight, at this angle, is far inside the tolerance: it is rounding's way through a junction.
            let is_lost = self.rule.is_cross() && !pair.same && length * node.sine < 1e-4 * pair.tolerance;
            if is_lost
                || length.is_nan()
                || length < (0.02 * node.width).max(if self.rule.is_cross() { 0.01 } else { 0.003 } * pair.tolerance)
            {
                break self.end_of_stall(&mut node, &mut pieces);
            }
        };
        Trace { pieces, last: node, end }
    }

    /// Brings a node's rates up to date after one of its cursors has moved to another span.
    fn resettle(&self, node: &mut Node, side: usize) {
        let frame = self.pair.sheets[side].frame(node.at[side]);
        node.rates[side] = frame.duals.map(|dual| dual.dot(node.tangent));
        node.scales[side] = frame.scales();
        if let Rule::Edge { host, along } = self.rule {
            node.rates[host][1 - along] = 0.0;
        }
    }

    fn ends_after(&self, node: &mut Node, pieces: &mut Vec<Piece>) -> Option<End> {
        let pair = self.pair;
        if node.gap >= pair.limit() - 0.005 * pair.tolerance && !matches!(self.rule, Rule::Guide(_)) {
            return Some(End::Fade);
        }
        if self.sites.is_some_and(|sites| sites.bar(node.point)) {
            return Some(End::Stall);
        }
        let is_near = pair.same && pair.is_near_on(0, node.at[0], node.at[1], 8.0 * pair.tolerance);
        is_near.then(|| self.close_at_pinch(node, pieces)).flatten()
    }

    /// What it means that no step can be taken.
    fn end_of_stall(&self, node: &mut Node, pieces: &mut Vec<Piece>) -> End {
        let pair = self.pair;
        // Towards an edge at which a parameter stalls, the steps shrink without end.
        let at_edge = (0..2).any(|side| pair.sheets[side].is_on_edge(node.at[side], 2.0 * pair.tolerance));
        if at_edge && self.rule.is_cross() && node.sine > pair.grazing() {
            End::Boundary
        } else if node.gap > 1.1 * pair.tolerance {
            End::Fade
        } else if pair.same {
            // Where a fold ends in a swallowtail, as on a tight tube, the sheet loses its normal before the preimages
            // meet. The loop between them is by then too small for its two sheets to be told apart.
            let is_tip = || pair.is_near_on(0, node.at[0], node.at[1], pair.band(node.sine));
            let otherwise = if is_tip() { End::Pinch } else { End::Stall };
            pair.is_folded(node.at).then(|| self.close_at_pinch(node, pieces)).flatten().unwrap_or(otherwise)
        } else {
            End::Stall
        }
    }

    /// Ends a double curve midway between its two preimages, if it is heading there and is close enough.
    fn close_at_pinch(&self, node: &mut Node, pieces: &mut Vec<Piece>) -> Option<End> {
        let pair = self.pair;
        let (sheet, mut pinch) = (&pair.sheets[0], *node);
        let half = pair.way(0, node.at[0], node.at[1]).map(|step| 0.5 * step);
        for (side, sign) in [(0, 1.0), (1, -1.0)] {
            pinch.at[side].at = [0, 1].map(|k| node.at[side].at[k] + sign * half[k]);
        }
        pinch.point = sheet.point(pinch.at[0]);
        if pinch.point.distance(node.point) <= 0.1 * pair.tolerance {
            return Some(End::Pinch);
        }
        let fit = pair.straight(node, &pinch);
        // A curve that is leaving the pinch point goes on.
        ((pinch.point - node.point).dot(node.tangent) >= 0.0 && fit.error <= 1.0).then(|| {
            pieces.push(fit.piece);
            *node = pinch;
            End::Pinch
        })
    }

    fn step(&self, node: &Node, length: f64, bend: DVec4, home: Option<&Stop>, pieces: &mut Vec<Piece>) -> Step {
        let (pair, borders) = (self.pair, Borders::of(self.pair, &self.rule, node));
        let (start, rates) = (flat(node.at.map(|cursor| cursor.at)), flat(node.rates));
        let (mut length, mut station) = (length, None);
        if let Some((stop, distance)) = self.stop_ahead(node, length, home) {
            (length, station) = (distance, Some(Station::Plane { point: stop.node.point, normal: stop.node.tangent }));
        }
        let landing = |(k, end): Border| Station::Parameter { side: k / 2, axis: k % 2, value: borders.bounds[end][k] };
        let (mut reach, plain) = (length, station);
        // Each parameter's end ahead, the room up to it, and its slack.
        let ahead = |k: usize| {
            let end = usize::from(rates[k] > 0.0);
            (end, (borders.bounds[end][k] - start[k]) * if end == 0 { -1.0 } else { 1.0 }, borders.slack[end][k])
        };
        // An edge that runs along another weaves in and out of it, so only a steep way out shows from here.
        let (near, sight) =
            if matches!(self.rule, Rule::Edge { .. }) { (0.05, 100.0 * pair.tolerance) } else { (1.0, f64::INFINITY) };
        for k in 0..4 {
            let ((end, room, slack), rate) = (ahead(k), rates[k].abs());
            // Going a little further than planned to reach a border spares a short piece.
            let spare = if station.is_none() { 1.1 } else { 1.0 };
            if room > near * slack && rate * length * spare > room + 2.0 * slack && room < rate * reach * spare {
                (reach, station) = (room / rate, Some(landing((k, end))));
            }
        }
        for k in 0..4 {
            let (end, room, slack) = ahead(k);
            if room <= near * slack && rates[k].abs() * length.min(sight) > room + 2.0 * slack {
                return Step::Leaves((k, end));
            }
        }
        let find = |distance: f64, station: Option<Station>| {
            let station =
                station.unwrap_or(Station::Plane { point: node.point + node.tangent * distance, normal: node.tangent });
            let found =
                pair.node(&self.rule, node, cursors(node.at, start + (rates + bend * distance) * distance), station)?;
            let offset = found.point - node.point;
            (offset.dot(node.tangent) > 0.0 && offset.length() <= 1.6 * length + node.width + pair.tolerance)
                .then_some(found)
        };
        let grazes = matches!(station, Some(Station::Parameter { .. }));
        let second = || if length <= 2.0 * reach { find(length, plain) } else { find(2.0 * reach, None) };
        let Some(mut next) = find(reach, station).or_else(|| grazes.then(second).flatten()) else {
            return Step::Shorter(0.35 * reach);
        };
        let mut fitted: Option<Fit> = None;
        for _ in 0..6 {
            let distance = next.point.distance(node.point);
            let is_passed = |stop: &Stop| (next.point - stop.node.point).dot(stop.node.tangent) > self.precision(&next);
            if let Some((stop, way)) = self.stop_ahead(node, distance, home).filter(|(stop, ..)| is_passed(stop)) {
                let plane = Station::Plane { point: stop.node.point, normal: stop.node.tangent };
                let Some(found) = find(way, Some(plane)) else { return Step::Shorter(0.5 * way) };
                next = found;
                continue;
            }
            let end = flat(next.at.map(|cursor| cursor.at));
            let outside = (end.cmplt(borders.bounds[0] - borders.slack[0])
                | end.cmpgt(borders.bounds[1] + borders.slack[1]))
            .any();
            if next.tangent.dot(node.tangent) < 0.4 {
                return Step::Shorter(0.4 * distance.min(length));
            }
            let mut arrived = None;
            let net = if outside {
                from_cubic(rough(node, &next, distance))
            } else {
                if next.gap > pair.limit() {
                    let share = (pair.limit() - 0.002 * pair.tolerance - node.gap) / (next.gap - node.gap);
                    return Step::Shorter(distance.min(length) * share.clamp(0.3, 0.95));
                }
                arrived = self.arrival(&next, home);
                let moves = |(stop, _): &(&Stop, End)| stop.node.point.distance(next.point) > 0.02 * pair.tolerance;
                if let Some((stop, _)) = arrived.filter(|(_, end)| *end == End::Closed).filter(moves) {
                    next = pair.in_spans(&stop.node, next.at).unwrap_or(next);
                }
                match pair.fit(&self.rule, node, &next) {
                    None => return Step::Shorter(0.5 * distance.min(length)),
                    Some(fit) if fit.error > 1.0 && (fit.error > 1e4 || borders.passed_by(&fit.nurbs).is_none()) => {
                        return Step::Shorter(distance.min(length) * (0.85 / fit.error.sqrt().sqrt().sqrt()).max(0.25));
                    }
                    Some(fit) => fitted.insert(fit).nurbs,
                }
            };
            let Some((border, t)) = borders.passed_by(&net) else {
                let Some(fit) = fitted.filter(|_| !outside) else { break };
                let bend = (net[DEGREE] - net[DEGREE - 1] * 2.0 + net[DEGREE - 2]) * (21.0 / fit.piece.step.powi(2));
                pieces.push(fit.piece);
                return Step::Taken { next, error: fit.error, bend, end: arrived.map(|(_, end)| end) };
            };
            if t == 0.0 {
                // An edge that only skirts the other sheet has not come out of it: it goes on until its gap fades.
                let ((k, end), sheet, cursor) = (border, &pair.sheets[border.0 / 2], next.at[border.0 / 2]);
                // Towards a pole the parameters wander, while the point stays on the sheet.
                let stays = || sheet.point(sheet.clamped(cursor)).distance(sheet.point(cursor)) <= 0.5 * pair.tolerance;
                let skirts = matches!(self.rule, Rule::Edge { .. })
                    && sheet.side(node.at[k / 2].span, k % 2, end) == Some(Side::Edge)
                    && (pieces.is_empty() || start[k] != borders.bounds[end][k] || stays())
                    && distance > 2.0 * pair.tolerance;
                return if skirts { Step::Shorter(0.5 * distance.min(length)) } else { Step::Leaves(border) };
            }
            let landed = pair.node(&self.rule, node, cursors(node.at, value(&net, t)), landing(border));
            let early = |found: &Node| {
                (found.point - node.point).dot(node.tangent) > 0.0 && found.point.distance(node.point) < distance
            };
            let Some(found) = landed.filter(early) else {
                return Step::Shorter(0.7 * t.max(0.2) * distance.min(length));
            };
            next = found;
        }
        Step::Shorter(0.5 * reach)
    }
}
