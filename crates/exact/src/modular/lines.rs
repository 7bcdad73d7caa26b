//! The determinant of a matrix of linear entries, a whole line of sample points at a time.
//!
//! Along a line it is a characteristic polynomial. That is the recurrence of a Krylov sequence (Wiedemann 1986), which
//! Berlekamp and Massey's algorithm finds for about the cost of two determinants.

use super::field::Field;
use super::grid::Grid;
use super::lanes::{Job, Lanes, Ring, Simd, WIDTH, centred};
use super::sample::first_node;
use crate::algebra::matrix::Matrix;
use crate::algebra::random::Random;
use crate::{Poly, budget};

/// The determinant's values at all points of the grid modulo one prime, times `weight`.
///
/// There are none if the last variable's matrix is singular, or if a line's eigenvalues are repeated.
pub struct Lines<'a> {
    /// The distinct entries, of degree at most one.
    pub entries: &'a [&'a Poly],
    /// Which of them stands in each place.
    pub places: &'a Matrix<usize>,
    /// The points.
    pub grid: &'a Grid,
    /// The prime.
    pub field: Field,
    /// A factor for all the values.
    pub weight: u64,
}

impl Lines<'_> {
    /// The determinant of the last variable's matrix; and minus its inverse times the matrices of the other variables
    /// and of the constants, in blocks of eight rows.
    fn normalized(&self) -> Option<(u64, Vec<Vec<Lanes>>)> {
        let (field, n, variables) = (self.field, self.places.rows(), &self.grid.variables);
        let mut parts = Matrix::<u64>::zero(self.entries.len(), variables.len() + 1);
        for (e, entry) in self.entries.iter().enumerate() {
            for (m, c) in entry.numerators() {
                let own = variables.iter().position(|&v| m.exponent(v) > 0);
                let part = own.map_or(variables.len(), |k| (k + 1) % variables.len());
                parts[(e, part)] = field.add(parts[(e, part)], field.integer(c));
            }
        }
        let mut wide = Matrix::from_fn(n, n * parts.cols(), |i, j| parts[(self.places[(i, j % n)], j / n)]);
        let lead = Some(field.echelon(&mut wide).determinant).filter(|&lead| lead != 0)?;
        for k in (1..n).rev() {
            let row = wide.row(k)[n..].to_vec();
            for i in 0..k {
                let factor = field.neg(wide[(i, k)]);
                field.add_multiple(&mut wide.row_mut(i)[n..], &row, factor);
            }
        }
        let block = |k: usize, part: usize| {
            let (first, j) = (k / n * WIDTH, k % n);
            Lanes::from_fn(|i| if first + i < n { -centred(field, wide[(first + i, part * n + j)]) } else { 0.0 })
        };
        Some((
            lead,
            (0..n.div_ceil(WIDTH) * n).map(|k| (1..parts.cols()).map(|part| block(k, part)).collect()).collect(),
        ))
    }
}

