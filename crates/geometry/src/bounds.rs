//! Axis-aligned boxes.

use crate::DVec3;

/// An axis-aligned box in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: DVec3,
    /// The highest corner.
    pub max: DVec3,
}

impl Bounds {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The smallest box that holds the points.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |b, p| b.union(Self { min: p, max: p }))
    }

    /// The smallest box that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether the boxes come within `margin` of each other along every axis.
    #[inline]
    pub fn meets(&self, other: &Self, margin: f64) -> bool {
        (self.min - other.max).max(other.min - self.max).max_element() <= margin
    }

    /// The middle of the box.
    #[inline]
    pub fn centre(&self) -> DVec3 {
        (self.min + self.max) * 0.5
    }

    /// The length of the diagonal; 0 for the empty box.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        (self.max - self.min).max(DVec3::ZERO).length()
    }
}
