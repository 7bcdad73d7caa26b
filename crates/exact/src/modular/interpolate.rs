//! Recovers an integer polynomial from its values modulo small primes.
//!
//! The polynomial is a [`Kernel`] of some entries, themselves polynomials. The caller proves bounds on its degrees
//! and coefficients, so no prime and no point is unlucky. Sampling puts eight points in a vector, and interpolation
//! eight primes; both run in parallel over the primes.

use std::sync::OnceLock;

use super::crt::Combiner;
use super::field::Field;
use super::grid::Grid;
pub use super::kernel::{Determinant, Kernel, Substitution};
pub use super::lanes::PRIME_LIMIT;
use super::lanes::{Job, LAZY, Lanes, Ring, Simd, WIDTH, centred, dispatch};
use super::sample::{POINT_COST, Plan, Sampling, first_node};
use crate::limits::{MAX_RESULT_BITS, MAX_RESULT_BYTES};
use crate::{Integer, Poly, budget};

/// How many coefficients one task makes from their residues.
const BLOCK: usize = 256;

/// The products below which a second thread costs more than it saves.
const HEAVY: usize = 1 << 21;

/// The coefficients, one for each point of `grid`, of `kernel(entries)`. They have at most `bits` bits.
///
/// The entries have integer coefficients, and a variable of theirs that is not in the grid counts as 1. The primes
/// are below [`PRIME_LIMIT`] and above the degrees.
pub fn coefficients(
    entries: &[&Poly],
    kernel: &impl Kernel,
    grid: &Grid,
    bits: f64,
    primes: impl Iterator<Item = Field>,
) -> Vec<Integer> {
    let count = grid.points.len();
    if bits > MAX_RESULT_BITS as f64 || bits / 8.0 * count as f64 > MAX_RESULT_BYTES as f64 {
        budget::refuse(format!("a polynomial of up to {count} terms of {bits:.0} bits would be needed"));
    }
    // The combiner takes integers under a quarter of the primes' product.
    let mut missing = bits + 2.01;
    let enough = |field: &Field| {
        let needed = missing > 0.0;
        missing -= (field.p as f64).log2();
        needed
    };
    let fields: Vec<Field> = primes.take_while(enough).collect();
    let (plan, combiner) = (OnceLock::new(), Combiner::new(&fields));
    let heavy = count * fields.len() * (kernel.cost() + POINT_COST) > HEAVY;
    let groups = budget::map(fields.len().div_ceil(WIDTH), heavy, |group| {
        let range = group * WIDTH..fields.len().min((group + 1) * WIDTH);
        let (fields, weights) = (&fields[range.clone()], &combiner.weights[range]);
        let sample = |i: usize| {
            let (field, weight, plan) = (fields[i], weights[i], || plan.get_or_init(|| Plan::new(entries, grid)));
            kernel
                .all(entries, grid, field, weight)
                .unwrap_or_else(|| dispatch(Sampling { plan: plan(), kernel, field, weight }))
        };
        dispatch(Interpolation { grid, fields, values: budget::map(fields.len(), heavy, sample) })
    });
    let blocks = budget::map(count.div_ceil(BLOCK), heavy, |block| {
        let (mut digits, mut words) = (Vec::new(), Vec::new());
        let integer = |i: usize| {
            digits.clear();
            groups.iter().for_each(|group: &Vec<[u32; WIDTH]>| digits.extend(group[i]));
            digits.truncate(fields.len());
            combiner.integer(&mut digits, &mut words)
        };
        (BLOCK * block..count.min(BLOCK * (block + 1))).map(integer).collect::<Vec<_>>()
    });
    let mut all = Vec::with_capacity(count);
    blocks.into_iter().for_each(|block| all.extend(block));
    all
}

/// Newton's interpolation for up to eight primes at once. It gives residues from zero up.
struct Interpolation<'a> {
    grid: &'a Grid,
    fields: &'a [Field],
    values: Vec<Vec<f32>>,
}

impl Job for Interpolation<'_> {
    type Output = Vec<[u32; WIDTH]>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { grid, fields, values } = self;
        let lane = |i: usize| i.min(fields.len() - 1);
        let primes = Lanes::from_fn(|i| fields[lane(i)].p as f64);
        let (ring, columns) = (Ring::new(simd, primes), std::array::from_fn::<_, WIDTH, _>(|i| &values[lane(i)]));
        let mut values: Vec<_> = (0..grid.points.len()).map(|k| Lanes(columns.map(|c| f64::from(c[k])))).collect();
        let longest = grid.lines.iter().map(|lines| lines[0].len()).max().unwrap_or(1);
        let inverse_factorial = |f: Field| centred(f, f.inverse((1..longest as u64).fold(1, |n, i| f.mul(n, i))));
        let mut scales = vec![Lanes::from_fn(|i| inverse_factorial(fields[lane(i)])); longest];
        for i in (1..longest).rev() {
            scales[i - 1] = ring.mul(scales[i], Lanes::splat(i as f64));
        }
        let mut run = Vec::with_capacity(longest);
        for to_monomials in [false, true] {
            for (lines, &variable) in grid.lines.iter().zip(&grid.variables) {
                for line in lines {
                    budget::spend(line.len() * line.len());
                    run.clear();
                    run.extend(line.iter().map(|&i| values[i as usize]));
                    if to_monomials {
                        monomials_from_newton(ring, first_node(variable), &mut run);
                    } else {
                        newton_from_values(ring, &scales, &mut run);
                    }
                    line.iter().zip(&run).for_each(|(&i, &value)| values[i as usize] = value);
                }
            }
        }
        let primes = primes.0.map(|p| p as i32);
        let digit = |x: i32, p: i32| (if x < 0 { x + p } else { x }) as u32;
        values.iter().map(|value| std::array::from_fn(|i| digit(value.0[i] as i32, primes[i]))).collect()
    }
}

#[inline(always)]
fn newton_from_values<S: Simd>(ring: Ring<S>, inverse_factorials: &[Lanes], run: &mut [Lanes]) {
    for order in 1..run.len() {
        let mut before = run[order - 1];
        for value in &mut run[order..] {
            (*value, before) = (ring.simd.sub(*value, before), *value);
        }
        // Each order of differences adds a bit.
        if order % (LAZY - 4) == 0 {
            for value in &mut run[order..] {
                *value = ring.reduce(*value);
            }
        }
    }
    for (value, &scale) in run.iter_mut().zip(inverse_factorials) {
        *value = ring.mul(ring.reduce(*value), scale);
    }
}

#[inline(always)]
fn monomials_from_newton<S: Simd>(ring: Ring<S>, start: u64, run: &mut [Lanes]) {
    for order in (0..run.len() - 1).rev() {
        let node = Lanes::splat(-((start + order as u64) as f64));
        for i in order..run.len() - 1 {
            run[i] = ring.reduce(ring.simd.mul_add(node, run[i + 1], run[i]));
        }
    }
}
