//! Whether two operands pass through each other along a curve, or only touch there.
//!
//! Across the curve each is a wedge. They cross if the sides of the two wedges alternate round it.

use secant_brep::{Part, Trimmed};
use secant_geometry::basis::{PARALLEL, box_distance};
use secant_geometry::{DVec3, Frame};

/// Sides that are not clear of each other after this many doublings of their length are tangent.
const MAX_DOUBLINGS: i32 = 12;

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

/// Whether two parts pass through each other along a curve that is on some `faces` of each, far enough to come more than
/// `reach` apart on both sides.
///
/// A face that leaves the curve at a shallow angle may change sides again before it is that far. So the wedges are taken
/// ever larger, until their sides are clear of each other or a face has ended.
pub(crate) fn clearly_cross(faces: [Vec<Trimmed>; 2], point: DVec3, tangent: DVec3, reach: f64) -> bool {
    for doublings in 0..MAX_DOUBLINGS {
        let scale = 2.0_f64.powi(doublings);
        let wedges = faces
            .each_ref()
            .map(|faces| Vec::from_iter(faces.iter().flat_map(|&face| sides(face, point, tangent, reach, scale))));
        let apart = |a: &DVec3, b: &DVec3| a.angle_between(*b).min(1.0) * a.length().min(b.length());
        let is_clear = wedges[0].iter().all(|a| wedges[1].iter().all(|b| apart(a, b) > 2.0 * reach));
        if wedges.iter().any(|sides| sides.len() != 2) || only_touch(wedges, tangent) {
            return false;
        } else if is_clear {
            return true;
        }
    }
    false
}

/// The directions across `tangent` in which faces leave a point.
pub(crate) fn wedge(part: &Part, point: DVec3, tangent: DVec3, tolerance: f64) -> Vec<DVec3> {
    let near = part.tree().find(|bounds| box_distance(bounds, point) <= 2.0 * tolerance);
    let faces = near.into_iter().filter_map(|index| part.get(index));
    faces.flat_map(|face| sides(face, point, tangent, tolerance, 1.0)).collect()
}

/// The steps across `tangent` from a point that stay in a face, at `scale` times the least useful length.
fn sides(face: Trimmed, point: DVec3, tangent: DVec3, tolerance: f64, scale: f64) -> impl Iterator<Item = DVec3> {
    let (surface, reach) = (face.surface(), face.slack(tolerance));
    let (at, distance) = surface.invert(point, None);
    // The step must clear the doubt about where the face's edge is.
    let step = surface.step_left(at, tangent, 2.0 * scale * reach);
    let inner = [at + step, at - step].into_iter().filter(move |&there| distance <= reach && face.contains(there));
    inner.map(move |there| surface.point(there) - surface.point(at))
}
