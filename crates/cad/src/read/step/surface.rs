//! Surfaces (ISO 10303-42).

use std::f64::consts::{FRAC_PI_2, TAU};

use secant_geometry::{self as geometry, Bounds, Curve, DVec2, DVec3, FULL_TURN, Frame, MAX_DEGREE, NurbsSurface};

use super::curve::knots;
use super::syntax::Record;
use super::units::Units;
use crate::read::carrier::Carrier;
use crate::read::{Located, Read, derived};
use crate::shape::{Freeform, Origin, Path, Surface, lerp};

/// A surface, and how the file's parameters relate to it.
#[derive(Clone)]
pub(super) struct Sheet {
    pub surface: Surface,
    /// Whether the file's normal is the surface's.
    pub same_sense: bool,
    /// The surface's parameters for the file's parameters `(1, 1)`.
    pub units: DVec2,
    /// The ranges of a rectangular trimmed surface.
    pub ranges: Option<[[f64; 2]; 2]>,
}

/// The least and the greatest height of a box along a direction.
fn heights(bounds: &Bounds, direction: DVec3) -> [f64; 2] {
    let (low, high) = (bounds.min * direction, bounds.max * direction);
    [low.min(high).element_sum(), low.max(high).element_sum()]
}

impl Units {
    /// A surface that has no bounds of its own and no closed form is cut off well outside `near`. Only if that is
    /// empty are the file's parameters sure to be kept.
    pub fn surface(&self, record: &Record, near: &Bounds, depth: usize) -> Read<Sheet> {
        self.surface_within(record, near, None, depth)
    }

    /// `trims` are the ranges, in the file's parameters, that a rectangular trimmed surface asks for.
    fn surface_within(
        &self,
        record: &Record,
        near: &Bounds,
        trims: Option<[[f64; 2]; 2]>,
        depth: usize,
    ) -> Read<Sheet> {
        let frame = || self.placement(&record.get(1)?);
        let sheet = |surface, units: [f64; 2]| Sheet { surface, same_sense: true, units: units.into(), ranges: None };
        Ok(match record.kind {
            "PLANE" => sheet(Surface::Plane(frame()?), [self.length; 2]),
            "CYLINDRICAL_SURFACE" => sheet(
                Surface::Cone { frame: frame()?, radius: self.radius(record, 2)?, slope: 0.0 },
                [self.angle, self.length],
            ),
            "CONICAL_SURFACE" => {
                let (radius, angle) = (record.number(2)? * self.length, record.number(3)? * self.angle);
                if angle.abs() >= FRAC_PI_2 || (angle == 0.0 && radius <= 0.0) {
                    return record.fault(format!(
                        "the half angle is {} degrees, but must be between 0 and 90",
                        angle.to_degrees()
                    ));
                }
                sheet(Surface::Cone { frame: frame()?, radius, slope: angle.tan() }, [self.angle, self.length])
            }
            "SPHERICAL_SURFACE" => {
                sheet(Surface::Torus { frame: frame()?, major: 0.0, minor: self.radius(record, 2)? }, [self.angle; 2])
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let (major, minor) = (record.number(2)? * self.length, self.radius(record, 3)?);
                let inner = major.abs() < minor && (major < 0.0 || (record.values.len() > 4 && !record.flag(4)?));
                let surface =
                    Surface::Torus { frame: frame()?, major: if inner { -major.abs() } else { major.abs() }, minor };
                // A negative major radius turns the normal of a ring inwards.
                Sheet { same_sense: major >= 0.0, ..sheet(surface, [self.angle; 2]) }
            }
            "SURFACE_OF_REVOLUTION" => self.revolution(record, near, trims, record.deeper(depth)?)?,
            "SURFACE_OF_LINEAR_EXTRUSION" => self.extrusion(record, near, trims, record.deeper(depth)?)?,
            "OFFSET_SURFACE" => {
                let distance = record.number(2)? * self.length;
                let near = crate::shape::widened(*near, distance.abs());
                let basis = self.surface_within(&record.get(1)?, &near, trims, record.deeper(depth)?)?;
                let surface = derived::offset(&basis.surface, if basis.same_sense { distance } else { -distance });
                Sheet { surface: record.checked(surface)?, ..basis }
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (senses, mut given) = ([record.flag(6)?, record.flag(7)?], [[0.0; 2]; 2]);
                for axis in 0..2 {
                    let ends = [record.number(2 + 2 * axis)?, record.number(3 + 2 * axis)?];
                    given[axis] = if senses[axis] { ends } else { [ends[1], ends[0]] };
                }
                let basis = self.surface_within(&record.get(1)?, near, Some(given), record.deeper(depth)?)?;
                let domain = basis.surface.domain();
                let ranges = [0, 1].map(|axis| match given[axis].map(|end| end * basis.units[axis]) {
                    [from, to] if to <= from && domain.closed[axis] => [from, to + domain.width(axis)],
                    [from, to] => [from.min(to), from.max(to)],
                });
                Sheet { same_sense: basis.same_sense == (senses[0] == senses[1]), ranges: Some(ranges), ..basis }
            }
            "B_SPLINE_SURFACE_WITH_KNOTS" | "UNIFORM_SURFACE" | "QUASI_UNIFORM_SURFACE" | "BEZIER_SURFACE" => {
                sheet(Freeform::surface(self.spline(record)?.into(), Origin::Spline), [1.0; 2])
            }
            _ => return record.fault("this is not a type of surface that can be read"),
        })
    }

