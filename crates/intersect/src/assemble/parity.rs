//! The check that no stretch of a crossing curve is missing or doubled where the edges between sheets follow it.
//!
//! Round a point at which both operands go on smoothly, the gap changes sign an even number of times. So an even number
//! of crossing curves end there.

use std::f64::consts::TAU;

use secant_geometry::graph::{Contact, Reason, Unresolved};
use secant_geometry::{DVec3, Tree};

use super::stitch::incidence;
use super::{Fragment, Joint};
use crate::pair::Pair;
use crate::shape::foot::Roam;

/// An operand goes on all round a joint if it is under this many points of a ring.
const RING: u32 = 12;

/// The radius of that ring, in usual widths of a band. A curve may run off a free edge that is any nearer.
const CLEAR: f64 = 2.0;

/// The joints with an odd number of curves. `found` has the joints from before any were merged.
pub fn odd_joints(all: &Fragment, pairs: &[Pair], found: &[Joint]) -> Vec<Unresolved> {
    let is_odd = |ends: &[[usize; 2]]| {
        ends.len() % 2 == 1 && ends.iter().all(|end| all.arcs[end[0]].contact == Contact::Crossing)
    };
    let ends = incidence(all);
    let odd = Vec::from_iter(all.joints.iter().zip(&ends).filter(|(_, ends)| is_odd(ends)).map(|(joint, _)| joint));
    if odd.is_empty() {
        return Vec::new();
    }
    let places = Tree::of(found.iter().map(|joint| joint.ball(0.0)));
    let is_inner = |joint: &&Joint| {
        let pair = &pairs[joint.source];
        let radius = CLEAR * pair.usual_width();
        let near = Vec::from_iter(places.near(&joint.ball(0.0), 2.0 * radius).into_iter().map(|k| &found[k]));
        pair.are_surfaces()
            && near.iter().any(|other| other.source != joint.source)
            && (0..2).all(|side| surrounds(pairs, side, joint, &near, radius))
    };
    odd.into_iter().filter(is_inner).map(|joint| joint.unresolved(pairs, Reason::Singular)).collect()
}

/// Whether the sheets of one operand that have the joints `near` make one smooth surface to a `radius` round a joint.
fn surrounds(pairs: &[Pair], side: usize, joint: &Joint, near: &[&Joint], radius: f64) -> bool {
    let (pair, normal) = (&pairs[joint.source], joint.probe(pairs).frames[side].normal);
    // The frame at the foot of a point on the sheet of another joint, and whether that is within its edges.
    let foot = |other: &Joint, point: DVec3| {
        let sheet = Some(&pairs[other.source].sheets[side]).filter(|sheet| sheet.dimension() == 2)?;
        let mut at = sheet.locate_own(other.on[side].at);
        let frame = sheet.foot(&mut at, point, Roam::Beyond)?;
        Some((frame, sheet.point(sheet.clamped(at)).distance(frame.point) <= pair.flank()))
    };
    let is_smooth = |other: &&Joint| {
        foot(other, joint.point).is_some_and(|(frame, _)| {
            frame.point.distance(joint.point) <= pair.flank() && frame.normal.cross(normal).length() <= pair.grazing()
        })
    };
    let is_covered = |k: u32| {
        let ((x, y), (sine, cosine)) =
            (normal.any_orthonormal_pair(), (TAU * f64::from(k) / f64::from(RING)).sin_cos());
        let point = joint.point + radius * (x * cosine + y * sine);
        near.iter().any(|other| foot(other, point).is_some_and(|(_, is_within)| is_within))
    };
    normal != DVec3::ZERO && near.iter().all(is_smooth) && (0..RING).all(is_covered)
}
