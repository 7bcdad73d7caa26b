//! The implicit equation, by the quickest route that applies.
//!
//! Without base points it is Dixon's determinant, and with simple ones a minor of that matrix. A surface of low degree,
//! whatever its base points, is the one linear relation among the products of its coordinates. Otherwise it is a factor
//! of the divisor of a matrix's minors.

use super::{Supports, Surface, Survey, bad_base_points, dixon, slices};
use crate::algebra::determinant::{determinant, determinant_of_degree, substitute};
use crate::algebra::factor::factors;
use crate::algebra::gcd::squarefree;
use crate::algebra::null_space::null_space;
use crate::algebra::random::Random;
use crate::modular::field::Field;
use crate::representation::moving_system;
use crate::{Form, Monomial, Poly, Result};

/// The highest degree at which solving for all the coefficients is the quickest route.
const LOW_DEGREE: usize = 6;

/// A surface's equation, and the matrix that it belongs to.
#[derive(Clone, Debug)]
pub struct Implicit {
    /// The irreducible equation.
    pub equation: Poly,
    /// How often the map covers the surface.
    pub map_degree: usize,
    /// The other factors of the common divisor of the matrix's minors.
    pub extraneous: Vec<(Poly, usize)>,
    /// The matrix's supports.
    pub supports: Supports,
    /// Its degree.
    pub nu: [usize; 2],
    /// Its rows and columns.
    pub size: [usize; 2],
}

/// The irreducible polynomial of which this is a power: itself, if a slice keeps its degree and is square-free.
fn root(power: Poly) -> Poly {
    let (field, degree) = (Field::PROBE, power.total_degree());
    let slice = field.image(&power).slice(0, &Random::new(13).residues(field, 4));
    if slice.len() > degree && field.squarefree(&slice).len() > degree { power.primitive() } else { squarefree(&power) }
}

impl Surface {
    /// The irreducible equation.
    pub fn equation(&self) -> Result<Poly> {
        if let Some(known) = self.equation.get() {
            return Ok(known.clone());
        }
        let equation = match self.by_dixon().or_else(|| self.by_shortcut()) {
            Some(equation) => equation,
            None => self.supports(false).and_then(|(supports, safe)| self.by_minors(&supports, &safe))?.0,
        };
        Ok(self.equation.get_or_init(|| equation).clone())
    }

    /// The equation, with the degree of the map and the extraneous planes.
    pub fn implicitize(&self, toric: bool) -> Result<Implicit> {
        if let Some(equation) = (!toric).then(|| self.by_dixon()).flatten() {
            let supports = Supports::of_form(&self.map);
            let (nu, size) = (supports.safe(), [supports.volume(); 2]);
            let map_degree = supports.volume() / equation.total_degree();
            return Ok(Implicit { equation, map_degree, extraneous: Vec::new(), supports, nu, size });
        }
        let ((supports, safe), [degree, map_degree]) = (self.supports(toric)?, self.degrees());
        let clean = safe.degree().is_none_or(|found| found == degree * map_degree);
        let (equation, extraneous) = match clean.then(|| self.by_shortcut()).flatten() {
            Some(equation) => (equation, Vec::new()),
            None => self.by_minors(&supports, &safe)?,
        };
        Ok(Implicit { equation, map_degree, extraneous, supports, nu: safe.nu, size: [safe.rows, safe.cols] })
    }

    /// The planes that the matrices of these supports hold beside the surface.
    pub fn extraneous(&self, supports: &Supports, safe: &Survey) -> Result<Vec<(Poly, usize)>> {
        let clean = safe.degree() == Some(self.degrees().iter().product());
        Ok(if clean { Vec::new() } else { self.by_minors(supports, safe)?.1 })
    }

    fn by_dixon(&self) -> Option<Poly> {
        let power = (self.map.form() == Form::Tensor).then(|| determinant(&dixon::tensor(&self.map)))?;
        (!power.is_zero()).then(|| root(power))
    }

    /// The equation, if the degrees show that a square matrix or a small linear system gives it.
    fn by_shortcut(&self) -> Option<Poly> {
        let [degree, map_degree] = self.degrees();
        let (whole, free) = (degree * map_degree, Supports::of_form(&self.map).volume());
        let power = if degree <= LOW_DEGREE {
            return self.by_relation(degree);
        } else if self.map.form() == Form::Tensor {
            let matrix = dixon::tensor(&self.map);
            let profile = Some(matrix.profile()).filter(|profile| profile.pivots.len() == whole)?;
            determinant(&matrix.select(profile.rows[..whole].iter().copied(), profile.pivots))
        } else {
            let matrix = (whole == free).then(|| dixon::triangular(&self.map)).filter(|m| m.rows() == m.cols())?;
            determinant_of_degree(&matrix, whole).homogenized(3, whole)
        };
        let (field, equation) = (Field::PROBE, root(power));
        let at = Random::new(21).residues(field, 2);
        let point = self.map.coordinates().each_ref().map(|f| field.image(f).at(&at));
        (equation.total_degree() == degree && field.image(&equation).at(&point) == 0).then_some(equation)
    }

    fn by_relation(&self, degree: usize) -> Option<Poly> {
        let relation = null_space(&moving_system(&self.map, &[Monomial::ONE], degree)).pop()?;
        Some(Poly::from_integers(Monomial::all_of_degree(degree, 4).into_iter().zip(relation)).primitive())
    }

    fn by_minors(&self, supports: &Supports, safe: &Survey) -> Result<(Poly, Vec<(Poly, usize)>)> {
        let ([degree, map_degree], smallest) = (self.degrees(), self.smallest(supports, safe));
        let system = moving_system(&self.map, &supports.monomials(smallest.nu), 1);
        let mut parts = factors(&slices::divisor(&system, safe.divisor.len() - 1));
        let vanishes = |f: &Poly| f.total_degree() == degree && substitute(f, self.map.coordinates()).is_zero();
        let own = parts.iter_mut().find(|part| vanishes(&part.0)).ok_or_else(bad_base_points)?;
        own.1 = own.1.saturating_sub(map_degree);
        let equation = own.0.clone();
        parts.retain(|part| part.1 > 0);
        Ok((equation, parts))
    }
}
