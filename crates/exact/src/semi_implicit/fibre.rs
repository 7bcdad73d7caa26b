//! From a patch to the minimal free resolution of its generic curve, over the rational functions of its first
//! parameter.
//!
//! In each degree, the equations are the kernel of a matrix of polynomials in the parameter, and their relations are
//! further kernels. A curve of degree `d` needs none past its regularity, which is at most `d`, and `d - 1` outside a
//! plane (Gruson, Lazarsfeld and Peskine 1983).

use super::{ENTRY, Family, PARAMETER, SPACE};
use crate::algebra::determinant::determinant;
use crate::algebra::gcd::gcd_of;
use crate::algebra::matrix::Matrix;
use crate::algebra::random::Random;
use crate::limits::MAX_FIBRE_DEGREE;
use crate::modular::field::Field;
use crate::parameterization::cross;
use crate::pencil::kernel_basis;
use crate::{Error, Monomial, Parameterization, Poly, Result};

/// The variables that a vector of forms is written in.
const VECTOR: [usize; 5] = [0, 1, 2, 3, ENTRY];

/// The degree in the parameter times the bits of the equations up to which their relations come quickly.
const SMALL_EQUATIONS: usize = 400;

/// Vectors of forms, each written as one polynomial, with their degrees.
type Generators = Vec<(Poly, usize)>;

/// The generic curve of a patch.
#[derive(Clone, Debug)]
pub struct GenericFibre {
    /// Its degree.
    pub degree: usize,
    /// For each step of the resolution, the degrees of the generators.
    pub shifts: Vec<Vec<usize>>,
    /// The maps of the resolution, or only the first, which is the row of equations.
    pub maps: Vec<Matrix>,
}

/// The multiples of generators in one degree, and each as a combination of them.
fn multiples(generators: &Generators, degree: usize) -> (Vec<Poly>, Vec<Poly>) {
    let low = generators.iter().enumerate().filter(|(_, generator)| generator.1 <= degree);
    low.flat_map(|(j, (g, own))| {
        Monomial::all_of_degree(degree - own, 4)
            .into_iter()
            .map(move |m| (g.shifted(m), Poly::monomial(m.with(ENTRY, j))))
    })
    .unzip()
}

/// Adds minimal generators for the combinations of `sources` whose `images` cancel. Unless `exact`, they hold only
/// where [`Matrix::probe`] looks, which is enough to count them.
fn extend(found: &mut Generators, degree: usize, (images, sources): (Vec<Poly>, Vec<Poly>), exact: bool) {
    let (system, known) = (Matrix::of_coefficients(&images, &VECTOR).1, multiples(found, degree).0);
    if system.cols() - system.generic_rank() > Matrix::of_coefficients(&known, &VECTOR).1.generic_rank() {
        let constants = |vector: Vec<u64>| vector.into_iter().map(Poly::constant).collect();
        let probed = || Field::PROBE.null_space(system.probe()).into_iter().map(constants).collect();
        let kernel = if exact { kernel_basis(&system, PARAMETER) } else { probed() };
        let kernel = kernel.into_iter().map(|vector| Poly::dot(&vector, &sources).primitive());
        let all: Vec<Poly> = known.iter().cloned().chain(kernel).collect();
        let pivots = Matrix::of_coefficients(&all, &VECTOR).1.profile().pivots;
        found.extend(pivots.into_iter().filter(|&k| k >= known.len()).map(|k| (all[k].clone(), degree)));
    }
}

