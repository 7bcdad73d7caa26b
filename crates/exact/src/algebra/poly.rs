//! Sparse polynomials over the rationals.
//!
//! Variables are numbered; whoever holds a polynomial holds their names. Invariant: the terms are integers over one
//! positive denominator, in lowest terms, none zero, sorted from the leading one down in graded lexicographic order.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use super::number::{self, Integer, Rational};

/// The most variables of a polynomial.
pub const MAX_VARIABLES: usize = 7;

/// A product of powers, ordered by total degree and then lexicographically.
///
/// The total degree and the exponents are packed in 16 bits each, so that comparing and multiplying are one operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(u128);

impl Monomial {
    /// The empty product.
    pub const ONE: Self = Self(0);

    fn shift(variable: usize) -> usize {
        16 * (MAX_VARIABLES - 1 - variable)
    }

    /// The monomial with these exponents of the first variables.
    pub fn new(exponents: &[usize]) -> Self {
        exponents.iter().enumerate().fold(Self::ONE, |m, (variable, &e)| m.times(Self::power(variable, e)))
    }

    /// A power of one variable.
    pub fn power(variable: usize, exponent: usize) -> Self {
        Self((exponent as u128) << Self::shift(variable) | (exponent as u128) << (16 * MAX_VARIABLES))
    }

    /// The exponent of one variable.
    pub fn exponent(self, variable: usize) -> usize {
        (self.0 >> Self::shift(variable)) as u16 as usize
    }

    /// The exponents of the first `N` variables.
    pub fn exponents<const N: usize>(self) -> [usize; N] {
        std::array::from_fn(|variable| self.exponent(variable))
    }

    /// The sum of the exponents.
    pub fn degree(self) -> usize {
        (self.0 >> (16 * MAX_VARIABLES)) as usize
    }

    /// The product.
    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// The quotient, if it is a monomial.
    pub fn over(self, other: Self) -> Option<Self> {
        (0..MAX_VARIABLES).all(|v| self.exponent(v) >= other.exponent(v)).then(|| Self(self.0 - other.0))
    }

    /// The same with another exponent of one variable.
    pub fn with(self, variable: usize, exponent: usize) -> Self {
        Self(self.0 - Self::power(variable, self.exponent(variable)).0).times(Self::power(variable, exponent))
    }
}

/// A polynomial with rational coefficients.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poly {
    terms: Vec<(Monomial, Integer)>,
    denominator: Integer,
}

impl Default for Poly {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Poly {
    /// The zero polynomial.
    pub const ZERO: Self = Self { terms: Vec::new(), denominator: Integer::ONE };

    /// The constant 1.
    pub fn one() -> Self {
        Self::monomial(Monomial::ONE)
    }

    /// A constant.
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::one().scaled(&value.into())
    }

    /// One of the variables.
    pub fn variable(index: usize) -> Self {
        Self::monomial(Monomial::power(index, 1))
    }

    /// A monomial with coefficient 1.
    pub fn monomial(monomial: Monomial) -> Self {
        Self { terms: vec![(monomial, Integer::ONE)], denominator: Integer::ONE }
    }

