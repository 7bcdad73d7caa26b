//! Lines, conics, planes, quadrics and tori, with the parameters of ISO 10303-42. Angles are in radians.
//!
//! Formulas below are in the frame's coordinates. Control points at a pole, and on the two sides of a seam, are
//! exactly equal.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::arc::{ANGLE_SLACK, UnitArc, check_range};
use crate::frame::direction;
use crate::{Axis, Curve, DVec3, Frame, MAX_MAGNITUDE, NurbsCurve, NurbsSurface, ShapeError, Surface, knots};

/// The range of an angle that goes all the way round.
pub const FULL_TURN: [f64; 2] = [0.0, TAU];

/// The range of a sphere's latitude.
pub const POLE_TO_POLE: [f64; 2] = [-FRAC_PI_2, FRAC_PI_2];

fn check_radius(place: &str, radius: f64) -> Result<(), ShapeError> {
    if (1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE).contains(&radius) {
        return Ok(());
    }
    let range = format!("from {:e} to {MAX_MAGNITUDE:e}", 1.0 / MAX_MAGNITUDE);
    Err(ShapeError::new(place, format!("the radius is {radius}, but must be positive ({range})")))
}

fn conic(place: &str, frame: &Frame, [a, b]: [f64; 2], angles: [f64; 2]) -> Result<Curve, ShapeError> {
    let arc = UnitArc::new(place, angles)?;
    let points = arc.points.iter().map(|p| frame.point(DVec3::new(a * p.x, b * p.y, 0.0))).collect();
    Ok(Curve { nurbs: NurbsCurve::new(2, arc.knots, points, Some(arc.weights))?, axis: Axis::Angle })
}

impl Curve {
    /// The segment `origin + t * vector`.
    pub fn line(origin: DVec3, vector: DVec3, range: [f64; 2]) -> Result<Self, ShapeError> {
        direction("direction", vector)?;
        check_range("domain", range)?;
        Ok(NurbsCurve::new(1, knots::bezier(1, range), range.map(|t| origin + vector * t).to_vec(), None)?.into())
    }

    /// The arc `radius * (cos t, sin t, 0)`.
    pub fn circle(frame: &Frame, radius: f64, angles: [f64; 2]) -> Result<Self, ShapeError> {
        check_radius("radius", radius)?;
        conic("domain", frame, [radius; 2], angles)
    }

    /// The arc `(radii[0] cos t, radii[1] sin t, 0)`.
    pub fn ellipse(frame: &Frame, radii: [f64; 2], angles: [f64; 2]) -> Result<Self, ShapeError> {
        check_radius("x_radius", radii[0])?;
        check_radius("y_radius", radii[1])?;
        conic("domain", frame, radii, angles)
    }
}

impl Surface {
    /// The rectangle `(u, v, 0)`.
    pub fn plane(frame: &Frame, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        check_range("domain[0]", domain[0])?;
        check_range("domain[1]", domain[1])?;
        let points = domain[0].iter().flat_map(|&u| domain[1].map(|v| frame.point(DVec3::new(u, v, 0.0)))).collect();
        Ok(NurbsSurface::new([1, 1], domain.map(|range| knots::bezier(1, range)), [2, 2], points, None)?.into())
    }

    /// The cylinder `(radius cos u, radius sin u, v)`.
    pub fn cylinder(frame: &Frame, radius: f64, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        check_radius("radius", radius)?;
        Self::ruled_about(frame, radius, 0.0, domain)
    }

    /// The cone `(r cos u, r sin u, v)` with `r = radius + v tan half_angle`. An apex within the range is a knot line.
    pub fn cone(frame: &Frame, radius: f64, half_angle: f64, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        if radius != 0.0 {
            check_radius("radius", radius)?;
        }
        if !(f64::MIN_POSITIVE..FRAC_PI_2 - ANGLE_SLACK).contains(&half_angle.abs()) {
            let cause = format!("the half angle is {half_angle}, but must be more than 0 and less than pi/2 radians");
            return Err(ShapeError::new("half_angle", cause));
        }
        Self::ruled_about(frame, radius, half_angle.tan(), domain)
    }

    /// The sphere `radius * (cos v cos u, cos v sin u, sin v)`.
    pub fn sphere(frame: &Frame, radius: f64, [angles, latitudes]: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        check_radius("radius", radius)?;
        if latitudes.iter().any(|v| v.abs() > FRAC_PI_2 + ANGLE_SLACK) {
            let cause = format!("latitudes are radians from -pi/2 to pi/2, not {}..{}", latitudes[0], latitudes[1]);
            return Err(ShapeError::new("domain[1]", cause));
        }
        let latitudes = latitudes.map(|v| if v.abs() > FRAC_PI_2 - ANGLE_SLACK { FRAC_PI_2.copysign(v) } else { v });
        Self::round_about(frame, 0.0, radius, [angles, latitudes])
    }

