//! What is set against what, and what the parts themselves can say about a loose end.

use secant_geometry::graph::Branch;
use secant_geometry::{DVec3, Frame};

use super::sketch::{On, Piece, Support};
use crate::model::{Part, Trimmed};
use crate::shape::{NEAR_MIDDLE, PARALLEL, Path, box_distance, lerp};

/// The operands of a sketch.
#[derive(Clone, Copy)]
pub(super) enum Operands<'a> {
    Section(&'a Part, &'a Frame),
    Clash([&'a Part; 2]),
    /// One part against itself.
    Alone,
}

impl Operands<'_> {
    /// Whether they are two, and have no free edge, so that a curve in which they cross cannot just end.
    pub fn are_closed(self) -> bool {
        match self {
            Self::Section(part, _) => part.is_closed(),
            Self::Clash(parts) => parts.iter().all(|part| part.is_closed()),
            Self::Alone => false,
        }
    }

    /// Whether each is seen to stay on one side of the other along a curve.
    ///
    /// Across the curve each solid is a wedge. They cross if the sides of the two wedges alternate around it.
    pub fn only_touch(self, curve: &Branch, tolerance: f64) -> bool {
        let (point, tangent) = curve.spline.point_and_derivative(lerp(curve.spline.domain(), NEAR_MIDDLE));
        let of = |part: &Part| wedge(part, point, tangent, tolerance);
        let wedges = match self {
            Self::Section(part, plane) => [of(part), [1.0, -1.0].map(|way| plane.z.cross(tangent) * way).to_vec()],
            Self::Clash(parts) => parts.map(of),
            Self::Alone => return true,
        };
        let (Ok(across), [_, _], [_, _]) = (Frame::new(DVec3::ZERO, tangent, None), &wedges[0][..], &wedges[1][..])
        else {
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

    /// The straight piece between two points, if a face of each part holds it within the tolerance and their `gap`.
    pub fn bridge(self, ends: [DVec3; 2], tolerance: f64, gap: f64) -> Option<Piece> {
        let (Self::Clash(parts), line) = (self, Path::Line(ends)) else { return None };
        let holds = |face: &Trimmed| {
            [0.5, 0.2, 0.8].map(|share| line.at_share(share)).into_iter().all(|point| {
                let ((at, distance), slack) = (face.surface().invert(point, None), face.slack(tolerance + gap));
                distance <= slack && (face.contains(at) || face.borders(point, 2.0 * slack))
            })
        };
        let [a, b] = parts.map(|part| {
            let near = part.tree().find(|bounds| bounds.meets(&line.bounds(), tolerance + gap));
            near.into_iter().filter_map(|index| part.get(index)).find(holds)
        });
        let faces = [a?, b?];
        let supports = faces.map(|face| Support::Surface(face.surface()));
        let on = On { faces: faces.map(|face| face.index), supports, tolerance, gap: 0.0 };
        Piece::new(&line, line.range(), Default::default(), on).ok()
    }
}

/// The directions across `tangent` in which faces leave a point.
fn wedge(part: &Part, point: DVec3, tangent: DVec3, tolerance: f64) -> Vec<DVec3> {
    let near = part.tree().find(|bounds| box_distance(bounds, point) <= 2.0 * tolerance);
    let mut sides = Vec::new();
    for face in near.into_iter().filter_map(|index| part.get(index)) {
        let (surface, reach) = (face.surface(), face.slack(tolerance));
        let (at, distance) = surface.invert(point, None);
        // The step must clear the doubt about where the face's edge is.
        let step = surface.step_left(at, tangent, 2.0 * reach);
        for there in [at + step, at - step].into_iter().filter(|&there| distance <= reach && face.contains(there)) {
            sides.push(surface.point(there) - surface.point(at));
        }
    }
    sides
}
