//! The result as JSON, format 1, and back.

use std::borrow::Cow;
use std::collections::BTreeMap;

use secant_geometry::graph::{self, Graph, Place, Preimage, Region};
use secant_geometry::{DVec3, Frame, NurbsCurve};
use serde::{Deserialize, Serialize};

use super::Word;
use crate::{Face, ReadError, Report};

/// The version of the format. Fields may be added without raising it.
pub const FORMAT: u32 = 1;

/// Up to three numbers, written as a list.
#[derive(Deserialize)]
#[serde(from = "Vec<f64>")]
struct Short(DVec3, usize);

impl From<Vec<f64>> for Short {
    fn from(numbers: Vec<f64>) -> Self {
        Self([0, 1, 2].map(|k| numbers.get(k).copied().unwrap_or(0.0)).into(), numbers.len().min(3))
    }
}

impl Serialize for Short {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_array()[..self.1].serialize(serializer)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename = "nurbs-curve")]
struct Spline<'a> {
    degree: usize,
    knots: Cow<'a, [f64]>,
    points: Vec<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Cow<'a, [f64]>>,
}

impl<'a> Spline<'a> {
    fn new(curve: &'a NurbsCurve, dimension: usize) -> Self {
        let points = curve.points().iter().map(|&point| Short(point, dimension)).collect();
        Self { degree: curve.degree(), knots: curve.knots().into(), points, weights: curve.weights().map(Cow::from) }
    }

    fn restore(&self) -> Result<NurbsCurve, ReadError> {
        let points = self.points.iter().map(|point| point.0).collect();
        Ok(NurbsCurve::new(self.degree, self.knots.to_vec(), points, self.weights.as_deref().map(Vec::from))?)
    }
}

/// One operand's part in a feature, or an item of `faces`.
#[derive(Default, Serialize, Deserialize)]
struct Side<'a> {
    index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    entity: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Short>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pcurves: Option<Vec<Spline<'a>>>,
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    ranges: Option<Cow<'a, [[f64; 2]]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    domain: Option<Cow<'a, [[f64; 2]]>>,
}

#[derive(Serialize, Deserialize)]
struct Vertex<'a> {
    point: [f64; 3],
    kind: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<f64>,
    a: Side<'a>,
    b: Side<'a>,
}

#[derive(Serialize, Deserialize)]
struct Curve<'a> {
    ends: Option<[usize; 2]>,
    contact: Cow<'a, str>,
    length: f64,
    spline: Spline<'a>,
    a: Side<'a>,
    b: Side<'a>,
}

#[derive(Serialize, Deserialize)]
struct Overlap<'a> {
    area: f64,
    boundary: Cow<'a, [usize]>,
    a: Side<'a>,
    b: Side<'a>,
}

#[derive(Serialize, Deserialize)]
struct Unresolved<'a> {
    reason: Cow<'a, str>,
    a: Side<'a>,
    b: Side<'a>,
}

#[derive(Serialize, Deserialize)]
struct Plane {
    origin: [f64; 3],
    normal: [f64; 3],
    x_axis: [f64; 3],
}

#[derive(Default, Serialize, Deserialize)]
struct Faces<'a> {
    a: Vec<Side<'a>>,
    b: Vec<Side<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Document<'a> {
    format: u32,
    tolerance: f64,
    vertices: Vec<Vertex<'a>>,
    curves: Vec<Curve<'a>>,
    overlaps: Vec<Overlap<'a>>,
    unresolved: Vec<Unresolved<'a>>,
    #[serde(default)]
    faces: Faces<'a>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    planes: Vec<Plane>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    skipped: Cow<'a, [String]>,
}

fn document(report: &Report) -> Document<'_> {
    let graph = &report.graph;
    let side = |k: usize, index: usize| {
        let Some(face) = report.faces[k].get(&index) else { return Side { index, ..Side::default() } };
        let (name, part) = (face.name.as_deref().map(Cow::from), face.part.as_deref().map(Cow::from));
        Side { index, name, part, entity: face.entity, ..Side::default() }
    };
    let vertices = graph.vertices.iter().map(|vertex| {
        let at = |on: &Place| Some(Short(DVec3::new(on.at[0], on.at[1], 0.0), on.dimension));
        let [a, b] = [0, 1].map(|k| Side { at: at(&vertex.on[k]), ..side(k, vertex.on[k].index) });
        Vertex { point: vertex.point.to_array(), kind: vertex.kind.word().into(), gap: vertex.gap, a, b }
    });
    let curves = graph.curves.iter().map(|curve| {
        let [a, b] = [0, 1].map(|k| {
            let on = &curve.on[k];
            Side {
                pcurves: Some(on.pcurves.iter().map(|p| Spline::new(p, on.dimension)).collect()),
                ..side(k, on.index)
            }
        });
        let spline = Spline::new(&curve.spline, 3);
        Curve { ends: curve.ends, contact: curve.contact.word().into(), length: curve.length, spline, a, b }
    });
    let overlaps = graph.overlaps.iter().map(|overlap| {
        let [a, b] = [0, 1].map(|k| side(k, overlap.index[k]));
        Overlap { area: overlap.area, boundary: (&overlap.boundary).into(), a, b }
    });
    let unresolved = graph.unresolved.iter().map(|pair| {
        let [a, b] = [0, 1].map(|k| {
            let on = &pair.on[k];
            Side { ranges: Some(on.ranges[..on.dimension].into()), ..side(k, on.index) }
        });
        Unresolved { reason: pair.reason.word().into(), a, b }
    });
    let [a, b] = [0, 1].map(|k| {
        report.faces[k]
            .iter()
            .map(|(&index, face)| Side { domain: Some((&face.domain).into()), ..side(k, index) })
            .collect()
    });
    let plane = |f: &Frame| Plane { origin: f.origin.to_array(), normal: f.z.to_array(), x_axis: f.x.to_array() };
    Document {
        format: FORMAT,
        tolerance: graph.tolerance,
        vertices: vertices.collect(),
        curves: curves.collect(),
        overlaps: overlaps.collect(),
        unresolved: unresolved.collect(),
        faces: Faces { a, b },
        planes: report.planes.iter().map(plane).collect(),
        skipped: (&report.skipped).into(),
    }
}