    /// The sum of integer terms, in any order.
    pub fn from_integers(terms: impl IntoIterator<Item = (Monomial, Integer)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, denominator: Integer::ONE }
    }

    /// The sum of rational terms, in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Rational)>) -> Self {
        let terms: Vec<_> = terms.into_iter().collect();
        let common = terms.iter().fold(Integer::ONE, |d, (_, q)| number::lcm(&d, &number::denominator(q)));
        Self::from_integers(terms.iter().map(|(m, q)| (*m, &common / q.denominator() * q.numerator()))).over(common)
    }

    /// The numerators over a new positive denominator, in lowest terms.
    fn over(mut self, denominator: Integer) -> Self {
        let common = number::content([&denominator].into_iter().chain(self.terms.iter().map(|term| &term.1)));
        if !common.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 /= &common);
        }
        self.denominator = denominator / common;
        self
    }

    /// The terms, leading one first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Monomial, Rational)> + '_ {
        self.terms.iter().map(|(m, c)| (*m, number::ratio(c.clone(), self.denominator.clone())))
    }

    /// The terms times [`Self::denominator`], leading one first.
    pub fn numerators(&self) -> &[(Monomial, Integer)] {
        &self.terms
    }

    /// The least common denominator of the coefficients.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: Monomial) -> Rational {
        let found = self.terms.binary_search_by(|term| monomial.cmp(&term.0));
        found.map_or(Rational::ZERO, |i| number::ratio(self.terms[i].1.clone(), self.denominator.clone()))
    }

    /// The leading coefficient, or 0.
    pub fn leading(&self) -> Rational {
        self.terms().next().map_or(Rational::ZERO, |term| term.1)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.total_degree() == 0
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn total_degree(&self) -> usize {
        self.terms.first().map_or(0, |term| term.0.degree())
    }

    /// The degree in one variable; 0 for the zero polynomial.
    pub fn degree(&self, variable: usize) -> usize {
        self.terms.iter().map(|term| term.0.exponent(variable)).max().unwrap_or(0)
    }

    /// The most bits in a numerator or the denominator.
    pub fn bits(&self) -> usize {
        self.terms.iter().map(|term| number::bits(&term.1)).fold(number::bits(&self.denominator), usize::max)
    }

    /// The product with a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::ZERO;
        }
        let terms = self.terms.iter().map(|(m, c)| (*m, c * factor.numerator())).collect();
        Self { terms, denominator: Integer::ONE }.over(&self.denominator * factor.denominator())
    }

    /// The multiple with coprime integer coefficients and a positive leading one.
    pub fn primitive(mut self) -> Self {
        let Some((_, leading)) = self.terms.first() else { return self };
        let common = number::content(self.terms.iter().map(|term| &term.1)) * number::sign(leading);
        if !common.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 /= &common);
        }
        self.denominator = Integer::ONE;
        self
    }

    /// A power.
    pub fn pow(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::one(), |power, _| &power * self)
    }

    /// The sum of the terms with each monomial replaced, or dropped where `map` gives none.
    pub fn map_monomials(&self, map: impl Fn(Monomial) -> Option<Monomial>) -> Self {
        Self::from_integers(self.terms.iter().filter_map(|(m, c)| Some((map(*m)?, c.clone()))))
            .over(self.denominator.clone())
    }

    /// The same with variable `i` renumbered `targets[i]`, and any later variable set to 1.
    pub fn renamed(&self, targets: &[usize]) -> Self {
        let rename = |m: Monomial| targets.iter().enumerate().map(move |(i, &to)| Monomial::power(to, m.exponent(i)));
        self.map_monomials(|m| Some(rename(m).fold(Monomial::ONE, Monomial::times)))
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let lowered = |(m, c): &(Monomial, Integer)| {
            let e = m.exponent(variable);
            (e > 0).then(|| (m.with(variable, e - 1), c * e))
        };
        Self::from_integers(self.terms.iter().filter_map(lowered)).over(self.denominator.clone())
    }

    /// The coefficients of the powers of one variable, from the constant one up.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        let mut parts = vec![Self::ZERO; self.degree(variable) + 1];
        for (m, c) in &self.terms {
            parts[m.exponent(variable)].terms.push((m.with(variable, 0), c.clone()));
        }
        parts.into_iter().map(|part| part.over(self.denominator.clone())).collect()
    }

    /// The result of putting `values[i]` for variable `i`, for the first variables all at once.
    pub fn compose(&self, values: &[Self]) -> Self {
        let Some((last, others)) = values.split_last() else { return self.clone() };
        let parts = self.coefficients_in(others.len());
        parts.iter().rev().fold(Self::ZERO, |sum, part| &(&sum * last) + &part.compose(others))
    }

    /// The result of putting a number for one variable.
    pub fn at(&self, variable: usize, value: &Rational) -> Self {
        let (degree, denominator) = (self.degree(variable), number::denominator(value));
        let powers: Vec<_> = (0..=degree).map(|e| value.numerator().pow(e) * denominator.pow(degree - e)).collect();
        Self::from_integers(self.terms.iter().map(|(m, c)| (m.with(variable, 0), c * &powers[m.exponent(variable)])))
            .over(&self.denominator * &powers[0])
    }

    /// The value at a point that has a coordinate for every variable that occurs.
    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        point.iter().enumerate().fold(self.clone(), |f, (variable, value)| f.at(variable, value)).leading()
    }

    /// The quotient by a nonzero polynomial, if it leaves no remainder.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        // By Gauss's lemma, the quotient of an integer polynomial by a primitive one has integer coefficients.
        let primitive = divisor.clone().primitive();
        let ((lead, leading), tail) = primitive.terms.split_first()?;
        let mut rest: BTreeMap<Monomial, Integer> = self.terms.iter().cloned().collect();
        let mut terms = Vec::new();
        while let Some((m, c)) = rest.pop_last() {
            if c.is_zero() {
                continue;
            }
            let (m, q) = (m.over(*lead)?, &c / leading);
            if &q * leading != c {
                return None;
            }
            for (n, d) in tail {
                *rest.entry(m.times(*n)).or_default() -= &q * d;
            }
            terms.push((m, q));
        }
        let scale = primitive.leading() / divisor.leading() / Rational::from(self.denominator.clone());
        Some(Self { terms, denominator: Integer::ONE }.scaled(&scale))
    }

    /// The polynomial in the notation of SymPy, Singular and Macaulay2: `3*s^2*t - 1/2`.
    pub fn format(&self, names: &[impl AsRef<str>]) -> String {
        let mut text = String::new();
        for (m, c) in self.terms() {
            let negative = c < Rational::ZERO;
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(negative)];
            let c = if negative { -c } else { c };
            let mut factors = if c.is_one() && m != Monomial::ONE { vec![] } else { vec![c.to_string()] };
            for (variable, name) in names.iter().enumerate() {
                match m.exponent(variable) {
                    0 => {}
                    1 => factors.push(name.as_ref().to_owned()),
                    e => factors.push(format!("{}^{e}", name.as_ref())),
                }
            }
            text += &factors.join("*");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn plus(&self, other: &Self, sign: i32) -> Self {
        let common = number::lcm(&self.denominator, &other.denominator);
        let (a, b) = (&common / &self.denominator, &common / &other.denominator * sign);
        let left = self.terms.iter().map(|(m, c)| (*m, c * &a));
        Self::from_integers(left.chain(other.terms.iter().map(|(m, c)| (*m, c * &b)))).over(common)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        self.plus(other, 1)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        self.plus(other, -1)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.scaled(&Rational::NEG_ONE)
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        let mut sums: BTreeMap<Monomial, Integer> = BTreeMap::new();
        for (m, c) in &self.terms {
            for (n, d) in &other.terms {
                *sums.entry(m.times(*n)).or_default() += c * d;
            }
        }
        Poly::from_integers(sums.into_iter().rev()).over(&self.denominator * &other.denominator)
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let parts: Vec<_> = parts.collect();
        let common = parts.iter().fold(Integer::ONE, |d, part| number::lcm(&d, &part.denominator));
        let terms = parts.into_iter().flat_map(|part| {
            let scale = &common / part.denominator;
            part.terms.into_iter().map(move |(m, c)| (m, c * &scale))
        });
        Self::from_integers(terms).over(common)
    }
}

impl std::iter::Product for Poly {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::one(), |product, factor| &product * &factor)
    }
}
