//! Rational surfaces: which matrices represent them, and their implicit equations.
//!
//! The largest minors of a matrix that represents a surface have the common divisor `F^δ E`: the implicit equation to
//! the degree of the map, and a plane for each base point that is an almost complete intersection (Busé, Chardin and
//! Jouanolou 2009). The degrees of `F` and of the map are counted apart from any matrix, so they judge the matrices.

mod dixon;
mod implicit;
mod invert;
mod slices;
mod support;

use std::cell::OnceCell;

pub use implicit::Implicit;
pub use invert::{Location, Preimage, read_parameters};
use slices::Slicer;
pub use support::Supports;

use crate::algebra::matrix::Matrix;
use crate::algebra::minors::minors_gcd;
use crate::algebra::random::Random;
use crate::modular::count::common_zeros_outside;
use crate::modular::field::Field;
use crate::representation::{Representation, check_rows, moving_system};
use crate::{Error, Integer, Parameterization, Poly, Result};

/// A surface, and what has been found out about it.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The map, without a common factor.
    pub map: Parameterization,
    degrees: OnceCell<[usize; 2]>,
    equation: OnceCell<Poly>,
}

/// What a matrix of moving planes looks like along one random line, modulo a prime.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Survey {
    /// Its degree.
    pub nu: [usize; 2],
    /// Its rows.
    pub rows: usize,
    /// Its columns.
    pub cols: usize,
    /// Its generic rank.
    pub rank: usize,
    /// The monic common divisor of the minors of that size.
    divisor: Vec<u64>,
}

impl Survey {
    /// The degree of the common divisor of the maximal minors, unless they are all zero.
    pub fn degree(&self) -> Option<usize> {
        (self.rank == self.rows).then(|| self.divisor.len() - 1)
    }

    /// Whether the matrix has full rank, and the same divisor as another.
    pub fn matches(&self, other: &Self) -> bool {
        self.rank == self.rows && self.divisor == other.divisor
    }
}

/// The slopes and the offsets of the line along which matrices are surveyed.
fn survey_line() -> [[Integer; 3]; 2] {
    let mut random = Random::new(11);
    [(); 2].map(|()| [(); 3].map(|()| random.integer(1 << 30)))
}

impl Surface {
    /// Removes a common factor, and checks that the image is a surface.
    pub fn new(map: &Parameterization) -> Result<Self> {
        Ok(Self { map: map.prepared()?, degrees: OnceCell::new(), equation: OnceCell::new() })
    }

    /// The degree of the surface and that of the map: from the preimages of a random line and of a random point.
    pub fn degrees(&self) -> [usize; 2] {
        *self.degrees.get_or_init(|| {
            let (field, mut random) = (Field::PROBE, Random::new(12));
            let images = self.map.coordinates().each_ref().map(|f| field.image(f));
            let at = |point: &[u64]| images.iter().map(|f| f.at(point)).collect::<Vec<_>>();
            let degree = self.map.coordinates().iter().map(Poly::total_degree).max().unwrap_or(0);
            let preimages = |planes: Vec<Vec<u64>>| {
                let values = |point: [u64; 2]| {
                    let image = at(&point);
                    [planes.iter().map(|plane| field.dot(plane, &image)).collect(), image]
                };
                common_zeros_outside(field, degree, values)
                    .expect("a general line meets a surface in finitely many points")
            };
            let on_line = preimages(vec![random.residues(field, 4), random.residues(field, 4)]);
            let point = at(&random.residues(field, 2));
            let map_degree = preimages(field.null_space(Matrix::from_fn(1, 4, |_, j| point[j])));
            [on_line / map_degree, map_degree]
        })
    }

