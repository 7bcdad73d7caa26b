//! Fitting one piece between two nodes, and measuring its error.
//!
//! The piece interpolates the points and derivatives of four nodes. They are found in planes across the chord, spaced
//! so that the parameter is close to arc length and the speed at both ends is 1. The error of such an interpolant has
//! one hump between each two nodes, and is measured at the top of each.

use secant_geometry::{DVec3, DVec4};

use super::piece::{DEGREE, Net, Piece, Value, from_cubic, value};
use super::rule::{Node, Rule};
use crate::newton::Station;
use crate::pair::{Cursors, Pair};

/// The nodes that make the three humps equal, and the tops of the humps.
pub const NODES: [f64; 4] = [0.0, 0.292_893_218_813_452_5, 0.707_106_781_186_547_5, 1.0];
pub const TOPS: [f64; 3] = [0.117_316_567_634_910_2, 0.5, 0.882_683_432_365_089_8];

/// The cosine of the greatest angle between a tangent of a piece and its chord.
const STRAIGHT: f64 = 0.85;

/// The greatest ratio of a valley's widths on one piece. Towards a junction the width grows without bound, so this
/// keeps a step from passing one.
const EVEN: f64 = 1.4;

/// From the value and derivative at each node to the control points: the inverse of the collocation matrix.
const HERMITE: [Net<f64>; DEGREE + 1] = {
    let (mut rows, mut i) = ([[0.0; 16]; 8], 0);
    while i < 4 {
        let (mut basis, mut level) = ([0.0; 9], 0);
        basis[1] = 1.0;
        while level < DEGREE {
            let mut k = DEGREE + 1;
            while k > 0 {
                rows[2 * i + 1][k - 1] = DEGREE as f64 * (basis[k - 1] - basis[k]);
                basis[k] = basis[k] * (1.0 - NODES[i]) + basis[k - 1] * NODES[i];
                rows[2 * i][k - 1] = basis[k];
                k -= 1;
            }
            level += 1;
        }
        (rows[2 * i][8 + 2 * i], rows[2 * i + 1][9 + 2 * i]) = (1.0, 1.0);
        i += 1;
    }
    // The last two rows are taken in reverse, so that no pivot is zero.
    (rows[6], rows[7]) = (rows[7], rows[6]);
    let (mut inverse, mut pivot) = ([[0.0; 8]; 8], 0);
    while pivot < 8 {
        let (old, mut k) = (rows, 0);
        while k < 8 * 16 {
            let (i, j) = (k / 16, k % 16);
            let scaled = old[pivot][j] / old[pivot][pivot];
            rows[i][j] = if i == pivot { scaled } else { old[i][j] - old[i][pivot] * scaled };
            inverse[i][j % 8] = rows[i][j];
            k += 1;
        }
        pivot += 1;
    }
    inverse
};

/// The net through four values with their derivatives.
#[inline]
pub fn hermite<T: Value>(data: [[T; 2]; 4]) -> Net<T> {
    let ([first, start], [last, end]) = (data[0], data[3]);
    let mut net = [first, first + start * (1.0 / 7.0), first, first, first, first, last + end * (-1.0 / 7.0), last];
    let offsets = data.map(|[value, _]| value + first * -1.0);
    for k in 2..DEGREE - 1 {
        let terms = (1..4).map(|i| offsets[i] * HERMITE[k][2 * i] + data[i][1] * HERMITE[k][2 * i + 1]);
        net[k] = first + terms.fold(start * HERMITE[k][1], |sum, term| sum + term);
    }
    net
}

/// Four parameters, or rates, as one vector.
pub fn flat([[u, v], [s, t]]: [[f64; 2]; 2]) -> DVec4 {
    DVec4::new(u, v, s, t)
}

/// The cursors with the spans of `like` and the given parameters.
pub fn cursors(mut like: Cursors, at: DVec4) -> Cursors {
    (like[0].at, like[1].at) = ([at.x, at.y], [at.z, at.w]);
    like
}

