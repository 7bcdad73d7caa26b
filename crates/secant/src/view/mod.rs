//! The scene of the HTML viewer: the meshes of the operands, and the domains of their faces.

mod features;
mod fill;
mod mesh;

use std::collections::BTreeMap;

use secant_cad::Mesh;
use secant_formats::Report;
use secant_formats::write::html::{packed, page};
use secant_geometry::{Bounds, DVec2, DVec3};
use serde_json::{Value, json};

use crate::wording::{headline, label, number, rounded};
use crate::{Face, Geometry, Intersection, Options, Result};

/// Past this many triangles, an operand's further faces are drawn only if the result mentions them.
const MAX_TRIANGLES: usize = 2_000_000;

/// The most skipped faces that the page names.
const MAX_NOTICES: usize = 3;

fn floats(numbers: impl Iterator<Item = f64>) -> String {
    packed(numbers.map(|x| (x as f32).to_le_bytes()))
}

struct Scene<'a> {
    report: &'a Report,
    bounds: Bounds,
    /// For each side, the meshes of the faces that the result mentions.
    meshes: [BTreeMap<usize, Mesh>; 2],
    notices: Vec<String>,
}

impl Scene<'_> {
    /// Points in the page's coordinates, which are fine enough in single precision wherever the model lies.
    fn in_space(&self, points: &[DVec3]) -> String {
        let (centre, unit) = (self.bounds.centre(), (0.5 * self.bounds.diagonal()).max(self.report.graph.tolerance));
        floats(points.iter().flat_map(|&point| ((point - centre) / unit).to_array()))
    }

    /// Parameters of a face, scaled to the unit square. A curve's lie along its middle.
    fn in_domain(&self, side: usize, index: usize, points: impl IntoIterator<Item = DVec2>) -> String {
        let domain = self.report.faces[side].get(index).map_or(&[][..], |face| &face.domain);
        let share = |at: DVec2, k: usize| domain.get(k).map_or(0.5, |[start, end]| (at[k] - start) / (end - start));
        floats(points.into_iter().flat_map(|at| [share(at, 0), share(at, 1)]))
    }

    /// The triangles and edges of a geometry that is the operand on `sides`.
    fn operand(&mut self, geometry: &Geometry, sides: &[usize]) -> Value {
        let (mut all, mut wires, mut left_out) = (Mesh::default(), Vec::new(), 0);
        for index in 0..geometry.len() {
            let mentions: Vec<_> = sides.iter().filter(|&&side| self.report.faces[side].get(index).is_some()).collect();
            if all.triangles.len() > MAX_TRIANGLES * (1 + usize::from(!mentions.is_empty())) {
                left_out += 1;
                continue;
            }
            let (mesh, first) = (mesh::of(geometry, index), all.points.len() as u32);
            all.points.extend(&mesh.points);
            all.normals.extend(&mesh.normals);
            all.triangles.extend(mesh.triangles.iter().map(|corners| corners.map(|i| first + i)));
            let lines = if mesh.triangles.is_empty() { &mut wires } else { &mut all.edges };
            lines.extend(mesh.edges.iter().map(|ends| ends.map(|i| first + i)));
            mentions.into_iter().for_each(|&side| drop(self.meshes[side].insert(index, mesh.clone())));
        }
        let name = ["A", "B"][sides[0]];
        self.notices.extend((left_out > 0).then(|| format!("{left_out} faces of {name} are too many to draw.")));
        let indices = |list: &[u32]| packed(list.iter().map(|index| index.to_le_bytes()));
        json!({
            "name": name,
            "points": self.in_space(&all.points),
            "normals": floats(all.normals.iter().flat_map(|normal| normal.normalize_or(DVec3::Z).to_array())),
            "triangles": indices(all.triangles.as_flattened()),
            "edges": indices(all.edges.as_flattened()),
            "wires": indices(wires.as_flattened()),
        })
    }

    fn faces(&self, side: usize) -> Value {
        let is_plane = side == 1 && !self.report.planes.is_empty();
        let face = |(index, face): (usize, &secant_formats::Face)| {
            let ranges: Vec<_> = face.domain.iter().map(|range| range.map(|x| rounded(x, 3)).join(" to ")).collect();
            let mesh = self.meshes[side].get(&index).into_iter();
            let outline = mesh.flat_map(|mesh| mesh.edges.as_flattened().iter().map(|&i| mesh.at[i as usize].into()));
            let length = |k: usize| face.domain.get(k).map_or(1.0, |[start, end]| end - start);
            let operand = if is_plane { "plane" } else { ["A", "B"][side] };
            let about = json!({
                "label": format!("{operand} {}", label(Face::new(self.report, side, index))),
                "ranges": ranges.join(" × "),
                "outline": self.in_domain(side, index, outline),
                "aspect": if is_plane { length(0) / length(1) } else { 1.0 },
            });
            (index.to_string(), about)
        };
        self.report.faces[side].iter().map(face).collect()
    }
}

impl Intersection {
    /// A page that shows the result and lets one pick its features. It is one file, and works offline.
    ///
    /// `operands` are drawn with it: A and B of an intersection, A alone for a section or a self-intersection, or none.
    pub fn to_html(&self, title: &str, operands: &[&Geometry]) -> Result<String> {
        let report = &self.0;
        let operands = match *operands {
            [a, b, ..] => a.paired(b, &Options::new().threads(1))?.0.into(),
            _ => operands.iter().copied().cloned().collect::<Vec<_>>(),
        };
        let graph = &report.graph;
        let bounds = if operands.is_empty() {
            let splines = graph.curves.iter().flat_map(|curve| curve.spline.points());
            Bounds::of(graph.vertices.iter().map(|vertex| &vertex.point).chain(splines).copied())
        } else {
            Bounds::of(operands.iter().flat_map(|operand| operand.summary().bounds).flatten().map(DVec3::from))
        };
        let notices = report.skipped.iter().take(MAX_NOTICES).map(|what| format!("Skipped {what}.")).collect();
        let mut scene = Scene { report, bounds, meshes: Default::default(), notices };
        let is_self = operands.len() == 1 && report.planes.is_empty();
        let sides = |side: usize| if is_self { vec![0, 1] } else { vec![side] };
        let operands: Vec<_> =
            operands.iter().enumerate().map(|(k, operand)| scene.operand(operand, &sides(k))).collect();
        let plane = |(i, plane): (usize, &secant_geometry::Frame)| {
            format!("plane {i}, at {}", number(plane.origin.dot(plane.z)))
        };
        Ok(page(&json!({
            "title": title,
            "summary": headline(self),
            "operands": operands,
            "faces": [scene.faces(0), scene.faces(1)],
            "features": scene.features(),
            "planes": report.planes.iter().enumerate().map(plane).collect::<Value>(),
            "notices": scene.notices,
        })))
    }
}
