//! Triple points of a self-intersection: where double curves cross in space.

use secant_geometry::graph::{Kind, Reason};
use secant_geometry::{DMat3, DVec3};

use super::stitch::{bridge, cut_arcs};
use super::{Fragment, Joint, places};
use crate::newton::nearest_on_lines;
use crate::pair::Pair;
use crate::trace::Piece;
use crate::tree::Tree;

/// Curves that pass within this many tolerances may cross: at a shallow angle each is only so near its true place.
const NEAR: f64 = 24.0;

/// The parameters at which two pieces cross, by Gauss-Newton steps from the middles of their halves.
fn crossing(a: &Piece, b: &Piece, tolerance: f64) -> Option<[f64; 2]> {
    [[0.25, 0.25], [0.25, 0.75], [0.75, 0.25], [0.75, 0.75]].into_iter().find_map(|[mut s, mut t]| {
        for _ in 0..12 {
            let (first, second, apart) = (a.tangent(s) * a.step, b.tangent(t) * b.step, b.point(t) - a.point(s));
            if first.cross(second).length() < 1e-4 * a.step * b.step {
                return None;
            }
            let steps = nearest_on_lines(first, second, apart);
            (s, t) = ((s + steps[0]).clamp(0.0, 1.0), (t + steps[1]).clamp(0.0, 1.0));
        }
        (a.point(s).distance(b.point(t)) <= NEAR * tolerance).then_some([s, t])
    })
}

pub fn split_at_triple_points(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let pieces: Vec<_> =
        all.arcs.iter().enumerate().flat_map(|(k, arc)| (0..arc.pieces.len()).map(move |p| (k, p))).collect();
    let piece = |&(k, p): &(usize, usize)| &all.arcs[k].pieces[p];
    let tree = Tree::new(pieces.iter().map(|at| piece(at).bounds()));
    let (mut cuts, mut joints) = (Vec::<(usize, usize, f64, usize)>::new(), Vec::<Joint>::new());
    for (i, first) in pieces.iter().enumerate() {
        for second in
            tree.near(&piece(first).bounds(), NEAR * tolerance).into_iter().filter(|&j| j > i).map(|j| &pieces[j])
        {
            let ends = |at| [0.0, 1.0].map(|t| piece(at).point(t));
            let follows = first.0 == second.0
                && ends(first)
                    .iter()
                    .any(|end| ends(second).iter().any(|other| other.distance(*end) <= NEAR * tolerance));
            if follows {
                continue;
            }
            let Some([s, t]) = crossing(piece(first), piece(second), tolerance) else { continue };
            // Curves that merely pass close are not on each other's surfaces.
            let is_on = |at: &(usize, usize), t: f64, point: DVec3| {
                let pair = &pairs[all.arcs[at.0].source];
                let frames = pair.frames(piece(at).cursors(pair, t)).frames;
                frames.iter().any(|frame| frame.normal.dot(point - frame.point).abs() <= 2.0 * tolerance)
            };
            if !(is_on(first, s, piece(second).point(t)) && is_on(second, t, piece(first).point(s))) {
                continue;
            }
            let point = piece(first).point(s).midpoint(piece(second).point(t));
            let (source, is_here) =
                (all.arcs[first.0].source, |joint: &Joint| joint.point.distance(point) <= 2.0 * NEAR * tolerance);
            let known = all.joints.iter().chain(&joints).position(is_here);
            let joint = known.unwrap_or(all.joints.len() + joints.len());
            if known.is_none() {
                let on = places(&pairs[source], piece(first).cursors(&pairs[source], s));
                joints.push(Joint { point, kind: Kind::Junction, on, radius: tolerance, source });
            }
            for (&(k, p), t) in [(first, s), (second, t)] {
                let is_known = cuts.iter().any(|cut| cut.0 == k && cut.3 == joint && cut.1.abs_diff(p) <= 1);
                let is_end = |end: usize| {
                    all.arcs[k].ends.is_some_and(|ends| ends[end] == joint)
                        && p.abs_diff(end * (all.arcs[k].pieces.len() - 1)) <= 1
                };
                if !is_known && !is_end(0) && !is_end(1) {
                    cuts.push((k, p, t, joint));
                }
            }
        }
    }
    // The curves miss each other by their own errors, so each vertex goes to where the surfaces meet.
    for (joint, number) in joints.iter_mut().zip(all.joints.len()..) {
        let place = |&(k, p, t, _): &(usize, usize, f64, usize)| {
            let pair = &pairs[all.arcs[k].source];
            (pair, all.arcs[k].pieces[p].cursors(pair, t))
        };
        let through: Vec<_> = cuts.iter().filter(|cut| cut.3 == number).map(place).collect();
        let (mut matrix, mut pull) = (DMat3::IDENTITY * 1e-10, DVec3::ZERO);
        for frame in through.iter().flat_map(|(pair, at)| pair.frames(*at).frames) {
            let n = frame.normal;
            (matrix, pull) =
                (matrix + DMat3::from_cols(n * n.x, n * n.y, n * n.z), pull + n * n.dot(frame.point - joint.point));
        }
        joint.point += (matrix.inverse() * pull).clamp_length_max(NEAR * tolerance);
        if let Some(&(pair, at)) = through.first() {
            joint.on = places(pair, pair.nearest(at, joint.point).map_or(at, |probe| probe.at));
        }
    }
    all.joints.extend(joints);
    cut_arcs(all, cuts, tolerance);
    for (arc, end) in (0..all.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]) {
        let Some(target) = all.arcs[arc].ends.map(|ends| all.joints[ends[end]].point) else { continue };
        let (pair, own) = (&pairs[all.arcs[arc].source], &all.arcs[arc].pieces);
        if own[end * (own.len() - 1)].point(end as f64).distance(target) > 0.8 * tolerance {
            match bridge(pair, &all.arcs[arc], end, target) {
                Some(way) => Piece::extend(&mut all.arcs[arc].pieces, end, way),
                None => all.unresolved.push(pair.unresolved_whole(Reason::Accuracy)),
            }
        }
    }
}
