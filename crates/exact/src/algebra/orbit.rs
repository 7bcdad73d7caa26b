//! Points with algebraic coordinates, as a rational univariate representation (Rouillier 1999).
//!
//! Coordinates are quotients by the derivative of the minimal polynomial. Their coefficients are then about as small
//! as its own, where those of plain polynomials in the root would be longer by a factor of the degree.

use super::matrix::Matrix;
use super::roots::{Real, Root, real_roots};
use crate::modular::count::point_on;
use crate::modular::crt::Lift;
use crate::modular::field::Field;
use crate::modular::univariate::trimmed;
use crate::{Integer, Poly, Rational};

/// A point together with its conjugates. The description depends only on the points. Polynomials are in variable 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orbit {
    /// An irreducible polynomial, with one root for each point.
    pub minimal: Poly,
    /// The coordinates times [`Self::denominator`], as polynomials in that root.
    pub numerators: Vec<Poly>,
}

/// Modulo a prime: the monic minimal polynomial of `x + weight y + weight^2 z + ...`, and then the numerators, each
/// padded to its length. `None` if that sum does not tell the points apart.
fn describe(field: Field, modulus: &Poly, numerators: &[Poly], denominator: &Poly, weight: u64) -> Option<Vec<u64>> {
    let image = |f: &Poly| field.image(f).slice(0, &[0]);
    let (n, modulus) = (modulus.total_degree(), image(modulus));
    let inverse = field.inverse_modulo(&image(denominator), &modulus);
    let coordinates: Vec<_> = numerators.iter().map(|f| field.product_modulo(&image(f), &inverse, &modulus)).collect();
    let sum =
        coordinates.iter().rev().fold(Vec::new(), |sum, c| field.difference(c, &field.scaled(&sum, field.neg(weight))));
    let powers = std::iter::successors(Some(vec![1]), |power| Some(field.product_modulo(power, &sum, &modulus)));
    let columns: Vec<_> = powers.take(n + 1).chain(coordinates).collect();
    let mut system = Matrix::from_fn(n, columns.len(), |i, j| columns[j].get(i).copied().unwrap_or(0));
    let pivots = Some(field.echelon(&mut system).pivots).filter(|pivots| pivots.iter().all(|&j| j < n))?;
    let relation = |j: usize| trimmed(field.null_vector(&system, &pivots, j)[..=pivots.len()].to_vec());
    let minimal = relation(pivots.len());
    let slope = field.scaled(&field.derivative(&minimal), field.neg(1));
    let mut all = minimal.clone();
    for (k, j) in (n + 1..columns.len()).enumerate() {
        all.extend(field.product_modulo(&relation(j), &slope, &minimal));
        all.resize((k + 2) * minimal.len(), 0);
    }
    Some(all)
}

impl Orbit {
    /// The points `numerators / denominator` at the roots of an irreducible polynomial, each point once.
    pub fn new(modulus: &Poly, numerators: &[Poly], denominator: &Poly) -> Self {
        let describe = |field, weight| describe(field, modulus, numerators, denominator, weight);
        let first = (0..).find_map(|weight| Some((weight, describe(Field::PROBE, weight)?.len())));
        let (weight, count) = first.expect("all but finitely many weights tell the points apart");
        let (length, mut lift) = (count / (numerators.len() + 1), Lift::default());
        let attempt =
            |field| lift.confirm(field, &describe(field, weight).filter(|all| all.len() == count)?, length - 1);
        let all: Vec<Integer> = Field::large().find_map(attempt).expect("the primes outlast any polynomial");
        let mut parts = all.chunks(length).map(|part| Poly::from_dense(0, part.to_vec()));
        Self { minimal: parts.next().unwrap_or_default(), numerators: parts.collect() }
    }

    /// The derivative of the minimal polynomial.
    pub fn denominator(&self) -> Poly {
        self.minimal.derivative(0)
    }

    /// The number of points, complex ones included.
    pub fn size(&self) -> usize {
        self.minimal.total_degree()
    }

    /// The point, if it is rational.
    pub fn rational(&self) -> Option<Vec<Rational>> {
        (self.size() == 1).then(|| self.numerators.iter().map(|f| f.leading() / self.minimal.leading()).collect())
    }

    /// Whether a polynomial vanishes at the points: exactly at a rational one, and otherwise modulo a large prime.
    pub fn lies_on(&self, f: &Poly) -> bool {
        if let Some(point) = self.rational() {
            return f.evaluate(&point).is_zero();
        }
        let (field, root) = point_on(&self.minimal);
        let at = |f: &Poly| field.image(f).at(&root);
        let scale = field.inverse(at(&self.denominator()));
        field.image(f).at(&self.numerators.iter().map(|f| field.mul(at(f), scale)).collect::<Vec<_>>()) == 0
    }

    /// The real points.
    pub fn real_points(&self) -> Vec<Vec<Real>> {
        let point = |mut root: Root| self.numerators.iter().map(|f| root.quotient(f, &self.denominator())).collect();
        real_roots(&self.minimal).into_iter().map(point).collect()
    }
}
