//! The sizes past which input is refused.

/// The most bytes in any input file.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// The most bytes in a file of shapes.
pub const MAX_SHAPE_BYTES: usize = 1 << 28;

/// The most numbers and other items in a file of shapes. Each takes about 130 bytes while it is read.
pub const MAX_ITEMS: usize = 10_000_000;

/// The most knot spans along one parameter when a formula becomes a NURBS.
pub const MAX_FORMULA_SPANS: usize = 256;

/// The most work spent on turning one formula into a NURBS, in products of machine words: about a second.
pub const MAX_CONVERSION: usize = 400_000_000;
