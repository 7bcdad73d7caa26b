//! The common zeros of polynomials in two variables.
//!
//! After a shear that gives the zeros distinct abscissas, those are roots of a resultant, and the first subresultant
//! that does not vanish at one gives the ordinate (González-Vega and El Kahoui 1996).

use super::factor::factors;
use super::gcd::{gcd, gcd_of};
use super::orbit::Orbit;
use super::random::Random;
use super::resultant::{resultant, subresultant};
use crate::modular::count::point_on;
use crate::{Poly, Rational};

/// The common zeros of polynomials in the variables 0 and 1: their common divisor, and the zeros of the quotients.
pub fn common_zeros(polynomials: &[Poly]) -> (Poly, Vec<Orbit>) {
    let curve = gcd_of(polynomials);
    let rest: Vec<_> = polynomials.iter().filter(|f| !f.is_zero()).map(|f| f.exactly_over(&curve)).collect();
    if rest.is_empty() || rest.iter().any(Poly::is_constant) {
        return (curve, Vec::new());
    }
    let mut random = Random::new(8);
    (curve, (1..).find_map(|size| finite_zeros(&rest, size, &mut random)).unwrap_or_default())
}

/// The common zeros of coprime polynomials, unless the random choices, of magnitude `size`, are special.
fn finite_zeros(polynomials: &[Poly], size: u64, random: &mut Random) -> Option<Vec<Orbit>> {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let slope = Rational::from(random.integer(2 * size));
    let mut mix = || polynomials.iter().map(|f| f.scaled(&random.integer(50 * size).into())).sum::<Poly>();
    let [f, g, h] = [(); 3].map(|()| mix().with(0, &(&x + &y.scaled(&slope))));
    let degree = f.total_degree();
    if degree == 0 || [&f, &g].iter().any(|f| f.degree(1) != degree || f.total_degree() != degree) {
        return None;
    }
    let abscissas = gcd(&resultant(&f, &g, 1), &resultant(&f, &h, 1));
    if abscissas.is_zero() || h.is_zero() {
        return None;
    }
    let (mut orbits, mut known) = (Vec::new(), std::collections::BTreeMap::new());
    for (minimal, _) in factors(&abscissas) {
        let mut coefficient = |index: usize, power: usize| -> Poly {
            known.entry([index, power]).or_insert_with(|| subresultant([&f, &g], [degree; 2], 1, index, power)).clone()
        };
        let divisor: Vec<Poly> = match (1..degree).find(|&index| coefficient(index, index).divide(&minimal).is_none()) {
            Some(index) => (0..=index).map(|power| coefficient(index, power)).collect(),
            None => f.coefficients_in(1),
        };
        let ((field, root), k) = (point_on(&minimal), divisor.len() - 1);
        if field.squarefree(&divisor.iter().map(|c| field.image(c).at(&root)).collect::<Vec<_>>()).len() != 2 {
            return None;
        }
        // The divisor has a single root, which is therefore the mean of its roots.
        let (ordinate, denominator) = (-&divisor[k - 1], divisor[k].scaled(&k.into()));
        let orbit = Orbit::new(&minimal, &[&(&x * &denominator) + &ordinate.scaled(&slope), ordinate], &denominator);
        if polynomials.iter().all(|f| orbit.lies_on(f)) {
            orbits.push(orbit);
        }
    }
    Some(orbits)
}
