//! Resultants and subresultants, as minors of Sylvester's matrix.

use super::determinant::determinant;
use super::matrix::Matrix;
use crate::Poly;

/// The matrix whose columns are the coefficients, from the highest down, of `variable^k * f` for `k < count`, for
/// each pair `(f, count)`. It has `rows` rows.
pub fn multiples(parts: &[(&Poly, usize)], variable: usize, rows: usize) -> Matrix {
    let mut columns = Vec::new();
    for &(f, count) in parts {
        let coefficients = f.coefficients_in(variable);
        let entry =
            |e: usize, k: usize| e.checked_sub(k).and_then(|e| coefficients.get(e)).cloned().unwrap_or_default();
        columns.extend((0..count).rev().map(|k| (0..rows).rev().map(|e| entry(e, k)).collect()));
    }
    Matrix::from_columns(rows, columns)
}

/// The coefficient of `variable^power` in the subresultant of index `index`, which is below both `degrees`.
///
/// The degrees may exceed the true ones. Where the leading coefficient of `f` is not zero, the first subresultant
/// whose own leading coefficient is not zero is the greatest common divisor.
pub fn subresultant([f, g]: [&Poly; 2], [n, m]: [usize; 2], variable: usize, index: usize, power: usize) -> Poly {
    let (rows, size) = (n + m - index, n + m - 2 * index);
    let all = multiples(&[(f, m - index), (g, n - index)], variable, rows);
    determinant(&all.select((0..size - 1).chain([rows - 1 - power]), 0..size))
}

/// The resultant in one variable.
pub fn resultant(f: &Poly, g: &Poly, variable: usize) -> Poly {
    let (n, m) = (f.degree(variable), g.degree(variable));
    determinant(&multiples(&[(f, m), (g, n)], variable, n + m))
}
