//! What a subcommand answers with, and the answer that most of them share.

use secant_formats::write::printable;

use super::table::{Table, counted, number, point};
use crate::{Face, Intersection, Result, Side};

/// A result that the command can print and save.
pub(super) trait Answer {
    /// The extensions that `-o` accepts.
    const EXTENSIONS: &'static [&'static str] = &["json"];

    /// One JSON object that is not empty, with no line end after it.
    fn json(&self) -> String;

    /// Lines for a person.
    fn table(&self) -> String;

    /// The text of a file with one of the other extensions than `json`.
    fn file(&self, _extension: &str) -> Result<String> {
        Ok(self.table())
    }

    /// What the answer lacks, if it is partial.
    fn missing(&self) -> Option<String> {
        None
    }
}

/// A JSON object with one more field at its end.
pub(super) fn with_field(mut object: String, name: &str, value: &str) -> String {
    object.pop();
    object + &format!(",\"{name}\":{value}}}")
}

/// The faces that could not be read, in a few words.
pub(super) fn skipped(list: &[String]) -> Option<String> {
    let more =
        if list.len() > 1 { format!(" (and {} more: see `secant info`)", list.len() - 1) } else { String::new() };
    list.first().map(|first| format!("skipped {}{more}", printable(first)))
}

pub(super) fn label(face: Face) -> String {
    let names = face.name().or(face.part()).filter(|name| !name.is_empty()).map(|name| format!(" {name}"));
    let entity = face.entity().map(|entity| format!(" #{entity}"));
    format!("{}{}{}", face.index(), names.unwrap_or_default(), entity.unwrap_or_default())
}

fn headline(found: &Intersection) -> String {
    let length: f64 = found.curves().map(|curve| curve.length()).sum();
    let parts = [
        (found.curves().len(), format!("{} of length {}", counted(found.curves().len(), "curve"), number(length))),
        (found.isolated_points().len(), counted(found.isolated_points().len(), "isolated point")),
        (found.overlaps().len(), counted(found.overlaps().len(), "overlap")),
        (found.unresolved().len(), counted(found.unresolved().len(), "unresolved region")),
    ];
    let parts: Vec<_> = parts.into_iter().filter(|part| part.0 > 0).map(|part| part.1).collect();
    let what = if parts.is_empty() { "no intersection".into() } else { parts.join(", ") };
    let planes = if found.planes().len() > 1 { format!(" on {} planes", found.planes().len()) } else { String::new() };
    format!("{what}{planes} (tolerance {:.1e})\n", found.tolerance())
}

impl Answer for Intersection {
    const EXTENSIONS: &'static [&'static str] = crate::export::EXTENSIONS;

    fn json(&self) -> String {
        self.to_json()
    }

    fn table(&self) -> String {
        let b = if self.planes().len() > 0 { "plane" } else { "B" };
        let curves = Table::new(["curve", "contact", "ends", "length", "points", "A", b], self.curves(), |i, curve| {
            let ends = curve.ends().map_or("loop".into(), |[start, end]| format!("{start} - {end}"));
            let [a, b] = [Side::A, Side::B].map(|side| label(curve.face(side)));
            let points = curve.spline().control_points().len().to_string();
            [i, curve.contact().to_string(), ends, number(curve.length()), points, a, b]
        });
        let vertices = Table::new(["vertex", "kind", "point", "A", b], self.vertices(), |i, vertex| {
            let at = |side| format!("{} at {}", label(vertex.face(side)), point(vertex.at(side), 1e-12));
            [i, vertex.kind().to_string(), point(&vertex.point(), self.tolerance()), at(Side::A), at(Side::B)]
        });
        let overlaps = Table::new(["overlap", "area", "rim", "A", b], self.overlaps(), |i, overlap| {
            let [a, b] = [Side::A, Side::B].map(|side| label(overlap.face(side)));
            [i, number(overlap.area()), counted(overlap.boundary().len(), "curve"), a, b]
        });
        let unresolved = Table::new(["unresolved", "reason", "A", b], self.unresolved(), |i, pair| {
            let region = |side| {
                let ranges = pair.ranges(side).iter().map(|&[low, high]| format!("{}..{}", number(low), number(high)));
                format!("{} in {}", label(pair.face(side)), ranges.collect::<Vec<_>>().join(", "))
            };
            [i, pair.reason().to_string(), region(Side::A), region(Side::B)]
        });
        format!("{}{curves}{vertices}{overlaps}{unresolved}", headline(self))
    }

    fn file(&self, extension: &str) -> Result<String> {
        self.export(extension)
    }

    fn missing(&self) -> Option<String> {
        let regions = counted(self.unresolved().len(), "unresolved region");
        self.unresolved().next().map(|first| format!("{regions} ({})", first.reason())).or(skipped(self.skipped()))
    }
}
