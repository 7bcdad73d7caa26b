//! Bounds on a piece of a shape: a slanted box around its points, and cones around its derivatives.
//!
//! All are in the piece's own frame `(U, V, N)`: its mean directions along the two parameters, and their normal. So
//! the box of a piece of size `h` is `O(h²)` thick and its cones are `O(h)` wide, however it lies in space.

use secant_geometry::{Bounds, DVec3, DVec4};

use super::kernel::{Size, Weights};
use super::lanes::Lanes;

/// Stands for "unbounded" where an infinity would turn a product with zero into NaN.
pub(super) const WIDE: f64 = 1e30;

/// What is known of a piece of a curve or surface.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The middle of the box.
    pub centre: DVec3,
    /// The unit vectors `U`, `V` and `N`.
    pub axes: [DVec3; 3],
    /// The columns of the matrix that gives the coordinates of a vector in this frame, with the last row twice.
    pub(super) columns: [DVec4; 3],
    /// The length of the first two rows of that matrix.
    skew: f64,
    /// Half the box, along each axis.
    pub half: DVec3,
    /// The derivative along parameter `k` is a positive multiple of axis `k`, plus at most `cones[k][0]` of the other
    /// axis and `cones[k][1]` of `N`.
    pub cones: [[f64; 2]; 2],
    /// The surface is a height over `(U, V)` with at most these slopes.
    pub slopes: [f64; 2],
    /// Half the mean distance between its opposite sides. Unlike the box, this shrinks with each parameter alone.
    pub chords: [f64; 2],
    /// How far the piece bends away from its chord along each parameter, and by its twist.
    bends: [f64; 2],
    twist: f64,
    is_curve: bool,
}

