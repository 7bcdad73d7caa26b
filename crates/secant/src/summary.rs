//! What was read from an input.

use std::collections::BTreeMap;

use serde_json::json;

/// What a [`Geometry`](crate::Geometry) holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many shapes or faces there are of each type.
    pub types: BTreeMap<String, usize>,
    /// As [`Geometry::bounds`](crate::Geometry::bounds).
    pub bounds: Option<[[f64; 3]; 2]>,
    /// The unit of all lengths: `mm` for a CAD model, and none for plain shapes.
    pub units: Option<String>,
    /// The accuracy that a CAD file states.
    pub accuracy: Option<f64>,
    /// The parts of a CAD model, by name, with the number of faces of each.
    pub parts: BTreeMap<String, usize>,
    /// What could not be read, each with its place and cause. Answers leave it out, and so are incomplete.
    pub skipped: Vec<String>,
}

impl Summary {
    pub(crate) fn count<'a>(&mut self, types: impl Iterator<Item = &'a str>) {
        let mut counts = BTreeMap::new();
        types.for_each(|name| *counts.entry(name).or_default() += 1);
        self.types = counts.into_iter().map(|(name, count)| (name.to_owned(), count)).collect();
    }

    /// The object that `secant info --json` prints.
    pub fn to_json(&self) -> String {
        json!({
            "format": secant_formats::result::FORMAT,
            "count": self.types.values().sum::<usize>(),
            "types": self.types,
            "bounds": self.bounds,
            "units": self.units,
            "accuracy": self.accuracy,
            "parts": self.parts,
            "skipped": self.skipped,
        })
        .to_string()
    }
}
