//! Merging what neighbouring sheets each found on the edge between them.

use secant_geometry::graph::{Contact, Kind, Reason};
use secant_geometry::{Bounds, DVec3, Tree};

use super::banks::{drop_banks, drop_strips};
use super::gather::{WIDE, gather};
use super::{Arc, Fragment, Groups, Joint};

use crate::pair::Pair;
use crate::trace::{Node, Piece, reach_for};

/// Joints nearer than this share of the tolerance are one vertex as they stand.
const ONE: f64 = 0.35;

/// If there are several pairs, `found` has a copy of the joints that they found.
pub fn stitch(all: &mut Fragment, pairs: &[Pair], found: Option<&[Joint]>, tolerance: f64) {
    if all.joints.is_empty() && all.arcs.len() < 2 {
        return;
    }
    merge_joints(all, pairs, tolerance);
    if all.arcs.iter().any(|arc| arc.on_edge) {
        drop_strips(all, pairs, found.unwrap_or_default());
        split_at_joints(all, tolerance);
        drop_twins(all, pairs, tolerance);
    }
    if let Some(found) = found {
        drop_banks(all, pairs, found);
        gather(all, pairs, found, tolerance);
    }
    drop_lone_joints(all, pairs, tolerance);
}

/// The arc ends at each joint.
pub fn incidence(all: &Fragment) -> Vec<Vec<[usize; 2]>> {
    let mut ends = vec![Vec::new(); all.joints.len()];
    for (k, arc) in all.arcs.iter().enumerate() {
        arc.ends.iter().flatten().enumerate().for_each(|(end, &joint)| ends[joint].push([k, end]));
    }
    ends
}

pub fn length(arc: &Arc) -> f64 {
    arc.pieces.iter().map(|piece| piece.step).sum()
}

/// The node at an end of a chain, heading out of it.
pub fn tip(pair: &Pair, pieces: &[Piece], end: usize) -> Node {
    let (piece, t) = (&pieces[end * (pieces.len() - 1)], end as f64);
    let probe = pair.frames(piece.cursors(pair, t));
    Node { point: piece.point(t), ..Node::new(&probe, piece.tangent(t) * (2.0 * t - 1.0), probe.sine()) }
}

/// The pieces that carry an end of an arc on to a point.
pub fn bridge(pair: &Pair, arc: &Arc, end: usize, target: DVec3) -> Option<Vec<Piece>> {
    reach_for(pair, &tip(pair, &arc.pieces, end), target)
}

/// How the end of an arc gets to a vertex.
enum Carried {
    /// By these further pieces.
    On(Vec<Piece>),
    /// By being cut back to this piece and parameter. At a sharp corner a rim runs on past the vertex, within the limit.
    Back(usize, f64),
}

fn carried(pair: &Pair, arc: &Arc, end: usize, target: DVec3) -> Option<Carried> {
    bridge(pair, arc, end, target).map(Carried::On).or_else(|| {
        let last = end * (arc.pieces.len() - 1);
        let (t, distance) = arc.pieces[last].nearest(target);
        let is_passed = arc.rim.is_some() && distance <= 0.9 * pair.tolerance && 0.0 < t && t < 1.0;
        (is_passed && arc.ends.is_some_and(|[first, last]| first != last)).then_some(Carried::Back(last, t))
    })
}

