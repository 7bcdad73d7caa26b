//! One polynomial piece of a curve: in space, and in the parameters of both shapes.

use std::ops::{Add, Mul};

use secant_geometry::{Bounds, DVec3, DVec4};

use crate::pair::{Cursors, Pair};

/// The degree of every piece.
pub const DEGREE: usize = 7;

/// The points of a piece's Bézier curves.
pub type Net<T> = [T; DEGREE + 1];

/// What a Bézier curve can be made of.
pub trait Value: Copy + Add<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Value for T {}

/// A Bézier curve at `t`.
#[inline]
pub fn value<T: Value>(net: &Net<T>, t: f64) -> T {
    const BINOMIALS: Net<f64> = [1.0, 7.0, 21.0, 35.0, 35.0, 21.0, 7.0, 1.0];
    let (mut sum, mut power) = (net[0], 1.0);
    for k in 1..=DEGREE {
        power *= t;
        sum = sum * (1.0 - t) + net[k] * (power * BINOMIALS[k]);
    }
    sum
}

/// The derivative of a Bézier curve at `t`.
#[inline]
pub fn derivative<T: Value>(net: &Net<T>, t: f64) -> T {
    const BINOMIALS: [f64; DEGREE] = [7.0, 42.0, 105.0, 140.0, 105.0, 42.0, 7.0];
    let (mut sum, mut power) = ((net[1] + net[0] * -1.0) * BINOMIALS[0], 1.0);
    for k in 1..DEGREE {
        power *= t;
        sum = sum * (1.0 - t) + (net[k + 1] + net[k] * -1.0) * (power * BINOMIALS[k]);
    }
    sum
}

/// The parts of a Bézier curve before and after `t`.
pub fn split<T: Value>(net: &Net<T>, t: f64) -> [Net<T>; 2] {
    let (mut before, mut after) = (*net, *net);
    for (level, point) in before.iter_mut().enumerate().skip(1) {
        for k in 0..=DEGREE - level {
            after[k] = after[k] * (1.0 - t) + after[k + 1] * t;
        }
        *point = after[0];
    }
    [before, after]
}

/// A cubic Bézier curve, raised to the degree of a piece.
pub fn from_cubic<T: Value>(cubic: [T; 4]) -> Net<T> {
    let mut net: Net<T> = std::array::from_fn(|k| cubic[k.min(3)]);
    for degree in 4..=DEGREE {
        for k in (1..degree).rev() {
            let share = k as f64 / degree as f64;
            net[k] = net[k - 1] * share + net[k] * (1.0 - share);
        }
    }
    net
}

/// A piece of a curve, over `0..1`.
#[derive(Clone, Debug)]
pub struct Piece {
    pub space: Net<DVec3>,
    /// The own parameters of the first shape, then those of the second.
    pub own: Net<DVec4>,
    /// Its share of the spline's parameter, which is close to its length.
    pub step: f64,
    /// For each own parameter, a change that moves the point by no more than a unit length.
    pub scales: DVec4,
    /// Half the width of the band that it stands for.
    pub width: f64,
    /// How much further it may be moved and stay within the tolerance.
    pub spare: f64,
    pub spans: [[u32; 2]; 2],
}

