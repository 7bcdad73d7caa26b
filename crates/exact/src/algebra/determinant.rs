//! Determinants of polynomial matrices, the common divisor of their minors, and substitution into a polynomial.
//!
//! Each is sampled modulo primes up to proved bounds: on degrees from rows and columns, and on coefficients from
//! Hadamard's inequality on the unit torus (Goldstein and Graham 1974).

use std::collections::BTreeMap;

use super::gcd::gcd;
use super::matrix::Matrix;
use super::number::{self, log2};
use super::poly::MAX_VARIABLES;
use super::random::Random;
use crate::modular::field::Field;
use crate::modular::grid::Grid;
use crate::modular::interpolate::{Determinant, PRIME_LIMIT, Substitution, coefficients};
use crate::{Integer, Monomial, Poly, Rational};

/// The magnitude of the random weights with which rows or columns are mixed.
const MIXING: u64 = 1 << 15;

/// The determinant of a square matrix.
pub fn determinant(m: &Matrix) -> Poly {
    determinant_modulo(m, usize::MAX, Field::below(PRIME_LIMIT))
}

/// The determinant, when theory says that its total degree is at most `degree`.
pub fn determinant_of_degree(m: &Matrix, degree: usize) -> Poly {
    determinant_modulo(m, degree, Field::below(PRIME_LIMIT))
}

/// The same, found with the given primes, which are below 2^25 and above the degree.
pub fn determinant_modulo(m: &Matrix, degree: usize, primes: impl Iterator<Item = Field>) -> Poly {
    let n = m.rows();
    if n < 2 {
        return m.entries().first().cloned().unwrap_or_else(Poly::one);
    }
    if m.entries().iter().any(|entry| !entry.denominator().is_one()) {
        let scales: Vec<Rational> = (0..n).map(|i| Poly::common_denominator(m.row(i)).into()).collect();
        let whole = Matrix::from_fn(n, n, |i, j| m[(i, j)].scaled(&scales[i]));
        return determinant_modulo(&whole, degree, primes)
            .scaled(&scales.iter().fold(Rational::ONE, |q, scale| q / scale));
    }
    let profile = m.profile();
    if profile.pivots.len() < n {
        return Poly::ZERO;
    }
    let (mut known, mut entries) = (BTreeMap::new(), Vec::new());
    let places = Matrix::from_fn(n, n, |i, j| {
        let entry = &m[(profile.rows[i], j)];
        *known.entry(entry).or_insert_with(|| {
            entries.push(entry);
            entries.len() - 1
        })
    });
    let bound = |degree: &dyn Fn(&Poly) -> isize| {
        let degrees: Vec<_> = entries.iter().map(|entry| (!entry.is_zero()).then(|| degree(entry))).collect();
        degree_bound(&places.map(|&place| degrees[place]))
    };
    let total = degree.min(bound(&|f| f.total_degree() as isize) as usize);
    let arity = entries.iter().map(|entry| entry.arity()).max().unwrap_or(0);
    let mut degrees: Vec<_> = (0..arity).map(|v| (v, bound(&|f| f.degree(v) as isize) as usize)).collect();
    let homogeneous = bound(&|f| -(f.least_degree() as isize)) == -(total as isize);
    degrees.retain(|pair| pair.1 > 0);
    let dropped = if homogeneous { degrees.pop() } else { None };
    let norms: Vec<f64> = entries.iter().map(|entry| log_norm(entry)).collect();
    let transposed = places.transposed();
    let hadamard = |places: &Matrix<usize>| -> f64 {
        (0..n).map(|i| 0.5 * log_sum(places.row(i).iter().map(|&place| 2.0 * norms[place]))).sum()
    };
    let bits = hadamard(&places).min(hadamard(&transposed));
    let (grid, kernel) = (Grid::new(&degrees, total), Determinant { symmetric: places == transposed, places });
    let values = coefficients(&entries, &kernel, &grid, bits, primes);
    let swaps: usize = (0..n).map(|i| profile.rows[..i].iter().filter(|&&row| row > profile.rows[i]).count()).sum();
    let monomial = |m: &Monomial| dropped.map_or(*m, |(v, _)| m.with(v, total - m.degree()));
    let signed = values.into_iter().map(|c| if swaps % 2 == 1 { -c } else { c });
    Poly::from_integers(grid.points.iter().map(monomial).zip(signed))
}

