//! Greatest common divisors and square-free parts of polynomials in any number of variables.
//!
//! The divisor is interpolated from divisors in one variable modulo primes (Brown 1971), and proved by dividing. An
//! unlucky prime or point shows itself by a degree that is too high. Square-free decomposition is Yun's (1976).

use super::number;
use super::random::Random;
use crate::modular::crt::Lift;
use crate::modular::field::Field;
use crate::modular::grid::Grid;
use crate::{Monomial, Poly, Rational};

/// The primitive greatest common divisor; zero only for two zeros.
pub fn gcd(a: &Poly, b: &Poly) -> Poly {
    gcd_modulo(a, b, Field::large())
}

/// The primitive greatest common divisor of any number of polynomials.
pub fn gcd_of<'a>(polynomials: impl IntoIterator<Item = &'a Poly>) -> Poly {
    let mut sorted: Vec<_> = polynomials.into_iter().filter(|f| !f.is_zero()).collect();
    sorted.sort_by_key(|f| f.total_degree());
    let step = |common: Poly, f: &Poly| {
        if common.is_zero() || !common.is_constant() && f.divide(&common).is_none() { gcd(&common, f) } else { common }
    };
    sorted.into_iter().fold(Poly::ZERO, step)
}

/// The greatest divisor that is free of one variable.
pub fn content_in(f: &Poly, variable: usize) -> Poly {
    gcd_of(&f.coefficients_in(variable))
}

/// The greatest common divisor, found with the given primes, which exceed the degrees.
pub fn gcd_modulo(a: &Poly, b: &Poly, primes: impl Iterator<Item = Field>) -> Poly {
    if a.is_zero() || b.is_zero() {
        return (a + b).primitive();
    }
    let Some(&main) = a.variables().iter().find(|&&v| b.degree(v) > 0) else { return Poly::one() };
    let (a, b) = (a.clone().primitive(), b.clone().primitive());
    if a.is_homogeneous() && b.is_homogeneous() {
        let order = |f: &Poly| f.numerators().iter().map(|term| term.0.exponent(main)).min().unwrap_or(0);
        let common = gcd_modulo(&a.at(main, &Rational::ONE), &b.at(main, &Rational::ONE), primes);
        return common.homogenized(main, common.total_degree() + order(&a).min(order(&b))).primitive();
    }
    let contents = [&a, &b].map(|f| content_in(f, main));
    let common = primitive_gcd(&a.exactly_over(&contents[0]), &b.exactly_over(&contents[1]), main, primes);
    (&common * &gcd(&contents[0], &contents[1])).primitive()
}

/// The exponents, in the variables other than `main`, that the divisor can have when its leading coefficient is `lead`.
fn divisor_grid([a, b]: [&Poly; 2], lead: &Poly, main: usize, random_point: &[u64]) -> Grid {
    let probes = [a, b].map(|f| Field::PROBE.image(f));
    let bound = |v: usize| {
        // A slice that keeps its degree bounds the divisor's degree in that variable.
        let [f, g] = probes.each_ref().map(|image| image.slice(v, random_point));
        let own = if f.len() > a.degree(v) { Field::PROBE.gcd(&f, &g).len() - 1 } else { a.degree(v) };
        (v, a.degree(v).min(b.degree(v)).min(own + lead.degree(v)))
    };
    let others: Vec<_> = (0..random_point.len()).filter(|&v| v != main).map(bound).filter(|pair| pair.1 > 0).collect();
    Grid::new(&others, a.total_degree().min(b.total_degree()))
}

