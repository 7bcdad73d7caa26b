//! Local descent on distances, held within the unit square. It sharpens what a global method has found.

use secant_geometry::{DMat3, DVec2, DVec3};

use crate::patch::Patch;

/// Enough steps for the linear convergence at a tangency to reach rounding.
const MAX_STEPS: usize = 100;

/// A step this short in a span's parameters changes a point by rounding alone.
const SETTLED: f64 = 1e-15;

/// Keeps the normal equations solvable where a derivative vanishes or two are parallel.
const DAMPING: f64 = 1e-14;

/// Under this much damping a step is too short to matter, so the descent has ended.
const MAX_DAMPING: f64 = 1e6;

/// Whether a parameter at `t` may move against the gradient `slope`.
fn is_free(t: f64, slope: f64) -> bool {
    (t > 0.0 || slope < 0.0) && (t < 1.0 || slope > 0.0)
}

/// The local minimum of the distance from `target` to `patch` that descent from `at` reaches, and that distance.
pub(crate) fn foot(patch: &Patch, target: DVec3, at: [f64; 2]) -> ([f64; 2], f64) {
    let mut at = DVec2::from(at).clamp(DVec2::ZERO, DVec2::ONE);
    let mut jet = patch.jet(at.into());
    'descent: for _ in 0..MAX_STEPS {
        let gap = jet.point - target;
        let free = [0, 1].map(|k| jet.first[k] != DVec3::ZERO && is_free(at[k], jet.first[k].dot(gap)));
        let [du, dv] = [0, 1].map(|k| jet.first[k] * f64::from(free[k]));
        let diagonal = |k: usize, value: f64| if free[k] { value * (1.0 + DAMPING) } else { 1.0 };
        let hessian = |[uu, uv, vv]: [f64; 3]| {
            let mixed = (du.dot(dv) + uv) * f64::from(free[0] && free[1]);
            (diagonal(0, du.dot(du) + uu), mixed, diagonal(1, dv.dot(dv) + vv))
        };
        // Newton's step where the distance is convex, and otherwise that of Gauss and Newton.
        let full = hessian(jet.second.map(|second| second.dot(gap)));
        let (a, b, c) = if full.0 > 0.0 && full.0 * full.2 > full.1 * full.1 { full } else { hessian([0.0; 3]) };
        let mut step =
            DVec2::new(b * dv.dot(gap) - c * du.dot(gap), b * du.dot(gap) - a * dv.dot(gap)) / (a * c - b * b);
        step /= step.abs().max_element().max(1.0);
        let mut slack = 1.0 + 4.0 * f64::EPSILON;
        loop {
            let next = (at + step).clamp(DVec2::ZERO, DVec2::ONE);
            if !step.is_finite() || (next - at).abs().max_element() <= SETTLED {
                break 'descent;
            }
            // Far from the patch, the last good step changes the distance by less than its rounding.
            let trial = patch.jet(next.into());
            if trial.point.distance(target) < gap.length() * slack {
                (at, jet) = (next, trial);
                break;
            }
            (step, slack) = (step * 0.25, 1.0);
        }
    }
    (at.into(), jet.point.distance(target))
}

/// The same for the distance between a curve and a patch, from `t` on the one and `at` on the other.
pub(crate) fn approach(curve: &Patch, patch: &Patch, t: f64, at: [f64; 2]) -> (f64, [f64; 2], f64) {
    let state = |x: DVec3| {
        let (on_curve, on_patch) = (curve.jet([x.x, 0.0]), patch.jet([x.y, x.z]));
        (on_curve.point - on_patch.point, [on_curve.first[0], -on_patch.first[0], -on_patch.first[1]])
    };
    let mut x = DVec3::new(t, at[0], at[1]).clamp(DVec3::ZERO, DVec3::ONE);
    let (mut gap, mut columns) = state(x);
    let mut damping = DAMPING;
    for _ in 0..2 * MAX_STEPS {
        let free = [0, 1, 2].map(|k| columns[k] * f64::from(is_free(x[k], columns[k].dot(gap))));
        let jacobian = DMat3::from_cols(free[0], free[1], free[2]);
        let added = free.map(|column| if column == DVec3::ZERO { 1.0 } else { damping * column.length_squared() });
        let normal = jacobian.transpose() * jacobian + DMat3::from_diagonal(added.into());
        let step = normal.inverse() * (jacobian.transpose() * gap);
        if step.is_finite() && step.abs().max_element() <= SETTLED {
            break;
        }
        let next = (x - step).clamp(DVec3::ZERO, DVec3::ONE);
        match step.is_finite().then(|| state(next)).filter(|trial| trial.0.length() < gap.length()) {
            Some(trial) => (x, (gap, columns), damping) = (next, trial, (0.1 * damping).max(DAMPING)),
            None if damping > MAX_DAMPING => break,
            None => damping *= 30.0,
        }
    }
    (x.x, [x.y, x.z], gap.length())
}