impl Piece {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.space)
    }

    pub fn point(&self, t: f64) -> DVec3 {
        value(&self.space, t)
    }

    /// The unit direction of travel at `t`.
    pub fn tangent(&self, t: f64) -> DVec3 {
        derivative(&self.space, t.clamp(1e-6, 1.0 - 1e-6)).normalize_or_zero()
    }

    /// The cursors at `t`.
    #[inline]
    pub fn cursors(&self, pair: &Pair, t: f64) -> Cursors {
        let own = value(&self.own, t);
        let cursor = |side: usize, own: [f64; 2]| {
            let (sheet, [i, j]) = (&pair.sheets[side], self.spans[side]);
            sheet.clamped(sheet.at_own([i as usize, j as usize], own))
        };
        [cursor(0, [own.x, own.y]), cursor(1, [own.z, own.w])]
    }

    /// The parameter nearest to a point, and the distance there.
    pub fn nearest(&self, point: DVec3) -> (f64, f64) {
        let chord = self.space[DEGREE] - self.space[0];
        let mut t = ((point - self.space[0]).dot(chord) / chord.length_squared().max(1e-300)).clamp(0.0, 1.0);
        for _ in 0..8 {
            let slope = derivative(&self.space, t);
            let next = (t + (point - self.point(t)).dot(slope) / slope.length_squared().max(1e-300)).clamp(0.0, 1.0);
            if (next - std::mem::replace(&mut t, next)).abs() < 1e-7 {
                break;
            }
        }
        (t, self.point(t).distance(point))
    }

    /// The arc length, by four-point Gauss quadrature: the speed is all but constant.
    pub fn length(&self) -> f64 {
        const RULE: [(f64, f64); 2] = [
            (0.069_431_844_202_973_71, 0.173_927_422_568_726_92),
            (0.330_009_478_207_571_87, 0.326_072_577_431_273_05),
        ];
        let speed = |t: f64| derivative(&self.space, t).length();
        RULE.iter().map(|&(t, weight)| weight * (speed(t) + speed(1.0 - t))).sum()
    }

    pub fn split(&self, t: f64) -> [Self; 2] {
        let (space, own) = (split(&self.space, t), split(&self.own, t));
        [(0, t), (1, 1.0 - t)].map(|(k, share)| Self { space: space[k], own: own[k], step: self.step * share, ..*self })
    }

    /// A box around a chain of pieces.
    pub fn bounds_of(pieces: &[Self]) -> Bounds {
        pieces.iter().fold(Bounds::EMPTY, |all, piece| all.union(piece.bounds()))
    }

    /// Reverses a chain of pieces.
    pub fn reverse(pieces: &mut [Self]) {
        pieces.reverse();
        for piece in pieces {
            piece.space.reverse();
            piece.own.reverse();
        }
    }

    /// Lengthens a chain at its start (0) or its end (1) by a chain that leads away from there.
    pub fn extend(pieces: &mut Vec<Self>, end: usize, mut way: Vec<Self>) {
        if end == 0 {
            Self::reverse(&mut way);
        }
        pieces.splice(end * pieces.len()..end * pieces.len(), way);
    }

    /// The piece of a chain nearest to a point, the parameter there and the distance, if that is under `reach`.
    pub fn nearest_of(pieces: &[Self], point: DVec3, mut reach: f64) -> Option<(usize, f64, f64)> {
        let mut best = None;
        for (k, piece) in pieces.iter().enumerate() {
            if piece.space[0].distance(point) <= reach + 1.5 * piece.step {
                let (t, distance) = piece.nearest(point);
                if distance <= reach {
                    (best, reach) = (Some((k, t, distance)), distance);
                }
            }
        }
        best
    }

    /// The piece of a chain and its parameter, at a share of the chain's length.
    pub fn locate(pieces: &[Self], share: f64) -> (usize, f64) {
        let mut left = share * pieces.iter().map(|piece| piece.step).sum::<f64>();
        for (k, piece) in pieces.iter().enumerate() {
            if left <= piece.step {
                return (k, left / piece.step);
            }
            left -= piece.step;
        }
        (pieces.len() - 1, 1.0)
    }

    /// Cuts a chain at parameter `t` of piece `k`, and returns what comes after. No sliver is left on either side.
    pub fn cut(pieces: &mut Vec<Self>, k: usize, t: f64, sliver: f64) -> Vec<Self> {
        if t * pieces[k].step <= sliver {
            return pieces.split_off(k);
        }
        if (1.0 - t) * pieces[k].step <= sliver {
            return pieces.split_off(k + 1);
        }
        let mut rest = pieces.split_off(k);
        let [before, after] = rest[0].split(t);
        pieces.push(before);
        rest[0] = after;
        rest
    }
}
