//! The determinant of a bigraded free resolution of a family's ideal (Theorem 3.6).
//!
//! Only its part of one degree `nu` in the parameter matters, so generators past that degree are not sought. The degree
//! in space grows until the complex has the degree that the first matrix shows on a random line. The determinant is
//! Cayley's alternating product of minors.

use super::{ENTRY, PARAMETER, space_degree};
use crate::algebra::determinant::determinant;
use crate::algebra::matrix::Matrix;
use crate::algebra::minors::minors_gcd;
use crate::algebra::null_space::{coefficient_matrix, relations};
use crate::algebra::random::Random;
use crate::modular::field::Field;
use crate::modular::linear::free_columns;
use crate::{Monomial, Poly};

/// Vectors of forms, each written as one polynomial, with their degrees in space and in the parameter.
type Generators = Vec<(Poly, [usize; 2])>;

/// A resolution, and its determinant.
#[derive(Clone, Debug)]
pub struct Resolution {
    /// The degree in the parameter at which it is taken.
    pub nu: usize,
    /// For each step, the generators' degrees in space and in the parameter.
    pub shifts: Vec<Vec<[usize; 2]>>,
    /// The determinant.
    pub determinant: Poly,
}

/// The multiples of generators in one bidegree, and each as a combination of them.
fn multiples(generators: &Generators, [a, b]: [usize; 2]) -> (Vec<Poly>, Vec<Poly>) {
    let low = generators.iter().enumerate().filter(|(_, (_, [d, k]))| *d <= a && *k <= b);
    low.flat_map(|(j, (g, [d, k]))| {
        let monomials = Monomial::all_of_degree(a - d, 4).into_iter();
        let monomials = monomials.flat_map(move |m| (0..=b - k).map(move |e| m.with(PARAMETER, e)));
        monomials.map(move |m| (g.shifted(m), Poly::monomial(m.with(ENTRY, j))))
    })
    .unzip()
}

fn independent(vectors: &[Poly]) -> Vec<usize> {
    Field::PROBE.pivots(coefficient_matrix(vectors).map(|c| Field::PROBE.integer(c)))
}

/// Adds the minimal relations of one bidegree among `generators`.
fn extend(found: &mut Generators, generators: &Generators, degree: [usize; 2]) {
    let ((images, sources), known) = (multiples(generators, degree), multiples(found, degree).0);
    if images.len() > independent(&images).len() + independent(&known).len() {
        let vector =
            |weights: Vec<_>| Poly::dot(&weights.into_iter().map(Poly::constant).collect::<Vec<_>>(), &sources);
        let all: Vec<Poly> = known.iter().cloned().chain(relations(&images).into_iter().map(vector)).collect();
        found.extend(independent(&all).into_iter().filter(|&k| k >= known.len()).map(|k| (all[k].clone(), degree)));
    }
}

/// The square blocks of the complex in degree `nu`, if it is exact at a general point.
fn blocks(steps: &[Generators], nu: usize) -> Option<Vec<Matrix>> {
    let (mut rows, mut squares): (Vec<_>, _) = ((0..=nu).map(|e| Monomial::power(PARAMETER, e)).collect(), Vec::new());
    for step in steps {
        let basis =
            step.iter().enumerate().flat_map(|(j, g)| (0..(nu + 1).saturating_sub(g.1[1])).map(move |e| (j, e)));
        let (columns, names): (Vec<_>, Vec<_>) = basis
            .map(|(j, e)| (j, Monomial::power(PARAMETER, e)))
            .map(|(j, power)| (step[j].0.shifted(power).collected(&[PARAMETER, ENTRY]), power.with(ENTRY, j)))
            .unzip();
        let map =
            Matrix::from_fn(rows.len(), columns.len(), |i, j| columns[j].get(&rows[i]).cloned().unwrap_or_default());
        let pivots = Some(map.profile().pivots).filter(|pivots| pivots.len() == rows.len())?;
        rows = free_columns(&pivots, names.len()).into_iter().map(|j| names[j]).collect();
        squares.push(map.select(0..map.rows(), pivots));
    }
    rows.is_empty().then_some(squares)
}

impl Resolution {
    /// Resolves the equations, at the degree of their Jouanolou-Lazard matrix `first`.
    pub(super) fn new(equations: &[Poly], first: &Matrix) -> Self {
        let (nu, mut random) = (first.rows() - 1, Random::new(19));
        let line =
            [(); 4].map(|()| Poly::from_dense(PARAMETER, vec![random.integer(1 << 20), random.integer(1 << 20)]));
        let wanted = minors_gcd(&first.map(|f| f.compose(&line)), first.rows()).total_degree();
        let mut steps = vec![equations.iter().map(|f| (f.clone(), [space_degree(f), f.degree(PARAMETER)])).collect()];
        let attempt = |a: usize| {
            // Hilbert's syzygy theorem bounds the length by the six variables.
            for k in 1..=6 {
                steps.resize(steps.len().max(k + 1), Generators::new());
                let (earlier, later) = steps.split_at_mut(k);
                (0..=nu).for_each(|b| extend(&mut later[0], &earlier[k - 1], [a, b]));
            }
            let shifts = steps.iter().filter(|step| !step.is_empty()).map(|step| step.iter().map(|g| g.1).collect());
            let mut found = Self { nu, shifts: shifts.collect(), determinant: Poly::ZERO };
            let squares = blocks(&steps, nu).filter(|_| found.degree() == wanted)?;
            let [up, down]: [Poly; 2] =
                [0, 1].map(|parity| squares.iter().skip(parity).step_by(2).map(determinant).product());
            found.determinant = up.divide(&down)?.primitive();
            Some(found)
        };
        (0..).find_map(attempt).expect("a resolution is finite")
    }

    /// The degree of the determinant, from the shifts alone: the formula of Theorem 3.6.
    pub fn degree(&self) -> usize {
        let weight = |[d, k]: &[usize; 2]| (d * (self.nu + 1).saturating_sub(*k)) as isize;
        self.shifts.iter().rev().fold(0, |later, step| step.iter().map(weight).sum::<isize>() - later).max(0) as usize
    }
}
