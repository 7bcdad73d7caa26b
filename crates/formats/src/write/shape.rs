//! Shapes as the JSON that the reader takes.

use secant_exact::Form;
use secant_geometry::DVec3;
use serde_json::{Value, json};

use crate::{Definition, Entry, Primitive, PrimitiveKind};

/// The items in rows, where row `i` has `length(i)` of them.
fn rows<T: Copy>(mut items: &[T], length: impl Fn(usize) -> usize, write: impl Fn(T) -> Value) -> Value {
    let mut rows = Vec::new();
    while let Some(row) = items.split_off(..length(rows.len())).filter(|row| !row.is_empty()) {
        rows.push(row.iter().copied().map(&write).collect::<Value>());
    }
    rows.into()
}

fn point(point: DVec3) -> Value {
    json!(point.to_array())
}

fn primitive(Primitive { kind, frame, domain }: &Primitive) -> Value {
    let mut fields = match *kind {
        PrimitiveKind::Line(vector) => {
            return json!({"origin": point(frame.origin), "direction": point(vector), "domain": domain[0]});
        }
        PrimitiveKind::Plane => json!({}),
        PrimitiveKind::Circle(r) | PrimitiveKind::Sphere(r) | PrimitiveKind::Cylinder(r) => json!({"radius": r}),
        PrimitiveKind::Ellipse([x, y]) => json!({"x_radius": x, "y_radius": y}),
        PrimitiveKind::Cone([radius, angle]) => json!({"radius": radius, "half_angle": angle}),
        PrimitiveKind::Torus([major, minor]) => json!({"major_radius": major, "minor_radius": minor}),
    };
    for (key, vector) in [("origin", frame.origin), ("axis", frame.z), ("x_axis", frame.x)] {
        fields[key] = point(vector);
    }
    fields["domain"] = if kind.dimension() == 1 { json!(domain[0]) } else { json!(domain) };
    fields
}

/// The object that reads back as `entry`.
pub fn shape(entry: &Entry) -> Value {
    let fields = match &entry.definition {
        Definition::Curve(curve) => json!({
            "degree": curve.degree(),
            "knots": curve.knots(),
            "points": curve.points().iter().copied().map(point).collect::<Value>(),
            "weights": curve.weights(),
        }),
        Definition::Surface(surface) => json!({
            "degree": surface.degree(),
            "knots": [surface.knots(0), surface.knots(1)],
            "points": rows(surface.points(), |_| surface.count()[1], point),
            "weights": surface.weights().map(|weights| rows(weights, |_| surface.count()[1], Value::from)),
        }),
        Definition::Triangle { degree, points, weights } => json!({
            "degree": degree,
            "points": rows(points, |i| degree + 1 - i, point),
            "weights": weights.as_ref().map(|weights| rows(weights, |i| degree + 1 - i, Value::from)),
        }),
        Definition::Primitive(shape) => primitive(shape),
        Definition::Formula(formula) => {
            let (names, degree) = (formula.map.names(), formula.map.degree());
            let [x, y, z, w] = formula.map.coordinates().each_ref().map(|f| f.format(names));
            let degree = if formula.map.form() == Form::Tensor { json!(degree) } else { json!(degree[0]) };
            let domain = formula.domain.each_ref().map(|range| range.each_ref().map(ToString::to_string));
            json!({"vars": names, "degree": degree, "x": x, "y": y, "z": z, "w": w, "domain": domain[..names.len()]})
        }
    };
    let transform = entry.transform.map(|map| {
        let columns = map.to_cols_array_2d();
        [0, 1, 2, 3].map(|i| if i < 3 { columns.map(|column| column[i]) } else { [0.0, 0.0, 0.0, 1.0] })
    });
    let parts = [json!({"type": entry.type_name(), "name": entry.name}), fields, json!({"transform": transform})];
    let fields = parts.into_iter().flat_map(|mut part| part.as_object_mut().map(std::mem::take).unwrap_or_default());
    Value::Object(fields.filter(|(_, value)| !value.is_null()).collect())
}
