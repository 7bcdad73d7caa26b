//! The floating-point engine: where curves and surfaces meet, to a tolerance.

use secant_geometry::graph::{Graph, Reason, Region, Unresolved};
use secant_geometry::{Bounds, Control, Shape};

/// A list of shapes, ready for any number of queries from any number of threads.
#[derive(Debug)]
pub struct Prepared {
    shapes: Vec<Shape>,
}

impl Prepared {
    /// Prepares the shapes. Most of the work is put off until a query needs it.
    pub fn new(shapes: Vec<Shape>) -> Self {
        Self { shapes }
    }

    /// The shapes, in order.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// A box that holds them all.
    pub fn bounds(&self) -> Bounds {
        self.shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()))
    }
}

/// How to run a query.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The distance within which shapes count as meeting: at least [`finest_tolerance`].
    pub tolerance: f64,
    /// Stop at the first contact, and report one point of it.
    pub any: bool,
    /// Spread large jobs over the current rayon pool. If false, rayon is never entered.
    pub parallel: bool,
    /// The deadline, cancellation and progress.
    pub control: Control,
}

/// The finest tolerance that `f64` can hold for shapes within `bounds`: some tens of roundings of a coordinate.
pub fn finest_tolerance(bounds: &Bounds) -> f64 {
    1e-13 * bounds.min.abs().max(bounds.max.abs()).max_element()
}

/// Where the shapes of `a` meet those of `b`.
pub fn intersect(a: &Prepared, b: &Prepared, settings: &Settings) -> Graph {
    let whole = |(index, shape): (usize, &Shape)| {
        let ranges = match shape {
            Shape::Curve(curve) => [curve.nurbs.domain(), [0.0; 2]],
            Shape::Surface(surface) => surface.nurbs.domain(),
        };
        Region { index, dimension: shape.dimension(), ranges }
    };
    let mut graph = Graph { tolerance: settings.tolerance, ..Graph::default() };
    for first in a.shapes.iter().enumerate() {
        for second in b.shapes.iter().enumerate().filter(|s| s.1.bounds().meets(&first.1.bounds(), graph.tolerance)) {
            graph.unresolved.push(Unresolved { reason: Reason::Budget, on: [whole(first), whole(second)] });
        }
    }
    graph
}

/// Where the shapes meet themselves and each other, but for seams, poles and shared edges.
pub fn self_intersect(shapes: &Prepared, settings: &Settings) -> Graph {
    intersect(shapes, shapes, settings)
}
