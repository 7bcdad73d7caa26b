//! Points, placements and curves (ISO 10303-42).

use std::cell::Cell;

use secant_geometry::{Bounds, DVec3, Frame, MAX_DEGREE, NurbsCurve};

use super::syntax::Record;
use super::units::Units;
use crate::read::carrier::{Carrier, composite};
use crate::read::{Located, MAX_SEGMENTS, Read, derived};
use crate::shape::{Path, spline};

/// A curve, with the direction and the ends that a trimmed curve gives it.
pub(super) struct Directed {
    pub carrier: Carrier,
    /// Whether it runs the way of the carrier's parameter.
    pub forward: bool,
    /// The carrier's parameters at its ends, in the carrier's direction.
    pub range: Option<[f64; 2]>,
}

impl Directed {
    fn whole(carrier: Carrier) -> Self {
        Self { carrier, forward: true, range: None }
    }

    /// The curve between its ends, and whether it runs along that path. One without ends reaches past `near`.
    pub fn bounded(&self, record: &Record, near: &Bounds) -> Read<(Path, bool)> {
        let (path, along) = match self.range {
            Some(range) => record.checked(self.carrier.between(range))?,
            None => (record.checked(self.carrier.covering(near))?, true),
        };
        Ok((path, along == self.forward))
    }
}

/// The full knot vector of a B-spline of type `kind`. Explicit knots are in the attributes `at`.
pub(super) fn knots(record: &Record, degree: usize, count: usize, at: [usize; 2]) -> Read<Vec<f64>> {
    let (wanted, spans) = (count + degree + 1, count.saturating_sub(degree));
    if record.kind.ends_with("WITH_KNOTS") {
        let (mut knots, mut values) = (Vec::with_capacity(wanted), record.list(at[1])?);
        for multiplicity in record.list(at[0])? {
            let Some(value) = values.next() else { return record.fault("it has more multiplicities than knots") };
            knots.extend(std::iter::repeat_n(record.real(value)?, record.count(multiplicity, 2 * MAX_DEGREE)?));
        }
        return Ok(knots);
    }
    let knot = |i: usize| match record.kind.as_bytes()[0] {
        b'U' => i as f64 - degree as f64,
        b'B' => (i.saturating_sub(1) / degree.max(1)).min(spans.div_ceil(degree.max(1))) as f64,
        _ => i.saturating_sub(degree).min(spans) as f64,
    };
    Ok((0..wanted).map(knot).collect())
}

impl Units {
    fn triple(record: &Record) -> Read<DVec3> {
        let mut triple = DVec3::ZERO;
        for (axis, value) in record.list(1)?.take(3).enumerate() {
            triple[axis] = record.real(value)?;
        }
        Ok(triple)
    }

    pub fn point(&self, record: &Record) -> Read<DVec3> {
        match record.kind {
            "CARTESIAN_POINT" => Ok(Self::triple(record)? * self.length),
            _ => record.fault("a CARTESIAN_POINT is needed here"),
        }
    }

    pub fn direction(record: &Record) -> Read<DVec3> {
        match Self::triple(record)?.try_normalize() {
            Some(direction) if record.kind == "DIRECTION" => Ok(direction),
            _ => record.fault("a DIRECTION that is not zero is needed here"),
        }
    }

    /// A vector. One of length 0 still gives its direction.
    pub fn vector(&self, record: &Record) -> Read<DVec3> {
        let length = record.number(2)? * self.length;
        Ok(Self::direction(&record.get(1)?)? * if length == 0.0 { 1.0 } else { length })
    }

    pub fn placement(&self, record: &Record) -> Read<Frame> {
        let direction = |k: usize| record.optional(k)?.map(|direction| Self::direction(&direction)).transpose();
        let (axis, x) = match record.kind {
            "AXIS2_PLACEMENT_3D" | "AXIS1_PLACEMENT" => (direction(2)?.unwrap_or(DVec3::Z), direction(3)?),
            "AXIS2_PLACEMENT_2D" => (DVec3::Z, direction(2)?),
            _ => return record.fault("a placement is needed here"),
        };
        let origin = self.point(&record.get(1)?)?;
        record.checked(Frame::new(origin, axis, x).or_else(|_| Frame::new(origin, axis, None)))
    }

    /// The positive length in attribute `k`.
    pub fn radius(&self, record: &Record, k: usize) -> Read<f64> {
        match record.number(k)? * self.length {
            radius if radius >= 1e-30 => Ok(radius),
            radius => record.fault(format!("the radius is {radius}, but must be positive")),
        }
    }

