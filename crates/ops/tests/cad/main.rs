//! Models that the tests write themselves, read and cut, and compared with what geometry says.

mod bad_files;
mod boolean;
mod clash;
mod grazing;
mod identities;
mod iges;
mod iges_text;
mod joined;
mod judge;
mod primitives;
mod section;
mod step;
mod step_text;
mod write;

use judge::length;
use secant_brep::Model;
use secant_geometry::graph::Graph;
use secant_geometry::{DVec3, Frame};

fn read(text: &str) -> Model {
    let model = secant_exchange::read(text).unwrap();
    assert_eq!(model.source().skipped, []);
    model
}

fn plane(point: [f64; 3], normal: [f64; 3]) -> Frame {
    Frame::new(point.into(), normal.into(), None).unwrap()
}

/// A section that has passed the judge.
fn cut(model: &Model, point: [f64; 3], normal: [f64; 3]) -> Graph {
    let plane = plane(point, normal);
    let graph = secant_ops::section(model, &[plane], &judge::settings(model));
    assert_eq!(judge::section_faults(model, &plane, &graph), [""; 0]);
    graph
}

/// The name of each face's part.
fn parts(model: &Model) -> Vec<&str> {
    (0..model.len()).map(|index| model.face(index).unwrap().part).collect()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 1e-6 * wanted.abs().max(1.0), "{found} is not {wanted}");
}

#[track_caller]
fn assert_extent(model: &Model, min: [f64; 3], max: [f64; 3]) {
    let (found, slack) = (model.extent(), 1e-6 * DVec3::from(min).distance(max.into()));
    assert!(found.min.distance(min.into()) < slack && found.max.distance(max.into()) < slack, "{found:?}");
}

/// The length of the graph of `f` over a range.
fn arc_length(f: impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> f64 {
    let step = (to - from) / 20_000.0;
    (0..20_000).map(|i| from + step * f64::from(i)).map(|x| step.hypot(f(x + step) - f(x))).sum()
}
