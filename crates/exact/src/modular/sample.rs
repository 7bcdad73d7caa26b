//! The values of a [`Kernel`] at all points of a grid modulo one prime, eight points in a vector.

use std::collections::BTreeSet;

use super::field::Field;
use super::grid::Grid;
use super::kernel::Kernel;
use super::lanes::{Job, Lanes, Ring, Simd, WIDTH, centred, residue};
use crate::{Integer, Monomial, Poly, budget};

/// Up to this many monomials in the entries, it does not pay to fix the outer variables once for each line.
const FEW_MONOMIALS: usize = 10;

/// Coefficients below this are kept as doubles, in which the few that share a place still add up exactly.
const SMALL_COEFFICIENT: u64 = 1 << 44;

/// Roughly the products that a point takes beside those of its kernel.
pub(super) const POINT_COST: usize = 64;

/// The first sample value of a variable: away from the small integers at which minors like to vanish.
pub(super) fn first_node(variable: usize) -> u64 {
    [70_123, 190_867, 333_331, 471_403, 602_977, 745_559, 888_721][variable]
}

/// How to evaluate the entries: the outer variables are fixed once for a run of points, the inner ones vary in it.
pub(super) struct Plan<'a> {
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
    pub fn new(entries: &[&'a Poly], grid: &'a Grid) -> Self {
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
                    Ok(c) if c.unsigned_abs() < SMALL_COEFFICIENT => small[vector].0[lane] += c as f64,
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
pub(super) struct Sampling<'a, K> {
    pub plan: &'a Plan<'a>,
    pub kernel: &'a K,
    pub field: Field,
    pub weight: u64,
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
        let cost = kernel.cost() + POINT_COST;
        for run in &plan.runs {
            let node = |&v: &usize| Lanes::splat((first_node(v) + grid.points[run.start].exponent(v) as u64) as f64);
            outer.evaluate(ring, &outer_variables.iter().map(node).collect::<Vec<_>>());
            for (part, column) in line.iter_mut().zip(table.chunks(plan.outer.len().max(1))) {
                *part = ring.dot(Lanes::default(), column, &outer.values);
            }
            for _ in 0..run.len().div_ceil(WIDTH) {
                budget::spend(cost);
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
