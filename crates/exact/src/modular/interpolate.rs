//! Recovers an integer polynomial from its values modulo small primes.
//!
//! The polynomial is a [`Kernel`] of some entries, themselves polynomials. The caller proves bounds on its degrees
//! and coefficients, so no prime and no point is unlucky. Sampling puts eight points in a vector, and interpolation
//! eight primes; both run in parallel over the primes.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::crt::Combiner;
use super::field::Field;
use super::grid::Grid;

pub use super::kernel::{Determinant, Kernel, Substitution};
pub use super::lanes::PRIME_LIMIT;
use super::lanes::{Job, LAZY, Lanes, Ring, Simd, WIDTH, centred, dispatch, residue};
use crate::limits::{MAX_RESULT_BITS, MAX_RESULT_BYTES};
use crate::{Integer, Monomial, Poly, budget};

/// Up to this many monomials in the entries, it does not pay to fix the outer variables once for each line.
const FEW_MONOMIALS: usize = 10;

/// The products below which a second thread costs more than it saves.
const HEAVY: usize = 1 << 21;

/// The first sample value of a variable: away from the small integers at which minors like to vanish.
pub(super) fn first_node(variable: usize) -> u64 {
    [70_123, 190_867, 333_331, 471_403, 602_977, 745_559, 888_721][variable]
}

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
    let mut missing = bits + 2.01;
    let enough = |field: &Field| {
        let needed = missing > 0.0;
        missing -= (field.p as f64).log2();
        needed
    };
    let fields: Vec<Field> = primes.take_while(enough).collect();
    let (plan, combiner) = (OnceLock::new(), Combiner::new(&fields));
    let heavy = count * fields.len() * (kernel.cost() + 64) > HEAVY;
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
    let blocks = budget::map(count.div_ceil(256), heavy, |block| {
        let (mut digits, mut words) = (Vec::new(), Vec::new());
        let integer = |i: usize| {
            digits.clear();
            groups.iter().for_each(|group: &Vec<[u32; WIDTH]>| digits.extend(group[i]));
            digits.truncate(fields.len());
            combiner.integer(&mut digits, &mut words)
        };
        (256 * block..count.min(256 * (block + 1))).map(integer).collect::<Vec<_>>()
    });
    let mut all = Vec::with_capacity(count);
    blocks.into_iter().for_each(|block| all.extend(block));
    all
}

/// How to evaluate the entries: the outer variables are fixed once for a run of points, the inner ones vary in it.
struct Plan<'a> {
    grid: &'a Grid,
    entries: usize,
    /// How many of the grid's variables are outer ones.
    split: usize,
    outer: Vec<Monomial>,
    inner: Vec<Monomial>,
    /// The vectors that one outer monomial's coefficients take: for each eight entries, one for each inner monomial.
    stride: usize,
    /// The table of coefficients that fit a double, by vector and then by outer monomial.
    small: Vec<Lanes>,
    /// The other coefficients, with their vectors and lanes.
    large: Vec<(usize, usize, &'a Integer)>,
    runs: Vec<std::ops::Range<usize>>,
    /// For each vector of points, the values of the inner variables.
    nodes: Vec<Lanes>,
}

impl<'a> Plan<'a> {
    fn new(entries: &[&'a Poly], grid: &'a Grid) -> Self {
        let mut monomials: Vec<Monomial> = Vec::new();
        for (m, _) in entries.iter().flat_map(|entry| entry.numerators()) {
            if let Err(place) = monomials.binary_search(m) {
                monomials.insert(place, *m);
            }
        }
        let split = if monomials.len() <= FEW_MONOMIALS { 0 } else { grid.variables.len().saturating_sub(1) };
        let parts = [&grid.variables[..split], &grid.variables[split..]].map(|variables| {
            let part = |m: &Monomial| variables.iter().fold(Monomial::ONE, |part, &v| part.with(v, m.exponent(v)));
            let distinct: Vec<_> = monomials.iter().map(part).collect::<BTreeSet<_>>().into_iter().collect();
            let places: Vec<_> = monomials.iter().map(|m| distinct.partition_point(|n| *n < part(m))).collect();
            (distinct, places)
        });
        let [(outer, outer_places), (inner, inner_places)] = parts;
        let stride = entries.len().div_ceil(WIDTH) * inner.len();
        let (mut small, mut large) = (vec![Lanes::default(); stride * outer.len()], Vec::new());
        for (e, entry) in entries.iter().enumerate() {
            for (m, c) in entry.numerators() {
                let k = monomials.partition_point(|n| n < m);
                let (vector, lane) =
                    ((e / WIDTH * inner.len() + inner_places[k]) * outer.len() + outer_places[k], e % WIDTH);
                match i64::try_from(c) {
                    Ok(c) if c.unsigned_abs() < 1 << 44 => small[vector].0[lane] += c as f64,
                    _ => large.push((vector, lane, c)),
                }
            }
        }
        let runs: Vec<_> = match grid.lines.last() {
            Some(lines) if split > 0 => lines.iter().map(|l| l[0] as usize..l[0] as usize + l.len()).collect(),
            _ => std::iter::once(0..grid.points.len()).collect(),
        };
        let mut nodes = Vec::new();
        for points in runs.iter().flat_map(|run| grid.points[run.clone()].chunks(WIDTH)) {
            let node = |v: usize, i: usize| (first_node(v) + points[i.min(points.len() - 1)].exponent(v) as u64) as f64;
            nodes.extend(grid.variables[split..].iter().map(|&v| Lanes::from_fn(|i| node(v, i))));
        }
        Self { grid, entries: entries.len(), split, outer, inner, stride, small, large, runs, nodes }
    }
}

/// The values of monomials, from tables of powers.
struct Monomials {
    /// For each variable, where its powers lie.
    ranges: Vec<std::ops::Range<usize>>,
    /// For each monomial, the powers to multiply.
    factors: Vec<Vec<usize>>,
    powers: Vec<Lanes>,
    values: Vec<Lanes>,
}

impl Monomials {
    fn new(monomials: &[Monomial], variables: &[usize]) -> Self {
        let (mut ranges, mut end) = (Vec::new(), 1);
        for &v in variables {
            let start = end;
            end += monomials.iter().map(|m| m.exponent(v)).max().unwrap_or(0) + 1;
            ranges.push(start..end);
        }
        let factors = |m: &Monomial| {
            let used = variables.iter().zip(&ranges).filter(|(v, _)| m.exponent(**v) > 0);
            used.map(|(&v, range)| range.start + m.exponent(v)).collect()
        };
        let factors = monomials.iter().map(factors).collect();
        Self { ranges, factors, powers: vec![Lanes::splat(1.0); end], values: vec![Lanes::default(); monomials.len()] }
    }

    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, ring: Ring<S>, point: &[Lanes]) {
        for (range, &x) in self.ranges.iter().zip(point) {
            ring.powers(ring.reduce(x), &mut self.powers[range.clone()]);
        }
        for (value, factors) in self.values.iter_mut().zip(&self.factors) {
            *value = self.powers[factors.first().copied().unwrap_or(0)];
            for &factor in factors.iter().skip(1) {
                *value = ring.mul(*value, self.powers[factor]);
            }
        }
    }
}