/// The cubic in the parameters of the NURBS between two nodes that are `step` apart.
#[inline]
pub fn rough(from: &Node, to: &Node, step: f64) -> [DVec4; 4] {
    let [a, b] = [from, to].map(|node| flat(node.at.map(|cursor| cursor.at)));
    [a, a + flat(from.rates) * (step / 3.0), b - flat(to.rates) * (step / 3.0), b]
}

/// A piece with its measure.
pub struct Fit {
    pub piece: Piece,
    /// The piece in the parameters of the NURBS.
    pub nurbs: Net<DVec4>,
    /// The error, as a share of what is allowed.
    pub error: f64,
}

impl Pair<'_> {
    /// The piece of a curve between two nodes in the same spans, unless it bends too much to be one piece.
    pub(super) fn fit(&self, rule: &Rule, from: &Node, to: &Node) -> Option<Fit> {
        let distance = from.point.distance(to.point);
        if distance <= 4.0 * self.tolerance + 0.02 * from.width {
            return Some(self.straight(from, to)).filter(|_| (to.point - from.point).dot(from.tangent) > 0.0);
        }
        let normal = (to.point - from.point) / distance;
        let cosines = [from, to].map(|node| node.tangent.dot(normal));
        if !(cosines[0] > STRAIGHT && cosines[1] > STRAIGHT) {
            return None;
        }
        // For an arc of a circle this is the length, to second order.
        let step = distance * (1.0 + (2.0 - cosines[0] - cosines[1]) / 6.0);
        let heights = [0.0, step * cosines[0] / 3.0, distance - step * cosines[1] / 3.0, distance];
        let guide = rough(from, to, step);
        let (mut nodes, mut speeds, mut miss) = ([*from, *from, *to, *to], [step; 4], DVec4::ZERO);
        for k in [1, 2] {
            let (t, s) = (NODES[k], 1.0 - NODES[k]);
            let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
            let point = from.point + normal * (1..4).map(|i| heights[i] * weights[i]).sum::<f64>();
            let guess = (0..4).map(|i| guide[i] * weights[i]).sum::<DVec4>();
            // The cubic misses by about as much at both inner nodes.
            let node = self.node(rule, from, cursors(from.at, guess + miss), Station::Plane { point, normal })?;
            let cosine = node.tangent.dot(normal);
            let widths = [from.width, to.width, nodes[1].width];
            if cosine.is_nan()
                || cosine < STRAIGHT
                || node.gap > self.limit()
                || widths.iter().any(|w| w.max(node.width) > EVEN * w.min(node.width))
            {
                return None;
            }
            let rise = heights[1] * s * s + 2.0 * (heights[2] - heights[1]) * s * t + (heights[3] - heights[2]) * t * t;
            (nodes[k], speeds[k], miss) = (node, 3.0 * rise / cosine, flat(node.at.map(|cursor| cursor.at)) - guess);
        }
        let space = hermite([0, 1, 2, 3].map(|k| [nodes[k].point, nodes[k].tangent * speeds[k]]));
        let nurbs = hermite([0, 1, 2, 3].map(|k| [flat(nodes[k].at.map(|c| c.at)), flat(nodes[k].rates) * speeds[k]]));
        let own = if self.sheets.iter().all(|sheet| sheet.is_plain()) {
            nurbs
        } else {
            hermite([0, 1, 2, 3].map(|k| {
                let own = [0, 1].map(|side| self.sheets[side].to_own(nodes[k].at[side], nodes[k].rates[side]));
                [flat(own.map(|own| own.0)), flat(own.map(|own| own.1)) * speeds[k]]
            }))
        };
        let mut piece = self.piece(space, own, step, [from, to]);
        let gap = nodes.iter().map(|node| node.gap).fold(0.0, f64::max);
        let error = if rule.is_cross() {
            self.crossing_error(&piece, from.sine.min(to.sine))
        } else {
            self.contact_error(&piece, gap)
        };
        piece.spare = self.spare(error, if rule.is_cross() { 0.0 } else { gap });
        Some(Fit { piece, nurbs, error })
    }

    /// The piece that is straight in the parameters. It needs no derivatives, so it can end at a pole or a pinch point.
    pub fn straight(&self, from: &Node, to: &Node) -> Fit {
        let line = |[a, b]: [DVec4; 2]| std::array::from_fn(|k| a.lerp(b, k as f64 / DEGREE as f64));
        let own = |node: &Node| flat([0, 1].map(|side| self.sheets[side].to_own(node.at[side], [0.0; 2]).0));
        let step = from.point.distance(to.point).max(self.noise);
        let mut piece = self.piece([from.point; DEGREE + 1], line([own(from), own(to)]), step, [from, to]);
        let [b, c] = [1.0 / 3.0, 2.0 / 3.0].map(|t| {
            let at = piece.cursors(self, t);
            (self.sheets[0].point(at[0]) + self.sheets[1].point(at[1])) * 0.5 - from.point
        });
        let d = to.point - from.point;
        let inner = [b * 3.0 - c * 1.5 + d / 3.0, c * 3.0 - b * 1.5 - d * (5.0 / 6.0)];
        piece.space = from_cubic([from.point, from.point + inner[0], from.point + inner[1], to.point]);
        let error = self.contact_error(&piece, self.limit());
        piece.spare = self.spare(error, self.limit());
        Fit { piece, nurbs: line([from, to].map(|node| flat(node.at.map(|cursor| cursor.at)))), error }
    }

    /// What is left of three quarters of the tolerance after a piece's error and its half of the gap.
    fn spare(&self, error: f64, gap: f64) -> f64 {
        (0.75 - 0.55 * error) * self.tolerance - 0.5 * gap
    }

    fn piece(&self, space: Net<DVec3>, own: Net<DVec4>, step: f64, [from, to]: [&Node; 2]) -> Piece {
        let spans = from.at.map(|cursor| cursor.span.map(|k| k as u32));
        Piece {
            space,
            own,
            step,
            scales: flat(from.scales).min(flat(to.scales)),
            width: from.width.max(to.width),
            spare: 0.0,
            spans,
        }
    }

    /// The error of a piece of a crossing curve: half the tolerance is allowed. At a shallow angle a piece could stay
    /// that near both surfaces and still be far from the curve, so its sideways error is held to ten tolerances too.
    fn crossing_error(&self, piece: &Piece, sine: f64) -> f64 {
        let at_top = |t: f64| {
            let (at, point) = (piece.cursors(self, t), value(&piece.space, t));
            let [a, b] = [0, 1].map(|side| self.sheets[side].point(at[side]));
            let error = a.distance_squared(point).max(b.distance_squared(point)).sqrt() / (0.5 * self.tolerance);
            if sine > 0.05 {
                return error;
            }
            let height = self.sheets[0].frame(at[0]).normal.dot(a - b).abs();
            error.max(height / (10.0 * self.tolerance * sine + 16.0 * self.noise))
        };
        worst(TOPS.map(at_top))
    }

    /// The error of a piece that runs midway between sheets that are up to `gap` apart at its nodes.
    fn contact_error(&self, piece: &Piece, gap: f64) -> f64 {
        let room = (1.35 * self.tolerance - gap).min(0.4 * self.tolerance);
        worst(TOPS.map(|t| {
            let at = piece.cursors(self, t);
            let [a, b] = [0, 1].map(|side| self.sheets[side].point(at[side]));
            let allowed =
                (0.9 * self.tolerance - 0.5 * a.distance(b)).clamp(0.2 * self.tolerance, 0.4 * self.tolerance);
            (((a + b) * 0.5).distance(value(&piece.space, t)) / allowed).max((a.distance(b) - gap) / room)
        }))
    }
}

/// The greatest of some errors; infinite if one is not a number.
fn worst(errors: [f64; 3]) -> f64 {
    if errors.iter().any(|error| error.is_nan()) { f64::INFINITY } else { errors.into_iter().fold(0.0, f64::max) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hermite_reproduces_a_polynomial_of_degree_seven() {
        let f = |t: f64| 2.0 - t + 4.0 * t.powi(3) - 3.0 * t.powi(7);
        let net = hermite(NODES.map(|t| [f(t), -1.0 + 12.0 * t * t - 21.0 * t.powi(6)]));
        for t in TOPS {
            assert!((value(&net, t) - f(t)).abs() < 1e-13);
        }
    }
}
