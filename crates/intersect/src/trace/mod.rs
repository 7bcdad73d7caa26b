//! Following a curve of the intersection and fitting it, span by span.
//!
//! A [`Rule`] says what kind of curve it is and finds its points. [`Tracer`] steps along it, and each step is one
//! polynomial [`Piece`] that stays within one span of each sheet, where the curve is analytic.

mod fit;
mod march;
mod piece;
mod rule;
mod valley;

pub use fit::{NODES, TOPS, hermite};
pub use march::{End, Stop, Tracer};
pub use piece::{DEGREE, Piece, derivative, value};
pub use rule::{Node, Rule};
