//! The vector kernels on Bézier nets: evaluation, splitting and bounding.
//!
//! A point is `(w x, w y, w z, w)` and fills one 256-bit register. Each kernel is compiled twice, and the processor
//! picks a copy at run time. Neither copy fuses a multiplication with an addition, so both give the same bits.

use secant_geometry::{DVec3, DVec4, MAX_DEGREE};

use super::cell::Cell;
use super::lanes::Lanes;

/// The number of control points along each parameter. Point `(i, j)` is at `i * size[1] + j`; a curve has `size[1] == 1`.
pub type Size = [usize; 2];

macro_rules! kernel {
    ($(#[$doc:meta])* pub fn $name:ident<$lanes:ident>($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name($($arg: $type),*) $(-> $result)? {
            #[inline(always)]
            fn body<$lanes: Lanes>($($arg: $type),*) $(-> $result)? $body
            #[inline(never)]
            fn narrow($($arg: $type),*) $(-> $result)? {
                body::<DVec4>($($arg),*)
            }
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("avx2") {
                #[target_feature(enable = "avx2")]
                fn wide($($arg: $type),*) $(-> $result)? {
                    body::<super::lanes::Wide>($($arg),*)
                }
                // SAFETY: `wide` needs only AVX2, which the processor has just been seen to have.
                #[allow(unsafe_code)]
                return unsafe { wide($($arg),*) };
            }
            narrow($($arg),*)
        }
    };
}

/// The first `count` Bernstein polynomials at `t`, and their derivatives.
#[inline(always)]
fn bernstein<const N: usize>(count: usize, t: f64) -> ([f64; N], [f64; N]) {
    let (mut values, mut slopes, s) = ([0.0; N], [0.0; N], 1.0 - t);
    values[0] = 1.0;
    for level in 1..count {
        let (mut before, mut carried) = (0.0, 0.0);
        for i in 0..level {
            let value = values[i];
            if level + 1 == count {
                slopes[i] = level as f64 * if i == 0 { -value } else { before - value };
            }
            values[i] = if i == 0 { value * s } else { value * s + carried };
            (before, carried) = (value, value * t);
        }
        (values[level], slopes[level]) = (carried, level as f64 * before);
    }
    (values, slopes)
}

#[inline(always)]
fn sums<L: Lanes, const N: usize>(net: &[DVec4], [rows, columns]: Size, at: [f64; 2]) -> [L; 3] {
    let net = &net[..rows * columns];
    let ((u, du), (v, dv)) = (bernstein::<N>(rows, at[0]), bernstein::<N>(columns, at[1]));
    let mut total = [L::all(-0.0); 3];
    for i in 0..rows {
        let row = &net[i * columns..][..columns];
        let (mut value, mut slope) = (L::all(-0.0), L::all(-0.0));
        for j in 0..columns {
            value = value + L::load(row[j]) * L::all(v[j]);
            slope = slope + L::load(row[j]) * L::all(dv[j]);
        }
        total = [total[0] + value * L::all(u[i]), total[1] + value * L::all(du[i]), total[2] + slope * L::all(u[i])];
    }
    total
}

#[inline(always)]
fn any_sums<L: Lanes>(net: &[DVec4], size: Size, at: [f64; 2]) -> [L; 3] {
    match size {
        [4, 4] => sums::<L, 4>(net, [4, 4], at),
        [3, 3] => sums::<L, 3>(net, [3, 3], at),
        [3, 2] => sums::<L, 3>(net, [3, 2], at),
        [2, 2] => sums::<L, 2>(net, [2, 2], at),
        [6, 6] => sums::<L, 6>(net, [6, 6], at),
        [..=8, ..=8] => sums::<L, 8>(net, size, at),
        _ => sums::<L, { MAX_DEGREE + 1 }>(net, size, at),
    }
}

kernel! {
    /// A polynomial of up to 8 by 8 coefficients, and its two derivatives.
    pub fn evaluate<L>(net: &[DVec4], size: Size, at: [f64; 2]) -> [DVec4; 3] {
        let [h, hu, hv] = if size == [8, 1] { sums::<L, 8>(net, [8, 1], at) } else { sums::<L, 8>(net, size, at) };
        [h.store(), hu.store(), hv.store()]
    }
}

kernel! {
    /// The Euclidean point at `at`, which may be outside the unit square.
    pub fn point<L>(net: &[DVec4], size: Size, at: [f64; 2]) -> DVec3 {
        let h = any_sums::<L>(net, size, at)[0];
        (h / h.lane::<3>()).store().truncate()
    }
}

/// The first-order geometry at a place.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub point: DVec3,
    pub derivatives: [DVec3; 2],
    /// A unit vector on a surface, zero on a curve.
    pub normal: DVec3,
    /// The change of each parameter for a step in space.
    pub duals: [DVec3; 2],
}

impl Frame {
    /// The change of each parameter that moves the point by a unit length; 0 for one that a curve does not have.
    #[inline(always)]
    pub fn scales(&self) -> [f64; 2] {
        let scale = |derivative: DVec3| if derivative == DVec3::ZERO { 0.0 } else { derivative.length_recip() };
        [scale(self.derivatives[0]), scale(self.derivatives[1])]
    }
}

/// How a net lies in the parameters of its shape.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The parameters at the net's first corner.
    pub start: [f64; 2],
    /// The inverse of its width.
    pub scale: [f64; 2],
    /// The squared length below which a derivative is mostly rounding.
    pub faint: [f64; 2],
}

