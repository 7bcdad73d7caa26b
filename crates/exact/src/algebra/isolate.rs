//! Isolates real roots by Descartes' rule of signs on Bernstein coefficients of limited precision.
//!
//! Invariant: every root not yet reported lies in a queued interval. The coefficients carry one bound on their
//! error, so the polynomial itself may be known only approximately. The range is widened by an irregular amount,
//! which keeps roots off the cuts (Eigenwillig and others, 2005).

use super::number::{self, Integer, Rational, abs, bits, sign};
use super::random::Random;
use crate::budget;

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
    let (n, mut random) = (centres.len() - 1, Random::new(precision as u64));
    let slack = precision.ilog2() as usize;
    let shift = (slack as isize + 6 - number::magnitude(&(high - low))).max(0) as usize;
    let unit = Rational::from(Integer::ONE << shift);
    let start = (low * &unit).floor() - 1 - random.below(1 << slack);
    let end = (high * &unit).ceil() + 1 + random.below(1 << slack);
    let width = &end - &start;
    let mut scaled: Vec<Integer> = centres.iter().enumerate().map(|(i, c)| c << (shift * (n - i))).collect();
    translate(&mut scaled, &start);
    let mut power = Integer::ONE;
    for c in &mut scaled {
        *c *= &power;
        power *= &width;
    }
    scaled.reverse();
    translate(&mut scaled, &Integer::ONE);
    let mut binomial = Integer::ONE;
    let divided = scaled.iter().rev().enumerate().map(|(i, c)| {
        let quotient = (c << precision) / &binomial;
        binomial = &binomial * (n - i) / (i + 1);
        quotient
    });
    let exact: Vec<Integer> = divided.collect();
    let reach = abs(&start).max(abs(&end));
    let error =
        radii.iter().enumerate().rev().fold(Integer::ZERO, |sum, (i, r)| sum * &reach + (r << (shift * (n - i))));
    let surplus = exact.iter().map(bits).max().unwrap_or(0).saturating_sub(precision);
    let error = ((error << precision) >> surplus) + 3;
    let mut queue = vec![(exact.into_iter().map(|c| c >> surplus).collect::<Vec<_>>(), Integer::ZERO, 0)];
    let mut found = Vec::new();
    while let Some((mut right, index, depth)) = queue.pop() {
        budget::check();
        let error = &error + depth * n;
        if right.iter().any(|c| abs(c) <= error) {
            return None;
        }
        let cut = |k: Integer| number::ratio((&start << depth) + k * &width, Integer::ONE << (shift + depth));
        match right.windows(2).filter(|pair| sign(&pair[0]) != sign(&pair[1])).count() {
            0 => {}
            1 => found.push([cut(index.clone()), cut(index + 1)]),
            _ => {
                // De Casteljau's halving, with the divisions by two put off.
                let mut left = vec![right[0].clone()];
                for level in 1..=n {
                    for i in 0..=n - level {
                        let (before, after) = right.split_at_mut(i + 1);
                        before[i] += &after[0];
                    }
                    left.push(&right[0] >> level);
                }
                right.iter_mut().enumerate().for_each(|(i, c)| *c >>= n - i);
                queue.push((right, &index * 2 + 1, depth + 1));
                queue.push((left, index * 2, depth + 1));
            }
        }
    }
    Some(found)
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