impl GenericFibre {
    /// Resolves the curves along the second parameter of a reduced patch. The relations are written out for a twisted
    /// cubic, where they are small, or if they are `wanted`.
    pub fn new(patch: &Parameterization, wanted: bool) -> Result<Self> {
        let curve = patch.coordinates().each_ref().map(|f| f.renamed(&[PARAMETER, 0]));
        let mut random = Random::new(18);
        let [u, t] = [(); 2].map(|()| random.integer(1 << 30).into());
        let member = curve.each_ref().map(|f| f.at(PARAMETER, &u));
        let cover = gcd_of(&cross(&member, &member.each_ref().map(|f| f.at(0, &t)))).total_degree();
        let degree = curve.iter().map(|f| f.degree(0)).max().unwrap_or(0) / cover.max(1);
        if degree > MAX_FIBRE_DEGREE {
            return Err(Error::TooLarge(format!(
                "the curves have degree {degree}, and the limit is {MAX_FIBRE_DEGREE}"
            )));
        }
        let (mut steps, mut regularity) = (vec![Generators::new()], degree);
        for k in 1..=degree {
            if k == degree && steps[0].iter().all(|generator| generator.1 > 1) && k > 1 {
                regularity -= 1;
                break;
            }
            let sources: Vec<Poly> = Monomial::all_of_degree(k, 4).into_iter().map(Poly::monomial).collect();
            extend(&mut steps[0], k, (sources.iter().map(|m| m.compose(&curve)).collect(), sources), true);
        }
        let small = steps[0].iter().all(|(f, _)| f.degree(PARAMETER) * f.bits() <= SMALL_EQUATIONS);
        let exact = wanted || small || degree == 3;
        for step in 1..3 {
            let mut found = Generators::new();
            (step + 1..=regularity + step).for_each(|k| extend(&mut found, k, multiples(&steps[step - 1], k), exact));
            steps.push(found);
        }
        steps.retain(|step| !step.is_empty());
        let map = |k: usize| {
            let columns: Vec<_> = steps[k].iter().map(|generator| generator.0.coefficients_in(ENTRY)).collect();
            let rows = if k == 0 { 1 } else { steps[k - 1].len() };
            Matrix::from_fn(rows, columns.len(), |i, j| columns[j].get(i).cloned().unwrap_or_default())
        };
        let shifts = steps.iter().map(|step| step.iter().map(|generator| generator.1).collect()).collect();
        Ok(Self { degree, shifts, maps: (0..if exact { steps.len() } else { 1 }).map(map).collect() })
    }

    /// The minimal generators of the curve's ideal.
    pub fn equations(&self) -> &[Poly] {
        self.maps[0].entries()
    }

    /// The dimension of the ideal in one degree.
    pub fn ideal_dimension(&self, degree: usize) -> usize {
        let forms = |shift: &usize| degree.checked_sub(*shift).map_or(0, |d| (d + 1) * (d + 2) * (d + 3) / 6);
        self.shifts.iter().rev().fold(0, |later, step| step.iter().map(forms).sum::<usize>() - later)
    }

    /// The family, with the matrix of Hilbert and Burch if the resolution has two steps.
    pub fn family(&self) -> Family {
        let matrix = match &self.maps[..] {
            [equations, ..] if equations.cols() == 2 => Some(equations.clone()),
            [_, relations] => Some(relations.transposed()),
            _ => None,
        };
        Family { equations: self.equations().to_vec(), matrix }
    }
}

impl Family {
    /// The curves of a reduced patch. Twisted cubics get the matrix of section 4, made from the adjugate of their
    /// frame.
    pub fn of_patch(patch: &Parameterization) -> Result<Self> {
        let curve = patch.coordinates().each_ref().map(|f| f.renamed(&[PARAMETER, 0]));
        let (powers, frame) = Matrix::of_coefficients(&curve, &[0]);
        if powers.len() != 4 || powers[0].degree() != 3 || frame.generic_rank() < 4 {
            return Ok(GenericFibre::new(patch, false)?.family());
        }
        let replaced =
            |k| Matrix::from_fn(4, 4, |i, j| if i == k { Poly::variable(SPACE[j]) } else { frame[(i, j)].clone() });
        let forms = [0, 1, 2, 3].map(|k| determinant(&replaced(k)));
        Self::from_matrix(&Matrix::from_fn(2, 3, |i, j| forms[i + j].clone()))
    }
}