impl Placement {
    #[inline(always)]
    pub fn shares(&self, at: [f64; 2]) -> [f64; 2] {
        [(at[0] - self.start[0]) * self.scale[0], (at[1] - self.start[1]) * self.scale[1]]
    }
}

kernel! {
    /// The frame at parameters of the shape. Where they are singular, the directions are taken from just inside.
    pub fn frame<L>(net: &[DVec4], size: Size, placement: &Placement, at: [f64; 2]) -> Frame {
        let [h, hu, hv] = any_sums::<L>(net, size, placement.shares(at));
        let inverse = L::all(1.0) / h.lane::<3>();
        let point = h * inverse;
        let du = ((hu - point * hu.lane::<3>()) * (inverse * L::all(placement.scale[0]))).store().truncate();
        let dv = ((hv - point * hv.lane::<3>()) * (inverse * L::all(placement.scale[1]))).store().truncate();
        let point = point.store().truncate();
        if du.length_squared() < placement.faint[0] || dv.length_squared() < placement.faint[1] {
            return frame_inside(net, size, placement, at);
        }
        let derivatives = [du, dv];
        if size[1] == 1 {
            return Frame { point, derivatives, normal: DVec3::ZERO, duals: [du / (du.length_squared() + 1e-300), DVec3::ZERO] };
        }
        let cross = du.cross(dv);
        let inverse = 1.0 / (cross.length() + 1e-300);
        let normal = cross * inverse;
        Frame { point, derivatives, normal, duals: [dv.cross(normal) * inverse, normal.cross(du) * inverse] }
    }
}

#[cold]
#[inline(never)]
fn frame_inside(net: &[DVec4], size: Size, placement: &Placement, at: [f64; 2]) -> Frame {
    let shares = placement.shares(at);
    let inside = [0, 1].map(|k| at[k] + 1e-7 * (1.0 - 2.0 * shares[k]) / placement.scale[k]);
    Frame { point: point(net, size, shares), ..frame(net, size, &Placement { faint: [0.0; 2], ..*placement }, inside) }
}

#[inline(always)]
fn casteljau<L: Lanes, const N: usize>(net: &[DVec4], size: Size, axis: usize, halves: &mut [DVec4]) {
    let total = size[0] * size[1];
    let (net, (low, high)) = (&net[..total], halves[..2 * total].split_at_mut(total));
    let (count, lines, step, across) =
        if axis == 0 { (size[0], size[1], size[1], 1) } else { (size[1], size[0], 1, size[1]) };
    let mut line = [L::all(0.0); N];
    for first in (0..lines).map(|k| k * across) {
        for i in 0..count {
            line[i] = L::load(net[first + i * step]);
        }
        for level in 0..count {
            let last = count - 1 - level;
            (low[first + level * step], high[first + last * step]) = (line[0].store(), line[last].store());
            for i in 0..last {
                line[i] = (line[i] + line[i + 1]) * L::all(0.5);
            }
        }
    }
}

kernel! {
    /// Writes the two halves of a net along `axis`, one after the other.
    pub fn halve<L>(net: &[DVec4], size: Size, axis: usize, halves: &mut [DVec4]) {
        match (size, axis) {
            ([4, 4], 0) => casteljau::<L, 4>(net, [4, 4], 0, halves),
            ([4, 4], _) => casteljau::<L, 4>(net, [4, 4], 1, halves),
            ([3, 3], 0) => casteljau::<L, 3>(net, [3, 3], 0, halves),
            ([3, 3], _) => casteljau::<L, 3>(net, [3, 3], 1, halves),
            ([8, 8], 0) => casteljau::<L, 8>(net, [8, 8], 0, halves),
            ([8, 8], _) => casteljau::<L, 8>(net, [8, 8], 1, halves),
            _ => casteljau::<L, { MAX_DEGREE + 1 }>(net, size, axis, halves),
        }
    }
}

/// How a net's weights vary, which decides how much work its bounds take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// All are 1.
    Unit,
    /// Each is a product of one factor for its row and one for its column.
    Separable,
    /// Any others.
    General,
}

kernel! {
    /// The bounds of a Bézier or B-spline net. `local` is scratch space as long as the net.
    pub fn bound<L>(net: &[DVec4], size: Size, weights: Weights, local: &mut [DVec4]) -> Cell {
        match size {
            [4, 4] => Cell::of::<L>(net, [4, 4], weights, local),
            [3, 3] => Cell::of::<L>(net, [3, 3], weights, local),
            _ => Cell::of::<L>(net, size, weights, local),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_kernels_give_the_bits_of_the_portable_ones() {
        for size in [[2, 2], [4, 1], [4, 4], [5, 9]] {
            let count = size[0] * size[1];
            let control = |k: usize| {
                DVec4::new((k / size[1]) as f64, (k % size[1]) as f64, (k as f64).sin(), 1.0)
                    * (1.1 + 0.1 * (k as f64).cos())
            };
            let (net, mut room): (Vec<DVec4>, _) = ((0..count).map(control).collect(), vec![DVec4::ZERO; count]);
            let h = any_sums::<DVec4>(&net, size, [0.3, 0.6])[0];
            assert_eq!(point(&net, size, [0.3, 0.6]), h.truncate() / h.w);
            let portable = Cell::of::<DVec4>(&net, size, Weights::General, &mut room);
            assert_eq!(format!("{:?}", bound(&net, size, Weights::General, &mut room)), format!("{portable:?}"));
        }
    }
}
