//! The common divisor of the largest minors of a matrix of moving planes, one line of space at a time.
//!
//! Modulo a prime, the matrix is squeezed to a square of its generic rank in two random ways. Along lines through one
//! point each square is a pencil, whose determinant is a characteristic polynomial, and the divisor is their gcd.

use crate::algebra::gcd::{from_slices, interpolate_slices};
use crate::algebra::matrix::Matrix;
use crate::algebra::random::Random;
use crate::modular::crt::Lift;
use crate::modular::field::Field;
use crate::modular::grid::Grid;
use crate::{Integer, Poly, budget};

/// Up to this degree the slices are too quick to be worth a second thread.
const LIGHT_DEGREE: usize = 6;

/// A matrix of moving planes modulo a prime, prepared for the lines `(τ, y + aτ, z + bτ, w + cτ)`.
pub(super) struct Slicer {
    field: Field,
    /// The number of moving planes.
    pub cols: usize,
    /// The generic rank.
    pub rank: usize,
    /// For each squeezing, the coefficients of `y`, `z` and `w` over minus that of `τ`; none if that is singular.
    squares: Option<Vec<[Matrix<u64>; 3]>>,
}

impl Slicer {
    /// `system` is that of the moving planes, and `slopes` are `a, b, c`.
    pub fn new(field: Field, system: &Matrix<Integer>, slopes: &[Integer; 3]) -> Self {
        let (planes, rows) = (field.null_space(system.map(|c| field.integer(c))), system.cols() / 4);
        let (cols, mut random) = (planes.len(), Random::new(9));
        let at = |point: &[u64]| Matrix::from_fn(rows, cols, |i, j| field.dot(&planes[j][4 * i..][..4], point));
        let rank = field.pivots(at(&random.residues(field, 4))).len();
        let [a, b, c] = slopes.each_ref().map(|slope| field.integer(slope));
        let parts = [[1, a, b, c].map(|x| field.neg(x)), [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]].map(|p| at(&p));
        let squeeze = |_| {
            let [left, right] =
                [(rank, rows), (cols, rank)].map(|(m, n)| Matrix::from_fn(m, n, |_, _| random.residue(field)));
            let [lead, others @ ..] = parts.each_ref().map(|part| field.times(&field.times(&left, part), &right));
            let inverse = field.inverse_matrix(&lead)?;
            Some(others.map(|part| field.times(&inverse, &part)))
        };
        let squares = (0..if (rows, cols) == (rank, rank) { 1 } else { 2 }).map(squeeze).collect();
        Self { field, cols, rank, squares }
    }

    /// The monic divisor in `τ`, at `y, z, w`. It is empty if the rank drops in the lines' direction.
    pub fn slice(&self, point: &[u64]) -> Vec<u64> {
        let field = self.field;
        self.squares.iter().flatten().fold(Vec::new(), |common, parts| {
            let entry = |i, j| field.dot(&parts.each_ref().map(|part| part[(i, j)]), point);
            field.gcd(&common, &field.characteristic(Matrix::from_fn(self.rank, self.rank, entry)))
        })
    }
}

/// The whole divisor, whose degree is known: interpolated from its slices until two primes agree on the fractions.
pub(super) fn divisor(system: &Matrix<Integer>, degree: usize) -> Poly {
    let (grid, mut random) = (Grid::new(&[(1, degree), (2, degree)], degree), Random::new(10));
    let (mut slopes, mut lift, mut misses) = (Default::default(), Lift::default(), 0);
    for field in Field::large() {
        let (slicer, start) = (Slicer::new(field, system, &slopes), random.residues(field, 3));
        let slice = |k: usize| slicer.slice(&[&Grid::point(field, &start, grid.points[k])[1..], &[1]].concat());
        let slices = budget::map(grid.points.len(), degree > LIGHT_DEGREE, slice);
        if slices.iter().any(|slice| slice.len() != degree + 1) {
            misses += 1;
            (slopes, lift) = ([(); 3].map(|()| random.integer(misses)), Lift::default());
            continue;
        }
        let residues = interpolate_slices(field, &grid, &start, &slices);
        if let Some(coefficients) = lift.confirm(field, &residues, degree * grid.points.len()) {
            let sheared = from_slices(&grid, 0, coefficients).homogenized(3, degree);
            let back = |v: usize| &Poly::variable(v) - &Poly::linear([slopes[v - 1].clone()]);
            return (1..4).fold(sheared, |f, v| f.with(v, &back(v))).primitive();
        }
    }
    unreachable!("the primes outlast any polynomial")
}
