//! Tests of the readers, the conversions between the tiers, and the writers.

mod convert;
mod faults;
mod read;
mod write;

use secant_formats::Entry;
use secant_geometry::{DVec3, Shape};

/// The one shape in a text.
fn one(text: &str) -> (Entry, Shape) {
    let mut shapes = secant_formats::read::shapes(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(shapes.len(), 1, "{text}");
    shapes.remove(0)
}

#[track_caller]
fn assert_point(text: &str, at: [f64; 2], wanted: [f64; 3]) {
    let found = one(text).1.point(at);
    assert!(found.distance(wanted.into()) <= 1e-13 * DVec3::from(wanted).length().max(1.0), "{text}: {found}");
}

/// One shape of each type.
const SAMPLES: [&str; 15] = [
    r#"{"type": "nurbs-curve", "name": "a \"b\"", "degree": 2, "knots": [0, 1, 2, 3, 4, 5],
        "points": [[0, 0], [1, 1.5], [2, 0.1]], "weights": [1, 2, 0.5]}"#,
    r#"{"type": "nurbs-surface", "degree": [1, 2], "knots": [[0, 0, 1, 1], [0, 0, 0, 2, 2, 2]],
        "points": [[[0, 0, 0], [0, 1, 0.3], [0, 2, 0]], [[1, 0, 0], [1, 1, 1], [1, 2, 0]]],
        "weights": [[1, 1, 3], [1, 2, 1]]}"#,
    r#"{"type": "bezier-triangle", "points": [[[0, 0, 0], [0, 1, 1], [0, 2, 0]], [[1, 0, 1], [1, 1, 0]], [[2, 0, 0]]],
        "weights": [[1, 2, 1], [3, 1], [1]], "transform": [[0, 1, 0, 5], [2, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]}"#,
    "(t, t^2, 1/(1+t^2)); t=-1/3..4",
    "(s, t, s*t)",
    "(2*s : 2*t : s^2+t^2-1 : s^2+t^2+1); s=-2..2, t=-2..2",
    "line((1, 2, 3), (0, 2, 1)); t=-1..4",
    "line((1, 2, 3), (0, 2, 1))",
    "circle(2, (1, 0, 0), (0, 1, 0))",
    "ellipse(3, 1); t=0..pi",
    "plane(z=0.6)",
    "sphere(1.5, origin=(1, 2, 3))",
    "cylinder(1, axis=(1, 0, 0)); v=-2..2",
    "cone(1, pi/4); v=0..1",
    "torus(2, 0.5)",
];
