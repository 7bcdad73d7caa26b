//! Polynomial matrices: Kublanovskaya's reductions, and the spectrum of a matrix in two variables.

mod delta_w;
mod kernel;
mod regular;
mod spectrum;

pub use delta_w::{DeltaW, column_degree, delta_w};
pub use kernel::kernel_basis;
pub use regular::Pencil;
pub use spectrum::{Spectrum, spectrum};
