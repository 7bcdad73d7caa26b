//! The points at which a polynomial of bounded degrees is sampled.
//!
//! The exponents allowed by a degree in each variable and a total degree form a lower set. On such a set Newton's
//! interpolation works one variable at a time, with as many points as there are unknown coefficients.

use super::field::Field;
use crate::limits::MAX_TERMS;
use crate::{Monomial, budget};

/// The most points for which a line reserves room beforehand.
const LONGEST_RESERVED: usize = 64;

/// The exponents of a dense polynomial, which are also the offsets of its sample points.
pub struct Grid {
    /// The variables, in order.
    pub variables: Vec<usize>,
    /// The exponents; the last variable's changes fastest.
    pub points: Vec<Monomial>,
    /// For each variable, the runs of points that differ only in it.
    pub lines: Vec<Vec<Vec<u32>>>,
}

impl Grid {
    /// The exponents within a degree for each variable, given as `(variable, degree)`, and a total degree.
    pub fn new(degrees: &[(usize, usize)], total: usize) -> Self {
        let mut points = vec![Monomial::ONE];
        for &(variable, degree) in degrees {
            let count = |m: &Monomial| degree.min(total - m.degree()) + 1;
            if total > usize::from(u16::MAX) / 2 || points.iter().map(count).sum::<usize>() > MAX_TERMS {
                budget::refuse(format!("a polynomial of degree {total} with over {MAX_TERMS} terms would be needed"));
            }
            points = points.iter().flat_map(|m| (0..count(m)).map(|e| m.times(Monomial::power(variable, e)))).collect();
        }
        // Adding one to an exponent keeps the order of the points, so one sweep pairs each point with the next.
        let lines_along = |&(variable, _): &(usize, usize)| {
            let (mut lines, mut line_of, mut before) = (Vec::<Vec<u32>>::new(), Vec::new(), 0);
            for (i, &m) in points.iter().enumerate() {
                if m.exponent(variable) == 0 {
                    line_of.push(lines.len());
                    lines.push(Vec::with_capacity(LONGEST_RESERVED.min(total + 1)));
                } else {
                    while points[before].times(Monomial::power(variable, 1)) != m {
                        before += 1;
                    }
                    line_of.push(line_of[before]);
                }
                lines[line_of[i]].push(i as u32);
            }
            lines
        };
        let lines = degrees.iter().map(lines_along).collect();
        Self { variables: degrees.iter().map(|pair| pair.0).collect(), points, lines }
    }

    /// The sample point of an exponent, when each variable `v` starts at `start[v]`.
    pub fn point(field: Field, start: &[u64], exponents: Monomial) -> Vec<u64> {
        start.iter().enumerate().map(|(v, &x)| field.add(x, exponents.exponent(v) as u64)).collect()
    }

    /// Turns the values at the sample points into coefficients.
    pub fn interpolate(&self, field: Field, start: &[u64], values: &mut [u64]) {
        for to_monomials in [false, true] {
            for (lines, &variable) in self.lines.iter().zip(&self.variables) {
                for line in lines {
                    let mut run: Vec<u64> = line.iter().map(|&i| values[i as usize]).collect();
                    if to_monomials {
                        field.monomials_from_newton(start[variable], &mut run);
                    } else {
                        field.newton_from_values(&mut run);
                    }
                    line.iter().zip(run).for_each(|(&i, value)| values[i as usize] = value);
                }
            }
        }
    }
}
