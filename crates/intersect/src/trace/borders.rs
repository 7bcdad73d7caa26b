//! The borders of the spans that a step must stay in.

use secant_geometry::DVec4;

use super::fit::flat;
use super::piece::{DEGREE, Net, split, value};
use super::rule::{Node, Rule};
use crate::pair::Pair;
use crate::roots::bracketed;
use crate::shape::sheet::Side;

/// A side of the current spans: which of the four parameters, and which end.
pub type Border = (usize, usize);

/// The range of each parameter in the current spans, and how far past each end it may stray.
pub struct Borders {
    pub bounds: [DVec4; 2],
    pub slack: [DVec4; 2],
}

impl Borders {
    pub fn of(pair: &Pair, rule: &Rule, node: &Node) -> Self {
        let rects = [0, 1].map(|side| pair.sheets[side].rect(node.at[side].span));
        let bounds = [0, 1].map(|end| flat(rects.map(|rect| rect.map(|range| range[end]))));
        let rounding = 2.0 * pair.noise / if rule.is_cross() { node.sine } else { 1.0 };
        let least = flat(node.scales) * (0.03 * pair.tolerance + rounding).min(0.2 * pair.tolerance);
        let mut slack = [least.min((bounds[1] - bounds[0]) * 0.01); 2];
        if matches!(rule, Rule::Edge { .. } | Rule::Guide(_)) {
            // An edge may run along the other sheet's edge, on either side of it.
            for (k, end) in (0..8).map(|k| (k / 2, k % 2)) {
                if pair.sheets[k / 2].side(node.at[k / 2].span, k % 2, end) == Some(Side::Edge) {
                    slack[end][k] = node.scales[k / 2][k % 2] * pair.limit();
                }
            }
        }
        Self { bounds, slack }
    }

    /// The first border that a piece passes by more than the slack, and the parameter at which it reaches that border.
    pub fn passed_by(&self, net: &Net<DVec4>) -> Option<(Border, f64)> {
        let (low, high) = net.iter().fold((net[0], net[0]), |(low, high), p| (low.min(*p), high.max(*p)));
        let out = [low.cmplt(self.bounds[0] - self.slack[0]), high.cmpgt(self.bounds[1] + self.slack[1])];
        if !(out[0] | out[1]).any() {
            return None;
        }
        let borders = (0..8).map(|k| (k / 2, k % 2)).filter(|&(k, end)| out[end].test(k));
        let reached = |(k, end): Border| {
            let excess = net.map(|p| (p[k] - self.bounds[end][k]) * if end == 0 { -1.0 } else { 1.0 });
            let beyond = first_above(&excess, self.slack[end][k], 8)?;
            let mut earlier =
                (1..=16).map(|i| beyond * (1.0 - f64::from(i) / 16.0)).chain([beyond / 64.0, beyond / 512.0]);
            let inside = earlier.find(|&t| value(&excess, t) < -0.5 * self.slack[end][k]);
            let sample = |t: f64| (t, value(&excess, t));
            let root = |t| bracketed(sample(t), sample(beyond), 0.1 * self.slack[end][k], |t| Some(value(&excess, t)));
            Some(((k, end), inside.and_then(root).unwrap_or(0.0)))
        };
        borders.filter_map(reached).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// An early parameter at which a polynomial is above a level.
fn first_above(net: &Net<f64>, level: f64, depth: u32) -> Option<f64> {
    if net.iter().all(|&c| c <= level) {
        return None;
    }
    if depth == 0 || (net[DEGREE] > level && net.windows(2).all(|pair| pair[0] <= pair[1])) {
        return (net[DEGREE] > level).then_some(1.0);
    }
    let [low, high] = split(net, 0.5);
    first_above(&low, level, depth - 1)
        .map(|t| 0.5 * t)
        .or_else(|| Some(0.5 + 0.5 * first_above(&high, level, depth - 1)?))
}
