//! Whether two operands pass through each other along a curve, or only touch there.
//!
//! Across the curve each is a wedge. They cross if the sides of the two wedges alternate round it.

use secant_brep::Part;
use secant_geometry::basis::{PARALLEL, box_distance};
use secant_geometry::{DVec3, Frame};

/// Whether each of two wedges about `tangent` is seen to stay on one side of the other.
pub(crate) fn only_touch(wedges: [Vec<DVec3>; 2], tangent: DVec3) -> bool {
    let (Ok(across), [_, _], [_, _]) = (Frame::new(DVec3::ZERO, tangent, None), &wedges[0][..], &wedges[1][..]) else {
        return false;
    };
    // Where sides are tangent, their directions do not tell; and a tangent curve may end.
    let are_tangent = |a: &DVec3| wedges[1].iter().any(|b| a.angle_between(*b) < PARALLEL);
    if wedges[0].iter().any(are_tangent) {
        return true;
    }
    let [own, others] = wedges.map(|sides| [0, 1].map(|k| across.local(sides[k]).truncate().to_angle()));
    let [first, second] = others.map(|angle| (angle < own[0]) == (angle < own[1]));
    first == second
}

/// Whether two parts pass through each other along a curve, far enough to come more than `reach` apart on both sides.
///
/// A face that leaves the curve at a shallow angle may change sides again before it is that far. So the wedges are taken
/// ever larger, until their sides are clear of each other.
pub(crate) fn clearly_cross(parts: [&Part; 2], point: DVec3, tangent: DVec3, tolerance: f64, reach: f64) -> bool {
    for k in 0..MAX_DOUBLINGS {
        let step = 2.0_f64.powi(k);
        let wedges = parts.map(|part| sides(part, point, tangent, [tolerance, reach], step));
        if wedges.iter().any(|sides| sides.len() != 2) {
            return k == 0;
        }
        let apart = |a: &DVec3, b: &DVec3| a.angle_between(*b).min(1.0) * a.length().min(b.length());
        let is_clear = wedges[0].iter().all(|a| wedges[1].iter().all(|b| apart(a, b) > 2.0 * reach));
        if only_touch(wedges, tangent) {
            return false;
        } else if is_clear {
            return true;
        }
    }
    false
}

const MAX_DOUBLINGS: i32 = 14;

/// The directions across `tangent` in which faces leave a point.
pub(crate) fn wedge(part: &Part, point: DVec3, tangent: DVec3, tolerance: f64) -> Vec<DVec3> {
    sides(part, point, tangent, [tolerance; 2], 1.0)
}

fn sides(part: &Part, point: DVec3, tangent: DVec3, [tolerance, _]: [f64; 2], scale: f64) -> Vec<DVec3> {
    let near = part.tree().find(|bounds| box_distance(bounds, point) <= 2.0 * tolerance);
    let mut sides = Vec::new();
    for face in near.into_iter().filter_map(|index| part.get(index)) {
        let (surface, reach) = (face.surface(), face.slack(tolerance));
        let (at, distance) = surface.invert(point, None);
        // The step must clear the doubt about where the face's edge is.
        let step = surface.step_left(at, tangent, 2.0 * scale * reach);
        for there in [at + step, at - step].into_iter().filter(|&there| distance <= reach && face.contains(there)) {
            sides.push(surface.point(there) - surface.point(at));
        }
    }
    sides
}
