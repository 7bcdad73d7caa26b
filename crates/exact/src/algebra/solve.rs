//! Algebraic points, and the common zeros of polynomials in two variables.
//!
//! After a shear that gives the zeros distinct abscissas, those are roots of a resultant, and the first subresultant
//! that does not vanish at one gives the ordinate (González-Vega and El Kahoui 1996).

use super::factor::factors;
use super::gcd::{gcd, gcd_of};
use super::null_space::relations;
use super::random::Random;
use super::resultant::{resultant, subresultant};
use super::roots::{Real, real_roots};
use crate::{Poly, Rational};

/// The inverse of `f` modulo a coprime polynomial, both in `variable` alone.
pub fn inverse_modulo(f: &Poly, modulus: &Poly, variable: usize) -> Poly {
    quotient_modulo(&Poly::one(), f, modulus, variable)
}

/// `f / g` modulo a polynomial that is coprime to `g`, all in `variable` alone.
pub fn quotient_modulo(f: &Poly, g: &Poly, modulus: &Poly, variable: usize) -> Poly {
    let next = |g: &Poly| Some((g * &Poly::variable(variable)).remainder(modulus, variable));
    let multiples = std::iter::successors(Some(g.remainder(modulus, variable)), next).take(modulus.degree(variable));
    combination(&multiples.collect::<Vec<_>>(), &f.remainder(modulus, variable), variable).unwrap_or_default()
}

/// The weights that give `target` from independent polynomials, as the coefficients of a polynomial.
fn combination(basis: &[Poly], target: &Poly, variable: usize) -> Option<Poly> {
    let mut weights = relations(&[basis, std::slice::from_ref(target)].concat()).pop()?;
    let last = weights.pop().filter(|last| !last.is_zero())?;
    Some(Poly::from_dense(variable, weights).scaled(&(Rational::NEG_ONE / Rational::from(last))))
}

/// A point with algebraic coordinates, together with its conjugates. All polynomials are in variable 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orbit {
    /// An irreducible polynomial, with one root for each point.
    pub minimal: Poly,
    /// The coordinates, as polynomials in that root of lower degree.
    pub coordinates: Vec<Poly>,
}

impl Orbit {
    /// The number of points, complex ones included.
    pub fn size(&self) -> usize {
        self.minimal.total_degree()
    }

    /// The value of a polynomial at the points.
    pub fn value(&self, f: &Poly) -> Poly {
        fn horner(f: &Poly, coordinates: &[Poly], minimal: &Poly) -> Poly {
            let Some((last, others)) = coordinates.split_last() else { return f.clone() };
            let step = |sum: Poly, part: &Poly| (&(&sum * last) + &horner(part, others, minimal)).remainder(minimal, 0);
            f.coefficients_in(others.len()).iter().rev().fold(Poly::ZERO, step)
        }
        horner(f, &self.coordinates, &self.minimal)
    }

    /// The real points.
    pub fn real_points(&self) -> Vec<Vec<Real>> {
        let point =
            |mut root: super::roots::Root| self.coordinates.iter().map(|c| root.quotient(c, &Poly::one())).collect();
        real_roots(&self.minimal).into_iter().map(point).collect()
    }

    /// The same points, each once, described in a way that depends only on them.
    pub fn canonical(&self) -> Self {
        let attempt = |weight: i32| {
            let separating = self.coordinates.iter().rev().fold(Poly::ZERO, |sum, c| &sum.scaled(&weight.into()) + c);
            let next = |power: &Poly| Some((power * &separating).remainder(&self.minimal, 0));
            let powers: Vec<_> = std::iter::successors(Some(Poly::one()), next).take(self.size() + 1).collect();
            let minimal = Poly::from_dense(0, relations(&powers).swap_remove(0));
            let coordinates = self.coordinates.iter().map(|c| combination(&powers[..minimal.total_degree()], c, 0));
            Some(Self { coordinates: coordinates.collect::<Option<_>>()?, minimal })
        };
        (0..).find_map(attempt).unwrap_or_else(|| self.clone())
    }
}

/// The common zeros of polynomials in the variables 0 and 1: their common divisor, and the zeros of the quotients.
pub fn common_zeros(polynomials: &[Poly]) -> (Poly, Vec<Orbit>) {
    let curve = gcd_of(polynomials);
    let rest: Vec<_> = polynomials.iter().filter(|f| !f.is_zero()).map(|f| f.exactly_over(&curve)).collect();
    if rest.is_empty() || rest.iter().any(Poly::is_constant) {
        return (curve, Vec::new());
    }
    let mut random = Random::new(8);
    (curve, (1..).find_map(|size| finite_zeros(&rest, size, &mut random)).unwrap_or_default())
}

/// The common zeros of coprime polynomials, unless the random choices, of magnitude `size`, are special.
fn finite_zeros(polynomials: &[Poly], size: u64, random: &mut Random) -> Option<Vec<Orbit>> {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let slope = Rational::from(random.integer(2 * size));
    let mut mix = || polynomials.iter().map(|f| f.scaled(&random.integer(50 * size).into())).sum::<Poly>();
    let [f, g, h] = [(); 3].map(|()| mix().with(0, &(&x + &y.scaled(&slope))));
    let degree = f.total_degree();
    if degree == 0 || [&f, &g].iter().any(|f| f.degree(1) != degree || f.total_degree() != degree) {
        return None;
    }
    let abscissas = gcd(&resultant(&f, &g, 1), &resultant(&f, &h, 1));
    if abscissas.is_zero() || h.is_zero() {
        return None;
    }
    let mut orbits = Vec::new();
    for (minimal, _) in factors(&abscissas) {
        let coefficient = |index, power| subresultant([&f, &g], [degree; 2], 1, index, power).remainder(&minimal, 0);
        let index = (1..degree).find(|&index| !coefficient(index, index).is_zero());
        let divisor: Vec<Poly> = match index {
            Some(index) => (0..=index).map(|power| coefficient(index, power)).collect(),
            None => f.coefficients_in(1),
        };
        let k = divisor.len() - 1;
        let ordinate = quotient_modulo(&-&divisor[k - 1], &divisor[k].scaled(&k.into()), &minimal, 0);
        // The divisor must have that one root.
        let power = (&y - &ordinate).pow(k).coefficients_in(1);
        if divisor.iter().zip(&power).any(|(c, p)| !(c - &(p * &divisor[k])).remainder(&minimal, 0).is_zero()) {
            return None;
        }
        let coordinates = vec![(&x + &ordinate.scaled(&slope)).remainder(&minimal, 0), ordinate];
        let orbit = Orbit { minimal, coordinates };
        if polynomials.iter().all(|f| orbit.value(f).is_zero()) {
            orbits.push(orbit);
        }
    }
    Some(orbits)
}
