//! Short ways from a curve's end to a given point, along which the sheets stay within the tolerance.

use secant_geometry::DVec3;

use super::{End, Node, Piece, Rule, Sites, Stop, Trace, Tracer};
use crate::pair::Pair;
use crate::shape::foot::Roam;
use crate::shape::sheet::Side;

/// A hop of at most this many tolerances is tried first, and may end next to its spans.
const SHORT: f64 = 200.0;

/// The piece from a node straight to a point that is in or next to its spans.
fn hop(pair: &Pair, from: &Node, target: DVec3) -> Option<Piece> {
    let mut at = from.at;
    for (sheet, cursor) in pair.sheets.iter().zip(&mut at) {
        let pole =
            sheet.sides_of(Side::Pole).filter(|&(axis, end)| sheet.ends(cursor.span, axis, end)).map(|(axis, end)| {
                let mut pole = *cursor;
                pole.at[axis] = sheet.domain()[axis][end];
                pole
            });
        match pole.into_iter().find(|&pole| sheet.point(pole).distance(target) <= 0.65 * pair.tolerance) {
            Some(pole) => *cursor = pole,
            None => drop(sheet.foot(cursor, target, Roam::Span)?),
        }
        *cursor = sheet.clamped(*cursor);
        if sheet.point(sheet.cursor(cursor.at)).distance(target) > 0.9 * pair.tolerance {
            return None;
        }
        let rect = sheet.rect(cursor.span);
        let is_in_span = (0..sheet.dimension()).all(|k| (rect[k][0]..=rect[k][1]).contains(&cursor.at[k]));
        if !is_in_span && from.point.distance(target) > SHORT * pair.tolerance {
            return None;
        }
    }
    let fit = pair.straight(from, &Node { at, point: target, ..*from });
    (fit.error <= 1.0).then_some(fit.piece)
}

/// The ways to try from a node to a point, straight on and then by the chord: their first nodes and middle control points.
fn guides(pair: &Pair, from: &Node, target: DVec3) -> impl Iterator<Item = (Node, DVec3)> {
    let (chord, distance) = (target - from.point).normalize_and_length();
    [from.tangent, chord].into_iter().filter(move |heading| heading.dot(chord) > 0.7).map(move |heading| {
        let start = Node { width: 0.0, point: from.point, ..Node::new(&pair.frames(from.at), heading, from.sine) };
        (start, from.point + heading * (0.5 * distance / heading.dot(chord)))
    })
}

/// The part of such a way that comes before an edge, if the point lies beyond that.
pub fn head_for(pair: &Pair, from: &Node, target: DVec3) -> Option<Trace> {
    guides(pair, from, target).find_map(|(start, bend)| {
        let trace = Tracer::new(pair, Rule::Guide([from.point, bend, target])).trace(start, false);
        let is_on_the_way = (trace.last.point - from.point).dot(target - trace.last.point) > 0.0;
        let has_moved = trace.last.point.distance(from.point) > pair.flank();
        (trace.end == End::Boundary && is_on_the_way && has_moved).then_some(trace)
    })
}

/// The pieces from a node to a point, on a way along which the sheets are within the tolerance.
pub fn reach_for(pair: &Pair, from: &Node, target: DVec3) -> Option<Vec<Piece>> {
    let distance = from.point.distance(target);
    if distance <= 0.05 * pair.tolerance {
        return Some(Vec::new());
    }
    if let Some(piece) = (distance <= SHORT * pair.tolerance).then(|| hop(pair, from, target)).flatten() {
        return Some(vec![piece]);
    }
    guides(pair, from, target)
        .find_map(|(start, bend)| {
            let arrival = (target - bend).normalize();
            // A pole has no tangent to arrive by, so the second try stops short and hops.
            [0.0, (8.0 * pair.tolerance).min(0.5 * distance)].into_iter().find_map(|short| {
                let place = pair.nearest(from.at, target - arrival * short)?;
                let (rule, mut sites) = (Rule::Guide([from.point, bend, target]), Sites::default());
                let node = Node { point: target - arrival * short, ..Node::new(&place, arrival, 0.0) };
                sites.add(node.point, 0.0, vec![Stop { rule, node, reach: 0.01 * distance + pair.flank() }]);
                let tracer = Tracer { sites: Some(&sites), ..Tracer::new(pair, rule) };
                let mut trace = tracer.trace(start, false);
                if trace.last.point.distance(target) > 0.1 * pair.tolerance {
                    let close = matches!(trace.end, End::Stop(_)) || trace.last.point.distance(target) < 0.2 * distance;
                    trace.pieces.push(hop(pair, &trace.last, target).filter(|_| close)?);
                }
                Some(trace.pieces)
            })
        })
        .or_else(|| Some(vec![hop(pair, from, target)?]))
}
