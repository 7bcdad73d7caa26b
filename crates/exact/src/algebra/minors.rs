//! The common divisor of the minors of a polynomial matrix, from a few random combinations of them.

use super::determinant::determinant;
use super::gcd::gcd;
use super::matrix::Matrix;
use super::random::Random;
use crate::Poly;

/// The magnitude of the random weights with which rows or columns are mixed.
const MIXING: u64 = 1 << 15;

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
