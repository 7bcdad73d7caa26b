//! Turning discs into vertices: stretches that are only the width of a point shrink to it, and every curve is carried
//! on from its gate to the vertex.

use secant_geometry::DVec3;
use secant_geometry::graph::{Contact, Kind, Reason};
use secant_geometry::parallel::each;

use super::disc::{Cause, Disc};
use super::network::{Curve, Tip};
use super::profile::{pinpoint, probe_along};
use crate::assemble::{Fragment, Groups};
use crate::pair::{Pair, Probe};
use crate::shape::foot::Roam;
use crate::trace::{Node, Piece, Rule, reach_for};

/// Fewer curves than this are carried on to their vertices by one thread.
const PARALLEL_CURVES: usize = 32;

/// A stretch that shrinks to a point, as the ways from its two ends to that point.
struct Shrunk {
    discs: [Option<usize>; 2],
    ways: [Vec<Piece>; 2],
}

/// The way from a gate of a disc to a vertex: direct if it can be, else along a stretch that shrinks to the vertex.
fn way_in(pair: &Pair, from: &Node, disc: (usize, &Disc), vertex: DVec3, shrunk: &[Shrunk]) -> Option<Vec<Piece>> {
    reach_for(pair, from, vertex).or_else(|| {
        let mut ways = shrunk.iter().flat_map(|stretch| stretch.discs.iter().zip(&stretch.ways));
        let ends_there =
            |way: &[Piece]| way.last().is_some_and(|last| last.point(1.0).distance(vertex) <= pair.tolerance);
        let (_, way) = ways.find(|(own, way)| **own == Some(disc.0) && ends_there(way))?;
        Some([reach_for(pair, from, way[0].point(0.0))?, way.clone()].concat())
    })
}

/// Whether a stretch of an edge stands for a crossing curve that runs just inside it, and so must not shrink.
///
/// That curve is carried in from the ends that fade, so it would be lost at another end. Over a long way it is not
/// carried in at all, since the sheet beyond the edge has the same stretch and must make the same of it.
fn hides_crossing(pair: &Pair, curve: &Curve, fades: [bool; 2], all: &[Curve]) -> bool {
    let (Rule::Edge { host, .. }, false) = (curve.rule, curve.pieces.is_empty()) else { return false };
    let is_long = curve.pieces.iter().map(|piece| piece.step).sum::<f64>() > 0.5 * pair.band(0.0);
    let is_hidden = |share: f64| {
        let probe = probe_along(pair, &curve.rule, &curve.pieces, share);
        let found = (probe.sine() > pair.steep()).then(|| pair.cross_near(probe.at, host, Roam::Beyond)).flatten();
        found.is_some_and(|found| {
            let has_it = |other: &Curve| {
                other.rule.is_cross()
                    && Piece::nearest_of(&other.pieces, found.point(), pair.band(found.sine())).is_some()
            };
            (0..2).all(|side| pair.sheets[side].clamped(found.at[side]) == found.at[side]) && !all.iter().any(has_it)
        })
    };
    let shares = [(0.02, fades[0]), (0.98, fades[1]), (0.3, true), (0.5, true), (0.7, true)];
    shares.into_iter().any(|(share, is_carried)| (is_long || !is_carried) && is_hidden(share))
}

