//! What is computed at each sample point, for eight points at once: a determinant, or a polynomial's value.

use std::collections::BTreeMap;

use super::field::Field;
use super::lanes::{Lanes, Ring, Simd};
use crate::algebra::matrix::Matrix;
use crate::{Integer, Poly};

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
}

/// The residue nearest to zero.
pub fn centred(field: Field, residue: u64) -> f64 {
    residue as f64 - if residue > field.p / 2 { field.p as f64 } else { 0.0 }
}

/// The determinant of a matrix whose leading minors are not identically zero.
pub struct Determinant {
    /// Which entry stands in each place.
    pub places: Matrix<usize>,
    /// Whether the matrix is symmetric, which halves the work.
    pub symmetric: bool,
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
    /// `scale * A` plus the sum over `m < k` of `weights[m]` times column `m` of `lower` times row `m` of `upper`.
    #[inline(always)]
    fn lanes<S: Simd>(&self, ring: Ring<S>, entries: &[Lanes], scratch: &mut Vec<Lanes>) -> [Lanes; 2] {
        let n = self.places.rows();
        let (lower, rest) = scratch.split_at_mut(n * n);
        let (upper, rest) = rest.split_at_mut(n * n);
        let (weights, weighted) = rest.split_at_mut(n);
        let (mut scale, mut denominator) = (Lanes::splat(1.0), Lanes::splat(1.0));
        for k in 0..n {
            let (weights, weighted) = (&mut weights[..=k], &mut weighted[..k]);
            let across = if self.symmetric { &lower[k * n..][..k] } else { &upper[k * n..][..k] };
            for m in 0..k {
                weighted[m] = ring.mul(across[m], weights[m]);
            }
            for (i, row) in lower.chunks_exact_mut(n).enumerate().skip(k) {
                row[k] = ring.dot(ring.simd.mul(scale, entries[self.places[(i, k)]]), weighted, row);
            }
            if !self.symmetric {
                for m in 0..k {
                    weighted[m] = ring.mul(lower[k * n + m], weights[m]);
                }
                for (column, &place) in upper.chunks_exact_mut(n).zip(self.places.row(k)).skip(k + 1) {
                    column[k] = ring.dot(ring.simd.mul(scale, entries[place]), weighted, column);
                }
            }
            let pivot = lower[k * n + k];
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
