//! Writes a result feature by feature, so that its text need never be in memory whole.

use std::borrow::Cow;
use std::io::{self, Write};

use secant_geometry::graph::{self, Place};
use secant_geometry::{DVec3, Frame};
use serde::Serialize;

use super::{Curve, FORMAT, Overlap, Plane, Short, Side, Spline, Unresolved, Vertex};
use crate::Report;
use crate::write::Word;

/// How much text is gathered before it is passed on.
const CHUNK_BYTES: usize = 1 << 16;

/// Shape `index` of operand `k`, with its names.
fn side(report: &Report, k: usize, index: usize) -> Side<'_> {
    let Some(face) = report.faces[k].get(index) else { return Side { index, ..Side::default() } };
    let (name, part) = (face.name.as_deref().map(Cow::from), face.part.as_deref().map(Cow::from));
    Side { index, name, part, entity: face.entity, ..Side::default() }
}

fn vertex<'a>(report: &'a Report, vertex: &graph::Vertex) -> Vertex<'a> {
    let at = |on: &Place| Some(Short(DVec3::new(on.at[0], on.at[1], 0.0), on.dimension));
    let [a, b] = [0, 1].map(|k| Side { at: at(&vertex.on[k]), ..side(report, k, vertex.on[k].index) });
    Vertex { point: vertex.point.to_array(), kind: vertex.kind.word().into(), gap: vertex.gap, a, b }
}

fn curve<'a>(report: &'a Report, curve: &'a graph::Branch) -> Curve<'a> {
    let [a, b] = [0, 1].map(|k| {
        let on = &curve.on[k];
        let pcurves = on.pcurves.iter().map(|pcurve| Spline::new(pcurve, on.dimension));
        Side { pcurves: Some(pcurves.collect()), ..side(report, k, on.index) }
    });
    let spline = Spline::new(&curve.spline, 3);
    Curve { ends: curve.ends, contact: curve.contact.word().into(), length: curve.length, spline, a, b }
}

fn overlap<'a>(report: &'a Report, overlap: &'a graph::Overlap) -> Overlap<'a> {
    let [a, b] = [0, 1].map(|k| side(report, k, overlap.index[k]));
    Overlap { area: overlap.area, boundary: (&overlap.boundary).into(), a, b }
}

fn unresolved<'a>(report: &'a Report, pair: &'a graph::Unresolved) -> Unresolved<'a> {
    let [a, b] = [0, 1].map(|k| {
        let on = &pair.on[k];
        Side { ranges: Some(on.ranges[..on.dimension].into()), ..side(report, k, on.index) }
    });
    Unresolved { reason: pair.reason.word().into(), a, b }
}

fn faces(report: &Report, k: usize) -> impl Iterator<Item = Side<'_>> {
    report.faces[k]
        .iter()
        .map(move |(index, face)| Side { domain: Some((&face.domain).into()), ..side(report, k, index) })
}

fn plane(frame: &Frame) -> Plane {
    Plane { origin: frame.origin.to_array(), normal: frame.z.to_array(), x_axis: frame.x.to_array() }
}

/// Writes `lead`, and then the items as a list.
fn list(out: &mut dyn Write, lead: &str, items: impl Iterator<Item = impl Serialize>) -> io::Result<()> {
    let mut chunk = [lead.as_bytes(), b"["].concat();
    for (i, item) in items.enumerate() {
        chunk.extend((i > 0).then_some(b','));
        serde_json::to_writer(&mut chunk, &item)?;
        if chunk.len() >= CHUNK_BYTES {
            out.write_all(&chunk)?;
            chunk.clear();
        }
    }
    chunk.push(b']');
    out.write_all(&chunk)
}

/// Writes the fields of a result on one line, without the braces around them, so that more may follow.
pub fn write_fields(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let graph = &report.graph;
    write!(out, r#""format":{FORMAT},"tolerance":{}"#, serde_json::Value::from(graph.tolerance))?;
    list(out, r#","vertices":"#, graph.vertices.iter().map(|item| vertex(report, item)))?;
    list(out, r#","curves":"#, graph.curves.iter().map(|item| curve(report, item)))?;
    list(out, r#","overlaps":"#, graph.overlaps.iter().map(|item| overlap(report, item)))?;
    list(out, r#","unresolved":"#, graph.unresolved.iter().map(|item| unresolved(report, item)))?;
    list(out, r#","faces":{"a":"#, faces(report, 0))?;
    list(out, r#","b":"#, faces(report, 1))?;
    out.write_all(b"}")?;
    if !report.planes.is_empty() {
        list(out, r#","planes":"#, report.planes.iter().map(plane))?;
    }
    if !report.skipped.is_empty() {
        list(out, r#","skipped":"#, report.skipped.iter())?;
    }
    Ok(())
}

/// The result as one JSON object on one line.
pub fn to_string(report: &Report) -> String {
    let mut text = b"{".to_vec();
    write_fields(report, &mut text).expect("writing to memory does not fail");
    text.push(b'}');
    String::from_utf8(text).expect("JSON is UTF-8")
}
