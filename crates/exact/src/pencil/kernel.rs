//! The kernel of a matrix of polynomials in one variable, with the least possible degrees.
//!
//! The unknown coefficients are ordered by degree and then by column. For each column, the first of its unknowns that
//! is free gives one vector, and these form the basis in Popov's form.

use crate::algebra::matrix::Matrix;
use crate::algebra::null_space::{coefficient_matrix, null_vectors};
use crate::modular::field::Field;
use crate::modular::linear::free_columns;
use crate::{Integer, Monomial, Poly};

/// A basis of the polynomial vectors that `m` sends to zero, by increasing degree. Only `variable` occurs in `m`.
pub fn kernel_basis(m: &Matrix, variable: usize) -> Vec<Vec<Poly>> {
    let (n, profile, row_index) = (m.cols(), m.profile(), usize::from(variable == 0));
    let (independent, nullity) = (&profile.rows[..profile.pivots.len()], n - profile.pivots.len());
    if nullity == 0 {
        return Vec::new();
    }
    let stacked = |j| independent.iter().map(|&i| m[(i, j)].shifted(Monomial::power(row_index, i))).sum();
    let columns: Vec<Poly> = (0..n).map(stacked).collect();
    let system = |count: usize| {
        let multiples = (0..count).map(|k| columns[k % n].shifted(Monomial::power(variable, k / n)));
        coefficient_matrix(&multiples.collect::<Vec<_>>())
    };
    let first = |free: Vec<usize>| -> Vec<usize> {
        free.iter().copied().filter(|&k| k < n || free.binary_search(&(k - n)).is_err()).collect()
    };
    let mut count = n;
    loop {
        let found = first(free_columns(&Field::PROBE.pivots(system(count).map(|c| Field::PROBE.integer(c))), count));
        if found.len() >= nullity {
            let vectors = null_vectors(&system(found[found.len() - 1] + 1), Field::large(), first);
            let entry = |v: &[Integer], j| Poly::from_dense(variable, v.iter().skip(j).step_by(n).cloned().collect());
            return vectors.iter().map(|v| (0..n).map(|j| entry(v, j)).collect()).collect();
        }
        count += n.max(count / 2);
    }
}
