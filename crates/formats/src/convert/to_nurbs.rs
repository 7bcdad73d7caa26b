//! Formulas to NURBS with positive weights and the same parameters.
//!
//! Control points are values of the blossom (Ramshaw, 1989), computed exactly and rounded once, so that seams and poles
//! close exactly. Spans are halved where a weight is not positive; the weights converge to the denominator, so this
//! ends unless the denominator vanishes.

use std::time::{Duration, Instant};

use secant_exact::algebra::gcd::gcd_of;
use secant_exact::algebra::number::{binomial, bits, denominator, from_f64, lcm, ratio, sign, to_f64};
use secant_exact::{Form, Integer, Monomial, Poly, Rational, budget};
use secant_geometry::{Control, DVec3, MAX_DEGREE, NurbsCurve, NurbsSurface, Shape};

use crate::limits::{MAX_CONVERSION, MAX_FORMULA_SPANS};
use crate::{Formula, ReadError};

/// A span shorter than this share of the domain is not halved.
const SHORTEST_SPAN: f64 = 1e-9;

/// The longest search for a common factor.
const CANCELLING: Duration = Duration::from_secs(2);

/// The halvings by which a zero of the denominator is placed, for a message that gives six digits.
const BISECTIONS: usize = 30;

/// One parameter: its degree and its distinct knots, which are all simple but for the ends.
struct Direction {
    degree: usize,
    breaks: Vec<Rational>,
}

impl Direction {
    fn knot(&self, i: usize) -> &Rational {
        &self.breaks[i.saturating_sub(self.degree).min(self.breaks.len() - 1)]
    }

    fn count(&self) -> usize {
        self.breaks.len() - 1 + self.degree
    }

    fn knots(&self) -> Vec<f64> {
        (0..=self.count() + self.degree).map(|i| to_f64(self.knot(i))).collect()
    }

    /// Row `i` holds the share of each power in control point `i`, all times one positive number.
    fn blossoms(&self) -> Vec<Vec<Integer>> {
        let degree = self.degree;
        let scale = self.breaks.iter().fold(Integer::ONE, |scale, knot| lcm(&scale, &denominator(knot)));
        let common = (0..=degree).fold(Integer::ONE, |common, k| lcm(&common, &binomial(degree, k)));
        let factors: Vec<_> = (0..=degree).map(|k| &common / binomial(degree, k) * scale.pow(degree - k)).collect();
        let row = |i: usize| {
            let mut symmetric = vec![Integer::ZERO; degree + 1];
            symmetric[0] = Integer::ONE;
            for knot in (i + 1..=i + degree).map(|j| self.knot(j)) {
                let knot = knot.numerator() * (&scale / denominator(knot));
                for k in (1..=degree).rev() {
                    symmetric[k] = &symmetric[k] + &symmetric[k - 1] * &knot;
                }
            }
            symmetric.into_iter().zip(&factors).map(|(sum, factor)| sum * factor).collect()
        };
        (0..self.count()).map(row).collect()
    }

    /// The middle of the longest span that the blossom of control point `i` reaches over.
    fn split_for(&self, i: usize) -> Option<Rational> {
        let width = |j: usize| to_f64(self.knot(j + 1)) - to_f64(self.knot(j));
        let widest = (i + 1..i + self.degree).max_by(|&j, &k| width(j).total_cmp(&width(k)))?;
        let whole = to_f64(&self.breaks[self.breaks.len() - 1]) - to_f64(&self.breaks[0]);
        let (low, high) = (self.knot(widest), self.knot(widest + 1));
        let middle = from_f64(0.5 * (to_f64(low) + to_f64(high)))?;
        (width(widest) > SHORTEST_SPAN * whole && *low < middle && middle < *high).then_some(middle)
    }
}

/// The control values of `f`, row by row, times `f.denominator()` and the scale of the blossoms.
fn net(f: &Poly, [u, v]: &[Vec<Vec<Integer>>; 2]) -> Vec<Integer> {
    let mut values = Vec::with_capacity(u.len() * v.len());
    for powers_u in u {
        let mut row = vec![Integer::ZERO; v[0].len()];
        for (monomial, coefficient) in f.numerators() {
            row[monomial.exponent(1)] += coefficient * &powers_u[monomial.exponent(0)];
        }
        values.extend(v.iter().map(|powers_v| row.iter().zip(powers_v).map(|(a, b)| a * b).sum::<Integer>()));
    }
    values
}

fn vanishes(formula: &Formula, how: &str, at: [&Rational; 2]) -> ReadError {
    let place: Vec<_> = formula.map.names().iter().zip(at).map(|(name, t)| format!("{name} = {}", to_f64(t))).collect();
    ReadError::new(format!("the denominator {how} {}: choose a domain that avoids its zeros", place.join(", ")))
}

/// An error if `w`, which is positive at the first corner, is not so at `at`. It names a zero between the two.
fn check_positive(formula: &Formula, w: &Poly, at: [Rational; 2]) -> Result<(), ReadError> {
    let sign_at = |at: &[Rational; 2]| sign(w.evaluate(at).numerator());
    if sign_at(&at) > 0 {
        return Ok(());
    }
    let (mut good, mut bad) = (formula.domain.each_ref().map(|range| range[0].clone()), at);
    for _ in 0..BISECTIONS {
        if sign_at(&bad) == 0 {
            return Err(vanishes(formula, "vanishes at", bad.each_ref()));
        }
        let middle = [0, 1].map(|k| (&good[k] + &bad[k]) / Rational::from(2));
        let end = if sign_at(&middle) > 0 { &mut good } else { &mut bad };
        *end = middle;
    }
    Err(vanishes(formula, "vanishes near", shortened(bad).each_ref()))
}

