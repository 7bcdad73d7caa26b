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

    /// The box that reaches equally far from a point along every axis.
    #[inline]
    pub fn around(point: DVec3, reach: f64) -> Self {
        Self { min: point - reach, max: point + reach }
    }

    /// Halves a list of items, not empty, at the median of their boxes' centres, along the axis on which those spread most.
    pub fn halve<T>(items: &mut [T], bounds: impl Fn(&T) -> Self) -> (&mut [T], &mut [T]) {
        let spread = Self::of(items.iter().map(|item| bounds(item).centre()));
        let (axis, half) = ((spread.max - spread.min).max_position(), items.len() / 2);
        let key = |item: &T| bounds(item).min[axis] + bounds(item).max[axis];
        items.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
        items.split_at_mut(half)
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
