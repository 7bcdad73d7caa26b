//! Matrices of moving planes and moving quadrics (Busé and Luu Ba 2012, section 2).
//!
//! A column holds the coefficients, monomial by monomial of the parameters, of a form in `x, y, z, w` that vanishes at
//! the shape's point for all parameters. So at that point the row of monomials lies in the left kernel.

use crate::algebra::matrix::Matrix;
use crate::algebra::null_space::{cleared, coefficient_matrix, null_space, null_vectors};
use crate::algebra::number::{binomial, ratio};
use crate::limits::MAX_ROWS;
use crate::modular::field::Field;
use crate::{Error, Form, Integer, Monomial, Parameterization, Poly, Result};

/// A matrix of forms in the variables 0 to 3, and the monomials in the parameters that index its rows.
#[derive(Clone, Debug)]
pub struct Representation {
    /// The monomials, from the leading one down.
    pub rows: Vec<Monomial>,
    /// The matrix.
    pub matrix: Matrix,
}

/// Refuses a representation of too many rows.
pub(crate) fn check_rows(count: usize) -> Result<()> {
    if count > MAX_ROWS {
        return Err(Error::TooLarge(format!("the matrix would have more than {MAX_ROWS} rows")));
    }
    Ok(())
}

/// The linear system whose null vectors are the moving forms of one degree. The form's monomial changes fastest.
pub fn moving_system(map: &Parameterization, rows: &[Monomial], degree: usize) -> Matrix<Integer> {
    let value = |m: Monomial| -> Poly { (0..4).map(|k| map.coordinates()[k].pow(m.exponent(k))).product() };
    let values: Vec<Poly> = Monomial::all_of_degree(degree, 4).into_iter().map(value).collect();
    coefficient_matrix(&rows.iter().flat_map(|&m| values.iter().map(move |f| f.shifted(m))).collect::<Vec<_>>())
}

fn forms(vectors: Vec<Vec<Integer>>, rows: usize, degree: usize) -> Matrix {
    let monomials = Monomial::all_of_degree(degree, 4);
    let form =
        |coefficients: &[Integer]| Poly::from_integers(monomials.iter().copied().zip(coefficients.iter().cloned()));
    Matrix::from_columns(rows, vectors.iter().map(|v| v.chunks(monomials.len()).map(form).collect()).collect())
}

impl Representation {
    /// A basis of the moving planes on these monomials.
    pub fn planes(map: &Parameterization, rows: Vec<Monomial>) -> Self {
        Self { matrix: forms(null_space(&moving_system(map, &rows, 1)), rows.len(), 1), rows }
    }

    /// These moving planes, and a basis of the moving quadrics that are not combinations of their multiples.
    pub fn with_quadrics(self, map: &Parameterization) -> Self {
        // Among the quadrics, those multiples are told apart by their last entries, at which no further one need end.
        let (monomials, field) = (Monomial::all_of_degree(2, 4), Field::PROBE);
        let width = self.rows.len() * monomials.len();
        let multiples = Matrix::from_fn(4 * self.matrix.cols(), width, |i, j| {
            let (row, monomial) = ((width - 1 - j) / monomials.len(), monomials[(width - 1 - j) % monomials.len()]);
            let coefficient = |m| field.integer(self.matrix[(row, i / 4)].coefficient(m).numerator());
            monomial.over(Monomial::power(i % 4, 1)).map_or(0, coefficient)
        });
        let taken = field.pivots(multiples);
        let new = |free: Vec<usize>| free.into_iter().filter(|j| !taken.contains(&(width - 1 - j))).collect();
        let quadrics = null_vectors(&moving_system(map, &self.rows, 2), Field::large(), new);
        Self { matrix: self.matrix.beside(&forms(quadrics, self.rows.len(), 2)), rows: self.rows }
    }

    /// The matrix at a point, or along a curve or a surface.
    pub fn at(&self, point: &[Poly; 4]) -> Matrix {
        let mut known = std::collections::BTreeMap::new();
        self.matrix.map(|form| {
            for &(m, _) in form.numerators() {
                known.entry(m).or_insert_with(|| (0..4).map(|k| point[k].pow(m.exponent(k))).product::<Poly>());
            }
            form.terms().map(|(m, c)| known[&m].scaled(&c)).sum()
        })
    }

    /// A basis of the left kernel at a point.
    pub fn left_kernel(&self, point: &[Poly; 4]) -> Vec<Vec<Integer>> {
        null_space(&cleared(&self.at(point).transposed()))
    }

    /// The matrix with row `(i, j)` standing for the Bernstein polynomial of that index and of degree `nu`.
    pub fn in_bernstein_basis(&self, form: Form, nu: [usize; 2]) -> Matrix {
        let weight = |index: Monomial, power: Monomial| {
            let ([i, j], [a, b]) = (index.exponents(), power.exponents());
            if a > i || b > j {
                return Poly::ZERO;
            }
            let second = if form == Form::Triangular { nu[0] - a } else { nu[1] };
            Poly::constant(ratio(binomial(i, a) * binomial(j, b), binomial(nu[0], a) * binomial(second, b)))
        };
        let size = self.rows.len();
        let mut columns =
            Matrix::from_fn(size, size, |i, j| weight(self.rows[i], self.rows[j])).times(&self.matrix).columns();
        columns.iter_mut().for_each(|column| Poly::make_coprime(column));
        Matrix::from_columns(size, columns)
    }
}
