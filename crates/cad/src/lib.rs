//! CAD models: reading STEP and IGES files, and sections, clashes and checks on their trimmed faces.
//!
//! The engine of `secant-intersect` knows only whole surfaces. This crate finds where each edge meets the other
//! operand, once for all the faces that share the edge, and cuts the curves of the whole surfaces there.

mod model;
mod query;
mod read;
mod shape;
pub mod write;

pub use model::{FaceInfo, Mesh, Model, Skipped, Source};
pub use query::{Nearest, cast, intersect, intersect_shapes, locate, section, self_intersect};
pub use read::{ReadError, detect, read, read_on_threads};