    fn spline(&self, record: &Record) -> Read<NurbsSurface> {
        let degree = [record.count(record.value(1)?, MAX_DEGREE)?, record.count(record.value(2)?, MAX_DEGREE)?];
        let rows: Vec<Vec<DVec3>> = record.list(3)?.map(|row| self.points(record, row)).collect::<Read<_>>()?;
        let count = [rows.len(), rows.first().map_or(0, Vec::len)];
        if rows.iter().any(|row| row.len() != count[1]) {
            return record.fault("its rows of control points differ in length");
        }
        let mut weights = None;
        if let Some(rational) = record.partial("RATIONAL_B_SPLINE_SURFACE") {
            let all: &mut Vec<f64> = weights.insert(Vec::new());
            for row in rational.list(0)? {
                record.items(row)?.try_for_each(|weight| record.real(weight).map(|weight| all.push(weight)))?;
            }
        }
        let all = [knots(record, degree[0], count[0], [8, 10])?, knots(record, degree[1], count[1], [9, 11])?];
        record.checked(NurbsSurface::new(degree, all, count, rows.concat(), weights))
    }

    /// The swept curve with the file's parameter, whether the sweep runs along it, and its unit.
    fn profile(
        &self,
        record: &Record,
        near: &Bounds,
        trim: Option<[f64; 2]>,
        depth: usize,
    ) -> Read<(Curve, bool, f64)> {
        let mut curve = self.curve(&record.get(1)?, depth)?;
        let unit = if matches!(curve.carrier, Carrier::Ellipse { .. }) { self.angle } else { 1.0 };
        if !matches!(curve.carrier, Carrier::Spline(_)) {
            curve.range = curve.range.or(trim.map(|trim| trim.map(|end| end * unit)));
        }
        let (path, forward) = curve.bounded(record, near)?;
        let shape = match (&curve.carrier, &path) {
            (&Carrier::Line { origin, vector }, Path::Line(ends)) => {
                Curve::line(origin, vector, ends.map(|end| curve.carrier.parameter(end, false)))
            }
            _ => path.curve(),
        };
        Ok((record.checked(shape)?, forward, unit))
    }

    fn revolution(&self, record: &Record, near: &Bounds, trims: Option<[[f64; 2]; 2]>, depth: usize) -> Read<Sheet> {
        let (axis, curve) = (self.placement(&record.get(2)?)?, self.curve(&record.get(1)?, depth)?);
        if curve.range.is_none()
            && near.min.is_finite()
            && trims.is_none()
            && let Some((surface, same_sense)) = closed_form(&curve.carrier, &axis)
        {
            return Ok(Sheet {
                surface,
                same_sense: same_sense == curve.forward,
                units: DVec2::new(self.angle, self.angle),
                ranges: None,
            });
        }
        // The face may be anywhere around the axis, so the profile must reach past the whole ring.
        let middle = axis.local(near.centre());
        let ring = crate::shape::widened(
            Bounds::of([axis.point(DVec3::Z * middle.z)]),
            middle.truncate().length() + 0.5 * near.diagonal(),
        );
        let (profile, same_sense, unit) = self.profile(record, &ring, trims.map(|trims| trims[1]), depth)?;
        let surface = Freeform::surface(
            record.checked(geometry::Surface::revolved(&profile, &axis, FULL_TURN))?,
            Origin::Revolution(axis),
        );
        Ok(Sheet { surface, same_sense, units: DVec2::new(self.angle, unit), ranges: None })
    }

