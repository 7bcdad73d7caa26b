//! Dixon's matrix (1908): the moving planes of a tensor-product patch at the safe degree, written down directly.
//!
//! Its determinant is a power of the implicit equation, or zero exactly when the patch has base points.

use crate::algebra::matrix::Matrix;
use crate::{Monomial, Parameterization, Poly};

/// The matrix of a patch with integer coefficients.
pub(super) fn dixon(map: &Parameterization) -> Matrix {
    let [m, n] = map.degree();
    // With the variables (a, b, c, d): f(c, b), and the divided differences from it to f(a, b) and to f(c, d).
    let spread = |exponents: &dyn Fn([usize; 2]) -> Vec<[usize; 4]>| {
        map.coordinates().each_ref().map(|f| {
            let terms =
                f.numerators().iter().flat_map(|(m, c)| exponents(m.exponents()).into_iter().map(move |e| (e, c)));
            Poly::from_integers(terms.map(|(e, c)| (Monomial::new(&e), c.clone())))
        })
    };
    let value = spread(&|[i, j]| vec![[0, j, i, 0]]);
    let along = spread(&|[i, j]| (0..i).map(|k| [k, j, i - 1 - k, 0]).collect());
    let across = spread(&|[i, j]| (0..j).map(|k| [0, k, i, j - 1 - k]).collect());
    let minor = |i: usize, j: usize| Poly::dot([&value[i], &value[j]], [&across[j], &-&across[i]]);
    let minors = Matrix::from_fn(4, 4, |i, j| if i < j { minor(i, j) } else { Poly::ZERO });
    let mut terms: Matrix<Vec<_>> = Matrix::zero(2 * m * n, 2 * m * n);
    for (k, [p, q, r]) in [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]].into_iter().enumerate() {
        let cofactor =
            Poly::dot([&along[p], &-&along[q], &along[r]], [&minors[(q, r)], &minors[(p, r)], &minors[(p, q)]]);
        for (monomial, coefficient) in cofactor.numerators() {
            let [a, b, c, d] = monomial.exponents();
            let signed = if k % 2 == 0 { coefficient.clone() } else { -coefficient };
            terms[(c * n + d, a * 2 * n + b)].push((Monomial::power(k, 1), signed));
        }
    }
    terms.map(|entry| Poly::from_integers(entry.iter().cloned()))
}
