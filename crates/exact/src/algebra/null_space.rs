//! Null spaces over the rationals: eliminate modulo primes, guess the fractions, and check them exactly.
//!
//! A prime can only lose pivots or move them right, so the best list of pivots so far tells which are unlucky.

use std::cmp::Reverse;

use super::matrix::Matrix;
use super::number;
use crate::modular::crt::Lift;
use crate::modular::field::Field;
use crate::modular::linear::free_columns;
use crate::{Integer, Poly, budget};

/// A basis of the null space, as coprime integers. Each vector ends in a positive entry in its own free column.
pub fn null_space(m: &Matrix<Integer>) -> Vec<Vec<Integer>> {
    null_vectors(m, Field::large(), |free| free)
}

/// The vectors of [`null_space`] for those of the free columns that `choose` keeps, found with the given primes.
pub fn null_vectors(
    m: &Matrix<Integer>,
    primes: impl Iterator<Item = Field>,
    choose: impl Fn(Vec<usize>) -> Vec<usize>,
) -> Vec<Vec<Integer>> {
    let (mut best, mut lift, n) = (None, Lift::default(), m.cols());
    for field in primes {
        let mut image = m.map(|entry| field.integer(entry));
        let pivots = field.echelon(&mut image).pivots;
        let free = choose(free_columns(&pivots, n));
        let residues: Vec<u64> = free.iter().flat_map(|&j| field.null_vector(&image, &pivots, j)).collect();
        let quality = Some((pivots.len(), Reverse(pivots)));
        if quality < best {
            continue;
        } else if quality > best {
            (best, lift) = (quality, Lift::default());
        }
        lift.push(field, &residues);
        let annihilated = |vector: &Vec<Integer>| {
            budget::check();
            (0..m.rows()).all(|i| m.row(i).iter().zip(vector).map(|(a, b)| a * b).sum::<Integer>().is_zero())
        };
        let guesses = || (0..free.len()).rev().map(|k| lift.fractions(k * n..(k + 1) * n)).collect::<Option<Vec<_>>>();
        if let Some(vectors) = lift.is_ripe().then(guesses).flatten().filter(|all| all.iter().all(annihilated)) {
            return vectors.into_iter().rev().map(coprime).collect();
        }
    }
    unreachable!("the primes outlast any matrix")
}

fn coprime(vector: Vec<Integer>) -> Vec<Integer> {
    let common = number::content(&vector);
    vector.into_iter().map(|entry| entry / &common).collect()
}

/// A matrix of constants with each row scaled to integers, which keeps the null space.
pub fn cleared(m: &Matrix) -> Matrix<Integer> {
    let scales: Vec<_> = (0..m.rows()).map(|i| Poly::common_denominator(m.row(i))).collect();
    let entry = |f: &Poly, i: usize| f.numerators().first().map(|term| &scales[i] / f.denominator() * &term.1);
    Matrix::from_fn(m.rows(), m.cols(), |i, j| entry(&m[(i, j)], i).unwrap_or_default())
}

/// A basis of the linear relations among polynomials.
pub fn relations(polynomials: &[Poly]) -> Vec<Vec<Integer>> {
    null_space(&coefficient_matrix(polynomials))
}

/// The coefficients over a common denominator: a column for each polynomial, a row for each monomial that occurs.
pub fn coefficient_matrix(polynomials: &[Poly]) -> Matrix<Integer> {
    let monomials = polynomials.iter().flat_map(|f| f.numerators().iter().map(|term| term.0));
    let monomials: Vec<_> = monomials.collect::<std::collections::BTreeSet<_>>().into_iter().collect();
    let (mut matrix, common) =
        (Matrix::zero(monomials.len(), polynomials.len()), Poly::common_denominator(polynomials));
    for (j, f) in polynomials.iter().enumerate() {
        let scale = &common / f.denominator();
        f.numerators().iter().for_each(|(m, c)| matrix[(monomials.partition_point(|n| n < m), j)] = c * &scale);
    }
    matrix
}
