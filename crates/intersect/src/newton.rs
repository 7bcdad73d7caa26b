//! Newton's method for a point of two surfaces that cross.
//!
//! Each step meets the two tangent planes with a third plane that says which point of the curve is wanted.

use secant_geometry::DVec3;

use crate::pair::{Cursors, Pair, Probe};
use crate::shape::foot::Roam;
use crate::shape::sheet::Frame;

/// Which point of a curve is wanted.
#[derive(Clone, Copy, Debug)]
pub enum Station {
    /// The one in a plane.
    Plane { point: DVec3, normal: DVec3 },
    /// The one where a parameter of a side has a value.
    Parameter { side: usize, axis: usize, value: f64 },
}

/// The steps along two lines to their nearest points, if the second starts at `apart` from the first.
pub fn nearest_on_lines(first: DVec3, second: DVec3, apart: DVec3) -> [f64; 2] {
    let normal = first.cross(second);
    [second, first].map(|line| apart.cross(line).dot(normal) / normal.length_squared())
}

impl Pair<'_> {
    /// The point of the crossing curve at a station, starting from `at`. Gives up if the steps do not shrink.
    pub fn cross(&self, at: Cursors, station: Station, roam: Roam) -> Option<Probe> {
        self.solve(at, station, roam, |at, point, [a, b]| Probe {
            at,
            frames: [Frame { point, ..*a }, Frame { point, ..*b }],
            host: 0,
        })
    }

    /// The same, as what `finish` makes of its cursors, its point and the last frames.
    #[inline(always)]
    pub fn solve<T>(
        &self,
        mut at: Cursors,
        station: Station,
        roam: Roam,
        finish: impl Fn(Cursors, DVec3, [&Frame; 2]) -> T,
    ) -> Option<T> {
        let mut allowed = f64::INFINITY;
        let scales = [0, 1].map(|side| self.sheets[side].patch(at[side].span).placement.scale);
        for round in 0..12 {
            let (a, b) = (&self.sheets[0].frame(at[0]), &self.sheets[1].frame(at[1]));
            let frames = [a, b];
            let (third, offset) = match station {
                Station::Plane { point, normal } => (normal, normal.dot(point - a.point)),
                Station::Parameter { side, axis, value } => {
                    let frame = frames[side];
                    (frame.duals[axis], value - at[side].at[axis] + frame.duals[axis].dot(frame.point - a.point))
                }
            };
            let (tangent, apart) = (a.normal.cross(b.normal), b.point - a.point);
            let shift = (third.cross(a.normal) * b.normal.dot(apart) + tangent * offset) / tangent.dot(third);
            let shifts = [shift, shift - apart];
            let length = shifts[0].length_squared().max(shifts[1].length_squared());
            if length.is_nan() || length >= allowed {
                return None;
            }
            let mut share: f64 = 0.0;
            for (side, frame) in frames.iter().enumerate() {
                for (k, scale) in scales[side].iter().enumerate() {
                    let step = frame.duals[k].dot(shifts[side]);
                    at[side].at[k] += step;
                    share += step.abs() * scale;
                }
                if roam != Roam::Span {
                    self.sheets[side].settle(&mut at[side]);
                }
            }
            // The tangent is taken before the last step, so that step must be short. Rounding sets a floor.
            let rounding = length * tangent.length_squared() <= 4.0 * self.noise * self.noise;
            let short = length <= (0.5 * self.tolerance).powi(2) && share <= 1e-6 && round > 0;
            if short || rounding || (length <= (1e-4 * self.tolerance).powi(2) && share <= 1e-6) {
                if let Station::Parameter { side, axis, value } = station {
                    at[side].at[axis] = value;
                }
                return Some(finish(at, a.point + shift, frames));
            }
            allowed = if round == 0 { 4.0 * length } else { 0.8 * length };
        }
        None
    }

    /// The point of the crossing curve on the edge along which the host's parameter `along` runs, from a place on it.
    pub fn cross_edge(&self, at: Cursors, [host, along]: [usize; 2]) -> Option<Probe> {
        self.cross(at, Station::Parameter { side: host, axis: 1 - along, value: at[host].at[1 - along] }, Roam::Span)
    }

    /// The point of the crossing curve that is nearest to the point of side `host` at `at`.
    pub fn cross_near(&self, at: Cursors, host: usize, roam: Roam) -> Option<Probe> {
        let [a, b] = self.frames(at).frames;
        let normal = a.normal.cross(b.normal).try_normalize()?;
        self.cross(at, Station::Plane { point: [a, b][host].point, normal }, roam)
    }
}