impl Cell {
    /// Bounds a net. A derivative of a rational piece lies in the cone of the differences of its Euclidean points if
    /// the weights are separable; otherwise it strays by a share of the box that [`stray`] bounds.
    #[inline(always)]
    pub(super) fn of<L: Lanes>(net: &[DVec4], [rows, columns]: Size, weights: Weights, local: &mut [DVec4]) -> Self {
        let total = rows * columns;
        let (net, local) = (&net[..total], &mut local[..total]);
        let point = |k: usize| {
            let h = L::load(net[k]);
            if weights == Weights::Unit { h } else { h / h.lane::<3>() }
        };
        let (origin, last, ends) = (point(0), point(total - 1), [point(total - columns), point(columns - 1)]);
        let (diagonal, other) = (last - origin, ends[0] - ends[1]);
        let twist = (last - ends[0] - ends[1] + origin).store().truncate();
        let (u, v) = ((diagonal + other).store().truncate(), (diagonal - other).store().truncate());
        let lengths = [u.length(), v.length()];
        let (axes, duals, skew) = frame(u * positive(lengths[0]).recip(), v * positive(lengths[1]).recip());
        let column = |k: usize| L::load(DVec4::new(duals[0][k], duals[1][k], axes[2][k], axes[2][k]));
        let (x, y, z, zero) = (column(0), column(1), column(2), L::all(0.0));
        let (mut low, mut high) = (zero, zero);
        for (k, slot) in local.iter_mut().enumerate() {
            let offset = point(k) - origin;
            let place = x * offset.lane::<0>() + y * offset.lane::<1>() + z * offset.lane::<2>();
            (low, high, *slot) = (low.least(place), high.most(place), place.store());
        }
        let (origin, middle, extent) =
            (origin.store().truncate(), ((low + high) * L::all(0.5)).store(), (high - low).store());
        let noise = DVec4::splat(8.0 * f64::EPSILON * skew * (origin.abs().element_sum() + extent.x));
        let strays = if weights == Weights::General { stray(net, [rows, columns]) } else { [0.0; 2] };
        let slack = [L::load(extent * strays[0]), L::load(extent * strays[1])];
        let wider = [slack[0] - L::load(noise), slack[1] - L::load(noise)];
        let (at, least) = (|k: usize| L::load(local[k]), L::all(1e-200));
        let (mut cones, mut bends) = ([zero; 2], [zero; 2]);
        for k in 0..total - columns {
            let step = at(k + columns) - at(k);
            cones[0] = cones[0].most((step.size() + wider[0]) / (step - slack[0]).lane::<0>().most(least));
        }
        for i in 0..rows {
            for k in i * columns..(i + 1) * columns - 1 {
                let step = at(k + 1) - at(k);
                cones[1] = cones[1].most((step.size() + wider[1]) / (step - slack[1]).lane::<1>().most(least));
            }
        }
        let bend = |k: usize, step: usize| (at(k) - at(k - step) - (at(k - step) - at(k - 2 * step))).size();
        for i in 2..rows {
            let sides = bend(i * columns, columns).most(bend((i + 1) * columns - 1, columns));
            bends[0] = bends[0].most(sides).most(bend(i * columns + columns / 2, columns));
        }
        for j in 2..columns {
            bends[1] =
                bends[1].most(bend(j, 1).most(bend(total - columns + j, 1))).most(bend(rows / 2 * columns + j, 1));
        }
        // A piece that goes out and comes back has no chord, and then the normal may be just the way that it goes. Such
        // a step has been divided by `least`.
        let slight = 1e-9 * extent.max_element();
        let is_upright = (0..2).any(|k| lengths[k] <= slight && (cones[k] * least).store().z > slight);
        let wide = L::all(WIDE);
        let (cones, bends) =
            ([cones[0].least(wide).store(), cones[1].least(wide).store()], [bends[0].store(), bends[1].store()]);
        // A step backwards leaves a huge ratio in its own coordinate.
        let cone = |own: f64, side: f64, up: f64| if own > 1e6 { [WIDE; 2] } else { [side, up] };
        let cones = [cone(cones[0].x, cones[0].y, cones[0].z), cone(cones[1].y, cones[1].x, cones[1].z)];
        let room = 1.0 - cones[0][0] * cones[1][0];
        let slope = |k: usize| (cones[k][1] + cones[k][0] * cones[1 - k][1]) / room;
        let regular = room > 0.05 && cones[0][0] + cones[1][0] < WIDE && !is_upright;
        let sag = |count: usize, bend: f64| bend * (count * (count - 1)) as f64 / 8.0;
        Self {
            centre: origin + axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z,
            axes,
            columns: [x.store(), y.store(), z.store()],
            skew,
            half: (extent * 0.5 + noise).truncate(),
            cones,
            slopes: if regular { [slope(0), slope(1)] } else { [WIDE; 2] },
            bends: [
                sag(rows, bends[0].z + 0.5 * bends[0].y + 0.1 * bends[0].x),
                sag(columns, bends[1].z + 0.5 * bends[1].x + 0.1 * bends[1].y),
            ],
            is_curve: columns == 1,
            chords: [0.25 * lengths[0], 0.25 * lengths[1]],
            twist: 0.125 * twist.dot(axes[2]).abs() + 0.02 * twist.abs().max_element(),
        }
    }

    /// Whether it bends so little that a foot on it is found from its middle.
    #[inline]
    pub fn is_flat(&self) -> bool {
        let [u, v] = self.cones;
        self.is_regular() && u[0] < 0.6 && v[0] < 0.6 && u[1] + v[1] < 0.6
    }

    /// The parameter whose halving tightens the bounds most, and by about what length. Nothing is gained along one on
    /// which the piece is far narrower than `least`. Sheer length counts for `share` of itself, up to `most` if it is flat.
    #[inline]
    pub fn best_split(&self, share: f64, least: f64, most: f64) -> (usize, f64) {
        let (longest, flat) = (positive(self.longest()), self.is_flat());
        let gain = |k: usize| {
            // The sides of a twisted piece may be long while their mean is short.
            let (half, bend) = (self.chords[k] + if flat { 0.0 } else { self.twist.min(self.half[k]) }, self.bends[k]);
            // A sharp bend across a narrow piece spoils the cones of all of it.
            let boost = if flat || half + bend >= longest { 1.0 } else { longest / (half + bend + 1e-6 * longest) };
            let length = half * if flat && longest > most { most } else { longest };
            if half + bend <= 0.1 * least { 0.0 } else { bend * boost + (half * self.twist + length * share) / longest }
        };
        let gains = [gain(0), gain(1)];
        let k = usize::from(
            !self.is_curve && (gains[1] > gains[0] || (gains[0] == 0.0 && self.chords[1] > self.chords[0])),
        );
        (k, gains[k])
    }

