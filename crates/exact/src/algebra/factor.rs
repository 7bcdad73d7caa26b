//! Factors polynomials in any number of variables over the rationals.
//!
//! A square-free polynomial is factored on a random line, and those factors are lifted degree by degree. By
//! Hilbert's irreducibility theorem most lines show the true factors; any other fails to lift, and is replaced.

use super::gcd::{content_in, gcd, squarefree_decomposition};
use super::null_space::relations;
use super::random::Random;
use super::zassenhaus;
use crate::{Poly, Rational};

/// The primitive irreducible factors with their multiplicities, by increasing degree.
pub fn factors(f: &Poly) -> Vec<(Poly, usize)> {
    let each = |(part, power): (Poly, usize)| irreducible(&part).into_iter().map(move |g| (g.primitive(), power));
    let mut all: Vec<_> = squarefree_decomposition(f).into_iter().flat_map(each).collect();
    all.sort();
    all
}

/// The irreducible factors of a square-free polynomial.
fn irreducible(f: &Poly) -> Vec<Poly> {
    let variables = f.variables();
    let Some((&main, others)) = variables.split_first() else { return Vec::new() };
    if f.total_degree() == 1 {
        return vec![f.clone()];
    }
    let Some(&last) = others.last() else { return zassenhaus::factors(&f.clone().primitive(), main) };
    if let Some(content) = variables.iter().map(|&v| content_in(f, v)).find(|content| !content.is_constant()) {
        return [irreducible(&f.exactly_over(&content)), irreducible(&content)].concat();
    }
    if f.is_homogeneous() {
        return irreducible(&f.at(last, &Rational::ONE))
            .iter()
            .map(|g| g.homogenized(last, g.total_degree()))
            .collect();
    }
    let mut random = Random::new(7);
    (4..).step_by(3).find_map(|size| from_random_line(f, main, others, size, &mut random)).unwrap_or_default()
}

/// The irreducible factors, unless a line along `main` with random coefficients of magnitude `size` is special.
fn from_random_line(f: &Poly, main: usize, others: &[usize], size: u64, random: &mut Random) -> Option<Vec<Poly>> {
    let shifts: Vec<Rational> = others.iter().map(|_| random.integer(size).into()).collect();
    let on_line = others.iter().zip(&shifts).fold(f.clone(), |g, (&v, value)| g.at(v, value));
    if factors_on_line(&on_line, main, f.degree(main))?.len() == 1 {
        return Some(vec![f.clone()]);
    }
    // A shear makes the leading coefficient in the main variable a constant, and a shift puts the line at zero.
    let leaning = f.degree(main) < f.total_degree();
    let offset = |shift: Rational| {
        let slope = if leaning { random.integer(size / 4) } else { 0.into() };
        &Poly::variable(main).scaled(&slope.into()) + &Poly::constant(shift)
    };
    let offsets: Vec<Poly> = shifts.into_iter().map(offset).collect();
    let moved = |f: &Poly, sign: i32| {
        let value = |v: usize, offset: &Poly| &Poly::variable(v) + &offset.scaled(&sign.into());
        others.iter().zip(&offsets).fold(f.clone(), |g, (&v, offset)| g.with(v, &value(v, offset)))
    };
    let mut rest = moved(f, 1);
    let mut local = factors_on_line(&layer(&rest, main, 0), main, f.total_degree())?;
    // The largest factor is what the others leave.
    local.sort();
    local.pop();
    let mut found = Vec::new();
    for g in local {
        let g = lift(&rest, g, main);
        rest = rest.divide(&g)?;
        found.push(g);
    }
    Some(found.iter().chain([&rest]).map(|g| moved(g, -1)).collect())
}

/// The factors of a polynomial in one variable, if it is square-free and has kept its degree.
fn factors_on_line(f: &Poly, main: usize, degree: usize) -> Option<Vec<Poly>> {
    let usable = f.total_degree() == degree && gcd(f, &f.derivative(main)).is_constant();
    usable.then(|| zassenhaus::factors(&f.clone().primitive(), main))
}

/// The terms of one degree in the variables other than `main`.
fn layer(f: &Poly, main: usize, degree: usize) -> Poly {
    f.map_monomials(|m| (m.degree() - m.exponent(main) == degree).then_some(m))
}

/// The inverse of `f` modulo a coprime polynomial, both in `variable` alone.
fn inverse_modulo(f: &Poly, modulus: &Poly, variable: usize) -> Poly {
    let next = |g: &Poly| Some((g * &Poly::variable(variable)).remainder(modulus, variable));
    let multiples = std::iter::successors(Some(f.remainder(modulus, variable)), next).take(modulus.degree(variable));
    let mut weights = relations(&multiples.chain([Poly::constant(-1)]).collect::<Vec<_>>()).swap_remove(0);
    let scale = Rational::ONE / Rational::from(weights.swap_remove(weights.len() - 1));
    Poly::from_dense(variable, weights).scaled(&scale)
}

/// The factor of `f` that becomes `g` where the other variables vanish, if there is one (Hensel's lifting).
fn lift(f: &Poly, g: Poly, main: usize) -> Poly {
    let h = layer(f, main, 0).exactly_over(&g);
    let inverse = inverse_modulo(&h, &g, main);
    let (mut left, mut right) = (vec![g.clone()], vec![h.clone()]);
    for degree in 1..=g.total_degree() {
        let error = &layer(f, main, degree) - &Poly::dot(&left[1..], right[1..].iter().rev());
        let step = (&error.remainder(&g, main) * &inverse).remainder(&g, main);
        right.push((&error - &(&step * &h)).exactly_over(&g));
        left.push(step);
    }
    left.into_iter().sum::<Poly>().primitive()
}
