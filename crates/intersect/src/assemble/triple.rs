//! Triple points of a self-intersection: where double curves cross in space.

use secant_geometry::DVec3;
use secant_geometry::graph::Kind;

use super::stitch::cut_arcs;
use super::{Fragment, Joint, places};
use crate::pair::Pair;
use crate::trace::Piece;
use crate::tree::Tree;

/// The parameters at which two pieces cross, by Gauss-Newton steps from the middles of their halves.
fn crossing(a: &Piece, b: &Piece, tolerance: f64) -> Option<[f64; 2]> {
    [[0.25, 0.25], [0.25, 0.75], [0.75, 0.25], [0.75, 0.75]].into_iter().find_map(|[mut s, mut t]| {
        for _ in 0..12 {
            let (first, second, apart) = (a.tangent(s) * a.step, b.tangent(t) * b.step, b.point(t) - a.point(s));
            let normal = first.cross(second);
            if normal.length() < 1e-4 * a.step * b.step {
                return None;
            }
            let step = |line| apart.cross(line).dot(normal) / normal.length_squared();
            (s, t) = ((s + step(second)).clamp(0.0, 1.0), (t + step(first)).clamp(0.0, 1.0));
        }
        (a.point(s).distance(b.point(t)) <= tolerance).then_some([s, t])
    })
}

pub fn split_at_triple_points(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let pieces: Vec<_> =
        all.arcs.iter().enumerate().flat_map(|(k, arc)| (0..arc.pieces.len()).map(move |p| (k, p))).collect();
    let piece = |&(k, p): &(usize, usize)| &all.arcs[k].pieces[p];
    let tree = Tree::new(pieces.iter().map(|at| piece(at).bounds()));
    let (mut cuts, mut joints) = (Vec::<(usize, usize, f64, usize)>::new(), Vec::<Joint>::new());
    for (i, first) in pieces.iter().enumerate() {
        for second in tree.near(&piece(first).bounds(), tolerance).into_iter().filter(|&j| j > i).map(|j| &pieces[j]) {
            let ends = |at| [0.0, 1.0].map(|t| piece(at).point(t));
            let follows = first.0 == second.0
                && ends(first).iter().any(|end| ends(second).iter().any(|other| other.distance(*end) <= tolerance));
            let Some([s, t]) = crossing(piece(first), piece(second), tolerance).filter(|_| !follows) else { continue };
            let point = piece(first).point(s).midpoint(piece(second).point(t));
            let (source, is_here) =
                (all.arcs[first.0].source, |joint: &Joint| joint.point.distance(point) <= 16.0 * tolerance);
            let known = all.joints.iter().chain(&joints).position(is_here);
            let joint = known.unwrap_or(all.joints.len() + joints.len());
            if known.is_none() {
                let on = places(&pairs[source], piece(first).cursors(&pairs[source], s));
                joints.push(Joint { point, kind: Kind::Junction, on, radius: tolerance, source });
            }
            for (&(k, p), t) in [(first, s), (second, t)] {
                let is_known = cuts.iter().any(|cut| cut.0 == k && cut.3 == joint && cut.1.abs_diff(p) <= 1);
                if !is_known && !all.arcs[k].ends.is_some_and(|ends| ends.contains(&joint)) {
                    cuts.push((k, p, t, joint));
                }
            }
        }
    }
    // The curves miss each other by their own errors, so each vertex goes to the middle of them.
    for (joint, number) in joints.iter_mut().zip(all.joints.len()..) {
        let through: Vec<_> =
            cuts.iter().filter(|cut| cut.3 == number).map(|cut| (cut.0, &all.arcs[cut.0].pieces[cut.1])).collect();
        for _ in 0..8 {
            let nearest = through.iter().map(|(_, piece)| piece.point(piece.nearest(joint.point).0));
            joint.point = nearest.sum::<DVec3>() / through.len() as f64;
        }
        let (pair, piece) = (&pairs[all.arcs[through[0].0].source], through[0].1);
        let at = piece.cursors(pair, piece.nearest(joint.point).0);
        joint.on = places(pair, pair.nearest(at, joint.point).map_or(at, |probe| probe.at));
    }
    all.joints.extend(joints);
    cut_arcs(all, cuts, tolerance);
}
