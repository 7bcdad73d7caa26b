//! What is computed at each sample point, for eight points at once: a determinant, or a polynomial's value.

use std::collections::BTreeMap;
use std::ops::Range;

use super::field::Field;
use super::grid::Grid;
use super::lanes::{Lanes, Ring, Simd, centred, dispatch};
use super::lines::Lines;
use crate::algebra::matrix::Matrix;
use crate::{Integer, Poly};

/// The mean number of points on a line from which one characteristic polynomial is quicker than their determinants.
const LONG_LINE: usize = 4;

/// A function of the values of some polynomials, the entries.
pub trait Kernel: Sync {
    /// Space and tables for one prime.
    type Scratch;
    /// Roughly how many products one point takes.
    fn cost(&self) -> usize;
    /// Prepares for a prime.
    fn scratch(&self, field: Field) -> Self::Scratch;
    /// The value as a numerator and a denominator. Where the denominator is zero, [`Self::single`] is asked.
    fn lanes<S: Simd>(&self, ring: Ring<S>, entries: &[Lanes], scratch: &mut Self::Scratch) -> [Lanes; 2];
    /// The value at one point.
    fn single(&self, field: Field, entries: &[u64]) -> u64;
    /// The values at all points of a grid, times `weight`, if there is a quicker way than point by point.
    fn all(&self, _entries: &[&Poly], _grid: &Grid, _field: Field, _weight: u64) -> Option<Vec<f32>> {
        None
    }
}

/// The determinant of a matrix whose leading minors are not identically zero.
pub struct Determinant {
    /// Which entry stands in each place.
    pub places: Matrix<usize>,
    /// Whether the matrix is symmetric, which halves the work.
    pub symmetric: bool,
}

/// Fills the end `range` of the next of some vectors with `scale * entry` plus the earlier vectors times `weights`.
#[inline(always)]
fn extend<S: Simd>(
    ring: Ring<S>,
    vectors: &mut [Lanes],
    range: Range<usize>,
    weights: &[Lanes],
    scale: Lanes,
    entry: impl Fn(usize) -> Lanes,
) {
    let (n, mut i) = (range.end, range.start);
    let (earlier, next) = vectors.split_at_mut(weights.len() * n);
    macro_rules! block {
        ($($offset:literal),+) => {{
            const N: usize = [$($offset),+].len();
            let terms = |m: usize| {
                let part = &earlier[m * n + i..][..N];
                [$(part[$offset]),+]
            };
            let sums = ring.dots([$(ring.simd.mul(scale, entry(i + $offset))),+], weights, terms);
            next[i..i + N].copy_from_slice(&sums);
            N
        }};
    }
    while i < n {
        i += match n - i {
            1 => block!(0),
            2 => block!(0, 1),
            3 => block!(0, 1, 2),
            4 | 7 | 8 => block!(0, 1, 2, 3),
            5 | 9 | 10 => block!(0, 1, 2, 3, 4),
            _ => block!(0, 1, 2, 3, 4, 5),
        };
    }
}

impl Kernel for Determinant {
    type Scratch = Vec<Lanes>;

    fn cost(&self) -> usize {
        self.places.rows().pow(3) / 3 + 8 * self.places.rows().pow(2)
    }

    fn scratch(&self, _: Field) -> Vec<Lanes> {
        vec![Lanes::default(); 2 * self.places.rows() * (self.places.rows() + 1)]
    }

    /// Crout's elimination without divisions. Invariant: after `k` steps the Schur complement, times `scale`, is
    /// `scale * A` plus the sum over `m < k` of `weights[m]` times the `m`th of `columns` times the `m`th of `rows`.
    #[inline(always)]
    fn lanes<S: Simd>(&self, ring: Ring<S>, entries: &[Lanes], scratch: &mut Vec<Lanes>) -> [Lanes; 2] {
        let (n, places) = (self.places.rows(), self.places.entries());
        let (columns, rest) = scratch.split_at_mut(n * n);
        let (rows, rest) = rest.split_at_mut(n * n);
        let (weights, weighted) = rest.split_at_mut(n);
        let (mut scale, mut denominator) = (Lanes::splat(1.0), Lanes::splat(1.0));
        for k in 0..n {
            let weighted = &mut weighted[..k];
            for m in 0..k {
                weighted[m] = ring.mul(if self.symmetric { &*columns } else { &*rows }[m * n + k], weights[m]);
            }
            extend(ring, columns, k..n, weighted, scale, |i| entries[places[i * n + k]]);
            if !self.symmetric {
                for m in 0..k {
                    weighted[m] = ring.mul(columns[m * n + k], weights[m]);
                }
                extend(ring, rows, k + 1..n, weighted, scale, |j| entries[places[k * n + j]]);
            }
            let pivot = columns[k * n + k];
            for weight in &mut weights[..k] {
                *weight = ring.mul(*weight, pivot);
            }
            weights[k] = Lanes::splat(-1.0);
            denominator = ring.mul(denominator, scale);
            scale = ring.mul(scale, pivot);
        }
        [scale, denominator]
    }

