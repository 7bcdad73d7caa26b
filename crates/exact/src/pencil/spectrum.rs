//! Where a matrix in two variables has less than its generic rank (Busé and Luu Ba 2012, section 4.1).

use crate::Poly;
use crate::algebra::matrix::Matrix;
use crate::algebra::minors::{minors_gcd, mixed_minors};
use crate::algebra::orbit::Orbit;
use crate::algebra::solve::common_zeros;

/// Two random combinations of minors have stray common zeros; each further one removes them almost surely.
const COMBINATIONS: usize = 4;

/// The spectrum.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The generic rank.
    pub rank: usize,
    /// The common divisor of the minors of that size.
    pub continuous: Poly,
    /// The isolated points.
    pub discrete: Vec<Orbit>,
    /// The points of the curve at which the minors still vanish when it is divided out.
    pub embedded: Vec<Orbit>,
}

/// The spectrum of a matrix in the variables 0 and 1.
pub fn spectrum(m: &Matrix) -> Spectrum {
    let rank = m.generic_rank();
    let (continuous, points) = if (m.rows(), m.cols()) == (rank, rank) {
        (minors_gcd(m, rank), Vec::new())
    } else {
        common_zeros(&mixed_minors(m, rank).filter(|f| !f.is_zero()).take(COMBINATIONS).collect::<Vec<_>>())
    };
    let (embedded, discrete) = points.into_iter().partition(|orbit| orbit.lies_on(&continuous));
    Spectrum { rank, continuous, discrete, embedded }
}