/// A bound on the sum of the degrees along any permutation, from potentials on the rows and the columns.
fn degree_bound(degrees: &Matrix<Option<isize>>) -> isize {
    let one_way = |m: &Matrix<Option<isize>>| -> isize {
        let rows: Vec<_> = (0..m.rows()).map(|i| m.row(i).iter().flatten().copied().max().unwrap_or(0)).collect();
        let column = |j| m.column(j).zip(&rows).filter_map(|(d, row)| Some((*d)? - row)).max().unwrap_or(0);
        rows.iter().sum::<isize>() + (0..m.cols()).map(column).sum::<isize>()
    };
    one_way(degrees).min(one_way(&degrees.transposed()))
}

/// The binary logarithm of the sum of the coefficients' magnitudes.
fn log_norm(f: &Poly) -> f64 {
    log2(&f.numerators().iter().map(|term| number::abs(&term.1)).sum())
}

/// The binary logarithm of a sum, from those of its terms.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = logs.clone().fold(0.0, f64::max);
    top + logs.map(|log| (log - top).exp2()).sum::<f64>().max(1.0).log2()
}

/// The form `f(x, y, z, w)` at four polynomials, all with integer coefficients.
pub fn substitute(f: &Poly, values: &[Poly; 4]) -> Poly {
    let bound = |degrees: [usize; 4]| {
        let of_term = |m: Monomial| (0..4).map(|k| m.exponent(k) * degrees[k]).sum();
        f.numerators().iter().map(|term| of_term(term.0)).max().unwrap_or(0)
    };
    let degrees = (0..MAX_VARIABLES).map(|v| (v, bound(values.each_ref().map(|g| g.degree(v)))));
    let degrees: Vec<_> = degrees.filter(|pair| pair.1 > 0).collect();
    let grid = Grid::new(&degrees, bound(values.each_ref().map(Poly::total_degree)));
    let norms = values.each_ref().map(|g| log_norm(g).max(0.0));
    let size = |(m, c): &(Monomial, Integer)| log2(c) + (0..4).map(|k| m.exponent(k) as f64 * norms[k]).sum::<f64>();
    let bits = log_sum(f.numerators().iter().map(size));
    let found = coefficients(&values.each_ref(), &Substitution::new(f), &grid, bits, Field::below(PRIME_LIMIT));
    Poly::from_integers(grid.points.iter().copied().zip(found))
}

/// Endless random combinations of the minors of one size, each a single determinant by the Cauchy-Binet formula.
pub fn mixed_minors(m: &Matrix, size: usize) -> impl Iterator<Item = Poly> {
    let mut random = Random::new(4);
    let mut mix = move |m: &Matrix| {
        let extra = Matrix::from_fn(size, m.cols() - size, |_, _| Poly::constant(random.integer(MIXING)));
        Matrix::from_fn(size, m.rows(), |j, i| &m[(i, j)] + &Poly::dot(&m.row(i)[size..], extra.row(j)))
    };
    std::iter::repeat_with(move || {
        let narrow = mix(m);
        determinant(&mix(&narrow))
    })
}

/// The primitive greatest common divisor of the minors of a size that is at most the generic rank.
///
/// It is that of random combinations, taken until a further one changes nothing.
pub fn minors_gcd(m: &Matrix, size: usize) -> Poly {
    if (m.rows(), m.cols()) == (size, size) {
        return determinant(m).primitive();
    }
    let mut common = Poly::ZERO;
    for (count, minor) in mixed_minors(m, size).filter(|minor| !minor.is_zero()).enumerate() {
        let next = gcd(&common, &minor);
        if next.is_constant() || count >= 2 && next == common {
            return next;
        }
        common = next;
    }
    common
}

/// The invariant factors of a matrix in one variable: the diagonal of its Smith form, without the zeros.
pub fn invariant_factors(m: &Matrix) -> Vec<Poly> {
    let rank = m.generic_rank();
    let mut divisors = vec![Poly::one(); rank + 1];
    for size in (1..=rank).rev() {
        divisors[size] = minors_gcd(m, size);
        if divisors[size].is_constant() {
            break;
        }
    }
    divisors.windows(2).map(|pair| pair[1].exactly_over(&pair[0])).collect()
}
