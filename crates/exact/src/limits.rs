//! The sizes past which input is refused.

/// The most characters in one formula.
pub const MAX_LENGTH: usize = 1 << 22;

/// The deepest nesting of brackets and powers in a formula.
pub const MAX_NESTING: usize = 200;

/// The highest degree of a formula in any one variable.
pub const MAX_DEGREE: usize = 256;

/// The most bits in a numerator or denominator of a formula: about 4,900 digits.
pub const MAX_BITS: usize = 1 << 14;

/// The most work spent on expanding one formula, in products of machine words: about a second.
pub const MAX_EXPANSION: usize = 400_000_000;