    /// The torus `(r cos u, r sin u, minor sin v)` with `r = major + minor cos v`. `minor` may exceed `major`.
    pub fn torus(frame: &Frame, major: f64, minor: f64, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        check_radius("major_radius", major)?;
        check_radius("minor_radius", minor)?;
        Self::round_about(frame, major, minor, domain)
    }

    /// Turns the line `x = radius + slope * z` about the frame's axis.
    fn ruled_about(frame: &Frame, radius: f64, slope: f64, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        check_range("domain[1]", domain[1])?;
        let [low, high] = domain[1];
        let (apex, margin) = (-radius / slope, 1e-12 * (high - low));
        let heights = if low + margin < apex && apex < high - margin { vec![low, apex, high] } else { vec![low, high] };
        let points = heights.iter().map(|&v| DVec3::new(radius + slope * v, 0.0, v)).collect();
        let knots = [&[low], &heights[..], &[high]].concat();
        let profile = Curve::from(NurbsCurve::new(1, knots, points, None)?);
        Self::turned(&profile, profile.nurbs.points(), radius, frame, domain[0])
    }

    /// Turns a circle of radius `minor`, centred at `x = major`, about the frame's axis.
    fn round_about(frame: &Frame, major: f64, minor: f64, domain: [[f64; 2]; 2]) -> Result<Self, ShapeError> {
        let meridian = Frame { origin: DVec3::X * major, x: DVec3::X, y: DVec3::Z, z: DVec3::NEG_Y };
        let profile = conic("domain[1]", &meridian, [minor; 2], domain[1])?;
        Self::turned(&profile, profile.nurbs.points(), major + minor, frame, domain[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tilted() -> Frame {
        Frame::new(DVec3::new(3.0, -1.0, 7.0), DVec3::new(1.0, 2.0, 3.0), Some(DVec3::Y)).unwrap()
    }

    fn assert_formula(surface: &Surface, formula: impl Fn(f64, f64) -> (f64, f64)) {
        let [u, v] = surface.nurbs.domain();
        for (i, j) in (0..=13).flat_map(|i| (0..=7).map(move |j| (i, j))) {
            let at = [u[0] + (u[1] - u[0]) * f64::from(i) / 13.0, v[0] + (v[1] - v[0]) * f64::from(j) / 7.0];
            let (r, z) = formula(at[0], at[1]);
            let wanted = tilted().point(DVec3::new(r * at[0].cos(), r * at[0].sin(), z));
            assert!(surface.point(at).distance(wanted) < 1e-13, "at {at:?}");
        }
    }

    #[test]
    fn surfaces_of_revolution_follow_their_formulas() {
        let frame = tilted();
        assert_formula(&Surface::cylinder(&frame, 2.0, [[0.3, 5.0], [-1.0, 2.0]]).unwrap(), |_, v| (2.0, v));
        let cone = Surface::cone(&frame, 1.0, 0.5, [FULL_TURN, [-4.0, 2.0]]).unwrap();
        assert_formula(&cone, |_, v| (1.0 + v * 0.5_f64.tan(), v));
        let sphere = Surface::sphere(&frame, 2.0, [[-1.0, 1.0], POLE_TO_POLE]).unwrap();
        assert_formula(&sphere, |_, v| (2.0 * v.cos(), 2.0 * v.sin()));
        let torus = Surface::torus(&frame, 3.0, 1.0, [FULL_TURN, [1.0, 7.0]]).unwrap();
        assert_formula(&torus, |_, v| (3.0 + v.cos(), v.sin()));
        let side = Curve::line(frame.point(DVec3::X), frame.x + frame.z, [0.0, 1.0]).unwrap();
        assert_formula(&Surface::revolved(&side, &frame, [1.0, 4.0]).unwrap(), |_, v| (1.0 + v, v));
        let rim = Curve::circle(&frame, 2.0, FULL_TURN).unwrap();
        assert_formula(&Surface::extruded(&rim, frame.z * 2.0, [1.0, 3.0]).unwrap(), |_, v| (2.0, 2.0 * v));
    }

    #[test]
    fn poles_and_seams_close_exactly() {
        let sphere = Surface::sphere(&tilted(), 1.7, [[0.4, 0.4 + TAU], POLE_TO_POLE]).unwrap().nurbs;
        let rows: Vec<_> = sphere.points().chunks(sphere.count()[1]).collect();
        assert_eq!(rows.first(), rows.last());
        assert!(rows.iter().all(|row| row.first() == rows[0].first() && row.last() == rows[0].last()));
        let cone = Surface::cone(&tilted(), 1.0, 0.3, [FULL_TURN, [-9.0, 1.0]]).unwrap().nurbs;
        assert!(cone.points().chunks(3).all(|row| row[1] == cone.points()[1]));
    }

    #[test]
    fn degrees_in_place_of_radians_are_refused() {
        assert_eq!(Curve::circle(&Frame::WORLD, 1.0, [0.0, 90.0]).unwrap_err().place, "domain");
        assert_eq!(Surface::cone(&Frame::WORLD, 1.0, 30.0, [FULL_TURN; 2]).unwrap_err().place, "half_angle");
    }
}