/// The values at all points of the grid modulo one prime, times `weight`.
struct Sampling<'a, K> {
    plan: &'a Plan<'a>,
    kernel: &'a K,
    field: Field,
    weight: u64,
}

impl<K: Kernel> Job for Sampling<'_, K> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f32> {
        let Self { plan, kernel, field, weight } = self;
        let (ring, grid) = (Ring::new(simd, Lanes::splat(field.p as f64)), plan.grid);
        let mut table = plan.small.clone();
        for &(vector, lane, c) in &plan.large {
            table[vector].0[lane] += field.integer(c) as f64;
        }
        for vector in &mut table {
            *vector = ring.reduce(*vector);
        }
        let (outer_variables, inner_variables) = grid.variables.split_at(plan.split);
        let (mut outer, mut inner) =
            (Monomials::new(&plan.outer, outer_variables), Monomials::new(&plan.inner, inner_variables));
        let (mut scratch, mut entries) =
            (kernel.scratch(field), vec![[Lanes::default(); WIDTH]; plan.entries.div_ceil(WIDTH)]);
        let (mut line, mut fractions) = (vec![Lanes::default(); plan.stride], Vec::with_capacity(plan.nodes.len()));
        let period = (HEAVY / (kernel.cost() + 64)).next_power_of_two();
        for run in &plan.runs {
            let node = |&v: &usize| Lanes::splat((first_node(v) + grid.points[run.start].exponent(v) as u64) as f64);
            outer.evaluate(ring, &outer_variables.iter().map(node).collect::<Vec<_>>());
            for (part, column) in line.iter_mut().zip(table.chunks(plan.outer.len().max(1))) {
                *part = ring.dot(Lanes::default(), column, &outer.values);
            }
            for _ in 0..run.len().div_ceil(WIDTH) {
                if fractions.len() & (period - 1) == period - 1 {
                    budget::check();
                }
                inner.evaluate(ring, &plan.nodes[fractions.len() * inner_variables.len()..]);
                for (k, block) in entries.iter_mut().enumerate() {
                    let rows = &line[k * inner.values.len()..][..inner.values.len()];
                    *block = ring.dots([Lanes::default(); WIDTH], &inner.values, |m| rows[m].spread());
                }
                let entries = &entries.as_flattened()[..plan.entries];
                let fraction = kernel.lanes(ring, entries, &mut scratch);
                fractions.push(if fraction[1].has_zero() {
                    [one_by_one(kernel, field, entries), Lanes::splat(1.0)]
                } else {
                    fraction
                });
            }
        }
        ring.divide_all(field, &mut fractions, weight);
        // Residues have at most 24 bits, which single precision holds.
        let (mut values, mut vectors) = (Vec::with_capacity(grid.points.len() + WIDTH), fractions.iter());
        for run in &plan.runs {
            vectors
                .by_ref()
                .take(run.len().div_ceil(WIDTH))
                .for_each(|pair| values.extend(pair[0].0.map(|x| x as f32)));
            values.truncate(run.end);
        }
        values
    }
}

#[cold]
fn one_by_one(kernel: &impl Kernel, field: Field, entries: &[Lanes]) -> Lanes {
    let lane = |i: usize| entries.iter().map(|entry| residue(field, entry.0[i])).collect::<Vec<_>>();
    Lanes::from_fn(|i| centred(field, kernel.single(field, &lane(i))))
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
