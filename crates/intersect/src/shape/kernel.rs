//! The vector kernels on Bézier nets: evaluation, splitting and bounding.
//!
//! A point is `(w x, w y, w z, w)` and fills one 256-bit register. Each kernel is compiled twice, and the processor
//! picks a copy at run time. Neither copy fuses a multiplication with an addition, so both give the same bits.

use secant_geometry::{DVec3, DVec4, MAX_DEGREE};

use super::cell::Cell;

/// The number of control points along each parameter. Point `(i, j)` is at `i * size[1] + j`; a curve has `size[1] == 1`.
pub type Size = [usize; 2];

macro_rules! kernel {
    ($(#[$doc:meta])* pub fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        #[inline]
        pub fn $name($($arg: $type),*) $(-> $result)? {
            #[inline(always)]
            fn body($($arg: $type),*) $(-> $result)? $body
            #[inline(never)]
            fn narrow($($arg: $type),*) $(-> $result)? {
                body($($arg),*)
            }
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("avx2") {
                #[target_feature(enable = "avx2")]
                fn wide($($arg: $type),*) $(-> $result)? {
                    body($($arg),*)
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
    let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
    values[0] = 1.0;
    for level in 1..count {
        if level + 1 == count {
            for i in 0..count {
                slopes[i] = level as f64 * (if i > 0 { values[i - 1] } else { 0.0 } - values[i]);
            }
        }
        for i in (1..=level).rev() {
            values[i] = values[i] * (1.0 - t) + values[i - 1] * t;
        }
        values[0] *= 1.0 - t;
    }
    (values, slopes)
}

#[inline(always)]
fn sums<const N: usize>(net: &[DVec4], [rows, columns]: Size, at: [f64; 2]) -> [DVec4; 3] {
    let net = &net[..rows * columns];
    let ((u, du), (v, dv)) = (bernstein::<N>(rows, at[0]), bernstein::<N>(columns, at[1]));
    let mut total = [DVec4::ZERO; 3];
    for i in 0..rows {
        let row = &net[i * columns..][..columns];
        let (mut value, mut slope) = (row[0] * v[0], row[0] * dv[0]);
        for j in 1..columns {
            value += row[j] * v[j];
            slope += row[j] * dv[j];
        }
        total = [total[0] + value * u[i], total[1] + value * du[i], total[2] + slope * u[i]];
    }
    total
}

kernel! {
    /// The polynomial and its two derivatives at `at`, which may be outside the unit square.
    pub fn evaluate(net: &[DVec4], size: Size, at: [f64; 2]) -> [DVec4; 3] {
        match size {
            [4, 4] => sums::<4>(net, [4, 4], at),
            [3, 3] => sums::<3>(net, [3, 3], at),
            [3, 2] => sums::<3>(net, [3, 2], at),
            [2, 2] => sums::<2>(net, [2, 2], at),
            [6, 6] => sums::<6>(net, [6, 6], at),
            [8, 1] => sums::<8>(net, [8, 1], at),
            [..=8, ..=8] => sums::<8>(net, size, at),
            _ => sums::<{ MAX_DEGREE + 1 }>(net, size, at),
        }
    }
}

/// The Euclidean point and its two derivatives at `at`.
#[inline]
pub fn jet(net: &[DVec4], size: Size, at: [f64; 2]) -> [DVec3; 3] {
    let [h, hu, hv] = evaluate(net, size, at);
    let scale = 1.0 / h.w;
    let point = h.truncate() * scale;
    [point, (hu.truncate() - point * hu.w) * scale, (hv.truncate() - point * hv.w) * scale]
}

#[inline(always)]
fn casteljau(net: &[DVec4], size: Size, axis: usize, low: &mut [DVec4], high: &mut [DVec4]) {
    let total = size[0] * size[1];
    let (low, high) = (&mut low[..total], &mut high[..total]);
    high.copy_from_slice(&net[..total]);
    let (count, lines, step, across) =
        if axis == 0 { (size[0], size[1], size[1], 1) } else { (size[1], size[0], 1, size[1]) };
    for line in 0..lines {
        let first = line * across;
        low[first] = high[first];
        for level in 1..count {
            for i in 0..count - level {
                high[first + i * step] = (high[first + i * step] + high[first + (i + 1) * step]) * 0.5;
            }
            low[first + level * step] = high[first];
        }
    }
}

kernel! {
    /// Halves a net along `axis`.
    pub fn halve(net: &[DVec4], size: Size, axis: usize, low: &mut [DVec4], high: &mut [DVec4]) {
        match (size, axis) {
            ([4, 4], 0) => casteljau(net, [4, 4], 0, low, high),
            ([4, 4], _) => casteljau(net, [4, 4], 1, low, high),
            ([3, 3], 0) => casteljau(net, [3, 3], 0, low, high),
            ([3, 3], _) => casteljau(net, [3, 3], 1, low, high),
            ([4, 1], _) => casteljau(net, [4, 1], 0, low, high),
            _ => casteljau(net, size, axis, low, high),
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
    pub fn bound(net: &[DVec4], size: Size, weights: Weights, local: &mut [DVec4]) -> Cell {
        match size {
            [4, 4] => Cell::of(net, [4, 4], weights, &mut [DVec4::ZERO; 16]),
            [3, 3] => Cell::of(net, [3, 3], weights, &mut [DVec4::ZERO; 9]),
            _ => Cell::of(net, size, weights, local),
        }
    }
}
