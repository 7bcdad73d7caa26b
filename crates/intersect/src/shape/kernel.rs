//! The vector kernels on Bézier nets: evaluation, splitting and bounding.
//!
//! A point is `(w x, w y, w z, w)` and fills one 256-bit register.

use secant_geometry::{DVec3, DVec4, MAX_DEGREE, knots};

use super::cell::Cell;
use super::lanes::{Lanes, kernel};

/// The number of control points along each parameter. Point `(i, j)` is at `i * size[1] + j`; a curve has `size[1] == 1`.
pub type Size = [usize; 2];

/// Evaluates an expression with `$count` made a constant where it is at most [`SMALL`], so that its loops unroll.
macro_rules! unrolled {
    ($count:ident => $body:expr) => { unrolled!($count => $body; 1 2 3 4 5 6 7) };
    ($count:ident => $body:expr; $($value:literal)*) => {
        match $count {
            $($value => { let $count = $value; $body })*
            _ => { let $count = SMALL; $body }
        }
    };
}

/// The most control points along a parameter for which loops are unrolled.
const SMALL: usize = 8;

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

type Basis<const N: usize> = ([f64; N], [f64; N]);

#[inline(always)]
fn blend<L: Lanes, const N: usize>(
    net: &[DVec4],
    [rows, columns]: Size,
    (u, du): &Basis<N>,
    (v, dv): &Basis<N>,
) -> [L; 3] {
    let net = &net[..rows * columns];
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
fn sums<L: Lanes, const N: usize>(net: &[DVec4], size: Size, at: [f64; 2]) -> [L; 3] {
    blend::<L, N>(net, size, &bernstein(size[0], at[0]), &bernstein(size[1], at[1]))
}

#[inline(never)]
fn small_basis(count: usize, t: f64) -> Basis<SMALL> {
    unrolled!(count => bernstein(count, t))
}

/// The value of a net and its two derivatives.
#[inline(always)]
fn any_sums<L: Lanes>(net: &[DVec4], size: Size, at: [f64; 2]) -> [L; 3] {
    match size {
        [4, 4] => sums::<L, 4>(net, [4, 4], at),
        [3, 3] => sums::<L, 3>(net, [3, 3], at),
        [3, 2] => sums::<L, 3>(net, [3, 2], at),
        [2, 2] => sums::<L, 2>(net, [2, 2], at),
        [rows @ ..=SMALL, columns @ ..=SMALL] => {
            let (u, v) = (&small_basis(rows, at[0]), &small_basis(columns, at[1]));
            unrolled!(columns => blend(net, [rows, columns], u, v))
        }
        _ => sums::<L, { MAX_DEGREE + 1 }>(net, size, at),
    }
}

kernel! {
    /// A polynomial of 8 or 8 by 8 coefficients, and its two derivatives.
    pub fn evaluate<L>(net: &[DVec4], size: Size, at: [f64; 2]) -> [DVec4; 3] {
        let [h, hu, hv] = if size[1] == 1 { sums::<L, 8>(net, [8, 1], at) } else { sums::<L, 8>(net, [8, 8], at) };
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
    /// Whether any weight differs from 1.
    pub is_rational: bool,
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
        let (mut point, mut du, mut dv) = (h, hu * L::all(placement.scale[0]), hv * L::all(placement.scale[1]));
        if placement.is_rational {
            let inverse = L::all(1.0) / h.lane::<3>();
            point = h * inverse;
            (du, dv) = ((du - point * du.lane::<3>()) * inverse, (dv - point * dv.lane::<3>()) * inverse);
        }
        let (point, derivatives) = (point.store().truncate(), [du.store().truncate(), dv.store().truncate()]);
        let squares = [derivatives[0].length_squared(), derivatives[1].length_squared()];
        if squares[0] < placement.faint[0] || squares[1] < placement.faint[1] {
            return frame_inside(net, size, placement, at);
        }
        if size[1] == 1 {
            return Frame { point, derivatives, normal: DVec3::ZERO, duals: [derivatives[0] / (squares[0] + 1e-300), DVec3::ZERO] };
        }
        // The division and the square root do not wait for each other.
        let cross = du.cross(dv);
        let square = cross.store().truncate().length_squared();
        let (inverse, length) = (L::all(1.0 / (square + 1e-300)), L::all(square.sqrt()));
        let duals = [(dv.cross(cross) * inverse).store().truncate(), (cross.cross(du) * inverse).store().truncate()];
        Frame { point, derivatives, normal: (cross * length * inverse).store().truncate(), duals }
    }
}

#[cold]
#[inline(never)]
fn frame_inside(net: &[DVec4], size: Size, placement: &Placement, at: [f64; 2]) -> Frame {
    let shares = placement.shares(at);
    let inside = [0, 1].map(|k| at[k] + 1e-7 * (1.0 - 2.0 * shares[k]) / placement.scale[k]);
    Frame { point: point(net, size, shares), ..frame(net, size, &Placement { faint: [0.0; 2], ..*placement }, inside) }
}

/// Halves `lines` lines of `count` points, which lie `step` apart and start `across` apart.
#[inline(always)]
fn casteljau<L: Lanes, const N: usize>(net: &[DVec4], [count, step, lines, across]: [usize; 4], halves: &mut [DVec4]) {
    let total = count * lines;
    let (net, (low, high)) = (&net[..total], halves[..2 * total].split_at_mut(total));
    let mut line = [L::all(0.0); N];
    for k in 0..lines {
        let range = k * across..=k * across + (count - 1) * step;
        let (net, low, high) = (&net[range.clone()], &mut low[range.clone()], &mut high[range]);
        for i in 0..count {
            line[i] = L::load(net[i * step]);
        }
        for level in 0..count {
            let last = count - 1 - level;
            (low[level * step], high[last * step]) = (line[0].store(), line[last].store());
            for i in 0..last {
                line[i] = (line[i] + line[i + 1]) * L::all(0.5);
            }
        }
    }
}

kernel! {
    /// Writes the two halves of a net along `axis`, one after the other.
    pub fn halve<L>(net: &[DVec4], size: Size, axis: usize, halves: &mut [DVec4]) {
        let (count, lines) = (size[axis], size[1 - axis]);
        let (step, across) = if axis == 0 { (lines, 1) } else { (1, count) };
        match (size, axis) {
            ([4, 4], 0) => casteljau::<L, 4>(net, [4, 4, 4, 1], halves),
            ([4, 4], _) => casteljau::<L, 4>(net, [4, 1, 4, 4], halves),
            ([3, 3], 0) => casteljau::<L, 3>(net, [3, 3, 3, 1], halves),
            ([3, 3], _) => casteljau::<L, 3>(net, [3, 1, 3, 3], halves),
            ([8, 8], 0) => casteljau::<L, 8>(net, [8, 8, 8, 1], halves),
            ([8, 8], _) => casteljau::<L, 8>(net, [8, 1, 8, 8], halves),
            _ if count <= SMALL => unrolled!(count => casteljau::<L, SMALL>(net, [count, step, lines, across], halves)),
            _ => casteljau::<L, { MAX_DEGREE + 1 }>(net, [count, step, lines, across], halves),
        }
    }
}

#[inline(always)]
fn multiply<L: Lanes>(line: &mut [DVec4], step: usize, matrix: &[[f64; 8]; 8]) {
    let (line, mut old) = (&mut line[..=7 * step], [L::all(0.0); 8]);
    for k in 0..8 {
        old[k] = L::load(line[k * step]);
    }
    for (i, row) in matrix.iter().enumerate() {
        let mut sum = old[0] * L::all(row[0]);
        for k in 1..8 {
            sum = sum + old[k] * L::all(row[k]);
        }
        line[i * step] = sum.store();
    }
}

kernel! {
    /// Multiplies every line of a net of 8 or 8 by 8 coefficients by a matrix, along each index in turn.
    pub fn transform<L>(net: &mut [DVec4], matrix: &[[f64; 8]; 8]) {
        if net.len() > 8 {
            for column in 0..8 {
                multiply::<L>(&mut net[column..], 8, matrix);
            }
        }
        for row in net.chunks_exact_mut(8) {
            multiply::<L>(row, 1, matrix);
        }
    }
}

#[inline(always)]
fn convert(net: &mut [DVec4], [rows, columns]: Size, knots: [&[f64]; 2], firsts: [usize; 2]) {
    let net = &mut net[..rows * columns];
    knots::lines_to_bezier(rows - 1, knots[0], firsts[0], net, [columns, columns, 1]);
    if columns > 1 {
        knots::lines_to_bezier(columns - 1, knots[1], firsts[1], net, [1, rows, columns]);
    }
}

kernel! {
    /// Replaces the control points of the span that starts at the knots `firsts` by its Bézier points.
    pub fn to_bezier<L>(net: &mut [DVec4], size: Size, knots: [&[f64]; 2], firsts: [usize; 2]) {
        if size == [4, 4] { convert(net, [4, 4], knots, firsts) } else { convert(net, size, knots, firsts) }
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
[4, 1] => Cell::of::<L>(net, [4, 1], weights, local),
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
