//! The points of a plane curve over an algebraic abscissa.
//!
//! Which subresultants vanish there is decided exactly, and gives the degree of the fibre's repeated part. Dividing by
//! that part in interval arithmetic leaves a square-free polynomial, whose roots enough precision always isolates.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Kind, Window};
use crate::Poly;
use crate::algebra::ball::Ball;
use crate::algebra::gcd::{gcd, squarefree};
use crate::algebra::number::{self, Integer, Rational};
use crate::algebra::resultant::subresultant;
use crate::algebra::roots::{Real, Root, approximate_roots};

/// A coordinate is tested for being a fraction with at most this many bits below the line.
pub(super) const SHORT_FRACTION: usize = 64;

/// The precision at which most values show that they are not zero, before any exact test.
const FILTER_BITS: usize = 128;

/// A point over an event.
pub(super) struct FibrePoint {
    pub y: Real,
    /// An interval that holds it and no other.
    pub range: [Rational; 2],
    /// `None` where an arc just passes through.
    pub kind: Option<Kind>,
}

/// Results that several events share.
struct Memo<K>(Mutex<BTreeMap<K, Arc<Poly>>>);

impl<K: Ord> Memo<K> {
    fn get(&self, key: K, compute: impl FnOnce() -> Poly) -> Arc<Poly> {
        // The lock is not held while computing, since that may wait on other threads that want it.
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = Arc::new(compute());
            Arc::clone(lock().entry(key).or_insert(value))
        })
    }
}

/// A square-free curve without vertical lines, and the vertical lines beside it.
pub(super) struct Fibres<'a> {
    /// The square-free polynomial of all the events.
    pub events: Poly,
    curve: &'a Poly,
    vertical: Poly,
    window: &'a Window,
    /// By the fibre's degree, the variable of the derivative, the index and the power.
    subresultants: Memo<[usize; 4]>,
    /// The common divisors of polynomials with `events`.
    shared: Memo<Poly>,
}

impl<'a> Fibres<'a> {
    pub fn new(curve: &'a Poly, vertical: Poly, window: &'a Window) -> Self {
        let (subresultants, shared) = (Memo(Mutex::default()), Memo(Mutex::default()));
        let mut fibres = Self { events: Poly::ZERO, curve, vertical, window, subresultants, shared };
        let (degree, mut parts) = (curve.degree(1), vec![fibres.vertical.clone()]);
        parts.extend(curve.coefficients_in(1).pop());
        parts.extend((degree > 1).then(|| squarefree(&fibres.subresultant(degree, 1, 0, 0))));
        parts.extend(window[0].iter().map(|x| &Poly::variable(0) - &Poly::constant(x.clone())));
        parts.extend(window[1].iter().map(|y| curve.at(1, y)).filter(|f| !f.is_zero()));
        fibres.events = squarefree(&parts.into_iter().product());
        fibres
    }

    /// The curve without its terms above a degree in `y`.
    fn truncated(&self, degree: usize) -> Poly {
        self.curve.map_monomials(|m| (m.exponent(1) <= degree).then_some(m))
    }

    /// A coefficient of a subresultant of the truncated curve and a derivative.
    fn subresultant(&self, degree: usize, by: usize, index: usize, power: usize) -> Arc<Poly> {
        self.subresultants.get([degree, by, index, power], || {
            let (f, slope) = (self.truncated(degree), self.curve.derivative(0));
            let (g, other) =
                if by == 1 { (f.derivative(1), degree - 1) } else { (slope.clone(), slope.degree(1).max(degree)) };
            subresultant([&f, &g], [degree, other], 1, index, power)
        })
    }

    fn vanishes(&self, f: &Poly, event: &mut Root) -> bool {
        event.ball(FILTER_BITS).value_of(&f.dense()).sign().is_none()
            && event.is_root_of_divisor(&self.shared.get(f.clone(), || gcd(f, &self.events)).dense())
    }

    /// The coefficients of the fibre's greatest common divisor with a derivative.
    fn divisor(&self, degree: usize, by: usize, event: &mut Root) -> Vec<Poly> {
        match (0..degree - by).find(|&k| !self.vanishes(&self.subresultant(degree, by, k, k), event)) {
            Some(0) => vec![Poly::one()],
            Some(k) => (0..=k).map(|power| Poly::clone(&self.subresultant(degree, by, k, power))).collect(),
            None if by == 1 => self.truncated(degree).derivative(1).coefficients_in(1),
            None => self.truncated(degree).coefficients_in(1),
        }
    }