/// Merges the joints of curves that stand for one contact. Arcs are carried on to the vertex where they fall
/// short. Wide contacts of several pairs of sheets are left to [`gather`], unless they are on a rim.
fn merge_joints(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let ends = incidence(all);
    let reach = |k: usize| all.joints[k].radius.max(tolerance);
    let tree = Tree::of((0..ends.len()).map(|k| Bounds::around(all.joints[k].point, reach(k))));
    // `held` has the arcs at each joint and at those that it leads.
    let (mut leaders, mut leads) = (Vec::from_iter(0..ends.len()), vec![false; ends.len()]);
    let mut held = ends.clone();
    for exact in [true, false] {
        for k in (0..ends.len()).filter(|&k| !ends[k].is_empty()) {
            if !exact && (leaders[k] != k || leads[k]) {
                continue;
            }
            let joint = all.joints[k];
            let mut near = tree.near(&Bounds::of([joint.point]), if exact { 0.0 } else { joint.radius });
            near.retain(|&other| {
                other != k && leaders[other] == other && !ends[other].is_empty() && (!exact || other < k)
            });
            let distance = |other: usize| all.joints[other].point.distance(joint.point);
            let is_own = |other: usize| held[other].iter().any(|end| ends[k].iter().any(|own| own[0] == end[0]));
            let may_bridge = |other: usize| {
                let apart = all.joints[other].source != joint.source
                    || ends[k].iter().any(|end| all.arcs[end[0]].on_edge)
                    || distance(other) <= 2.0 * tolerance;
                let is_rim = |end: &[usize; 2]| all.arcs[end[0]].rim.is_some();
                let is_narrow = distance(other) <= WIDE * tolerance || pairs.len() == 1;
                (is_narrow || ends[k].iter().chain(&ends[other]).any(is_rim))
                    && apart
                    && !is_own(other)
                    && distance(other) <= joint.radius.max(all.joints[other].radius)
            };
            near.retain(|&other| if exact { distance(other) <= ONE * tolerance } else { may_bridge(other) });
            let Some(other) = near.into_iter().min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { continue };
            if !exact {
                let target = all.joints[other].point;
                let carried = ends[k]
                    .iter()
                    .map(|&[arc, end]| carried(&pairs[all.arcs[arc].source], &all.arcs[arc], end, target));
                let Some(carried) =
                    carried.collect::<Option<Vec<_>>>().or_else(|| (distance(other) <= 0.9 * tolerance).then(Vec::new))
                else {
                    continue;
                };
                for (&[arc, end], way) in ends[k].iter().zip(carried) {
                    let pieces = &mut all.arcs[arc].pieces;
                    match way {
                        Carried::On(way) => Piece::extend(pieces, end, way),
                        Carried::Back(piece, t) if end == 0 => *pieces = Piece::cut(pieces, piece, t, 0.0),
                        Carried::Back(piece, t) => drop(Piece::cut(pieces, piece, t, 0.0)),
                    }
                }
            }
            (leaders[k], leads[other]) = (other, true);
            held[other].extend(&ends[k]);
        }
    }
    let leader = |mut k: usize| {
        while leaders[k] != k {
            k = leaders[k];
        }
        k
    };
    for k in (0..ends.len()).filter(|&k| leaders[k] != k) {
        let (joint, kept) = (all.joints[k], &mut all.joints[leader(k)]);
        (kept.radius, kept.is_short) = (kept.radius.max(joint.radius), kept.is_short || joint.is_short);
        if joint.kind != Kind::Boundary {
            kept.kind = joint.kind;
        }
    }
    all.arcs.iter_mut().for_each(|arc| arc.ends = arc.ends.map(|ends| ends.map(leader)));
    all.arcs.retain(|arc| arc.ends.is_none_or(|[a, b]| a != b) || length(arc) > 4.0 * tolerance);
    all.retain_joints(&(0..ends.len()).map(|k| leaders[k] == k).collect::<Vec<_>>());
    // An arc by itself that is no longer than a few tolerances is a point.
    let ends = incidence(all);
    all.arcs
        .retain(|arc| arc.ends.is_none_or(|[a, b]| ends[a].len() + ends[b].len() > 2) || length(arc) > 4.0 * tolerance);
}