impl Job for Lines<'_> {
    type Output = Option<Vec<f32>>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (field, grid, n) = (self.field, self.grid, self.places.rows());
        let ((&last, others), lines) = (grid.variables.split_last()?, grid.lines.last()?);
        let ((lead, blocks), ring) = (self.normalized()?, Ring::new(simd, Lanes::splat(field.p as f64)));
        let (mut random, zero) = (Random::new(22), Lanes::default());
        let start: Vec<_> = (0..n).map(|_| Lanes::splat(centred(field, random.residue(field)))).collect();
        let mut powers = vec![vec![zero; n + 1]; lines[0].len()];
        for (k, row) in powers.iter_mut().enumerate() {
            ring.powers(ring.reduce(Lanes::splat((first_node(last) + k as u64) as f64)), row);
            row.reverse();
        }
        let (mut matrix, mut fractions) = (vec![[zero; WIDTH]; blocks.len()], Vec::new());
        for bundle in lines.chunks(WIDTH) {
            budget::check();
            let origin = |i: usize| grid.points[bundle[i.min(bundle.len() - 1)][0] as usize];
            let mut point = vec![Lanes::splat(1.0); others.len() + 1];
            for (x, &v) in point.iter_mut().zip(others) {
                *x = ring.reduce(Lanes::from_fn(|i| (first_node(v) + origin(i).exponent(v) as u64) as f64));
            }
            for (rows, parts) in matrix.iter_mut().zip(&blocks) {
                *rows = ring.dots([zero; WIDTH], &point, |m| parts[m].spread());
            }
            let polynomial = recurrence(ring, &krylov(ring, &matrix, &start))?;
            for row in &powers[..bundle.iter().map(Vec::len).max().unwrap_or(0)] {
                fractions.push([ring.dot(zero, row, &polynomial), polynomial[0]]);
            }
        }
        ring.divide_all(field, &mut fractions, field.mul(lead, self.weight));
        let (mut values, mut rest) = (vec![0.0; grid.points.len()], &fractions[..]);
        for bundle in lines.chunks(WIDTH) {
            for (lane, line) in bundle.iter().enumerate() {
                line.iter().zip(rest).for_each(|(&i, pair)| values[i as usize] = pair[0].0[lane] as f32);
            }
            rest = &rest[bundle.iter().map(Vec::len).max().unwrap_or(0)..];
        }
        Some(values)
    }
}

/// The first entries of `start`, `matrix * start` and so on, twice as many as the matrix has rows, last first.
#[inline(always)]
fn krylov<S: Simd>(ring: Ring<S>, matrix: &[[Lanes; WIDTH]], start: &[Lanes]) -> Vec<Lanes> {
    let (n, zero) = (start.len(), Lanes::default());
    let (mut vector, mut sequence) = (start.to_vec(), vec![zero; 2 * n]);
    let mut next = vec![[zero; WIDTH]; n.div_ceil(WIDTH)];
    for term in sequence.iter_mut().rev() {
        *term = vector[0];
        for (k, rows) in next.iter_mut().enumerate() {
            let block = &matrix[k * n..][..n];
            match n - k * WIDTH {
                1 | 2 => rows[..2].copy_from_slice(&ring.dots([zero; 2], &vector, |j| [block[j][0], block[j][1]])),
                _ => *rows = ring.dots([zero; WIDTH], &vector, |j| block[j]),
            }
        }
        vector.copy_from_slice(&next.as_flattened()[..n]);
    }
    sequence
}

/// A multiple of the recurrence of a sequence that is given last first, from its leading coefficient down, if it has
/// half the sequence's length in every lane. Then the length grows at every other step, so no lane needs a branch.
#[inline(always)]
fn recurrence<S: Simd>(ring: Ring<S>, reversed: &[Lanes]) -> Option<Vec<Lanes>> {
    let (zero, one, count) = (Lanes::default(), Lanes::splat(1.0), reversed.len());
    let (mut current, mut earlier) = (vec![zero; count / 2 + 1], vec![zero; count / 2 + 1]);
    let (mut next, mut scale) = (current.clone(), one);
    (current[0], earlier[0]) = (one, one);
    for k in 0..count {
        let miss = ring.dot(zero, &current[..=k.div_ceil(2)], &reversed[count - 1 - k..]);
        let (shift, negated) = (if k % 2 == 0 && k > 0 { 2 } else { 1 }, ring.simd.sub(zero, miss));
        for i in 0..=k / 2 + 1 {
            let correction = if i < shift { zero } else { earlier[i - shift] };
            next[i] = ring.reduce(ring.simd.mul_add(correction, negated, ring.simd.mul(current[i], scale)));
        }
        std::mem::swap(&mut current, &mut next);
        if k % 2 == 0 {
            if miss.has_zero() {
                return None;
            }
            std::mem::swap(&mut earlier, &mut next);
            scale = miss;
        }
    }
    Some(current)
}
