//! Where to start tracing a crossing curve from a seed.

use secant_geometry::DVec3;

use crate::pair::{Pair, Probe};
use crate::search::{Clue, Seed};
use crate::shape::foot::Roam;
use crate::trace::{Node, Rule};

/// A point of the curve just inside an edge at which the parameter stalls, as it does where control points repeat.
fn clear_of_stalled_edge(pair: &Pair, seed: &Seed) -> Option<Probe> {
    let (side, axis) = (seed.edge[0], 1 - seed.edge[1]);
    let (sheet, mut at) = (&pair.sheets[side], seed.at);
    let ([low, high], start) = (sheet.rect(at[side].span)[axis], at[side].at[axis]);
    let inward = if start == low { high - low } else { low - high };
    let mut moves = |share: f64| {
        at[side].at[axis] = start + share * inward;
        sheet.point(at[side]).distance(seed.point) > 0.3 * pair.tolerance
    };
    let least = 20.0 * pair.tolerance / sheet.patch(seed.at[side].span).cell.half[axis];
    if seed.clue != Clue::Pierce || least > 0.1 || moves(least) {
        return None;
    }
    (1..80).map(|k| least * 1.3_f64.powi(k)).take_while(|&share| share < 0.5).find(|&share| moves(share))?;
    pair.cross_edge(at, seed.edge)
}

/// The node and rule of the crossing curve through a seed, if it is on both sheets there.
pub fn start_of(pair: &Pair, seed: &Seed) -> Option<(Rule, Node)> {
    let usable = |probe: Probe| {
        let (rule, node) =
            Node::crossing(&probe, DVec3::ZERO).filter(|_| probe.point().distance(seed.point) <= seed.reach)?;
        let is_on = |side: usize| {
            let inside = pair.sheets[side].clamped(node.at[side]);
            (0..2).all(|k| (inside.at[k] - node.at[side].at[k]).abs() <= 0.03 * pair.tolerance * node.scales[side][k])
        };
        (is_on(0) && is_on(1)).then_some((rule, node))
    };
    let on_edge = || pair.cross_edge(seed.at, seed.edge).filter(|_| seed.clue == Clue::Pierce).and_then(usable);
    clear_of_stalled_edge(pair, seed)
        .or_else(|| pair.cross_near(seed.at, 0, Roam::Span))
        .and_then(usable)
        .or_else(on_edge)
}

/// Whether an edge may meet the other surface at a seed and nowhere near it: only at a corner, or at the other's edge.
pub fn may_be_alone(pair: &Pair, seed: &Seed) -> bool {
    let ([host, along], margin) = (seed.edge, 2.0 * pair.band(seed.sine));
    let (sheet, mut corner) = (&pair.sheets[host], seed.at[host].at);
    let is_corner = |end: f64| {
        corner[along] = end;
        sheet.point(sheet.cursor(corner)).distance(seed.point) <= 8.0 * margin
    };
    sheet.domain()[along].into_iter().any(is_corner)
        || pair.sheets[1 - host].is_on_border(seed.at[1 - host], 8.0 * margin)
}
