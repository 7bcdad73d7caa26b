//! Dense matrices, and what is plain about those of polynomials.

use std::ops::{Index, IndexMut};

use super::poly::MAX_VARIABLES;
use super::random::Random;
use crate::limits::MAX_CELLS;
use crate::modular::field::Field;
use crate::modular::linear::Echelon;
use crate::{Monomial, Poly, budget};

/// A matrix, stored by rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<T = Poly> {
    rows: usize,
    cols: usize,
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    /// The matrix whose entry in row `i` and column `j` is `entry(i, j)`.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        if rows.saturating_mul(cols) > MAX_CELLS {
            budget::refuse(format!("a matrix of {rows} x {cols} entries would be needed; the limit is {MAX_CELLS}"));
        }
        let mut entries = Vec::with_capacity(rows * cols);
        for i in 0..rows {
            // An entry is often a sum along a whole row or column.
            budget::spend(cols * rows.max(cols));
            entries.extend((0..cols).map(|j| entry(i, j)));
        }
        Self { rows, cols, entries }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// All the entries, row after row.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// One row.
    #[inline]
    pub fn row(&self, i: usize) -> &[T] {
        &self.entries[i * self.cols..][..self.cols]
    }

    /// One row, to be changed.
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.entries[i * self.cols..][..self.cols]
    }

    /// One column.
    pub fn column(&self, j: usize) -> impl Iterator<Item = &T> + Clone {
        (0..self.rows).map(move |i| &self[(i, j)])
    }

    /// Exchanges two rows.
    pub fn swap_rows(&mut self, a: usize, b: usize) {
        (0..self.cols).for_each(|j| self.entries.swap(a * self.cols + j, b * self.cols + j));
    }

    /// The matrix of a function's values at the entries.
    pub fn map<U>(&self, mut function: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix::from_fn(self.rows, self.cols, |i, j| function(&self[(i, j)]))
    }
}

impl<T: Clone + Default> Matrix<T> {
    /// The zero matrix.
    pub fn zero(rows: usize, cols: usize) -> Self {
        Self::from_fn(rows, cols, |_, _| T::default())
    }

    /// The matrix with these columns, each of length `rows`.
    pub fn from_columns(rows: usize, mut columns: Vec<Vec<T>>) -> Self {
        Self::from_fn(rows, columns.len(), |i, j| std::mem::take(&mut columns[j][i]))
    }

    /// The columns.
    pub fn columns(&self) -> Vec<Vec<T>> {
        (0..self.cols).map(|j| self.column(j).cloned().collect()).collect()
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)].clone())
    }

    /// Some rows and columns, in the given order.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>, cols: impl IntoIterator<Item = usize>) -> Self {
        let (rows, cols): (Vec<_>, Vec<_>) = (rows.into_iter().collect(), cols.into_iter().collect());
        Self::from_fn(rows.len(), cols.len(), |i, j| self[(rows[i], cols[j])].clone())
    }

    /// This matrix's columns and then another's.
    pub fn beside(&self, other: &Self) -> Self {
        let entry = |i, j| if j < self.cols { &self[(i, j)] } else { &other[(i, j - self.cols)] }.clone();
        Self::from_fn(self.rows, self.cols + other.cols, entry)
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.entries[i * self.cols + j]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.entries[i * self.cols + j]
    }
}

impl Matrix {
    /// The identity.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { Poly::one() } else { Poly::ZERO })
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.rows, other.cols, |i, j| Poly::dot(self.row(i), other.column(j)))
    }

    /// The highest degree of an entry in one variable.
    pub fn degree(&self, variable: usize) -> usize {
        self.entries.iter().map(|entry| entry.degree(variable)).max().unwrap_or(0)
    }

    /// The coefficients of polynomials: a column for each, and a row for each monomial in `variables` that occurs.
    pub fn of_coefficients(polynomials: &[Poly], variables: &[usize]) -> (Vec<Monomial>, Self) {
        let parts: Vec<_> = polynomials.iter().map(|f| f.collected(variables)).collect();
        let monomials: std::collections::BTreeSet<_> = parts.iter().flat_map(|part| part.keys().copied()).collect();
        let monomials: Vec<_> = monomials.into_iter().rev().collect();
        let entry = |i, j: usize| parts[j].get(&monomials[i]).cloned().unwrap_or_default();
        let matrix = Self::from_fn(monomials.len(), parts.len(), entry);
        (monomials, matrix)
    }

    /// The values at a random point modulo a large prime; the same point on every call.
    pub fn probe(&self) -> Matrix<u64> {
        let point = Random::new(3).residues(Field::PROBE, MAX_VARIABLES);
        let point = &point[..self.entries.iter().map(Poly::arity).max().unwrap_or(0)];
        self.map(|entry| if entry.is_zero() { 0 } else { Field::PROBE.image(entry).at(point) })
    }

    /// Rows and columns that are independent over the rational functions, read at a random point.
    pub fn profile(&self) -> Echelon {
        Field::PROBE.echelon(&mut self.probe())
    }

    /// The rank over the rational functions, read at a random point.
    pub fn generic_rank(&self) -> usize {
        self.profile().pivots.len()
    }
}