    fn single(&self, field: Field, entries: &[u64]) -> u64 {
        field.echelon(&mut self.places.map(|&place| entries[place])).determinant
    }

    fn all(&self, entries: &[&Poly], grid: &Grid, field: Field, weight: u64) -> Option<Vec<f32>> {
        let long = grid.points.len() >= LONG_LINE * grid.lines.last()?.len() && grid.variables.len() > 1;
        let linear = long && entries.iter().all(|entry| entry.total_degree() <= 1);
        linear.then(|| dispatch(Lines { entries, places: &self.places, grid, field, weight })).flatten()
    }
}

/// A polynomial in at most four variables with integer coefficients, at the entries.
pub struct Substitution<'a> {
    outer: &'a Poly,
    /// The exponents of the last two variables that occur.
    tails: Vec<[usize; 2]>,
    /// For the exponents of the first two variables, the first of a run of tails and the coefficients along it.
    heads: Vec<([usize; 2], usize, Vec<Integer>)>,
}

impl<'a> Substitution<'a> {
    /// Groups the terms.
    pub fn new(outer: &'a Poly) -> Self {
        let mut groups: BTreeMap<_, Vec<Integer>> = BTreeMap::new();
        for (m, c) in outer.numerators() {
            let [x, y, z, w] = m.exponents();
            groups.entry(([x, y], z + w)).or_insert_with(|| vec![Integer::ZERO; z + w + 1])[w] = c.clone();
        }
        let tails = (0..=outer.total_degree()).flat_map(|d| (0..=d).map(move |w| [d - w, w])).collect();
        let heads = groups.into_iter().map(|((head, d), run)| (head, d * (d + 1) / 2, run)).collect();
        Self { outer, tails, heads }
    }
}

impl Kernel for Substitution<'_> {
    type Scratch = (Vec<Vec<f64>>, Vec<Lanes>, Vec<Lanes>);

    fn cost(&self) -> usize {
        self.outer.numerators().len() + 12 * self.tails.len()
    }

    fn scratch(&self, field: Field) -> Self::Scratch {
        let runs = self.heads.iter().map(|head| head.2.iter().map(|c| centred(field, field.integer(c))).collect());
        let space = |length| vec![Lanes::default(); length];
        (runs.collect(), space(4 * (self.outer.total_degree() + 1)), space(self.tails.len()))
    }

    #[inline(always)]
    fn lanes<S: Simd>(
        &self,
        ring: Ring<S>,
        entries: &[Lanes],
        (runs, powers, tails): &mut Self::Scratch,
    ) -> [Lanes; 2] {
        let stride = powers.len() / 4;
        for (row, &entry) in powers.chunks_mut(stride).zip(entries) {
            ring.powers(entry, row);
        }
        for (value, &[z, w]) in tails.iter_mut().zip(&self.tails) {
            *value = ring.mul(powers[2 * stride + z], powers[3 * stride + w]);
        }
        let mut sum = Lanes::default();
        for (&([x, y], first, _), run) in self.heads.iter().zip(&*runs) {
            let tail = ring.dot(Lanes::default(), run, &tails[first..]);
            sum = ring.reduce(ring.simd.mul_add(ring.mul(powers[x], powers[stride + y]), tail, sum));
        }
        [sum, Lanes::splat(1.0)]
    }

    fn single(&self, field: Field, entries: &[u64]) -> u64 {
        field.image(self.outer).at(entries)
    }
}
