//! Writing results as STEP, IGES, DXF and SVG. Lengths are taken to be millimetres.
//!
//! Each writer takes a graph and, for a section, its planes: the curves of each plane then form a layer.

mod dxf;
mod form;
mod iges;
mod step;
mod svg;

pub use dxf::dxf;
pub use iges::iges;
use secant_geometry::graph::{Branch, Graph};
use secant_geometry::{DVec3, Frame};
pub use step::step;
pub use svg::svg;

/// The curves and the isolated points of one plane, or of a whole intersection.
#[derive(Default)]
struct Layer<'a> {
    name: String,
    curves: Vec<&'a Branch>,
    points: Vec<DVec3>,
}

/// One layer for each plane, empty or not; a single one without planes.
fn layers<'a>(graph: &'a Graph, planes: &[Frame]) -> Vec<Layer<'a>> {
    let digits = planes.len().saturating_sub(1).to_string().len();
    let name = |k: usize| if planes.is_empty() { "intersection".into() } else { format!("slice-{k:0digits$}") };
    let mut layers: Vec<Layer> =
        (0..planes.len().max(1)).map(|k| Layer { name: name(k), ..Layer::default() }).collect();
    let (last, mut used) = (layers.len() - 1, vec![false; graph.vertices.len()]);
    for curve in &graph.curves {
        layers[curve.on[1].index.min(last)].curves.push(curve);
        curve.ends.iter().flatten().for_each(|&end| used[end] = true);
    }
    for (vertex, _) in graph.vertices.iter().zip(used).filter(|vertex| !vertex.1) {
        layers[vertex.on[1].index.min(last)].points.push(vertex.point);
    }
    layers
}

/// The shortest text that reads back as the number, with a point and a capital `E`, as STEP and IGES require.
fn real(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    match text.split_once('e') {
        Some((digits, exponent)) => format!("{digits}{}E{exponent}", if digits.contains('.') { "" } else { "." }),
        None => text,
    }
}

/// Numbers with commas between them.
fn reals(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(real).collect::<Vec<_>>().join(",")
}