/// Cuts arcs at given places, each an arc, a piece, a parameter on it and the joint there.
pub fn cut_arcs(all: &mut Fragment, mut cuts: Vec<(usize, usize, f64, usize)>, tolerance: f64) {
    cuts.sort_by(|a, b| (b.0, b.1).cmp(&(a.0, a.1)).then(b.2.total_cmp(&a.2)));
    for cuts in cuts.chunk_by(|a, b| a.0 == b.0) {
        let (k, mut tail) = (cuts[0].0, None);
        for &(_, piece, _, joint) in cuts {
            // Later cuts go first, so the pieces keep their numbers; the last may have been shortened.
            let arc = &mut all.arcs[k];
            let Some(piece) = arc.pieces.len().checked_sub(1).map(|last| last.min(piece)) else { break };
            let t = arc.pieces[piece].nearest(all.joints[joint].point).0;
            let rest = Piece::cut(&mut arc.pieces, piece, t, 0.01 * tolerance);
            match arc.ends {
                // A loop opens at its last cut, and what follows that cut goes first.
                None => (tail, arc.ends) = (Some((joint, rest)), Some([joint; 2])),
                Some(_) if rest.is_empty() => {}
                Some(_)
                    if arc.pieces.is_empty()
                        && tail.as_ref().is_none_or(|(_, tail): &(usize, Vec<Piece>)| tail.is_empty()) =>
                {
                    arc.pieces = rest
                }
                Some([first, last]) => {
                    arc.ends = Some([first, joint]);
                    let after = Arc { pieces: rest, ends: Some([joint, last]), ..*arc };
                    all.arcs.push(after);
                }
            }
        }
        if let Some((_, tail)) = tail {
            all.arcs[k].pieces.splice(..0, tail);
        }
    }
}

/// Cuts the arcs along edges wherever another arc ends on them.
fn split_at_joints(all: &mut Fragment, tolerance: f64) {
    let (ends, tree) = (incidence(all), Tree::of(all.joints.iter().map(|joint| Bounds::of([joint.point]))));
    // For each joint, the last arc that was cut there.
    let (mut cuts, mut last_cut) = (Vec::new(), vec![None; ends.len()]);
    for (k, arc) in all.arcs.iter().enumerate().filter(|(_, arc)| arc.on_edge) {
        for (p, piece) in arc.pieces.iter().enumerate() {
            for joint in tree.near(&piece.bounds(), tolerance) {
                let (t, distance) = piece.nearest(all.joints[joint].point);
                let is_end = |&end: &usize| all.joints[end].point.distance(all.joints[joint].point) <= 2.0 * tolerance;
                let is_new = !arc.ends.iter().flatten().any(is_end) && last_cut[joint] != Some(k);
                if distance <= 0.9 * tolerance && is_new && !ends[joint].is_empty() {
                    cuts.push((k, p, t, joint));
                    last_cut[joint] = Some(k);
                }
            }
        }
    }
    cut_arcs(all, cuts, tolerance);
}

