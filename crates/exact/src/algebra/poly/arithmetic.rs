//! Sums, products and quotients of polynomials.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use super::{MAX_VARIABLES, Monomial, Poly};
use crate::algebra::number::{Integer, Rational, bits};
use crate::budget;

/// Products are summed in an array if it has at most this many cells for each of them.
const SPARSEST: usize = 8;

/// Products of at most this many bits are summed in 128, which leaves room for 2^47 of them.
const SHORT_PRODUCT: usize = 80;

impl Poly {
    /// The sum of the products of two lists.
    pub fn dot<'a>(left: impl IntoIterator<Item = &'a Self>, right: impl IntoIterator<Item = &'a Self>) -> Self {
        let pairs: Vec<_> = left.into_iter().zip(right).filter(|(a, b)| !a.is_zero() && !b.is_zero()).collect();
        if pairs.iter().all(|(a, b)| a.denominator.is_one() && b.denominator.is_one()) {
            sum_of_products(&pairs)
        } else {
            pairs.into_iter().map(|(a, b)| a * b).sum()
        }
    }

    /// The quotient by a nonzero polynomial, if it leaves no remainder.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_constant() && !divisor.is_zero() {
            return Some(self.scaled(&(Rational::ONE / divisor.leading())));
        }
        // By Gauss's lemma, the quotient of an integer polynomial by a primitive one has integer coefficients.
        let primitive = divisor.clone().primitive();
        let ((lead, leading), tail) = primitive.terms.split_first()?;
        let mut rest: BTreeMap<Monomial, Integer> = self.terms.iter().cloned().collect();
        let (mut terms, size) = (Vec::new(), primitive.bits());
        while let Some((m, c)) = rest.pop_last() {
            if c.is_zero() {
                continue;
            }
            budget::spend(primitive.terms.len() * budget::term_product(bits(&c), size));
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

    /// The quotient by a known divisor.
    pub fn exactly_over(&self, divisor: &Self) -> Self {
        self.divide(divisor).expect("the divisor was found as a factor")
    }

    /// The remainder by a polynomial whose leading coefficient in one variable is a constant.
    pub fn remainder(&self, divisor: &Self, variable: usize) -> Self {
        let (degree, mut rest) = (divisor.degree(variable), self.clone());
        let scale = Rational::ONE / divisor.coefficient(Monomial::power(variable, degree));
        for e in (degree..=self.degree(variable)).rev() {
            budget::check();
            let top = rest.map_monomials(|m| (m.exponent(variable) == e).then(|| m.with(variable, e - degree)));
            rest = &rest - &(&top.scaled(&scale) * divisor);
        }
        rest
    }

    fn plus(&self, other: &Self, sign: i32) -> Self {
        budget::spend((self.terms.len() + other.terms.len()) * budget::term_product(0, 0));
        let common = Self::common_denominator([self, other]);
        let (a, b) = (&common / &self.denominator, &common / &other.denominator * sign);
        let (mut left, mut right) = (self.terms.iter().peekable(), other.terms.iter().peekable());
        let mut terms = Vec::with_capacity(self.terms.len().max(other.terms.len()));
        loop {
            let term = match left.peek().map(|term| term.0).cmp(&right.peek().map(|term| term.0)) {
                Ordering::Greater => left.next().map(|(m, c)| (*m, c * &a)),
                Ordering::Less => right.next().map(|(m, d)| (*m, d * &b)),
                Ordering::Equal => left.next().zip(right.next()).map(|((m, c), (_, d))| (*m, c * &a + d * &b)),
            };
            let Some(term) = term else { return Self { terms, denominator: Integer::ONE }.over(common) };
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
    }
}

/// The sum of the products of the numerators: in an array if they fill enough of one, and otherwise in a tree.
fn sum_of_products(pairs: &[(&Poly, &Poly)]) -> Poly {
    let work: usize = pairs.iter().map(|(a, b)| a.terms.len() * b.terms.len()).sum();
    let (mut sides, mut is_short, mut each) = ([1; MAX_VARIABLES], true, 0);
    for (a, b) in pairs {
        let (m, n) = (a.bits(), b.bits());
        is_short &= m.max(n) < 63 && m + n < SHORT_PRODUCT;
        each = each.max(budget::term_product(m, n));
        let (a, b) = (a.degrees(), b.degrees());
        (0..MAX_VARIABLES).for_each(|v| sides[v] = sides[v].max(a[v] + b[v] + 1));
    }
    if sides.iter().fold(1, |cells: usize, &side| cells.saturating_mul(side)) > SPARSEST * work {
        let mut sums: BTreeMap<Monomial, Integer> = BTreeMap::new();
        for (a, b) in pairs {
            for (m, c) in &a.terms {
                budget::spend(b.terms.len() * each);
                b.terms.iter().for_each(|(n, d)| *sums.entry(m.times(*n)).or_default() += c * d);
            }
        }
        Poly::from_integers(sums.into_iter().rev())
    } else if is_short {
        let add = |sum: &mut i128, c: &i64, d: &i64| *sum += i128::from(*c) * i128::from(*d);
        in_array(pairs, sides, each, |c| i64::try_from(c).unwrap_or_default(), add)
    } else {
        in_array(pairs, sides, each, |c| c, |sum: &mut Integer, c, d| *sum += *c * *d)
    }
}

/// The same in an array with these `sides`, of sums `S` of coefficients `T`. A product of two terms costs `each`.
fn in_array<'a, T, S: Clone + Default + PartialEq + Into<Integer>>(
    pairs: &[(&'a Poly, &'a Poly)],
    sides: [usize; MAX_VARIABLES],
    each: usize,
    convert: impl Fn(&'a Integer) -> T,
    add: impl Fn(&mut S, &T, &T),
) -> Poly {
    let used: Vec<_> = (0..MAX_VARIABLES).filter(|&v| sides[v] > 1).collect();
    let cell = |m: &Monomial| used.iter().fold(0, |cell, &v| cell * sides[v] + m.exponent(v));
    let (mut sums, mut right) = (vec![S::default(); sides.iter().product()], Vec::new());
    for (a, b) in pairs {
        right.clear();
        right.extend(b.terms.iter().map(|(n, d)| (cell(n), convert(d))));
        for (m, c) in &a.terms {
            budget::spend(right.len() * each);
            let (sums, c) = (&mut sums[cell(m)..], convert(c));
            right.iter().for_each(|(offset, d)| add(&mut sums[*offset], &c, d));
        }
    }
    let monomial = |cell: usize| {
        let step =
            |(m, rest): (Monomial, usize), &v: &usize| (m.times(Monomial::power(v, rest % sides[v])), rest / sides[v]);
        used.iter().rev().fold((Monomial::ONE, cell), step).0
    };
    let filled = sums.into_iter().enumerate().rev().filter(|(_, sum)| *sum != S::default());
    Poly::from_integers(filled.map(|(cell, sum)| (monomial(cell), sum.into())))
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

impl Neg for Poly {
    type Output = Self;
    fn neg(self) -> Self {
        Self { terms: self.terms.into_iter().map(|(m, c)| (m, -c)).collect(), ..self }
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        -self.clone()
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        sum_of_products(&[(self, other)]).over(&self.denominator * &other.denominator)
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let parts: Vec<_> = parts.collect();
        let common = Self::common_denominator(&parts);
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
