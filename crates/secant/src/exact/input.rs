//! What the exact tier computes with.

use std::str::FromStr;

use secant_exact::algebra::number::from_f64;
use secant_exact::{Rational, verbs};
use secant_formats::text::decode;
use secant_formats::{Definition, Entry, read};
use secant_geometry::knots;

use crate::{Error, Result, Shape};

/// A curve, a surface, a polynomial, a matrix of polynomials or a semi-implicit family, with rational coefficients.
///
/// It parses from JSON or from a formula. Decimals are exact: `0.1` is 1/10.
///
/// ```
/// use secant::exact::Input;
///
/// for text in ["(t, t^2, 1/t)", "torus(2, 0.5)", "x^2 + y^2 = 1", "[[t, 1], [0, t]]", "family(x - u*w, y*u - z)"] {
///     assert!(text.parse::<Input>().is_ok());
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Input(pub(super) verbs::Input);

impl Input {
    /// The polynomials of a formula, a Bézier shape or a primitive, on which each angle gives way to the tangent of
    /// its half. A NURBS of several spans needs [`from_span`](Self::from_span).
    pub fn from_shape(shape: &Shape) -> Result<Self> {
        Self::from_entry(&shape.entry, None)
    }

    /// The polynomials of one span of a NURBS, in its own parameters. Spans count from 0; a curve reads only the first.
    pub fn from_span(shape: &Shape, span: [usize; 2]) -> Result<Self> {
        Self::from_entry(&shape.entry, Some(span))
    }

    fn from_entry(entry: &Entry, span: Option<[usize; 2]>) -> Result<Self> {
        let (map, unit) = (entry.parameterization(span)?, [Rational::ZERO, Rational::ONE]);
        let range = |degree, knots: &[f64], axis: usize| {
            let k = knots::spans(degree, knots).nth(span.map_or(0, |span| span[axis])).unwrap_or(degree);
            [k, k + 1].map(|k| from_f64(knots[k]).unwrap_or_default())
        };
        let domain = match &entry.definition {
            Definition::Formula(formula) => formula.domain.clone(),
            Definition::Curve(curve) => [range(curve.degree(), curve.knots(), 0), unit],
            Definition::Surface(surface) => [0, 1].map(|axis| range(surface.degree()[axis], surface.knots(axis), axis)),
            Definition::Triangle { .. } => [unit.clone(), unit],
            Definition::Primitive(_) => [(); 2].map(|()| [Rational::NEG_ONE, Rational::ONE]),
        };
        Ok(Self(verbs::Input::Shape(map, Box::new(domain))))
    }

    /// Reads a decoded text, taking the shape at `index` from a list, and a span of it.
    #[doc(hidden)]
    pub fn pick(text: &str, index: Option<usize>, span: Option<[usize; 2]>) -> Result<Self> {
        if let Some(found) = read::algebra(text)? {
            return Ok(Self(found));
        }
        let entries = read::entries(text)?;
        let last = entries.len() - 1;
        match index.or((last == 0).then_some(0)).and_then(|index| entries.get(index)) {
            Some(entry) => Self::from_entry(entry, span),
            None => Err(Error::input(format!("the exact tier takes one shape: choose an index from 0 to {last}"))),
        }
    }
}

impl FromStr for Input {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::pick(&decode(text.as_bytes())?, None, None)
    }
}