    /// Half the longer side of the box.
    #[inline]
    pub fn longest(&self) -> f64 {
        if self.half.x > self.half.y { self.half.x } else { self.half.y }
    }

    /// A bound on the diameter.
    #[inline]
    pub fn size(&self) -> f64 {
        2.0 * self.half.element_sum()
    }

    /// Whether the surface is one-to-one, as a height over its mean plane.
    #[inline]
    pub fn is_regular(&self) -> bool {
        self.slopes[0] < WIDE
    }

    /// The coordinates of a vector in this frame.
    #[inline]
    pub fn local(&self, vector: DVec3) -> DVec3 {
        (self.columns[0] * vector.x + self.columns[1] * vector.y + self.columns[2] * vector.z).truncate()
    }

    /// Half the box, grown by a distance.
    #[inline]
    pub fn grown(&self, margin: f64) -> DVec3 {
        self.half + DVec3::new(self.skew, self.skew, 1.0) * margin
    }

    /// Whether the box stays more than `margin` from `bounds` along one of its axes.
    #[inline]
    pub fn avoids(&self, bounds: &Bounds, margin: f64) -> bool {
        let half = (bounds.max - bounds.min) * 0.5;
        let [x, y, z] = self.columns;
        let reach = (x.abs() * half.x + y.abs() * half.y + z.abs() * half.z).truncate();
        (self.local(bounds.centre() - self.centre).abs() - reach).cmpgt(self.grown(margin)).any()
    }

    /// Whether the derivative cones of both pieces together are independent, in the plane of this one.
    pub fn is_one_to_one_with(&self, other: &Self, dimension: usize) -> bool {
        let axes = other.axes.map(|axis| self.local(axis));
        let side = |k: usize| {
            let stray = axes[1 - k].abs() * other.cones[k][0] + axes[2].abs() * other.cones[k][1];
            let forward = axes[k][k] - stray[k];
            if forward > 0.0 { ((axes[k][1 - k].abs() + stray[1 - k]) / forward).max(self.cones[k][0]) } else { WIDE }
        };
        let sides = [side(0), if dimension == 2 { side(1) } else { 0.0 }];
        sides[0] + sides[1] < WIDE && sides[0] * sides[1] < 0.95
    }

    /// The half angle, as a tangent, of a cone around axis `k` that holds the derivatives along parameter `k`.
    #[inline]
    pub fn spread(&self, k: usize) -> f64 {
        let room = 1.0 - self.cones[k][0] * self.axes[0].dot(self.axes[1]).abs();
        if room > 0.0 { (self.cones[k][0] / self.skew + self.cones[k][1]) / room } else { WIDE }
    }
}

#[inline(always)]
fn positive(x: f64) -> f64 {
    if x > 1e-200 { x } else { 1e-200 }
}

/// The axes, duals and length of the duals for the unit or zero vectors `u` and `v`; orthonormal if they span no plane.
#[inline(always)]
fn frame(u: DVec3, v: DVec3) -> ([DVec3; 3], [DVec3; 2], f64) {
    let normal = u.cross(v);
    let sine = normal.length();
    if sine > 1e-4 {
        let skew = sine.recip();
        let normal = normal * skew;
        return ([u, v, normal], [v.cross(normal) * skew, normal.cross(u) * skew], skew);
    }
    let u = if u.length_squared() > 0.5 { u } else { DVec3::X };
    let (v, normal) = u.any_orthonormal_pair();
    ([u, v, normal], [u, v], 1.0)
}

/// For each parameter, the most by which the weights can shift a blend of one row against that of the next: the total
/// variation between the two blends.
#[inline(always)]
pub fn stray(net: &[DVec4], [rows, columns]: Size) -> [f64; 2] {
    let worst = |lines: usize, count: usize, step: usize, across: usize| {
        let mut worst = 1.0;
        for line in 1..lines {
            let (mut low, mut high) = (f64::INFINITY, 0.0);
            for k in (0..count).map(|j| line * step + j * across) {
                let ratio = net[k].w / net[k - step].w;
                (low, high) = (if ratio < low { ratio } else { low }, if ratio > high { ratio } else { high });
            }
            worst = if high > worst * low { high / low } else { worst };
        }
        (0.25 * (worst - 1.0)).min(1.0)
    };
    [worst(rows, columns, columns, 1), worst(columns, rows, 1, columns)]
}
