//! The floating-point engine: where curves and surfaces meet, to a tolerance.
//!
//! `shape` cuts shapes into smooth sheets of Bézier patches. For each pair of sheets, `search` puts a seed on every
//! feature, `contact` decides what each is and has `trace` follow it, and `assemble` joins the results into one graph.

mod assemble;
mod borders;
mod contact;
mod newton;
mod pair;
mod prepared;
mod query;
mod ray;
mod roots;
mod search;
mod shape;
mod trace;

pub use prepared::Prepared;
pub use ray::{Hit, Hits, Ray, cast};
use secant_geometry::graph::Graph;
use secant_geometry::{Bounds, Control};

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

/// Asks the processor which vector instructions it has. A query would do so itself, but on a virtual machine the
/// question takes as long as a small query, so a program may get it over with as it starts.
pub fn choose_kernels() {
    shape::kernel::point(&[secant_geometry::DVec4::W], [1, 1], [0.0; 2]);
}

/// Where the shapes of `a` meet those of `b`.
pub fn intersect(a: &Prepared, b: &Prepared, settings: &Settings) -> Graph {
    query::run([a, b], false, settings)
}

/// Where the shapes meet themselves and each other, but for seams, poles and shared edges.
pub fn self_intersect(shapes: &Prepared, settings: &Settings) -> Graph {
    query::run([shapes; 2], true, settings)
}
