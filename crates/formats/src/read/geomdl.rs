//! The JSON that geomdl (NURBS-Python) exports: Euclidean points with `v` running fastest, and weights beside them.

use secant_geometry::{DVec3, NurbsCurve, NurbsSurface};
use serde_json::Value;

use super::Finish;
use super::node::{self, Fields, Result, count, floats, list, point};
use crate::{Definition, Entry, ReadError};

/// Whether a file has the field `shape`. One that is spelt otherwise beside a `type` is a label of another program.
pub(super) fn is_geomdl(file: &Value) -> bool {
    let has =
        |name: &str| file.as_object().is_some_and(|fields| fields.keys().any(|key| node::normalized(key) == name));
    file.get("shape").is_some() || has("shape") && !has("type")
}

pub(super) fn read<T>(file: &Value, finish: Finish<T>) -> Result<Vec<T>> {
    Fields::new(file)?.required(&["shape"], |shape| {
        let mut fields = Fields::new(shape)?;
        let read = fields.required(&["type"], |kind| match node::normalized(node::text(kind)?).as_str() {
            "curve" => Ok(curve as fn(&mut Fields) -> _),
            "surface" => Ok(surface),
            _ => Err(ReadError::new("only curves and surfaces can be read from geomdl")),
        })?;
        fields.required(&["data"], |data| {
            list(data, |item| {
                let mut fields = Fields::new(item)?;
                let name = fields.optional(&["name"], node::text)?.map(str::to_owned);
                finish(Entry { name, ..read(&mut fields)?.into() })
            })
        })
    })
}

fn net(fields: &mut Fields) -> Result<(Vec<DVec3>, Option<Vec<f64>>)> {
    fields.required(&["control_points"], |net| {
        let mut fields = Fields::new(net)?;
        Ok((fields.required(&["points"], |points| list(points, point))?, fields.optional(&["weights"], floats)?))
    })
}

fn curve(fields: &mut Fields) -> Result<Definition> {
    let (points, weights) = net(fields)?;
    let (degree, knots) = (fields.required(&["degree"], count)?, fields.required(&["knotvector"], floats)?);
    Ok(Definition::Curve(NurbsCurve::new(degree, knots, points, weights)?))
}

fn surface(fields: &mut Fields) -> Result<Definition> {
    fields.optional(&["trims"], |trims| match trims.get("data").unwrap_or(trims).as_array() {
        Some(curves) if curves.is_empty() => Ok(()),
        _ => Err(ReadError::new("geomdl's trim curves are not supported: remove them to use the whole surface")),
    })?;
    let (points, weights) = net(fields)?;
    let degree = [fields.required(&["degree_u"], count)?, fields.required(&["degree_v"], count)?];
    let size = [fields.required(&["size_u"], count)?, fields.required(&["size_v"], count)?];
    let knots = [fields.required(&["knotvector_u"], floats)?, fields.required(&["knotvector_v"], floats)?];
    Ok(Definition::Surface(NurbsSurface::new(degree, knots, size, points, weights)?))
}