/// Keeps one of the arcs that several pairs of sheets found along one edge. Where two overlaps of the same shapes
/// meet at a crease, they become one and the rim between them goes.
fn drop_twins(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let along = |arc: &Arc, share: f64| {
        let (k, t) = Piece::locate(&arc.pieces, share);
        (arc.pieces[k].point(t), arc.pieces[k].cursors(&pairs[arc.source], t))
    };
    let tree = Tree::of(all.arcs.iter().map(|arc| Piece::bounds_of(&arc.pieces)));
    let (mut dropped, mut groups) = (vec![false; all.arcs.len()], Groups::new(all.regions.len()));
    // Rims go last, since they stand in for other arcs even where they are themselves dropped.
    let in_turn =
        |rims: bool| all.arcs.iter().enumerate().filter(move |(_, arc)| arc.on_edge && arc.rim.is_some() == rims);
    for (k, arc) in in_turn(false).chain(in_turn(true)) {
        let samples = [0.21, 0.5, 0.83].map(|share| along(arc, share));
        for other in tree.near(&Bounds::of([samples[1].0]), 2.0 * tolerance) {
            let twin = &all.arcs[other];
            if other == k
                || dropped[k]
                || dropped[other]
                || !samples.iter().all(|(point, _)| Piece::nearest_of(&twin.pieces, *point, 2.0 * tolerance).is_some())
            {
                continue;
            }
            let on_edge =
                |side: usize| pairs[arc.source].sheets[side].is_on_border(samples[1].1[side], 2.0 * tolerance);
            let is_one =
                arc.source == twin.source || (0..2).all(|side| arc.index[side] == twin.index[side] || on_edge(side));
            match (arc.rim, twin.rim) {
                (Some(a), Some(b)) if arc.index == twin.index && arc.source != twin.source => {
                    groups.join(a, b);
                    (dropped[k], dropped[other]) = (true, true);
                }
                (None, _)
                    if is_one
                        && ((twin.contact != Contact::Crossing, other) < (arc.contact != Contact::Crossing, k)
                            || twin.rim.is_some()
                            || !twin.on_edge
                            || length(twin) > length(arc) + 4.0 * tolerance) =>
                {
                    dropped[k] = true
                }
                _ => {}
            }
        }
    }
    let before = incidence(all);
    let mut flags = dropped.iter();
    all.arcs.retain(|_| flags.next() == Some(&false));
    for k in (0..all.regions.len()).filter(|&k| groups.leader(k) != k).collect::<Vec<_>>() {
        all.regions[groups.leader(k)].area += std::mem::replace(&mut all.regions[k].area, f64::NAN);
    }
    all.arcs.iter_mut().for_each(|arc| arc.rim = arc.rim.map(|k| groups.leader(k)));
    let keep: Vec<bool> =
        before.iter().zip(incidence(all)).map(|(before, now)| before.is_empty() || !now.is_empty()).collect();
    all.retain_joints(&keep);
}

/// Drops each point that is part of a curve, or of an earlier point.
fn drop_lone_joints(all: &mut Fragment, pairs: &[Pair], tolerance: f64) {
    let ends = incidence(all);
    if ends.iter().all(|ends| !ends.is_empty()) {
        return;
    }
    let reach = |k: usize| if ends[k].is_empty() { all.joints[k].radius.max(4.0 * tolerance) } else { 0.0 };
    let tree = Tree::of(all.joints.iter().enumerate().map(|(k, joint)| Bounds::around(joint.point, reach(k))));
    let mut keep = vec![true; ends.len()];
    for (arc, piece) in all.arcs.iter().flat_map(|arc| arc.pieces.iter().map(move |piece| (arc, piece))) {
        for k in tree.near(&piece.bounds(), piece.width).into_iter().filter(|&k| ends[k].is_empty()) {
            // On its own pair of sheets, a point is known to be apart from curves that pass through its disc's bounds.
            let reach = if arc.source == all.joints[k].source { reach(k).min(100.0 * tolerance) } else { reach(k) };
            keep[k] &= piece.nearest(all.joints[k].point).1 > reach + piece.width;
        }
    }
    let mut crossings = Vec::new();
    for k in (0..ends.len()).filter(|&k| ends[k].is_empty()) {
        if !keep[k] {
            continue;
        }
        let joint = &all.joints[k];
        for other in tree
            .near(&Bounds::of([joint.point]), reach(k))
            .into_iter()
            .filter(|&other| other > k && ends[other].is_empty())
        {
            let twin = &all.joints[other];
            if twin.point.distance(joint.point) <= reach(k).max(reach(other)) {
                // A point does not account for a curve that was missed, however wide it is.
                let missed = twin.is_short.then(|| twin.unresolved(pairs, Reason::Singular));
                all.unresolved.extend(missed.filter(|region| !all.unresolved.contains(region)));
                keep[other] = false;
                // A curve that ends on both sides of a crease goes through it.
                if twin.source != joint.source
                    && twin.on.map(|on| on.index) == joint.on.map(|on| on.index)
                    && joint.on.iter().any(|on| on.dimension == 1)
                {
                    crossings.push(k);
                }
            }
        }
    }
    crossings.into_iter().for_each(|k| all.joints[k].kind = Kind::Crossing);
    all.retain_joints(&keep);
}
