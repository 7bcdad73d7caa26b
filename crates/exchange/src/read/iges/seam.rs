//! Closed B-spline surfaces whose stated range runs over their seam.
//!
//! A periodic surface is written with the knots of one period, but the range of a face on it may start anywhere.

use secant_geometry::{DVec4, NurbsSurface};

/// A range passes an end of the knots if it does so by more than this share of the period.
const PAST: f64 = 1e-7;

/// Two sides are one seam if their control points differ by less than this share of the surface's size.
const CLOSED: f64 = 1e-6;

/// The surface over a `range` of one parameter that passes one end of its knots, if it is closed there.
pub(super) fn over_seam(nurbs: &NurbsSurface, axis: usize, range: [f64; 2]) -> Option<NurbsSurface> {
    let [start, end] = nurbs.domain()[axis];
    let period = end - start;
    // What takes each of the two pieces from the knots to the range.
    let shifts = match [start - range[0], range[1] - end].map(|past| past > PAST * period) {
        [true, false] => [-period, 0.0],
        [false, true] => [0.0, period],
        _ => return None,
    };
    let [from, to] = [range[0] - shifts[0], range[1] - shifts[1]];
    let sides = [end, start].map(|at| move |other: f64| nurbs.point(if axis == 0 { [at, other] } else { [other, at] }));
    let is_closed = |&other: &f64| sides[0](other).distance(sides[1](other)) <= CLOSED * nurbs.bounds().diagonal();
    let [low, high] = nurbs.domain()[1 - axis];
    if !nurbs.knots(1 - axis).iter().filter(|knot| (low..=high).contains(knot)).all(is_closed) {
        return None;
    }
    if from <= to + PAST * period {
        return Some(nurbs.clone());
    }
    let pieces = [[from, end], [start, to]].map(|range| nurbs.restricted(axis, range));
    let (degree, rows) = (nurbs.degree()[axis], pieces.each_ref().map(|piece| piece.count()[axis]));
    let mut knots = [0, 1].map(|k| pieces[0].knots(k).to_vec());
    knots[axis].pop();
    knots[axis].iter_mut().for_each(|knot| *knot += shifts[0]);
    knots[axis].extend(pieces[1].knots(axis)[degree + 1..].iter().map(|knot| knot + shifts[1]));
    let mut count = pieces[0].count();
    count[axis] += rows[1] - 1;
    let control = |k: usize| {
        let mut at = [k / count[1], k % count[1]];
        let piece = usize::from(at[axis] >= rows[0]);
        at[axis] -= piece * (rows[0] - 1);
        pieces[piece].homogeneous(at[0], at[1])
    };
    let net: Vec<DVec4> = (0..count[0] * count[1]).map(control).collect();
    let weights = nurbs.weights().map(|_| net.iter().map(|point| point.w).collect());
    let points = net.iter().map(|point| point.truncate() / point.w).collect();
    NurbsSurface::new(nurbs.degree(), knots, count, points, weights).ok()
}
