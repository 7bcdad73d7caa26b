//! Newton's method for a point of two surfaces that cross.
//!
//! Each step meets the two tangent planes with a third plane that says which point of the curve is wanted.

use secant_geometry::DVec3;

use crate::pair::{Cursors, Pair, Probe};
use crate::shape::foot::Roam;

/// Which point of a curve is wanted.
#[derive(Clone, Copy, Debug)]
pub enum Station {
    /// The one in a plane.
    Plane { point: DVec3, normal: DVec3 },
    /// The one where a parameter of a side has a value.
    Parameter { side: usize, axis: usize, value: f64 },
}

impl Pair<'_> {
    /// The point of the crossing curve at a station, starting from `at`. Gives up if the steps do not shrink.
    pub fn cross(&self, mut at: Cursors, station: Station, roam: Roam) -> Option<Probe> {
        let mut allowed = f64::INFINITY;
        for round in 0..12 {
            let mut probe = self.frames(at);
            let [a, b] = &probe.frames;
            let (third, offset) = match station {
                Station::Plane { point, normal } => (normal, normal.dot(point - a.point)),
                Station::Parameter { side, axis, value } => {
                    let frame = &probe.frames[side];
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
            for side in 0..2 {
                let rect = self.sheets[side].rect(at[side].span);
                for k in 0..2 {
                    let step = probe.frames[side].duals[k].dot(shifts[side]);
                    at[side].at[k] += step;
                    share = share.max(step.abs() / (rect[k][1] - rect[k][0]));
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
                let point = a.point + shift;
                (probe.frames[0].point, probe.frames[1].point, probe.at) = (point, point, at);
                return Some(probe);
            }
            allowed = if round == 0 { 4.0 * length } else { 0.8 * length };
        }
        None
    }

    /// The point of the crossing curve that is nearest to the point of side `host` at `at`.
    pub fn cross_near(&self, at: Cursors, host: usize, roam: Roam) -> Option<Probe> {
        let [a, b] = self.frames(at).frames;
        let normal = a.normal.cross(b.normal).try_normalize()?;
        self.cross(at, Station::Plane { point: [a, b][host].point, normal }, roam)
    }
}
