//! Quotients of polynomials.

use super::number::Rational;
use super::poly::Poly;

/// A quotient of polynomials whose denominator is primitive, so that it is 1 for a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotient {
    numerator: Poly,
    denominator: Poly,
}

impl Quotient {
    /// `numerator / denominator`, or `None` when the denominator is zero.
    pub fn new(numerator: Poly, denominator: Poly) -> Option<Self> {
        if denominator.is_zero() {
            return None;
        }
        if denominator.is_one() {
            return Some(Self { numerator, denominator });
        }
        if let Some(whole) = numerator.divide(&denominator) {
            return Some(whole.into());
        }
        let primitive = denominator.clone().primitive();
        Some(Self {
            numerator: numerator.scaled(&(primitive.leading() / denominator.leading())),
            denominator: primitive,
        })
    }

    /// The numerator.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Poly {
        &self.denominator
    }

    /// The polynomial, if this is one.
    pub fn to_poly(&self) -> Option<&Poly> {
        self.denominator.is_constant().then_some(&self.numerator)
    }

    /// The number, if this is one.
    pub fn to_number(&self) -> Option<Rational> {
        self.to_poly().filter(|f| f.is_constant()).map(Poly::leading)
    }
}

impl From<Poly> for Quotient {
    fn from(numerator: Poly) -> Self {
        Self { numerator, denominator: Poly::one() }
    }
}

/// A common multiple of two nonzero polynomials.
pub(crate) fn common_multiple(a: &Poly, b: &Poly) -> Poly {
    if a.divide(b).is_some() {
        a.clone()
    } else if b.divide(a).is_some() {
        b.clone()
    } else {
        a * b
    }
}