    pub fn points<'a>(&self, record: &Record<'a>, list: &'a str) -> Read<Vec<DVec3>> {
        record.items(list)?.map(|value| self.point(&record.follow(value)?)).collect()
    }

    pub fn curve(&self, record: &Record, depth: usize) -> Read<Directed> {
        self.nested_curve(record, depth, &Cell::new(0))
    }

    /// `segments` counts the pieces of composite curves, which may share pieces and so unfold without end.
    fn nested_curve(&self, record: &Record, depth: usize, segments: &Cell<usize>) -> Read<Directed> {
        let axes =
            |x: f64, y: f64| self.placement(&record.get(1)?).map(|frame| (frame.origin, frame.x * x, frame.y * y));
        let carrier = match record.kind {
            "LINE" => Carrier::Line { origin: self.point(&record.get(1)?)?, vector: self.vector(&record.get(2)?)? },
            "CIRCLE" | "ELLIPSE" => {
                let (centre, x, y) =
                    axes(self.radius(record, 2)?, self.radius(record, 2 + usize::from(record.kind == "ELLIPSE"))?)?;
                Carrier::Ellipse { centre, x, y }
            }
            "HYPERBOLA" => {
                let (centre, x, y) = axes(self.radius(record, 2)?, self.radius(record, 3)?)?;
                Carrier::Hyperbola { centre, x, y }
            }
            "PARABOLA" => {
                let focal = record.number(2)? * self.length;
                let (centre, x, y) = axes(focal, 2.0 * focal)?;
                Carrier::Parabola { centre, x, y }
            }
            "POLYLINE" => Carrier::Spline(record.checked(spline::polyline(self.points(record, record.value(1)?)?))?),
            "B_SPLINE_CURVE_WITH_KNOTS" | "UNIFORM_CURVE" | "QUASI_UNIFORM_CURVE" | "BEZIER_CURVE" => {
                let (degree, points) =
                    (record.count(record.value(1)?, MAX_DEGREE)?, self.points(record, record.value(2)?)?);
                let weights = record.partial("RATIONAL_B_SPLINE_CURVE");
                let weights =
                    weights.map(|weights| weights.list(0)?.map(|weight| record.real(weight)).collect()).transpose()?;
                let knots = knots(record, degree, points.len(), [6, 7])?;
                Carrier::Spline(record.checked(NurbsCurve::new(degree, knots, points, weights))?)
            }
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                return self.nested_curve(&record.get(1)?, record.deeper(depth)?, segments);
            }
            "TRIMMED_CURVE" => {
                return self.trimmed(record, self.nested_curve(&record.get(1)?, record.deeper(depth)?, segments)?);
            }
            "COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE" | "BOUNDARY_CURVE" | "OUTER_BOUNDARY_CURVE" => {
                Carrier::Spline(record.checked(composite(&self.segments(record, depth, segments)?))?)
            }
            "PCURVE" | "BOUNDED_PCURVE" => Carrier::of(self.pcurve(record, record.deeper(depth)?, segments)?).0,
            _ => return record.fault("this is not a type of curve that can be read"),
        };
        Ok(Directed::whole(carrier))
    }

    /// The pieces of a composite curve, each with whether the composite runs along it.
    pub fn segments(&self, record: &Record, depth: usize, segments: &Cell<usize>) -> Read<Vec<(Path, bool)>> {
        let piece = |value| {
            let segment = record.follow(value)?;
            let (path, forward) = self
                .nested_curve(&segment.get(2)?, record.deeper(depth)?, segments)?
                .bounded(&segment, &Bounds::EMPTY)?;
            segments.set(segments.get() + path.spans(path.range()).len());
            if segments.get() > MAX_SEGMENTS {
                return record.fault(format!("it unfolds into more than {MAX_SEGMENTS} pieces"));
            }
            Ok((path, forward == segment.flag(1)?))
        };
        record.list(1)?.map(piece).collect()
    }

    fn trimmed(&self, record: &Record, basis: Directed) -> Read<Directed> {
        let (forward, mut ends) = (record.flag(4)? == basis.forward, [0.0; 2]);
        let by_parameter = record.value(5)? == ".PARAMETER.";
        for (k, end) in ends.iter_mut().enumerate() {
            // A point needs no unit of angle, which files get wrong, so it is preferred unless the file says otherwise.
            let Some(value) = record.list(2 + k)?.min_by_key(|value| value.starts_with('#') == by_parameter) else {
                return record.fault("a trim has neither a point nor a parameter");
            };
            *end = match basis.carrier {
                _ if value.starts_with('#') => {
                    basis.carrier.parameter(self.point(&record.follow(value)?)?, (k == 1) == forward)
                }
                Carrier::Ellipse { .. } => record.real(value)? * self.angle,
                _ => record.real(value)?,
            };
        }
        if let Carrier::Ellipse { .. } = basis.carrier
            && ((ends[1] - ends[0]).abs() - std::f64::consts::TAU).abs() < 1e-6
        {
            ends[1] = ends[0];
        }
        Ok(Directed { carrier: basis.carrier, forward, range: Some(if forward { ends } else { [ends[1], ends[0]] }) })
    }

    /// A curve that is given only in the parameters of a surface.
    fn pcurve(&self, record: &Record, depth: usize, segments: &Cell<usize>) -> Read<Path> {
        let (sheet, definition) = (self.surface(&record.get(1)?, &Bounds::EMPTY, depth)?, record.get(2)?);
        let Some(curve) = definition.list(1)?.next() else { return definition.fault("it holds no curve") };
        let plain = Self { length: 1.0, ..self.clone() };
        let (path, forward) =
            plain.nested_curve(&definition.follow(curve)?, depth, segments)?.bounded(record, &Bounds::EMPTY)?;
        let path = record.checked(derived::on_surface(&path, |at| sheet.surface.point(at * sheet.units)))?;
        record.checked(composite(&[(path, forward)])).map(Path::Spline)
    }
}
