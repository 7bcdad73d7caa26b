//! Whether a point is on a surface, and all the parameters that map to it.
//!
//! Where the matrix has corank one, its left kernel is the row of monomials at the only preimage. A larger kernel may
//! also come from a base point or from a whole curve of preimages, so then the equations are solved chart by chart.

use super::Surface;
use crate::algebra::gcd::squarefree;
use crate::algebra::number::{bits, ratio};
use crate::algebra::roots::Real;
use crate::algebra::solve::common_zeros;
use crate::parameterization::cross;
use crate::representation::Representation;
use crate::{Form, Integer, Monomial, Poly, Rational, Result};

/// Real parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preimage {
    /// `(s, t, 1)`, or a direction `(s, t, 0)`.
    pub homogeneous: [Real; 3],
    /// `s` and `t`; `None` is infinity.
    pub affine: [Option<Real>; 2],
}

/// A point, as a surface sees it.
#[derive(Clone, Debug, Default)]
pub struct Location {
    /// Whether it is on the surface, perhaps only as a limit.
    pub on: bool,
    /// The corank of the matrix there.
    pub corank: usize,
    /// The isolated real preimages.
    pub preimages: Vec<Preimage>,
    /// The number of isolated preimages that are not real.
    pub complex: usize,
    /// A curve of parameters that all map there.
    pub curve: Option<Poly>,
    /// Whether a whole line of infinite parameters maps there.
    pub line_at_infinity: bool,
}

/// The parameters at which the monomials `rows` are proportional to `vector`, if they are finite and can be read.
pub fn read_parameters(rows: &[Monomial], vector: &[Integer]) -> Option<[Rational; 2]> {
    let read = |variable: usize| {
        let above = |m: &Monomial| rows.iter().position(|&n| n == m.times(Monomial::power(variable, 1)));
        let pairs = rows.iter().zip(vector).filter_map(|(m, low)| Some((low, &vector[above(m)?])));
        let (low, high) = pairs.max_by_key(|pair| bits(pair.0))?;
        (!low.is_zero()).then(|| ratio(high.clone(), low.clone()))
    };
    Some([read(0)?, read(1)?])
}

impl Surface {
    /// Locates a point by a matrix of the surface's own form.
    pub fn locate(&self, representation: &Representation, point: &[Poly; 4]) -> Result<Location> {
        let kernel = representation.left_kernel(point);
        let mut found = Location { corank: kernel.len(), ..Location::default() };
        let maps_there = |at: &[Rational; 2]| {
            let image = self.map.coordinates().each_ref().map(|f| Poly::constant(f.evaluate(at)));
            !image.iter().all(Poly::is_zero) && cross(&image, point).iter().all(Poly::is_zero)
        };
        if let [vector] = &kernel[..]
            && let Some(at) = read_parameters(&representation.rows, vector).filter(maps_there)
        {
            found.preimages.push(self.preimage([false; 2], at.map(Real::Exact)));
        } else if !kernel.is_empty() {
            for infinite in [[false, false], [false, true], [true, false], [true, true]] {
                self.solve_chart(infinite, point, &mut found);
            }
        }
        let attained =
            !found.preimages.is_empty() || found.complex > 0 || found.curve.is_some() || found.line_at_infinity;
        found.on =
            attained || found.corank > 0 && self.equation()?.evaluate(&point.each_ref().map(Poly::leading)).is_zero();
        Ok(found)
    }

    /// Adds the preimages in one chart: for a tensor product, where the marked parameters are infinite; for a triangle,
    /// the directions `(s : 1)` when the second is marked and `(1 : 0)` when both are.
    fn solve_chart(&self, infinite: [bool; 2], point: &[Poly; 4], found: &mut Location) {
        let (degree, tensor) = (self.map.degree(), self.map.form() == Form::Tensor);
        if !tensor && infinite == [true, false] {
            return;
        }
        let restrict = |f: &Poly, degree: [usize; 2]| {
            f.map_monomials(|m| {
                let top = |v: usize| degree[v] == if tensor || v == 0 { m.exponent(v) } else { m.degree() };
                (0..2).filter(|&v| infinite[v]).try_fold(m, |rest, v| top(v).then(|| rest.with(v, 0)))
            })
        };
        let coordinates = self.map.coordinates().each_ref().map(|f| restrict(f, degree));
        if coordinates.iter().all(Poly::is_zero) {
            return;
        }
        let pinned = (0..2).filter(|&v| infinite[v]).map(Poly::variable);
        let (curve, orbits) = common_zeros(&cross(&coordinates, point).into_iter().chain(pinned).collect::<Vec<_>>());
        if !curve.is_constant() && infinite == [false; 2] {
            found.curve = Some(squarefree(&curve));
        } else if !curve.is_constant() {
            found.line_at_infinity = true;
        }
        // The ends at infinity of a curve of preimages are not isolated.
        let ends = found.curve.as_ref().map(|f| restrict(f, self.map.form().degree_of(std::slice::from_ref(f))));
        for orbit in orbits {
            if !ends.iter().chain([&curve]).any(|f| orbit.lies_on(f)) && coordinates.iter().any(|f| !orbit.lies_on(f)) {
                let real = orbit.real_points();
                found.complex += orbit.size() - real.len();
                found.preimages.extend(real.iter().map(|at| self.preimage(infinite, [at[0].clone(), at[1].clone()])));
            }
        }
        if infinite == [false; 2] {
            found.preimages.sort_by_key(|p| p.homogeneous.each_ref().map(|x| x.value().clone()));
        }
    }

    fn preimage(&self, infinite: [bool; 2], [s, t]: [Real; 2]) -> Preimage {
        let [zero, one] = [0, 1].map(|n| Real::Exact(n.into()));
        let affine = [(!infinite[0]).then(|| s.clone()), (!infinite[1]).then(|| t.clone())];
        match (self.map.form(), infinite) {
            (_, [false, false]) => Preimage { homogeneous: [s, t, one], affine },
            (Form::Tensor, _) => {
                let [s, t] = infinite.map(|infinite| Real::Exact(i32::from(infinite).into()));
                Preimage { homogeneous: [s, t, zero], affine }
            }
            (_, [false, true]) => Preimage { homogeneous: [s, one, zero], affine: [None, None] },
            _ => Preimage { homogeneous: [one, zero.clone(), zero], affine: [None, None] },
        }
    }
}
