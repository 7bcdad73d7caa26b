//! One piece as seen from the frame of another: whether they are apart, and whether they can be tangent.

use secant_geometry::{DVec3, DVec4, Vec3Swizzles};

use super::cell::{Cell, WIDE};
use super::kernel::Weights;
use super::lanes::{Lanes, kernel};

/// One cell in the frame of another. The fourth coordinate of each vector repeats the third.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// Its axes.
    pub axes: [DVec4; 3],
    /// The middle of its box.
    pub centre: DVec4,
    /// How far its box reaches from there along each coordinate.
    pub reach: DVec4,
}

/// A piece with its control points.
#[derive(Clone, Copy)]
pub struct Hull<'a> {
    pub cell: &'a Cell,
    pub net: &'a [DVec4],
    pub columns: usize,
    pub weights: Weights,
}

/// The size of each coordinate of a cross product, in the order z, x, y, which spares a shuffle.
#[inline(always)]
fn cross<L: Lanes>(a: L, b: L) -> L {
    (a * b.turned() - a.turned() * b).size()
}

impl Cell {
    #[inline(always)]
    fn coordinates<L: Lanes>(&self, vector: DVec3) -> L {
        let [x, y, z] = self.columns;
        L::load(x) * L::all(vector.x) + L::load(y) * L::all(vector.y) + L::load(z) * L::all(vector.z)
    }

    #[inline(always)]
    fn room<L: Lanes>(&self, margin: f64) -> L {
        L::load(self.grown(margin).xyzz())
    }

    #[inline(always)]
    fn sight<L: Lanes>(&self, other: &Self, margin: f64) -> Option<View> {
        let ([u, v, n], half) = (other.axes, other.half);
        let (u, v, n) = (self.coordinates::<L>(u), self.coordinates::<L>(v), self.coordinates::<L>(n));
        let centre = self.coordinates::<L>(other.centre - self.centre);
        let reach = u.size() * L::all(half.x) + v.size() * L::all(half.y) + n.size() * L::all(half.z);
        if (centre.size() - reach).exceeds(self.room(margin)) {
            return None;
        }
        Some(View { axes: [u.store(), v.store(), n.store()], centre: centre.store(), reach: reach.store() })
    }

    /// Whether a plane through an edge of this box and an edge of `other` keeps them more than `margin` apart. `view` is
    /// `other` in this frame.
    #[inline(always)]
    fn passes<L: Lanes>(&self, other: &Self, view: &View, margin: f64) -> bool {
        let (u, v, n) = (L::load(view.axes[0]), L::load(view.axes[1]), L::load(view.axes[2]));
        let (centre, room, face) = (L::load(view.centre), self.room::<L>(margin), cross(u, v));
        for (edge, width) in [(u, other.half.y), (v, other.half.x)] {
            let own = edge.size() * room.turned() + edge.size().turned() * room;
            if cross(edge, centre).exceeds(face * L::all(width) + cross(edge, n) * L::all(other.half.z) + own) {
                return true;
            }
        }
        false
    }

    /// Whether the hull of some homogeneous points stays more than `margin` from the box along one of its axes.
    #[inline(always)]
    fn clears<L: Lanes>(&self, net: &[DVec4], weights: Weights, margin: f64) -> bool {
        let (mut low, mut high) = (L::all(f64::INFINITY), L::all(f64::NEG_INFINITY));
        for h in net {
            let place = self.coordinates::<L>(h.truncate());
            let place = if weights == Weights::Unit { place } else { place / L::all(h.w) };
            (low, high) = (low.least(place), high.most(place));
        }
        let centre = self.coordinates::<L>(self.centre);
        (low - centre).most(centre - high).exceeds(self.room(margin))
    }

    /// The same for a piece. Most pieces that reach the box do so with their corners, which are quicker to test.
    #[inline(always)]
    fn clears_hull<L: Lanes>(&self, &Hull { net, columns, weights, .. }: &Hull, margin: f64) -> bool {
        let corners = [net[0], net[columns - 1], net[net.len() - columns], net[net.len() - 1]];
        self.clears::<L>(&corners, weights, margin) && self.clears::<L>(net, weights, margin)
    }

    /// Whether the boxes are more than `margin` apart.
    pub fn is_apart(&self, other: &Self, margin: f64) -> bool {
        view(self, other, margin).is_none_or(|view| self.passes::<DVec4>(other, &view, margin))
            || view(other, self, margin).is_none()
    }

    /// Below 1 if no derivative of `other` along parameter `k` is tangent to this surface, nor within `floor` radians
    /// of it; the smaller, the safer. `view` is `other` in this frame.
    #[inline]
    pub fn tangency(&self, other: &Self, view: &View, k: usize, floor: f64) -> f64 {
        let tilt = |axis: DVec4| self.slopes[0] * axis.x.abs() + self.slopes[1] * axis.y.abs();
        let most = |axis: DVec4| axis.z.abs() + tilt(axis);
        let [side, up] = other.cones[k];
        let open = if side < WIDE && self.is_regular() { floor } else { WIDE };
        (tilt(view.axes[k]) + side * most(view.axes[1 - k]) + up * most(view.axes[2]) + open) / view.axes[k].z.abs()
    }
}

kernel! {
    /// `other` in the frame of `cell`, unless one of that frame's axes puts it more than `margin` away.
    pub fn view<L>(cell: &Cell, other: &Cell, margin: f64) -> Option<View> {
        cell.sight::<L>(other, margin)
    }
}

kernel! {
    /// `second` in the frame of `first`, unless they are more than `margin` apart. `back` is the opposite [`view`].
    pub fn view_back<L>(first: &Hull, second: &Hull, back: &View, margin: f64) -> Option<View> {
        let view = first.cell.sight::<L>(second.cell, margin)?;
        let are_apart = second.cell.passes::<L>(first.cell, back, margin)
            || second.cell.clears_hull::<L>(first, margin)
            || first.cell.clears_hull::<L>(second, margin);
        (!are_apart).then_some(view)
    }
}

kernel! {
    /// Whether the hull of a net stays more than `margin` from the box of a cell, along one of its axes.
    pub fn clears<L>(cell: &Cell, net: &[DVec4], weights: Weights, margin: f64) -> bool {
        cell.clears::<L>(net, weights, margin)
    }
}
