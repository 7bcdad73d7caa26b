//! The fields of the primitives, which JSON and typed calls share.

use secant_geometry::{DVec3, Frame};
use serde_json::Value;

use super::json::domain;
use super::node::{Fields, Result, array, float, point};
use crate::{Primitive, PrimitiveKind};

const ORIGIN: &[&str] = &["origin", "centre", "center", "point"];

/// The fields that the arguments of a typed call stand for, in order; none if `name` is not a primitive.
pub(super) fn positional(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "line" => &["origin", "direction"],
        "plane" => &["origin", "axis"],
        "circle" | "sphere" | "cylinder" => &["radius", "origin", "axis"],
        "ellipse" => &["x_radius", "y_radius", "origin", "axis"],
        "cone" => &["radius", "half_angle", "origin", "axis"],
        "torus" => &["major_radius", "minor_radius", "origin", "axis"],
        _ => return None,
    })
}

fn frame(fields: &mut Fields) -> Result<Frame> {
    let origin = fields.optional(ORIGIN, point)?.unwrap_or(DVec3::ZERO);
    let axis = fields.optional(&["axis", "normal"], point)?.unwrap_or(DVec3::Z);
    Ok(Frame::new(origin, axis, fields.optional(&["x_axis"], point)?)?)
}

/// The primitive of type `name`, if there is such a type.
pub(super) fn read(name: &str, fields: &mut Fields) -> Result<Option<Primitive>> {
    let mut size = |name: &'static str| fields.required(&[name], float);
    let kind = match name {
        "circle" => PrimitiveKind::Circle(size("radius")?),
        "ellipse" => PrimitiveKind::Ellipse([size("x_radius")?, size("y_radius")?]),
        "plane" => PrimitiveKind::Plane,
        "sphere" => PrimitiveKind::Sphere(size("radius")?),
        "cylinder" => PrimitiveKind::Cylinder(size("radius")?),
        "cone" => PrimitiveKind::Cone([size("radius")?, size("half_angle")?]),
        "torus" => PrimitiveKind::Torus([size("major_radius")?, size("minor_radius")?]),
        "line" => PrimitiveKind::Line(fields.required(&["direction"], point)?),
        _ => return Ok(None),
    };
    let nested = |value| {
        let mut inner = Fields::new(value)?;
        frame(&mut inner).and_then(|frame| inner.finish().map(|()| frame))
    };
    let frame = match kind {
        PrimitiveKind::Line(_) => Frame::new(fields.optional(ORIGIN, point)?.unwrap_or(DVec3::ZERO), DVec3::Z, None)?,
        _ => fields.optional(&["frame"], nested)?.map_or_else(|| frame(fields), Ok)?,
    };
    let range = |value: &Value| if value.is_null() { Ok(None) } else { array(value, float).map(Some) };
    let ranges = fields.optional(&["domain"], |value| domain(value, kind.dimension(), range))?.unwrap_or_default();
    let primitive = Primitive { kind, frame, domain: [0, 1].map(|k| ranges.get(k).copied().flatten()) };
    primitive.shape(&[])?;
    Ok(Some(primitive))
}