    fn extrusion(&self, record: &Record, near: &Bounds, trims: Option<[[f64; 2]; 2]>, depth: usize) -> Read<Sheet> {
        let (vector, curve) = (self.vector(&record.get(2)?)?, self.curve(&record.get(1)?, depth)?);
        if let (Carrier::Line { origin, vector: along }, None, true) = (&curve.carrier, trims, near.min.is_finite()) {
            let frame = record.checked(Frame::new(*origin, along.cross(vector), Some(*along)))?;
            return Ok(Sheet {
                surface: Surface::Plane(frame),
                same_sense: curve.forward,
                units: DVec2::new(along.length(), vector.length()),
                ranges: None,
            });
        }
        let (profile, same_sense, unit) = self.profile(record, near, trims.map(|trims| trims[0]), depth)?;
        let range = trims.map_or_else(
            || {
                let rate = vector / vector.length_squared();
                let (face, curve) = (heights(near, rate), heights(&profile.nurbs.bounds(), rate));
                [-0.05, 1.05].map(|share| lerp([face[0] - curve[1], face[1] - curve[0]], share))
            },
            |[_, [from, to]]| [from.min(to), from.max(to)],
        );
        let surface =
            Freeform::surface(record.checked(geometry::Surface::extruded(&profile, vector, range))?, Origin::Extrusion);
        Ok(Sheet { surface, same_sense, units: DVec2::new(unit, 1.0), ranges: None })
    }
}

/// The plane, cone, sphere or torus that a whole line or circle sweeps about an axis in its own plane, and whether
/// its normal is that of the sweep. As a sweep, such a curve could cover its surface twice.
fn closed_form(carrier: &Carrier, axis: &Frame) -> Option<(Surface, bool)> {
    let (point, tangent) = match *carrier {
        Carrier::Line { origin, vector } => (origin + vector, vector.normalize()),
        Carrier::Ellipse { centre, x, y } => (centre, x.cross(y).normalize()),
        _ => return None,
    };
    let (local, slant) = (axis.local(point), tangent.dot(axis.z));
    let (foot, out) = (axis.point(DVec3::Z * local.z), local.truncate().length());
    if let Carrier::Ellipse { centre, x, y } = *carrier {
        let minor = Path::Arc { centre, x, y, range: [0.0, TAU] }.radius()?;
        let on_axis = out <= 1e-9 * minor;
        let frame = Frame::new(foot, axis.z, Some(if on_axis { tangent.cross(axis.z) } else { point - foot })).ok()?;
        let upright = slant.abs() < 1e-9 && tangent.dot(frame.x).abs() < 1e-9;
        // The first half turn of a circle about its diameter is taken to be the half that sweeps the sphere.
        let frame =
            if on_axis && (x + y).dot(frame.x) < 0.0 { Frame { x: -frame.x, y: -frame.y, ..frame } } else { frame };
        let torus = Surface::Torus { frame, major: if on_axis { 0.0 } else { out }, minor };
        return upright.then_some((torus, tangent.dot(frame.y) < 0.0));
    }
    let frame =
        Frame::new(foot, axis.z, Some(if out > 1e-9 * point.length() { point - foot } else { tangent })).ok()?;
    let surface = match tangent.dot(frame.x) / slant {
        _ if slant.abs() < 1e-12 => Surface::Plane(frame),
        slope => Surface::Cone { frame, radius: out, slope: if slope.abs() < 1e-14 { 0.0 } else { slope } },
    };
    (tangent.dot(frame.y).abs() < 1e-9).then_some((surface, slant > 0.0))
}
