//! Why a shape was refused.

use crate::{DVec3, MAX_DEGREE, MAX_MAGNITUDE};

/// A fault in a shape's data.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct ShapeError {
    /// The faulty field, as a path in the JSON format: `knots[0][5]`, `weights[2]`.
    pub place: String,
    /// What is wrong with it.
    pub cause: String,
}

impl ShapeError {
    /// A fault at `place`.
    pub fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}

pub(crate) fn check_degree(place: &str, degree: usize) -> Result<(), ShapeError> {
    if (1..=MAX_DEGREE).contains(&degree) {
        return Ok(());
    }
    Err(ShapeError::new(place, format!("the degree is {degree}, but must be from 1 to {MAX_DEGREE}")))
}

/// Checks control points and weights; `index` spells a position in the flat list as a subscript.
pub(crate) fn check_net(
    points: &[DVec3],
    weights: Option<&[f64]>,
    index: impl Fn(usize) -> String,
) -> Result<(), ShapeError> {
    if let Some(i) = points.iter().position(|p| !p.abs().cmple(DVec3::splat(MAX_MAGNITUDE)).all()) {
        let cause = format!("a coordinate is not a finite number of at most {MAX_MAGNITUDE:e}");
        return Err(ShapeError::new(format!("points{}", index(i)), cause));
    }
    let Some(weights) = weights else { return Ok(()) };
    if weights.len() != points.len() {
        return Err(ShapeError::new("weights", format!("{} weights for {} points", weights.len(), points.len())));
    }
    match weights.iter().position(|w| !(1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(w)) {
        Some(i) => {
            let range = format!("from {:e} to {MAX_MAGNITUDE:e}", 1.0 / MAX_MAGNITUDE);
            let cause = format!("the weight is {}, but must be positive ({range})", weights[i]);
            Err(ShapeError::new(format!("weights{}", index(i)), cause))
        }
        None => Ok(()),
    }
}
