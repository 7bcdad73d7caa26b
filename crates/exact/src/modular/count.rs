//! Counts and finds the zeros of polynomials modulo a large prime.
//!
//! Degrees of maps and the choice among factors need only such counts. They are taken in random position, and are
//! those over the rationals unless the prime or the position is one of a vanishing share of the 2^50 or so.

use super::field::Field;
use crate::Poly;
use crate::algebra::poly::MAX_VARIABLES;
use crate::algebra::random::Random;

/// How many distinct common zeros some polynomials in two variables have over the algebraic closure, or `None` if
/// infinitely many. `values` evaluates them, and `degree` bounds their total degrees.
///
/// Three random combinations are cut by a random pencil of parallel lines; the lines that hold a common zero are the
/// common roots of two resultants.
pub fn common_zeros(field: Field, degree: usize, values: impl Fn([u64; 2]) -> Vec<u64>) -> Option<usize> {
    let mut random = Random::new(1);
    let (origin, slope) = (random.residues(field, 2), random.residue(field));
    let count = values([0, 0]).len();
    let weights = [(); 3].map(|()| random.residues(field, count));
    let mut resultants = [Vec::new(), Vec::new()];
    for line in 0..=(degree * degree) as u64 {
        crate::budget::check();
        let point = |k| [field.add(field.add(origin[0], line), field.mul(slope, k)), field.add(origin[1], k)];
        let samples: Vec<_> = (0..=degree as u64).map(|k| values(point(k))).collect();
        let [f, g, h] =
            weights.each_ref().map(|w| field.interpolate(0, samples.iter().map(|v| field.dot(v, w)).collect()));
        resultants[0].push(field.resultant(&f, &g));
        resultants[1].push(field.resultant(&f, &h));
    }
    let [a, b] = resultants.map(|values| field.interpolate(0, values));
    let common = field.gcd(&a, &b);
    (!common.is_empty()).then(|| field.squarefree(&common).len() - 1)
}

/// The same count for the zeros of the first of two lists that are not zeros of all the second.
pub fn common_zeros_outside(field: Field, degree: usize, values: impl Fn([u64; 2]) -> [Vec<u64>; 2]) -> Option<usize> {
    let all = common_zeros(field, degree, |point| values(point)[0].clone())?;
    Some(all.saturating_sub(common_zeros(field, degree, |point| values(point).concat())?))
}

/// A field, and a random point over it at which a polynomial that is not constant vanishes.
pub fn point_on(f: &Poly) -> (Field, Vec<u64>) {
    let (mut random, variable) = (Random::new(2), f.variables()[0]);
    let attempt = |field: Field| {
        let mut point = random.residues(field, MAX_VARIABLES);
        point[variable] = field.root(&field.image(f).slice(variable, &point), &mut random)?;
        Some((field, point))
    };
    Field::large().find_map(attempt).expect("a polynomial has roots modulo a positive share of the primes")
}
