//! Matrices over a prime field.

use super::field::Field;
use crate::algebra::matrix::Matrix;
use crate::budget;

/// What Gaussian elimination found.
#[derive(Clone, Debug)]
pub struct Echelon {
    /// The first independent columns, in order. Their number is the rank.
    pub pivots: Vec<usize>,
    /// The rows, in the order in which they gave pivots; the dependent ones last.
    pub rows: Vec<usize>,
    /// The determinant of as many of the first columns as there are rows.
    pub determinant: u64,
}

impl Field {
    /// Brings a matrix to row echelon form with pivots 1.
    pub fn echelon(self, m: &mut Matrix<u64>) -> Echelon {
        let mut found = Echelon { pivots: Vec::new(), rows: (0..m.rows()).collect(), determinant: 1 };
        for j in 0..m.cols() {
            let rank = found.pivots.len();
            if rank == m.rows() {
                break;
            }
            let Some(i) = (rank..m.rows()).find(|&i| m[(i, j)] != 0) else {
                found.determinant = 0;
                continue;
            };
            budget::spend(m.rows() * m.cols());
            if i != rank {
                m.swap_rows(i, rank);
                found.rows.swap(i, rank);
                found.determinant = self.neg(found.determinant);
            }
            found.determinant = self.mul(found.determinant, m[(rank, j)]);
            let row = self.scaled(&m.row(rank)[j..], self.inverse(m[(rank, j)]));
            m.row_mut(rank)[j..].copy_from_slice(&row);
            for i in rank + 1..m.rows() {
                let factor = self.neg(m[(i, j)]);
                self.add_multiple(&mut m.row_mut(i)[j..], &row, factor);
            }
            found.pivots.push(j);
        }
        found
    }

    /// The first independent columns.
    pub fn pivots(self, mut m: Matrix<u64>) -> Vec<usize> {
        self.echelon(&mut m).pivots
    }

    /// The null vector of a matrix in echelon form that is 1 in the column `free` and 0 in the other free columns.
    pub fn null_vector(self, m: &Matrix<u64>, pivots: &[usize], free: usize) -> Vec<u64> {
        budget::spend(pivots.len() * free);
        let mut vector = vec![0; m.cols()];
        vector[free] = 1;
        for (i, &j) in pivots.iter().enumerate().rev().filter(|&(_, &j)| j < free) {
            vector[j] = self.neg(self.dot(&m.row(i)[j + 1..=free], &vector[j + 1..=free]));
        }
        vector
    }

    /// A basis of the null space.
    pub fn null_space(self, mut m: Matrix<u64>) -> Vec<Vec<u64>> {
        let pivots = self.echelon(&mut m).pivots;
        free_columns(&pivots, m.cols()).into_iter().map(|free| self.null_vector(&m, &pivots, free)).collect()
    }

    /// `a * b`.
    pub fn times(self, a: &Matrix<u64>, b: &Matrix<u64>) -> Matrix<u64> {
        let columns = b.transposed();
        Matrix::from_fn(a.rows(), b.cols(), |i, j| self.dot(a.row(i), columns.row(j)))
    }

    /// The inverse of a square matrix, if it has one.
    pub fn inverse_matrix(self, m: &Matrix<u64>) -> Option<Matrix<u64>> {
        let n = m.rows();
        let mut wide = m.beside(&Matrix::from_fn(n, n, |i, j| if i == j { self.neg(1) } else { 0 }));
        let pivots = self.echelon(&mut wide).pivots;
        let column = |j| self.null_vector(&wide, &pivots, n + j)[..n].to_vec();
        pivots.iter().all(|&j| j < n).then(|| Matrix::from_columns(n, (0..n).map(column).collect()))
    }

    /// `det(x - m)`, by way of the Hessenberg form.
    pub fn characteristic(self, mut m: Matrix<u64>) -> Vec<u64> {
        let n = m.rows();
        for k in 1..n.saturating_sub(1) {
            let Some(pivot) = (k..n).find(|&i| m[(i, k - 1)] != 0) else { continue };
            budget::spend(n * n);
            m.swap_rows(pivot, k);
            (0..n).for_each(|i| m.row_mut(i).swap(pivot, k));
            let (row, scale) = (m.row(k)[k - 1..].to_vec(), self.inverse(m[(k, k - 1)]));
            let factors: Vec<u64> = (k..n).map(|i| self.mul(m[(i, k - 1)], scale)).collect();
            (k + 1..n).for_each(|i| self.add_multiple(&mut m.row_mut(i)[k - 1..], &row, self.neg(factors[i - k])));
            (0..n).for_each(|i| m[(i, k)] = self.dot(&m.row(i)[k..], &factors));
        }
        let mut leading = vec![vec![1]];
        for k in 0..n {
            let (mut next, mut product) = ([&[0], &leading[k][..]].concat(), 1);
            for i in (0..=k).rev() {
                self.add_multiple(&mut next, &leading[i], self.neg(self.mul(product, m[(i, k)])));
                product = if i > 0 { self.mul(product, m[(i, i - 1)]) } else { 0 };
            }
            leading.push(next);
        }
        leading.swap_remove(n)
    }
}

/// The columns that are not pivots.
pub fn free_columns(pivots: &[usize], cols: usize) -> Vec<usize> {
    (0..cols).filter(|j| pivots.binary_search(j).is_err()).collect()
}
