//! Interval arithmetic in fixed point, as a centre and a radius.

use std::ops::{Add, Mul, Sub};

use super::number::{self, Integer, Rational, abs};

/// The numbers within `radius` of `centre`, both in units of `2^-precision`. Operands have the same precision.
#[derive(Clone, Debug)]
pub struct Ball {
    /// The centre, in units.
    pub centre: Integer,
    /// The radius, in units.
    pub radius: Integer,
    /// The bits after the point.
    pub precision: usize,
}

impl Ball {
    /// An integer.
    pub fn integer(n: &Integer, precision: usize) -> Self {
        Self { centre: n << precision, radius: Integer::ZERO, precision }
    }

    /// A ball that holds the numbers from `low` to `high`.
    pub fn between(low: &Rational, high: &Rational, precision: usize) -> Self {
        let [low, high] = [low, high].map(|q| (q.numerator() << precision) / q.denominator());
        Self { centre: (&low + &high) >> 1, radius: ((high - low) >> 1) + 3, precision }
    }

    /// The centre.
    pub fn middle(&self) -> Rational {
        number::ratio(self.centre.clone(), Integer::ONE << self.precision)
    }

    /// The sign, if all the numbers share one and it is not zero.
    pub fn sign(&self) -> Option<i32> {
        (abs(&self.centre) > self.radius).then(|| number::sign(&self.centre))
    }

    /// Whether the radius is under `2^-bits` of the centre.
    pub fn is_accurate(&self, bits: usize) -> bool {
        abs(&self.centre) > &self.radius << bits
    }

    /// The quotient, unless the divisor may be zero.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        divisor.sign()?;
        let centre = (&self.centre << self.precision) / &divisor.centre;
        let spread = (&self.radius << self.precision) + (abs(&centre) + 1) * &divisor.radius;
        Some(Self { centre, radius: spread / (abs(&divisor.centre) - &divisor.radius) + 2, precision: self.precision })
    }

    /// The values here of a polynomial with integer coefficients, from the constant one up.
    pub fn value_of(&self, coefficients: &[Integer]) -> Self {
        crate::budget::check();
        let zero = Self::integer(&Integer::ZERO, self.precision);
        coefficients.iter().rev().fold(zero, |sum, c| &(&sum * self) + &Self::integer(c, self.precision))
    }

    /// The values here of a polynomial whose coefficients are balls.
    pub fn value_of_balls(&self, coefficients: &[Self]) -> Self {
        coefficients.iter().rev().fold(Self::integer(&Integer::ZERO, self.precision), |sum, c| &(&sum * self) + c)
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: Self) -> Ball {
        Ball { centre: &self.centre + &other.centre, radius: &self.radius + &other.radius, precision: self.precision }
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: Self) -> Ball {
        Ball { centre: &self.centre - &other.centre, radius: &self.radius + &other.radius, precision: self.precision }
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: Self) -> Ball {
        let spread = abs(&self.centre) * &other.radius + (abs(&other.centre) + &other.radius) * &self.radius;
        let centre = (&self.centre * &other.centre) >> self.precision;
        Ball { centre, radius: (spread >> self.precision) + 2, precision: self.precision }
    }
}
