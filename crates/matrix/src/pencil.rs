//! Eigenvalues of matrix polynomials: linearization, staircase reduction and QZ.

use faer::linalg::solvers::Svd;
use faer::{Mat, MatRef};

/// A singular value below this share of a pencil's norm is rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// The singular values, falling.
pub(crate) fn singular_values(svd: &Svd<f64>) -> impl Iterator<Item = f64> {
    svd.S().column_vector().iter().copied()
}

/// The square pencil `a - t b`.
pub(crate) struct Pencil {
    pub a: Mat<f64>,
    pub b: Mat<f64>,
}

impl Pencil {
    /// A pencil with the eigenvalues of the square matrix polynomial that has these Bernstein coefficients.
    ///
    /// It acts on the blocks `B(d - 1; i)(t) y`. Its first block row is one step of de Casteljau's algorithm, and the
    /// others say that the blocks have this form, so the basis is never changed.
    pub fn linearizing(coefficients: &[Mat<f64>]) -> Self {
        let (size, degree) = (coefficients[0].nrows(), coefficients.len() - 1);
        let end = |t: usize| {
            Mat::from_fn(size * degree, size * degree, |row, column| match (row / size, column / size) {
                (0, block) => coefficients[block + t][(row, column % size)],
                _ if row % size != column % size => 0.0,
                (i, block) if t == 0 && block == i => i as f64 / degree as f64,
                (i, block) if t == 1 && block + 1 == i => -((degree - i) as f64) / degree as f64,
                _ => 0.0,
            })
        };
        Self { b: end(0) - end(1), a: end(0) }
    }

    /// The staircase reduction (Van Dooren, 1979): the part that holds the finite eigenvalues, in which `b` is
    /// invertible. None if the pencil is singular, so that every number is an eigenvalue.
    fn regular_part(mut self) -> Option<Self> {
        let floor = NEGLIGIBLE * self.a.norm_l2().max(self.b.norm_l2());
        while self.b.nrows() > 0 {
            let (size, svd) = (self.b.nrows(), self.b.svd().ok()?);
            let rank = singular_values(&svd).filter(|&value| value > floor).count();
            if rank == size {
                break;
            }
            let (kept, kernel) = svd.V().split_at_col(rank);
            let image = (&self.a * kernel).svd().ok()?;
            if singular_values(&image).any(|value| value <= floor) {
                return None;
            }
            let rows = image.U().subcols(size - rank, rank).transpose();
            self = Self { a: rows * &self.a * kept, b: rows * &self.b * kept };
        }
        Some(self)
    }

    /// The finite eigenvalues as real and imaginary parts. None if the pencil is singular.
    pub fn eigenvalues(self) -> Option<Vec<(f64, f64)>> {
        if !(self.a.is_all_finite() && self.b.is_all_finite()) {
            return None;
        }
        let Self { a, b } = self.regular_part()?;
        match a.nrows() {
            0 => Some(Vec::new()),
            1 => Some(vec![(a[(0, 0)] / b[(0, 0)], 0.0)]),
            2 => Some(eigenvalues_of_two(a.as_ref(), b.as_ref()).into()),
            _ => {
                let qz = a.generalized_eigen(&b).ok()?;
                let pairs = qz.S_a().column_vector().iter().zip(qz.S_b().column_vector().iter());
                Some(pairs.map(|(alpha, beta)| alpha / beta).map(|value| (value.re, value.im)).collect())
            }
        }
    }
}

/// The roots of `det(a - t b)`, for a size that faer's QZ does not take.
fn eigenvalues_of_two(a: MatRef<f64>, b: MatRef<f64>) -> [(f64, f64); 2] {
    let mixed = |x: MatRef<f64>, y: MatRef<f64>| x[(0, 0)] * y[(1, 1)] - x[(0, 1)] * y[(1, 0)];
    let (square, half, constant) = (mixed(b, b), 0.5 * (mixed(a, b) + mixed(b, a)), mixed(a, a));
    let discriminant = half * half - square * constant;
    if discriminant <= 0.0 {
        return [1.0, -1.0].map(|sign| (half / square, sign * (-discriminant).sqrt() / square));
    }
    let large = half + discriminant.sqrt().copysign(half);
    [(large / square, 0.0), (constant / large, 0.0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roots(coefficients: &[f64]) -> Option<Vec<f64>> {
        let matrices: Vec<_> = coefficients.iter().map(|&c| Mat::full(1, 1, c)).collect();
        let mut roots: Vec<_> = Pencil::linearizing(&matrices).eigenvalues()?.iter().map(|root| root.0).collect();
        roots.sort_by(f64::total_cmp);
        Some(roots.iter().map(|root| (root * 1e9).round() / 1e9).collect())
    }

    #[test]
    fn roots_at_infinity_are_split_off() {
        assert_eq!(roots(&[0.0, 1.0, -1.0, 0.0]).unwrap(), [0.0, 0.5, 1.0]);
        // t - 1/4 and (t - 1/2)(t - 1), raised to degree 3.
        assert_eq!(roots(&[-3.0, 1.0, 5.0, 9.0]).unwrap(), [0.25]);
        assert_eq!(roots(&[3.0, 0.0, -1.0, 0.0]).unwrap(), [0.5, 1.0]);
        assert_eq!(roots(&[2.0, 2.0, 2.0]).unwrap(), []);
        assert_eq!(roots(&[0.0, 0.0, 0.0]), None);
    }
}
