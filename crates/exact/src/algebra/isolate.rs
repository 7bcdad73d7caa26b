//! Isolates real roots by Descartes' rule of signs on Bernstein coefficients of limited precision.
//!
//! Invariant: every root not yet reported lies in a queued interval. The coefficients carry one bound on their
//! error, so the polynomial itself may be known only approximately. The range is widened by an irregular amount,
//! which keeps roots off the cuts (Eigenwillig and others, 2005).

use super::number::{self, Integer, Rational, abs, bits, sign};
use super::random::Random;
use crate::budget;

/// The range is widened at each end by up to about `2^-WIDENING_BITS` of its length.
const WIDENING_BITS: isize = 6;

/// Open intervals in increasing order, each with one root, which together hold every root in `low..=high`. No end is a
/// root, and some intervals may lie a little outside. `None` asks for more `precision`, or for smaller errors.
///
/// The coefficients are `centres`, to within `radii`, which may be empty. The roots must be simple.
pub(super) fn isolate(
    centres: &[Integer],
    radii: &[Integer],
    [low, high]: [&Rational; 2],
    precision: usize,
) -> Option<Vec<[Rational; 2]>> {
    let (n, range) = (centres.len() - 1, Range::around([low, high], precision));
    let (coefficients, error) = range.bernstein(centres, radii, precision);
    // Each interval is the `index`th of those that `depth` halvings make of the range.
    let (mut queue, mut found) = (vec![(coefficients, Integer::ZERO, 0)], Vec::new());
    while let Some((coefficients, index, depth)) = queue.pop() {
        budget::check();
        // A halving adds at most one unit of error for each degree.
        let error = &error + depth * n;
        if coefficients.iter().any(|c| abs(c) <= error) {
            return None;
        }
        match coefficients.windows(2).filter(|pair| sign(&pair[0]) != sign(&pair[1])).count() {
            0 => {}
            1 => found.push([range.cut(index.clone(), depth), range.cut(index + 1, depth)]),
            _ => {
                let [left, right] = halves(coefficients);
                queue.push((right, &index * 2 + 1, depth + 1));
                queue.push((left, index * 2, depth + 1));
            }
        }
    }
    Some(found)
}

/// The numbers from `start` to `start + width`, in units of `2^-shift`.
struct Range {
    start: Integer,
    width: Integer,
    shift: usize,
}

impl Range {
    /// A range that is a few hundredths wider, by other amounts at each precision.
    fn around([low, high]: [&Rational; 2], precision: usize) -> Self {
        let (mut random, slack) = (Random::new(precision as u64), precision.ilog2() as usize);
        let shift = (slack as isize + WIDENING_BITS - number::magnitude(&(high - low))).max(0) as usize;
        let unit = Rational::from(Integer::ONE << shift);
        let start = (low * &unit).floor() - 1 - random.below(1 << slack);
        let end = (high * &unit).ceil() + 1 + random.below(1 << slack);
        Self { width: end - &start, start, shift }
    }

    /// The number that lies `k / 2^depth` of the way along.
    fn cut(&self, k: Integer, depth: usize) -> Rational {
        number::ratio((&self.start << depth) + k * &self.width, Integer::ONE << (self.shift + depth))
    }

    /// A multiple of a polynomial's Bernstein coefficients here, cut to `precision` bits, and a bound on their error.
    fn bernstein(&self, centres: &[Integer], radii: &[Integer], precision: usize) -> (Vec<Integer>, Integer) {
        let n = centres.len() - 1;
        let in_units = |(i, c): (usize, &Integer)| c << (self.shift * (n - i));
        // The range is moved to the unit interval, and that to the positive numbers.
        let mut moved: Vec<Integer> = centres.iter().enumerate().map(in_units).collect();
        translate(&mut moved, &self.start);
        let mut power = Integer::ONE;
        for c in &mut moved {
            *c *= &power;
            power *= &self.width;
        }
        moved.reverse();
        translate(&mut moved, &Integer::ONE);
        let (mut binomial, mut exact) = (Integer::ONE, Vec::new());
        for (i, c) in moved.iter().rev().enumerate() {
            exact.push((c << precision) / &binomial);
            binomial = binomial * (n - i) / (i + 1);
        }
        let reach = abs(&self.start).max(abs(&(&self.start + &self.width)));
        let error = radii.iter().enumerate().rev().map(in_units).fold(Integer::ZERO, |sum, r| sum * &reach + r);
        let surplus = exact.iter().map(bits).max().unwrap_or(0).saturating_sub(precision);
        // The division and the two shifts each round by less than one unit.
        (exact.into_iter().map(|c| c >> surplus).collect(), ((error << precision) >> surplus) + 3)
    }
}

/// De Casteljau's halving, with the divisions by two put off.
fn halves(mut right: Vec<Integer>) -> [Vec<Integer>; 2] {
    let (n, mut left) = (right.len() - 1, vec![right[0].clone()]);
    for level in 1..=n {
        for i in 0..=n - level {
            let (before, after) = right.split_at_mut(i + 1);
            before[i] += &after[0];
        }
        left.push(&right[0] >> level);
    }
    right.iter_mut().enumerate().for_each(|(i, c)| *c >>= n - i);
    [left, right]
}

/// Replaces `f(x)` by `f(x + by)`.
fn translate(f: &mut [Integer], by: &Integer) {
    for first in 0..f.len() - 1 {
        budget::check();
        for i in (first..f.len() - 1).rev() {
            let (before, after) = f.split_at_mut(i + 1);
            if by.is_one() { before[i] += &after[0] } else { before[i] += &after[0] * by }
        }
    }
}
