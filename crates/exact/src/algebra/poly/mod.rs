//! Sparse polynomials over the rationals.
//!
//! Variables are numbered; whoever holds a polynomial holds their names. Invariant: the terms are integers over one
//! positive denominator, in lowest terms, none zero, sorted from the leading one down in graded lexicographic order.

mod arithmetic;
mod monomial;

use std::collections::BTreeMap;

pub use monomial::{MAX_VARIABLES, Monomial};

use super::number::{self, Integer, Rational};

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

    /// The numerators over a new positive denominator, in lowest terms.
    fn over(mut self, denominator: Integer) -> Self {
        if denominator.is_one() {
            self.denominator = denominator;
            return self;
        }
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

    /// Whether this is the constant 1.
    pub fn is_one(&self) -> bool {
        matches!(&self.terms[..], [(Monomial::ONE, c)] if c.is_one()) && self.denominator.is_one()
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

    /// The result of putting a polynomial for one variable.
    pub fn with(&self, variable: usize, value: &Self) -> Self {
        self.coefficients_in(variable).iter().rev().fold(Self::ZERO, |sum, part| &(&sum * value) + part)
    }

    /// The variables that occur, in order.
    pub fn variables(&self) -> Vec<usize> {
        let degrees = self.degrees();
        (0..MAX_VARIABLES).filter(|&v| degrees[v] > 0).collect()
    }

    /// One more than the last variable that occurs; 0 for a constant.
    pub fn arity(&self) -> usize {
        self.degrees().iter().rposition(|&degree| degree > 0).map_or(0, |v| v + 1)
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> [usize; MAX_VARIABLES] {
        Monomial::highest(self.terms.iter().map(|term| term.0))
    }

    /// The lowest total degree of a term; 0 for the zero polynomial.
    pub fn least_degree(&self) -> usize {
        self.terms.last().map_or(0, |term| term.0.degree())
    }

    /// Whether all the terms have one total degree.
    pub fn is_homogeneous(&self) -> bool {
        self.least_degree() == self.total_degree()
    }

    /// The terms brought up to one total degree by a variable that does not occur.
    pub fn homogenized(&self, variable: usize, degree: usize) -> Self {
        self.map_monomials(|m| Some(m.with(variable, degree - m.degree())))
    }

    /// The product with a monomial.
    pub fn shifted(&self, by: Monomial) -> Self {
        let terms = self.terms.iter().map(|(m, c)| (m.times(by), c.clone())).collect();
        Self { terms, denominator: self.denominator.clone() }
    }

    /// The coefficients of the monomials in some variables: polynomials in the others.
    pub fn collected(&self, variables: &[usize]) -> BTreeMap<Monomial, Self> {
        let mut parts: BTreeMap<Monomial, Self> = BTreeMap::new();
        for (m, c) in &self.terms {
            let key = m.part(variables);
            parts.entry(key).or_default().terms.push((m.over(key).unwrap_or_default(), c.clone()));
        }
        parts.into_iter().map(|(key, part)| (key, part.over(self.denominator.clone()))).collect()
    }

    /// The numerators of a polynomial in one variable, from the constant one up; none for zero.
    pub fn dense(&self) -> Vec<Integer> {
        let mut dense = vec![Integer::ZERO; if self.is_zero() { 0 } else { self.total_degree() + 1 }];
        self.terms.iter().for_each(|(m, c)| dense[m.degree()] = c.clone());
        dense
    }

    /// The polynomial in one variable with these coefficients, from the constant one up.
    pub fn from_dense(variable: usize, coefficients: Vec<Integer>) -> Self {
        Self::from_integers(coefficients.into_iter().enumerate().map(|(e, c)| (Monomial::power(variable, e), c)))
    }

    /// The linear form in the first variables with these coefficients.
    pub fn linear(coefficients: impl IntoIterator<Item = Integer>) -> Self {
        Self::from_integers(coefficients.into_iter().enumerate().map(|(v, c)| (Monomial::power(v, 1), c)))
    }

    /// The least common denominator of several polynomials.
    pub fn common_denominator<'a>(all: impl IntoIterator<Item = &'a Self>) -> Integer {
        all.into_iter().filter(|f| !f.denominator.is_one()).fold(Integer::ONE, |d, f| number::lcm(&d, &f.denominator))
    }

    /// Scales several polynomials by one positive number, to integer coefficients without a common divisor.
    pub fn make_coprime(all: &mut [Self]) {
        let content = number::content(all.iter().flat_map(|f| f.terms.iter().map(|term| &term.1)));
        let denominator = Self::common_denominator(&*all);
        if !(content.is_zero() || content.is_one() && denominator.is_one()) {
            let scale = number::ratio(denominator, content);
            all.iter_mut().for_each(|f| *f = f.scaled(&scale));
        }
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
}