    /// Looks at the matrix of one degree.
    pub fn survey(&self, supports: &Supports, nu: [usize; 2]) -> Result<Survey> {
        check_rows(nu[0].max(nu[1]).saturating_add(1))?;
        let rows = supports.monomials(nu);
        check_rows(rows.len())?;
        let ([slopes, offsets], field) = (survey_line(), Field::PROBE);
        let slicer = Slicer::new(field, &moving_system(&self.map, &rows, 1), &slopes);
        let divisor = slicer.slice(&offsets.map(|offset| field.integer(&offset)));
        Ok(Survey { nu, rows: rows.len(), cols: slicer.cols, rank: slicer.rank, divisor })
    }

    /// The supports to use, with their matrix at the safe degree. Unless `toric` is asked for they are those of the
    /// surface's form; but the Newton polygon steps in where those fail, or add planes to a sparse patch.
    pub fn supports(&self, toric: bool) -> Result<(Supports, Survey)> {
        let surveyed = |supports: Supports| self.survey(&supports, supports.safe()).map(|safe| (supports, safe));
        let polygon = Supports::of_polygon(&self.map);
        if toric {
            return surveyed(polygon);
        }
        let (own, safe) = surveyed(Supports::of_form(&self.map))?;
        let sparse = 2 * polygon.volume() < own.volume();
        if safe.degree().is_none_or(|degree| sparse && degree > self.degrees().iter().product())
            && let Ok((polygon, other)) = surveyed(polygon)
            && other.degree().is_some_and(|degree| safe.degree().is_none_or(|own| degree < own))
        {
            return Ok((polygon, other));
        }
        Ok((own, safe))
    }

    /// The matrix with the fewest rows that has the divisor of the safe one.
    pub fn smallest(&self, supports: &Supports, safe: &Survey) -> Survey {
        let possible =
            supports.smaller().into_iter().filter(|&nu| supports.monomials(nu).len() + 1 >= safe.divisor.len());
        let mut surveys = possible.filter_map(|nu| self.survey(supports, nu).ok());
        surveys.find(|survey| survey.matches(safe)).unwrap_or_else(|| safe.clone())
    }

    /// The moving planes of one degree.
    pub fn planes(&self, supports: &Supports, nu: [usize; 2]) -> Representation {
        Representation::planes(&self.map, supports.monomials(nu))
    }

    /// The moving planes and quadrics of one degree, and whether they represent the surface.
    pub fn quadrics(&self, supports: &Supports, nu: [usize; 2], safe: &Survey) -> (Representation, bool) {
        let (found, field) = (self.planes(supports, nu).with_quadrics(&self.map), Field::PROBE);
        let [slopes, offsets] = survey_line();
        let along = |k: usize| Poly::from_dense(0, vec![offsets[k].clone(), slopes[k].clone()]);
        let matrix = found.at(&[Poly::variable(0), along(0), along(1), along(2)]);
        let represents = matrix.generic_rank() == matrix.rows() && {
            let divisor = field.image(&minors_gcd(&matrix, matrix.rows())).slice(0, &[0]);
            divisor.len() > self.degrees()[0] && field.divide(&safe.divisor, &divisor).1.is_empty()
        };
        (found, represents)
    }

    /// The smallest matrix of moving planes and quadrics that represents the surface, and its degree.
    pub fn smallest_with_quadrics(&self, supports: &Supports, safe: &Survey) -> ([usize; 2], Representation) {
        let enough = |nu: &[usize; 2]| 2 * supports.monomials(*nu).len() >= self.degrees()[0];
        let mut tried = supports.smaller().into_iter().filter(enough).map(|nu| (nu, self.quadrics(supports, nu, safe)));
        tried
            .find_map(|(nu, (found, represents))| represents.then_some((nu, found)))
            .unwrap_or_else(|| (safe.nu, self.planes(supports, safe.nu)))
    }
}

/// The error for a surface whose matrices have full rank nowhere.
pub fn bad_base_points() -> Error {
    Error::OutsideTheory(
        "the surface has a base point that needs four equations, so its matrices of moving planes drop rank everywhere"
            .into(),
    )
}
