//! Results that version 0.1.0 wrote still open, whole. The files must never be written again.
//!
//! Between them they have every field. `section`, `gap` and `skipped` are cuts of `examples/nut.step`: as it is, with
//! its bore a little wider than its edges, and with a face of an unknown type.

use secant::Intersection;
use serde_json::Value;

const FILES: [&str; 5] = [
    include_str!("written-by-0.1/gap.json"),
    include_str!("written-by-0.1/section.json"),
    include_str!("written-by-0.1/shapes.json"),
    include_str!("written-by-0.1/skipped.json"),
    include_str!("written-by-0.1/timeout.json"),
];

/// Whether `new` holds all that `old` does. It may have further fields.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => old.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn every_field_of_a_released_result_survives_reading_and_writing() {
    for text in FILES {
        let found = Intersection::from_json(text).unwrap();
        let mut old: serde_json::Map<_, _> = serde_json::from_str(text).unwrap();
        // The command adds these two. One follows from the features, and the other is no part of the answer.
        assert!(old.remove("meets").is_none_or(|meets| meets.as_bool() == found.meets()));
        old.remove("stats");
        assert!(holds(&serde_json::from_str(&found.to_json()).unwrap(), &old.into()), "{text}");
        assert!(found.to_html("", &[]).unwrap().starts_with("<!doctype html>"));
    }
    for field in ["gap", "at", "weights", "pcurves", "area", "box", "name", "part", "entity", "x_axis", "skipped"] {
        assert!(FILES.concat().contains(&format!("\"{field}\":")), "{field}");
    }
}
