//! Dixon's matrices (1908): moving planes at the safe degree, written down directly.
//!
//! Their determinants are a power of the implicit equation, or zero exactly when the patch has base points.

use crate::algebra::determinant::signed_minors;
use crate::algebra::matrix::Matrix;
use crate::{Monomial, Parameterization, Poly};

/// The square matrix of a triangular patch, at `w = 1`: Jouanolou's Sylvester forms, and the multiples of `x w(s, t) -
/// x(s, t)` and its like.
pub(super) fn triangular(map: &Parameterization) -> Matrix {
    let (degree, f) = (map.degree()[0], map.coordinates());
    let up_to = |count: usize| (0..count).flat_map(|d| Monomial::all_of_degree(d, 2));
    let point = [Poly::variable(2), Poly::variable(3), Poly::variable(4), Poly::one()];
    let sylvester = |powers: Monomial| {
        // Each coordinate is split as s^(a + 1) p + t^(b + 1) q + r.
        let [s, t] = [0, 1].map(|v| Monomial::power(v, powers.exponent(v) + 1));
        let part = |k: usize, m: Monomial| match (m.over(s), m.over(t)) {
            (Some(p), _) => (k == 0).then_some(p),
            (None, Some(q)) => (k == 1).then_some(q),
            _ => (k == 2).then_some(m),
        };
        let parts = Matrix::from_fn(3, 4, |k, i| f[i].map_monomials(|m| part(k, m)));
        Poly::dot(&signed_minors(&parts), &point)
    };
    let planes = [0, 1, 2].map(|k| &(&point[k] * &f[3]) - &f[k]);
    let multiples = up_to(degree - 1).flat_map(|m| planes.iter().map(move |plane| plane.shifted(m)));
    let columns: Vec<Poly> = up_to(degree).map(sylvester).chain(multiples).collect();
    Matrix::of_coefficients(&columns, &[0, 1]).1.map(|entry| entry.renamed(&[0, 0, 0, 1, 2]))
}

/// The square matrix of a tensor-product patch with integer coefficients.
pub(super) fn tensor(map: &Parameterization) -> Matrix {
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