pub fn finish(pair: &Pair, discs: Vec<Option<Disc>>, mut curves: Vec<Curve>, parallel: bool, fragment: &mut Fragment) {
    let is_vague = |disc: &Disc| disc.cause == Cause::Fade && disc.gates.is_empty();
    let centred = |disc: Disc| if is_vague(&disc) { Disc { gates: Vec::new(), ..disc.centred(pair) } } else { disc };
    let discs: Vec<Option<Disc>> = discs.into_iter().map(|disc| disc.map(centred)).collect();
    let mut groups = Groups::new(discs.len());
    // For each disc, how well its centre is placed, that centre, and how far its contact reaches.
    let mut vertices: Vec<Option<(u8, Probe, f64)>> = discs
        .iter()
        .map(|disc| disc.as_ref().map(|disc| (2 * u8::from(disc.cause != Cause::Fade), disc.centre, disc.radius)))
        .collect();
    let mut shrunk = Vec::new();
    let may_shrink = |curve: &Curve| {
        let fades = |tip: Tip| matches!(tip, Tip::Gate([d, _], _) if discs[d].as_ref().is_some_and(|disc| disc.cause == Cause::Fade));
        let fades = curve.tips.map_or([false; 2], |tips| tips.map(fades));
        !curve.rule.is_cross() && fades.contains(&true) && !hides_crossing(pair, curve, fades, &curves)
    };
    let mut may_shrink = Vec::from_iter(curves.iter().map(may_shrink)).into_iter();
    curves.retain_mut(|curve| {
        let (Some(true), Some(tips)) = (may_shrink.next(), curve.tips) else { return true };
        let ends = tips.map(|tip| if let Tip::Gate([disc, _], _) = tip { Some(disc) } else { None });
        let Some(&fading) =
            ends.iter().flatten().find(|&&d| discs[d].as_ref().is_some_and(|disc| disc.cause == Cause::Fade))
        else {
            return true;
        };
        let firm = ends.iter().position(|end| end.is_some_and(|d| vertices[d].is_some_and(|vertex| vertex.0 == 2)));
        // The stretch runs on to the middle of each disc at which it fades.
        let mut whole = curve.pieces.clone();
        for (end, tip) in tips.iter().enumerate() {
            if let Tip::Gate([d, _], node) = tip
                && let Some(disc) = discs[*d].as_ref().filter(|disc| disc.cause == Cause::Fade)
                && (disc.centre.sine() < pair.steep() || disc.centre.distance() > pair.tolerance)
            {
                Piece::extend(&mut whole, end, reach_for(pair, node, disc.centre.point()).unwrap_or_default());
            }
        }
        if !whole.is_empty() {
            let Some(share) = pinpoint(pair, &curve.rule, &whole) else { return true };
            let share = firm.map_or(share, |end| end as f64);
            let length: f64 = whole.iter().map(|piece| piece.step).sum();
            vertices[fading] = Some((1, probe_along(pair, &curve.rule, &whole, share), length));
            let (k, t) = Piece::locate(&whole, share);
            let mut rest = Piece::cut(&mut whole, k, t, 0.01 * pair.tolerance);
            Piece::reverse(&mut rest);
            let mut ways = [whole, rest];
            if let Some((end, Tip::Gate([d, _], node))) = firm.map(|end| (end, tips[end])) {
                ways[1 - end].extend(
                    vertices[d].and_then(|vertex| reach_for(pair, &node, vertex.1.point())).unwrap_or_default(),
                );
            }
            shrunk.push(Shrunk { discs: ends, ways });
        }
        ends.iter().flatten().for_each(|&d| groups.join(fading, d));
        false
    });
    for d in 0..discs.len() {
        let leader = groups.leader(d);
        if let (Some(own), Some(best)) = (vertices[d], &mut vertices[leader]) {
            *best =
                if own.0 > best.0 { (own.0, own.1, own.2.max(best.2)) } else { (best.0, best.1, own.2.max(best.2)) };
        }
    }
    let joints: Vec<Option<usize>> = (0..discs.len())
        .map(|d| {
            let (_, centre, radius) = vertices[d].filter(|_| groups.leader(d) == d)?;
            let at_edge = (0..2).any(|side| pair.sheets[side].is_on_edge(centre.at[side], pair.tolerance));
            Some(fragment.add_joint(
                pair,
                centre.at,
                centre.point(),
                if at_edge { Kind::Boundary } else { Kind::Touch },
                radius,
            ))
        })
        .collect();
    // The gap changes sign an even number of times around a point, so one crossing curve cannot end there alone.
    let mut crossings = vec![(0, true); discs.len()];
    for (curve, tip) in curves.iter().flat_map(|curve| curve.tips.iter().flatten().map(move |tip| (curve, tip))) {
        if let Tip::Gate([d, _], _) = *tip {
            let (count, only) = &mut crossings[groups.leader(d)];
            (*count, *only) = (*count + 1, *only && curve.rule.is_cross());
        }
    }
    for d in (0..discs.len()).filter(|&d| crossings[d] == (1, true)) {
        let Some(((_, centre, radius), joint)) = vertices[d].zip(joints[d]) else { continue };
        if pair.same && pair.is_folded(centre.at) {
            fragment.joints[joint].kind = Kind::Pinch;
        } else if !(0..2).any(|side| pair.sheets[side].is_on_border(centre.at[side], 2.0 * radius)) {
            fragment.unresolved.push(pair.unresolved_at(Reason::Singular, centre.at));
        }
    }
    let joints: Vec<Option<usize>> = (0..discs.len()).map(|d| joints[groups.leader(d)]).collect();
    let way = |tip: Tip| match tip {
        Tip::Free(..) => None,
        Tip::Rim(point, node) => reach_for(pair, &node, point),
        Tip::Gate([d, _], node) => {
            way_in(pair, &node, (d, discs[d].as_ref()?), fragment.joints[joints[d]?].point, &shrunk)
        }
    };
    let plans = each(parallel && curves.len() >= PARALLEL_CURVES, &curves, |curve| {
        (contact_of(pair, curve), curve.tips.map(|tips| tips.map(way)).unwrap_or_default())
    });
    for (Curve { rule, mut pieces, tips }, ((contact, width), mut ways)) in curves.into_iter().zip(plans) {
        pieces.iter_mut().for_each(|piece| piece.width = piece.width.max(width));
        let ends = tips.map(|tips| {
            [0, 1].map(|end| {
                let (node, joint) = match tips[end] {
                    Tip::Free(kind, node) => {
                        let radius = if rule == Rule::Valley {
                            2.0 * node.width
                        } else if contact == Contact::Tangent {
                            2.0 * width.max(pair.usual_width())
                        } else {
                            pair.band(node.sine).min(100.0 * pair.tolerance)
                        };
                        return fragment.add_joint(pair, node.at, node.point, kind, radius);
                    }
                    Tip::Rim(point, node) => {
                        let at = pair.nearest(node.at, point).map_or(node.at, |probe| probe.at);
                        (node, Some(fragment.add_joint(pair, at, point, Kind::Boundary, pair.flank())))
                    }
                    Tip::Gate([d, _], node) => (node, joints[d]),
                };
                let Some((way, joint)) = ways[end].take().zip(joint) else {
                    let radius = joint.map_or(0.0, |joint| fragment.joints[joint].point.distance(node.point));
                    let short = fragment.add_joint(pair, node.at, node.point, Kind::Boundary, radius);
                    fragment.joints[short].is_short = true;
                    return short;
                };
                Piece::extend(&mut pieces, end, way);
                joint
            })
        });
        if !pieces.is_empty() {
            fragment.add_arc(pair, pieces, ends, contact, matches!(rule, Rule::Edge { .. }));
        }
    }
}

