//! Shapes as the engine sees them: smooth sheets of Bézier patches, with bounds.

pub mod cell;
pub mod foot;
pub mod grid;
pub mod kernel;
mod lanes;
pub mod layout;
pub mod sheet;
pub mod view;
