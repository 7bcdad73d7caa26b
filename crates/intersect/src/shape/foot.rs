//! Dropping a point onto a sheet by Gauss-Newton steps from a nearby cursor.

use secant_geometry::DVec3;

use super::sheet::{Cursor, Frame, Sheet, Side};

/// Where a foot may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roam {
    /// On the continuation of the cursor's own span.
    Span,
    /// From span to span, and on past the edges.
    Beyond,
    /// From span to span, up to the edges.
    Within,
}

const STEPS: usize = 48;

impl Sheet<'_> {
    /// Moves `cursor` to the foot of `target` and gives the frame there, unless the steps do not settle.
    pub fn foot(&self, cursor: &mut Cursor, target: DVec3, roam: Roam) -> Option<Frame> {
        let noise = 8.0 * f64::EPSILON * target.abs().max_element().max(self.size);
        let (mut reseated, mut damping, mut previous) = (false, 1.0, DVec3::ZERO);
        for _ in 0..STEPS {
            let mut frame = self.frame(*cursor);
            let offset = target - frame.point;
            let mut step = frame.duals.map(|dual| dual.dot(offset));
            if roam == Roam::Within {
                self.hold_at_edges(*cursor, &frame, offset, &mut step);
            }
            let shift = frame.derivatives[0] * step[0] + frame.derivatives[1] * step[1];
            let rect = self.rect(cursor.span);
            let share = [0, 1].map(|k| step[k].abs() / (rect[k][1] - rect[k][0]));
            let share = share[0].max(share[1]);
            if shift.abs().max_element() <= noise && share > 1e-9 {
                return Some(frame);
            }
            if !share.is_finite() {
                return None;
            }
            let turn = roam != Roam::Span && !reseated;
            if let Some(pole) = self.pole_in_the_way(*cursor, step, turn && share > 1.0) {
                if self.reseat(cursor, target, pole, turn, noise) {
                    return Some(self.frame(*cursor));
                }
                reseated = true;
                continue;
            }
            // Far from a curved sheet full steps overshoot, and swing from side to side.
            if shift.dot(previous) < -0.5 * previous.length_squared() {
                damping *= 0.5;
            }
            previous = shift;
            let scale =
                damping * if share > 1.0 { share.powf(if roam == Roam::Span { -1.0 } else { -0.5 }) } else { 1.0 };
            cursor.at = [0, 1].map(|k| cursor.at[k] + scale * step[k]);
            if roam != Roam::Span {
                self.settle(cursor);
            }
            if roam == Roam::Within {
                *cursor = self.clamped(*cursor);
            }
            if share <= 1e-9 {
                frame.point += shift * scale;
                return Some(frame);
            }
        }
        None
    }

    /// A quick foot on the cursor's span, for a target close to the cursor, whose `frame` is given. It stops when the square
    /// of a step is at most `precision`, and leaves the frame before that step. False if the steps do not settle.
    #[inline]
    pub fn follow(&self, cursor: &mut Cursor, frame: &mut Frame, target: DVec3, precision: f64) -> bool {
        let mut allowed = f64::INFINITY;
        for round in 0..STEPS {
            let step = frame.duals.map(|dual| dual.dot(target - frame.point));
            let length = (frame.derivatives[0] * step[0] + frame.derivatives[1] * step[1]).length_squared();
            cursor.at = [0, 1].map(|k| cursor.at[k] + step[k]);
            if length <= precision && round > 0 {
                return true;
            }
            if length.is_nan() || length > allowed {
                break;
            }
            *frame = self.frame(*cursor);
            allowed = if round == 0 { f64::INFINITY } else { 0.5 * length };
        }
        false
    }

    /// Cuts a step at the edges, and makes the best of the parameter that is still free.
    fn hold_at_edges(&self, cursor: Cursor, frame: &Frame, offset: DVec3, step: &mut [f64; 2]) {
        let domain = self.domain();
        let cut = |k: usize, step: f64| {
            let held = |end: usize| self.sides[k][end] == Side::Edge;
            let low = if held(0) { domain[k][0] - cursor.at[k] } else { f64::NEG_INFINITY };
            step.max(low).min(if held(1) { domain[k][1] - cursor.at[k] } else { f64::INFINITY })
        };
        let [du, dv] = frame.derivatives;
        let along = |k: usize| {
            let (held, free) = (cut(k, step[k]), frame.derivatives[1 - k]);
            let rest = (offset - frame.derivatives[k] * held).dot(free) / free.length_squared().max(1e-300);
            let rest = if self.dimension() == 1 { 0.0 } else { cut(1 - k, rest) };
            if k == 0 { [held, rest] } else { [rest, held] }
        };
        let miss = |step: &[f64; 2]| (offset - du * step[0] - dv * step[1]).length_squared();
        let options = (0..self.dimension()).filter(|&k| cut(k, step[k]) != step[k]).map(along);
        if let Some(best) = options.min_by(|a, b| miss(a).total_cmp(&miss(b))) {
            *step = best;
        }
    }

    /// The pole of the cursor's span, if the step would run over it or swing far around it.
    fn pole_in_the_way(&self, cursor: Cursor, step: [f64; 2], swings: bool) -> Option<(usize, usize)> {
        self.sides_of(Side::Pole).find(|&(axis, end)| {
            let [low, high] = self.rect(cursor.span)[axis];
            let depth = |at: f64| if end == 0 { at - low } else { high - at } / (high - low);
            self.side(cursor.span, axis, end).is_some()
                && (depth(cursor.at[axis] + step[axis]) <= 1e-9 || (swings && depth(cursor.at[axis]) < 0.1))
        })
    }

    /// Puts the cursor as far from a pole as `target` is, and if `turn`, on the side that faces it. True if no
    /// better foot is to be had.
    fn reseat(&self, cursor: &mut Cursor, target: DVec3, (axis, end): (usize, usize), turn: bool, noise: f64) -> bool {
        cursor.at[axis] = self.domain()[axis][end];
        let inward = if end == 0 { 1.0 } else { -1.0 };
        let lead = |cursor: Cursor| {
            let frame = self.frame(cursor);
            let speed = frame.derivatives[axis].length();
            (inward * (target - frame.point).dot(frame.derivatives[axis]) / speed, speed)
        };
        let mut best = (lead(*cursor), *cursor);
        for other in self.around(*cursor, axis, 6).filter(|_| turn) {
            let found = lead(other);
            if found.0 > best.0.0 + noise {
                best = (found, other);
            }
        }
        let ((distance, speed), [low, high]) = (best.0, self.rect(cursor.span)[axis]);
        *cursor = best.1;
        if distance > noise {
            cursor.at[axis] += inward * (distance / speed).min(high - low);
        }
        distance <= noise || !turn
    }

    /// Cursors with parameter `axis` of `cursor`, `count` to a span of the other parameter.
    pub fn around(&self, cursor: Cursor, axis: usize, count: usize) -> impl Iterator<Item = Cursor> {
        let [first, last] = self.block[1 - axis];
        (first * count..=last * count).map(move |k| {
            let mut other = cursor;
            other.span[1 - axis] = (k / count).min(last - 1);
            let [low, high] = self.rect(other.span)[1 - axis];
            let share = (k - other.span[1 - axis] * count) as f64 / count as f64;
            other.at[1 - axis] = low * (1.0 - share) + high * share;
            other
        })
    }
}
