//! Wavefront OBJ: a polyline for each curve and a point for each isolated vertex.

use super::{Word, sample};
use crate::Report;

/// How far a polyline may be from its curve, as a share of the curve's size.
const DEVIATION: f64 = 1e-5;

/// The result as OBJ. Curves that meet share their vertex.
pub fn obj(report: &Report) -> String {
    let graph = &report.graph;
    let mut points: Vec<_> = graph.vertices.iter().map(|vertex| vertex.point).collect();
    let mut elements = String::new();
    for (i, curve) in graph.curves.iter().enumerate() {
        let line = sample::smooth(&curve.spline, DEVIATION);
        let [start, end] = curve.ends.unwrap_or_else(|| {
            points.push(line[0]);
            [points.len() - 1; 2]
        });
        let first = points.len();
        points.extend(&line[1..line.len() - 1]);
        let indices = [start].into_iter().chain(first..points.len()).chain([end]);
        let list: String = indices.map(|index| format!(" {}", index + 1)).collect();
        elements += &format!("g curve_{i}_{}\nl{list}\n", curve.contact.word());
    }
    for i in report.isolated() {
        elements += &format!("g vertex_{i}_{}\np {}\n", graph.vertices[i].kind.word(), i + 1);
    }
    let unresolved = graph.unresolved.len();
    let note =
        if unresolved > 0 { format!("# Incomplete: {unresolved} regions are unresolved\n") } else { String::new() };
    let vertices: String = points.iter().map(|p| format!("v {} {} {}\n", p.x, p.y, p.z)).collect();
    format!("# An intersection, written by Secant\n{note}{vertices}{elements}")
}
