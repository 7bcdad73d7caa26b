//! Eliminates one variable from a family's equations: its own parameter, or one of another surface's.
//!
//! Sylvester's matrix, the determinantal resultant (Theorem 3.5) and the Jouanolou-Lazard matrix (Proposition 3.3)
//! all hold the multiples of the equations up to some degree, and differ only in that degree.

use super::{Family, PARAMETER, Resolution, space_degree};
use crate::algebra::determinant::signed_minors;
use crate::algebra::factor::factors;
use crate::algebra::gcd::content_in;
use crate::algebra::matrix::Matrix;
use crate::algebra::minors::minors_gcd;
use crate::algebra::resultant::multiples;
use crate::modular::count::point_on;
use crate::{Error, Parameterization, Poly, Result};

/// A way to a family's implicit equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// The resultant of two equations.
    Sylvester,
    /// The common divisor of the maximal minors of a matrix of multiples.
    JouanolouLazard,
    /// One determinant, for a family given by a matrix.
    Determinantal,
    /// The determinant of a free resolution.
    Resolution,
}

impl Route {
    /// Its name in results.
    pub fn word(self) -> &'static str {
        match self {
            Self::Sylvester => "sylvester",
            Self::JouanolouLazard => "jouanolou-lazard",
            Self::Determinantal => "determinantal",
            Self::Resolution => "resolution",
        }
    }
}

/// The surface that a family sweeps.
#[derive(Clone, Debug)]
pub struct Eliminant {
    /// How it was found.
    pub route: Route,
    /// The matrix of multiples.
    pub matrix: Matrix,
    /// The resolution, on that route.
    pub resolution: Option<Resolution>,
    /// The degree of the whole eliminant by the formula of Theorem 3.5 or 3.6, where one applies.
    pub formula: Option<usize>,
    /// The square-free equation.
    pub implicit: Poly,
    /// The power at which it occurs: how many members pass through a general point.
    pub map_degree: usize,
    /// The factors that come from special members that are not curves.
    pub extraneous: Vec<(Poly, usize)>,
}

/// Where the members of a family meet the curves of a patch.
#[derive(Clone, Debug)]
pub struct Intersection {
    /// The matrix, in the family's parameter (variable 0) and the patch's first (variable 1).
    pub matrix: Matrix,
    /// Its generic rank, which is below its height if they always meet.
    pub rank: usize,
    /// The common divisor of the minors of that size, without the extraneous factors.
    pub polynomial: Poly,
    /// The factors that come from special members that are not curves.
    pub extraneous: Vec<(Poly, usize)>,
}

/// The multiples of the equations up to the sum of their two highest degrees, less one.
pub(super) fn jouanolou_lazard(equations: &[Poly], variable: usize) -> Matrix {
    let mut degrees: Vec<_> = equations.iter().map(|f| f.degree(variable)).collect();
    degrees.sort_unstable();
    let rows = degrees.iter().rev().take(2).sum::<usize>().max(1);
    let parts = equations.iter().filter(|f| !f.is_zero()).map(|f| (f, rows - f.degree(variable)));
    multiples(&parts.collect::<Vec<_>>(), variable, rows)
}

/// The square matrix of the determinantal resultant, if it is not singular.
fn determinantal(m: &Matrix, variable: usize) -> Option<Matrix> {
    let degrees: Vec<_> = (0..m.cols()).map(|j| m.column(j).map(|f| f.degree(variable)).max().unwrap_or(0)).collect();
    let (minors, size) = (signed_minors(m), degrees.iter().sum());
    let square = multiples(&minors.iter().zip(degrees).collect::<Vec<_>>(), variable, size);
    (size > 0 && square.generic_rank() == size).then_some(square)
}