/// The contact along a curve, and for an edge that runs in the band of a tangent curve, half the width of that band.
fn contact_of(pair: &Pair, Curve { rule, pieces, .. }: &Curve) -> (Contact, f64) {
    let Rule::Edge { .. } = rule else {
        return (if *rule == Rule::Valley { Contact::Tangent } else { Contact::Crossing }, 0.0);
    };
    let shares = [0.1, 0.35, 0.6, 0.9].into_iter().filter(|_| !pieces.is_empty());
    let sine = shares.clone().map(|share| probe_along(pair, rule, pieces, share).sine()).fold(0.0, f64::max);
    let width = |share: f64| {
        let ((k, t), probe) = (Piece::locate(pieces, share), probe_along(pair, rule, pieces, share));
        let valley = pair.valley(probe.at, probe.point(), pieces[k].tangent(t), pair.usual_width())?;
        (valley.gap < pair.limit() && valley.point.distance(probe.point()) <= valley.width).then_some(valley.width)
    };
    let widest = || shares.map(width).try_fold(0.0, |widest, width| Some(width?.max(widest)));
    match (sine <= pair.steep() && !pair.same).then(widest).flatten() {
        Some(width) => (Contact::Tangent, width),
        None if sine <= pair.grazing() => (Contact::Tangent, 0.0),
        None => (Contact::Crossing, 0.0),
    }
}