    /// The points in the box over an event, from the lowest up, and whether the whole line belongs to the curve.
    pub fn over(&self, event: &mut Root, accuracy: usize) -> (Vec<FibrePoint>, bool) {
        let degree = self.curve.coefficients_in(1).iter().rposition(|c| !self.vanishes(c, event)).unwrap_or(0);
        let mut points = Vec::new();
        if degree > 0 {
            let repeated = self.divisor(degree, 1, event);
            points = (1..).find_map(|k| self.attempt(event, degree, &repeated, accuracy << k)).unwrap_or_default();
        }
        let vertical = self.vanishes(&self.vertical, event);
        if vertical {
            points.iter_mut().for_each(|point| point.kind = Some(Kind::Singular));
            for y in &self.window[1] {
                if points.iter().all(|point| point.y.value() != y) {
                    let end = FibrePoint {
                        y: Real::Exact(y.clone()),
                        range: [y.clone(), y.clone()],
                        kind: Some(Kind::Boundary),
                    };
                    points.insert(points.partition_point(|point| point.y.value() < y), end);
                }
            }
        }
        (points, vertical)
    }

    /// The points, if this precision decides everything about them.
    fn attempt(&self, event: &mut Root, degree: usize, repeated: &[Poly], precision: usize) -> Option<Vec<FibrePoint>> {
        let (x, [low, high]) = (event.ball(precision), &self.window[1]);
        let at = |parts: &[Poly]| parts.iter().map(|c| x.value_of(&c.dense())).collect::<Vec<_>>();
        let repeated = monic(&at(repeated))?;
        let simple = quotient(&at(&self.truncated(degree).coefficients_in(1)), &repeated);
        let on_side = event.exact().is_some_and(|x| self.window[0].contains(x));
        let mut points = Vec::new();
        for y in approximate_roots(&simple, [low, high], precision / 2)? {
            let unit = Integer::ONE << precision;
            let range = [&y.centre - &y.radius, &y.centre + &y.radius].map(|end| number::ratio(end, unit.clone()));
            if range[1] < *low || range[0] > *high {
                continue;
            }
            let edge = [low, high].into_iter().find(|&edge| range[0] <= *edge && *edge <= range[1]);
            let along = edge.map(|edge| self.curve.at(1, edge));
            if along.as_ref().is_some_and(|f| !self.vanishes(f, event)) {
                return None;
            }
            let kind = if !is_root(&repeated, &simple, &y)? {
                (on_side || along.is_some_and(|f| !f.is_zero())).then_some(Kind::Boundary)
            } else if y.value_of_balls(&at(&self.curve.derivative(0).coefficients_in(1))).sign().is_none()
                && is_root(&monic(&at(&self.divisor(degree, 0, event)))?, &simple, &y)?
            {
                Some(Kind::Singular)
            } else {
                Some(Kind::Critical)
            };
            let guess = Rational::simplest_in(range[0].clone(), range[1].clone());
            let short = number::bits(&number::denominator(&guess)) <= SHORT_FRACTION;
            let y = match edge {
                Some(edge) => Real::Exact(edge.clone()),
                None if short && kind.is_some() && self.vanishes(&self.curve.at(1, &guess), event) => {
                    Real::Exact(guess)
                }
                None => Real::Near(y.middle()),
            };
            points.push(FibrePoint { y, range, kind });
        }
        Some(points)
    }
}

fn monic(f: &[Ball]) -> Option<Vec<Ball>> {
    f.iter().map(|c| c.over(&f[f.len() - 1])).collect()
}

/// The quotient by a monic divisor.
fn quotient(f: &[Ball], divisor: &[Ball]) -> Vec<Ball> {
    let (mut rest, degree) = (f.to_vec(), divisor.len() - 1);
    for top in (degree..f.len()).rev() {
        (0..degree).for_each(|k| rest[top - degree + k] = &rest[top - degree + k] - &(&rest[top] * &divisor[k]));
    }
    rest.split_off(degree)
}

/// Whether a root `y` of the square-free `simple` is a root of a monic `g` whose roots are all among those of `simple`.
///
/// Its multiplicity in `g` is the residue of `g' / g` there: a whole number, which an interval can therefore decide.
fn is_root(g: &[Ball], simple: &[Ball], y: &Ball) -> Option<bool> {
    if y.value_of_balls(g).sign().is_some() {
        return Some(false);
    }
    let whole = |n: usize| Ball::integer(&n.into(), y.precision);
    let derivative = |f: &[Ball]| (1..f.len()).map(|k| &f[k] * &whole(k)).collect::<Vec<_>>();
    let mut product = vec![whole(0); g.len() + simple.len() - 2];
    for (i, a) in derivative(g).iter().enumerate() {
        product[i..].iter_mut().zip(simple).for_each(|(sum, b)| *sum = &*sum + &(a * b));
    }
    let residue = y.value_of_balls(&quotient(&product, g)).over(&y.value_of_balls(&derivative(simple)))?;
    residue.sign().map(|_| true).or(((&residue - &whole(1)).sign() == Some(-1)).then_some(false))
}
