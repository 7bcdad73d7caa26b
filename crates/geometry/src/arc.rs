//! Arcs of the unit circle as quadratic NURBS whose knots are angles, as [`Axis::Angle`](crate::Axis) requires.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::{DVec2, ShapeError};

/// How far an angle typed or stored with ten digits may be from the whole or quarter turn that it stands for.
pub(crate) const ANGLE_SLACK: f64 = 1e-9;

/// The largest magnitude of an angle: beyond it, rounding would exceed [`ANGLE_SLACK`].
const MAX_ANGLE: f64 = 1e5;

/// An arc in equal spans of at most a quarter turn. A whole turn ends exactly where it starts.
pub(crate) struct UnitArc {
    pub knots: Vec<f64>,
    pub points: Vec<DVec2>,
    pub weights: Vec<f64>,
}

/// Checks that `range` is finite and has a positive length.
pub(crate) fn check_range(place: &str, [start, end]: [f64; 2]) -> Result<(), ShapeError> {
    if start < end && (end - start).is_finite() {
        return Ok(());
    }
    Err(ShapeError::new(place, format!("the range {start}..{end} must be finite, and end above its start")))
}

/// `(cos, sin)`, exact at the quarter turns so that poles collapse exactly.
fn on_circle(angle: f64) -> DVec2 {
    let quarters = (angle / FRAC_PI_2).round();
    if (angle - quarters * FRAC_PI_2).abs() > 4.0 * f64::EPSILON * angle.abs() {
        return DVec2::from_angle(angle);
    }
    [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y][quarters.rem_euclid(4.0) as usize]
}

impl UnitArc {
    pub fn new(place: &str, range: [f64; 2]) -> Result<Self, ShapeError> {
        check_range(place, range)?;
        let [start, end] = range;
        if end - start > TAU + ANGLE_SLACK || start.abs() > MAX_ANGLE {
            let cause = format!("angles are in radians and cover at most one turn, but the range is {start}..{end}");
            return Err(ShapeError::new(place, cause));
        }
        let closed = end - start >= TAU - ANGLE_SLACK;
        let end = if closed { start + TAU } else { end };
        let spans = ((end - start - ANGLE_SLACK) / FRAC_PI_2).ceil().max(1.0) as usize;
        let step = (end - start) / spans as f64;
        let first = on_circle(start);
        let mut arc = Self { knots: vec![start; 3], points: vec![first], weights: vec![1.0] };
        let mut previous = first;
        for span in 1..=spans {
            let angle = if span == spans { end } else { start + step * span as f64 };
            let next = if span == spans && closed { first } else { on_circle(angle) };
            arc.points.extend([(previous + next) / (1.0 + previous.dot(next)), next]);
            arc.weights.extend([(0.5 * step).cos(), 1.0]);
            arc.knots.extend([angle; 2]);
            previous = next;
        }
        arc.knots.push(end);
        Ok(arc)
    }
}