/// The degree of the determinantal resultant, by Theorem 3.5, if each column has one degree in space.
fn determinantal_degree(m: &Matrix) -> Option<usize> {
    let column = |j: usize| {
        let mut entries = m.column(j).filter(|f| !f.is_zero());
        let alpha = space_degree(entries.next()?);
        let d = m.column(j).map(|f| f.degree(PARAMETER)).max()?;
        entries.all(|f| space_degree(f) == alpha).then_some([alpha, d])
    };
    let degrees: Vec<[usize; 2]> = (0..m.cols()).map(column).collect::<Option<_>>()?;
    let sum = |term: fn(&[usize; 2]) -> usize| degrees.iter().map(term).sum::<usize>();
    Some(sum(|c| c[0]) * sum(|c| c[1]) - sum(|c| c[0] * c[1]))
}

impl Family {
    /// The surface, by a route, or else by the smallest matrix.
    pub fn implicitize(&self, route: Option<Route>) -> Result<Eliminant> {
        let pair = (self.equations.len() == 2).then(|| Matrix::from_fn(1, 2, |_, j| self.equations[j].clone()));
        let square = self.matrix.as_ref().or(pair.as_ref()).and_then(|m| Some((determinantal(m, PARAMETER)?, m)));
        let route = route.unwrap_or(match (&pair, &square) {
            (Some(_), _) => Route::Sylvester,
            (_, Some(_)) => Route::Determinantal,
            _ => Route::JouanolouLazard,
        });
        let outside = |why: &str| Err(Error::OutsideTheory(why.into()));
        let wide = jouanolou_lazard(&self.equations, PARAMETER);
        let (matrix, formula) = match (route, square, &pair) {
            (Route::Sylvester, _, None) => return outside("Sylvester's resultant takes a family of two equations"),
            (Route::Sylvester, _, Some(pair)) => (wide, determinantal_degree(pair)),
            (Route::Determinantal, None, _) => {
                return outside(
                    "the determinantal resultant takes an n x (n + 1) matrix whose rows have the same degrees",
                );
            }
            (Route::Determinantal, Some((square, m)), _) => (square, determinantal_degree(m)),
            _ => (wide, None),
        };
        let resolution = (route == Route::Resolution).then(|| Resolution::new(&self.equations, &matrix));
        let whole = resolution.as_ref().map_or_else(|| minors_gcd(&matrix, matrix.rows()), |r| r.determinant.clone());
        let (swept, extraneous): (Vec<_>, Vec<_>) = factors(&whole).into_iter().partition(|part| self.sweeps(&part.0));
        let map_degree = swept.iter().map(|part| part.1).min().unwrap_or(1);
        let (implicit, formula) =
            (swept.into_iter().map(|part| part.0).product(), resolution.as_ref().map(Resolution::degree).or(formula));
        Ok(Eliminant { route, matrix, resolution, formula, implicit, map_degree, extraneous })
    }

    /// Substitutes a patch, and eliminates its second parameter.
    pub fn intersect(&self, patch: &Parameterization) -> Intersection {
        // The patch's parameters wait in variables 5 and 6; then (u, v, t) become (0, 1, 2).
        let values = patch.coordinates().each_ref().map(|f| f.renamed(&[5, 6]));
        let along = |f: &Poly| f.compose(&values).renamed(&[0, 0, 0, 0, 0, 1, 2]);
        let square = self.matrix.as_ref().and_then(|m| determinantal(&m.map(along), 2));
        let matrix =
            square.unwrap_or_else(|| jouanolou_lazard(&self.equations.iter().map(along).collect::<Vec<_>>(), 2));
        let rank = matrix.generic_rank();
        let whole = minors_gcd(&matrix, rank);
        let given = Self {
            equations: self.matrix.as_ref().map_or_else(|| self.equations.clone(), signed_minors),
            matrix: None,
        };
        let special = |(f, _): &(Poly, usize)| {
            let (field, point) = point_on(f);
            given.section(field, point[0]).is_none()
        };
        let extraneous: Vec<_> = factors(&content_in(&whole, 1)).into_iter().filter(special).collect();
        let polynomial = whole.exactly_over(&extraneous.iter().map(|(f, power)| f.pow(*power)).product());
        Intersection { matrix, rank, polynomial, extraneous }
    }
}