/// The result as one JSON object on one line.
pub fn to_string(report: &Report) -> String {
    serde_json::to_string(&document(report)).expect("structs with string keys always serialize")
}

/// A spline as a `nurbs-curve` whose points have `dimension` coordinates.
pub fn spline(curve: &NurbsCurve, dimension: usize) -> String {
    serde_json::to_string(&Spline::new(curve, dimension)).expect("structs with string keys always serialize")
}

fn word<T: Word>(word: &str) -> Result<T, ReadError> {
    T::from_word(word).ok_or_else(|| ReadError::new(format!("{} is not a known word", crate::error::abridged(word))))
}

impl Side<'_> {
    fn place(&self) -> Place {
        let Short(at, dimension) = self.at.as_ref().unwrap_or(&Short(DVec3::ZERO, 0));
        Place { index: self.index, dimension: *dimension.min(&2), at: [at.x, at.y] }
    }

    fn preimage(&self) -> Result<Preimage, ReadError> {
        let pcurves = self.pcurves.as_deref().unwrap_or_default();
        let dimension = pcurves.first().and_then(|curve| curve.points.first()).map_or(2, |point| point.1.min(2));
        Ok(Preimage {
            index: self.index,
            dimension,
            pcurves: pcurves.iter().map(Spline::restore).collect::<Result<_, _>>()?,
        })
    }

    fn region(&self) -> Region {
        let ranges = self.ranges.as_deref().unwrap_or_default();
        let range = |k: usize| ranges.get(k).copied().unwrap_or_default();
        Region { index: self.index, dimension: ranges.len().min(2), ranges: [range(0), range(1)] }
    }
}

/// The result that [`to_string`] wrote.
pub fn from_str(text: &str) -> Result<Report, ReadError> {
    let document: Document = serde_json::from_str(text).map_err(|e| ReadError::new(format!("not a result: {e}")))?;
    if document.format != FORMAT {
        return Err(ReadError::new(format!("the result has format {}, not {FORMAT}", document.format)));
    }
    let mut graph = Graph { tolerance: document.tolerance, ..Graph::default() };
    for Vertex { point, kind, gap, a, b } in &document.vertices {
        let on = [a.place(), b.place()];
        graph.vertices.push(graph::Vertex { point: (*point).into(), kind: word(kind)?, on, gap: *gap });
    }
    for Curve { ends, contact, length, spline, a, b } in &document.curves {
        let (spline, on) = (spline.restore()?, [a.preimage()?, b.preimage()?]);
        graph.curves.push(graph::Branch { ends: *ends, contact: word(contact)?, length: *length, spline, on });
    }
    for Overlap { area, boundary, a, b } in &document.overlaps {
        graph.overlaps.push(graph::Overlap { area: *area, boundary: boundary.to_vec(), index: [a.index, b.index] });
    }
    for Unresolved { reason, a, b } in &document.unresolved {
        graph.unresolved.push(graph::Unresolved { reason: word(reason)?, on: [a.region(), b.region()] });
    }
    if graph.curves.iter().flat_map(|curve| curve.ends).flatten().any(|end| end >= graph.vertices.len())
        || graph.overlaps.iter().flat_map(|overlap| &overlap.boundary).any(|&i| i >= graph.curves.len())
    {
        return Err(ReadError::new("the result refers to a vertex or a curve that it does not have"));
    }
    let faces = [document.faces.a, document.faces.b].map(|sides| {
        let face = |side: Side| {
            let domain = side.domain.unwrap_or_default().iter().copied().take(2).collect();
            let (name, part) = (side.name.map(String::from), side.part.map(String::from));
            (side.index, Face { domain, name, part, entity: side.entity })
        };
        sides.into_iter().map(face).collect::<BTreeMap<_, _>>()
    });
    let frame = |plane: &Plane| {
        let (origin, x, z) = (plane.origin.into(), DVec3::from(plane.x_axis), DVec3::from(plane.normal));
        Frame { origin, x, y: z.cross(x), z }
    };
    Ok(Report { graph, faces, planes: document.planes.iter().map(frame).collect(), skipped: document.skipped.into() })
}
