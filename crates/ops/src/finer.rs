//! Answers for parts whose features are as small as the tolerance.
//!
//! Such features can make contacts contradict each other, which an answer's own check then notices. At a finer tolerance
//! they are plain crossings, and that answer is within the tolerance asked for too.

use secant_geometry::DVec3;
use secant_geometry::basis::{NEAR_MIDDLE, lerp, spline};
use secant_geometry::graph::{Contact, Graph, Vertex};
use secant_intersect::Settings;

use crate::FINE;

/// Each try after the first has a tolerance this many times finer.
const FINER: f64 = 30.0;

/// Enough tries to come down from a thousandth of a part's size to one step below [`FINE`].
const MAX_TRIES: usize = 4;

/// The answer for parts of the given size, at the coarsest tolerance that gives a complete one and loses no contact.
pub(crate) fn consistent(settings: &Settings, size: f64, answer: impl Fn(&Settings) -> Graph) -> Graph {
    let (first, floor) = (answer(settings), FINE / FINER * size);
    if first.unresolved.is_empty() {
        return first;
    }
    let is_worth = |tolerance: &f64| *tolerance > 2.0 * floor && settings.control.check().is_ok();
    let next = |tolerance: &f64| is_worth(tolerance).then(|| (tolerance / FINER).max(floor));
    let tolerances = std::iter::successors(Some(settings.tolerance), next).take(MAX_TRIES).skip(1);
    let mut answers = tolerances.map(|tolerance| answer(&Settings { tolerance, ..settings.clone() }));
    // A touch is about this wide, so a finer answer may have it as far away.
    let band = (settings.tolerance * size).sqrt();
    let is_near = |finer: &Graph, point: DVec3| {
        finer.vertices.iter().any(|vertex| vertex.point.distance(point) <= band)
            || finer.curves.iter().any(|curve| spline::nearest(&curve.spline, point).1 <= band)
    };
    let keeps = |finer: &Graph| {
        let mut tangent = first.curves.iter().filter(|curve| curve.contact == Contact::Tangent && curve.length > band);
        area(finer) >= area(&first) - band * size
            && tangent.all(|curve| is_near(finer, curve.spline.point(lerp(curve.spline.domain(), NEAR_MIDDLE))))
    };
    // Points alone may be all that is left of curves that could not be read.
    let Some(mut finer) = answers.find(|graph| graph.unresolved.is_empty() && !graph.curves.is_empty() && keeps(graph))
    else {
        return first;
    };
    let is_lost = |&(k, vertex): &(usize, &Vertex)| {
        !first.curves.iter().any(|curve| curve.ends.is_some_and(|ends| ends.contains(&k)))
            && !is_near(&finer, vertex.point)
    };
    let lost: Vec<Vertex> =
        first.vertices.iter().enumerate().filter(is_lost).map(|(_, vertex)| vertex.clone()).collect();
    finer.vertices.extend(lost);
    for vertex in &mut finer.vertices {
        vertex.gap = vertex.gap.filter(|&gap| gap > settings.tolerance);
    }
    Graph { tolerance: settings.tolerance, ..finer }
}

fn area(graph: &Graph) -> f64 {
    graph.overlaps.iter().map(|overlap| overlap.area).sum()
}