/// Parameters to six digits.
fn shortened(at: [Rational; 2]) -> [Rational; 2] {
    at.map(|t| format!("{:.5e}", to_f64(&t)).parse().ok().and_then(from_f64).unwrap_or(t))
}

/// Roughly the products of machine words that one net of control values takes.
fn cost(formula: &Formula, directions: &[Direction; 2]) -> usize {
    let knot_bits = directions.iter().map(|d| d.degree * d.breaks.iter().map(size_of_knot).max().unwrap_or(0));
    let coefficient_bits = formula.map.coordinates().iter().map(Poly::bits).max().unwrap_or(0);
    let words = 4 + (knot_bits.sum::<usize>() + coefficient_bits) / 64;
    let [u, v] = directions;
    let products = u.count() * (u.degree + 1) * v.count() * (v.degree + 1) / (u.degree.max(v.degree) + 1).isqrt();
    products.saturating_mul(words * words)
}

/// Halves spans until every weight is positive, and returns the blossoms of the final knots.
fn refine(formula: &Formula, w: &Poly, directions: &mut [Direction; 2]) -> Result<[Vec<Vec<Integer>>; 2], ReadError> {
    let mut work = 0_usize;
    loop {
        work = work.saturating_add(cost(formula, directions));
        if work > MAX_CONVERSION {
            let cause = "the formula is too large to turn into a spline, or its denominator all but vanishes";
            return Err(ReadError::new(cause));
        }
        let blossoms = directions.each_ref().map(Direction::blossoms);
        let weights = net(w, &blossoms);
        let columns = blossoms[1].len();
        let bad = || (0..weights.len()).filter(|&k| sign(&weights[k]) <= 0).map(|k| [k / columns, k % columns]);
        let Some(worst) = (0..weights.len()).min_by_key(|&k| &weights[k]).filter(|&k| sign(&weights[k]) <= 0) else {
            return Ok(blossoms);
        };
        let worst = [worst / columns, worst % columns];
        let near = [0, 1].map(|k| directions[k].knot(worst[k] + directions[k].degree.div_ceil(2)).clone());
        check_positive(formula, w, near.clone())?;
        let mut grown = false;
        for k in (0..2).filter(|&k| w.degree(k) > 0) {
            let rows: std::collections::BTreeSet<_> = bad().map(|index| index[k]).collect();
            let middles: Vec<_> = rows.into_iter().filter_map(|i| directions[k].split_for(i)).collect();
            grown |= !middles.is_empty();
            directions[k].breaks.extend(middles);
            directions[k].breaks.sort();
            directions[k].breaks.dedup();
        }
        if !grown || directions.iter().any(|direction| direction.breaks.len() > MAX_FORMULA_SPANS + 1) {
            return Err(vanishes(formula, "vanishes, or all but does, near", shortened(near).each_ref()));
        }
    }
}

fn size_of_knot(knot: &Rational) -> usize {
    bits(knot.numerator()) + bits(&denominator(knot))
}

/// The NURBS of a formula. If the four polynomials fail as they stand, their common factor is cancelled.
pub(crate) fn to_nurbs(formula: &Formula) -> Result<Shape, ReadError> {
    let xyzw = formula.map.coordinates();
    convert(formula, xyzw.clone()).or_else(|error| {
        let control = Control::default().with_deadline(Some(Instant::now() + CANCELLING));
        let cancelled = budget::run(&control, false, || {
            let common = gcd_of(xyzw);
            Ok((!common.is_constant()).then(|| xyzw.each_ref().map(|f| f.exactly_over(&common))))
        });
        convert(formula, cancelled.ok().flatten().ok_or(error)?)
    })
}

fn convert(formula: &Formula, mut xyzw: [Poly; 4]) -> Result<Shape, ReadError> {
    let is_curve = formula.map.form() == Form::Curve;
    let corner = formula.domain.each_ref().map(|range| range[0].clone());
    if sign(xyzw[3].evaluate(&corner).numerator()) < 0 {
        xyzw = xyzw.map(|f| -&f);
    }
    check_positive(formula, &xyzw[3], corner)?;
    let degree = Form::Tensor.degree_of(&xyzw);
    if let Some((name, degree)) = formula.map.names().iter().zip(degree).find(|(_, degree)| *degree > MAX_DEGREE) {
        let cause = format!("the degree in {name} is {degree}, but in floating point it may be at most {MAX_DEGREE}");
        return Err(ReadError::new(cause));
    }
    let mut directions = [0, 1].map(|k| Direction {
        degree: degree[k].max(usize::from(k == 0 || !is_curve)),
        breaks: formula.domain[k].to_vec(),
    });
    let blossoms = refine(formula, &xyzw[3], &mut directions)?;
    let nets = xyzw.each_ref().map(|f| net(f, &blossoms));
    let coordinate =
        |c: usize, k: usize| to_f64(&ratio(&nets[c][k] * xyzw[3].denominator(), &nets[3][k] * xyzw[c].denominator()));
    let points = (0..nets[3].len()).map(|k| DVec3::from([0, 1, 2].map(|c| coordinate(c, k)))).collect();
    let is_rational = xyzw[3].numerators().iter().any(|term| term.0 != Monomial::new(&[]));
    let weights = is_rational.then(|| nets[3].iter().map(|w| to_f64(&ratio(w.clone(), nets[3][0].clone()))).collect());
    let [u, v] = &directions;
    let shape = if is_curve {
        NurbsCurve::new(u.degree, u.knots(), points, weights).map(Shape::from)
    } else {
        NurbsSurface::new([u.degree, v.degree], [u.knots(), v.knots()], [u.count(), v.count()], points, weights)
            .map(Shape::from)
    };
    shape.map_err(|error| ReadError::new(format!("the formula is out of the range of floating point: {}", error.cause)))
}