/// The divisor of two integer polynomials that have no factor free of the variable `main`.
fn primitive_gcd(a: &Poly, b: &Poly, main: usize, primes: impl Iterator<Item = Field>) -> Poly {
    // The divisor, scaled to have this leading coefficient, has integer coefficients.
    let leads = [a, b].map(|f| f.coefficients_in(main).pop().unwrap_or_default());
    let whole = number::content(leads.iter().flat_map(|lead| lead.numerators().iter().map(|term| &term.1)));
    let lead = gcd(&leads[0], &leads[1]).scaled(&whole.into());
    // `least` is the least length of a slice of the divisor so far. Any longer one is unlucky.
    let (mut random, mut lift, mut least) = (Random::new(5), Lift::default(), usize::MAX);
    let (arity, lengths) = (a.arity().max(b.arity()), [a, b].map(|f| f.degree(main) + 1));
    let grid = divisor_grid([a, b], &lead, main, &random.residues(Field::PROBE, arity));
    'primes: for field in primes {
        let (images, scale) = ([a, b].map(|f| field.image(f)), field.image(&lead));
        let (start, mut slices, mut planes) = (random.residues(field, arity), Vec::new(), images.clone());
        for &exponents in &grid.points {
            let point = Grid::point(field, &start, exponents);
            // The first variable is fixed once for all the points that share its value.
            if let [first, _, ..] = grid.variables[..]
                && exponents.degree() == exponents.exponent(first)
            {
                planes = images.each_ref().map(|image| image.fixed(first, point[first]));
            }
            let [f, g] = planes.each_ref().map(|image| image.slice(main, &point));
            let common = field.gcd(&f, &g);
            if [f.len(), g.len()] != lengths || common.len() > least {
                continue 'primes;
            } else if common.len() == 1 {
                return Poly::one();
            } else if common.len() < least {
                (least, lift) = (common.len(), Lift::default());
                if !slices.is_empty() {
                    continue 'primes;
                }
            }
            slices.push(field.scaled(&common, scale.at(&point)));
        }
        if lift.push(field, &interpolate_slices(field, &grid, &start, &slices)) {
            let guess = from_slices(&grid, main, lift.values.clone());
            let guess = guess.exactly_over(&content_in(&guess, main)).primitive();
            if a.divide(&guess).is_some() && b.divide(&guess).is_some() {
                return guess;
            }
        }
    }
    unreachable!("the primes outlast any polynomial")
}

/// The coefficients of a polynomial whose slices in one variable, all of one degree, are known at a grid's points.
pub(crate) fn interpolate_slices(field: Field, grid: &Grid, start: &[u64], slices: &[Vec<u64>]) -> Vec<u64> {
    let coefficient = |e: usize| {
        let mut values: Vec<u64> = slices.iter().map(|slice| slice[e]).collect();
        grid.interpolate(field, start, &mut values);
        values
    };
    (0..slices[0].len()).flat_map(coefficient).collect()
}

/// The polynomial whose coefficients lie as [`interpolate_slices`] gives them.
pub(crate) fn from_slices(grid: &Grid, main: usize, coefficients: Vec<crate::Integer>) -> Poly {
    let monomials = (0..).flat_map(|e| grid.points.iter().map(move |m| m.times(Monomial::power(main, e))));
    Poly::from_integers(monomials.zip(coefficients))
}

/// Coprime square-free polynomials, with the powers at which they multiply to `f` up to a constant.
pub fn squarefree_decomposition(f: &Poly) -> Vec<(Poly, usize)> {
    let Some(&main) = f.variables().first() else { return Vec::new() };
    let content = content_in(f, main);
    let mut parts = squarefree_decomposition(&content);
    let mut rest = f.exactly_over(&content);
    let mut slope = rest.derivative(main);
    for multiplicity in 0.. {
        let part = gcd(&rest, &slope);
        rest = rest.exactly_over(&part);
        slope = &slope.exactly_over(&part) - &rest.derivative(main);
        if multiplicity > 0 && !part.is_constant() {
            parts.push((part, multiplicity));
        }
        if rest.is_constant() {
            break;
        }
    }
    parts
}

/// The primitive product of the distinct factors; zero for zero.
pub fn squarefree(f: &Poly) -> Poly {
    if f.is_zero() { Poly::ZERO } else { squarefree_decomposition(f).into_iter().map(|part| part.0).product() }
}
