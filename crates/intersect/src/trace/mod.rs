//! Following a curve of the intersection and fitting it, span by span.
//!
//! A [`Rule`] says what kind of curve it is and finds its points. [`Tracer`] steps along it, and each step is one
//! polynomial [`Piece`] that stays within one span of each sheet, where the curve is analytic.

mod borders;
mod fit;
mod march;
mod piece;
mod reach;
mod rule;
mod stops;
mod valley;

pub use fit::{NODES, TOPS, hermite};
pub use march::{End, Trace, Tracer};
pub use piece::{DEGREE, Piece, derivative, value};
pub use reach::{head_for, reach_for};
pub use rule::{Node, Rule};
pub use stops::{Sites, Stop};
