//! From a chain of pieces to a spline and its pcurves.

use secant_geometry::graph::{Branch, Contact, Preimage};
use secant_geometry::{DVec3, NurbsCurve};

use crate::pair::Pair;
use crate::trace::{DEGREE, Piece};

/// The share of the tolerance by which dropping a knot may move a curve.
const SPARE: f64 = 0.02;

/// The spline of some pieces that start at `breaks`. A move of `room` along each axis is too small to matter.
fn spline(breaks: &[f64], net: impl Fn(usize) -> [DVec3; DEGREE + 1], room: DVec3) -> Option<NurbsCurve> {
    let count = breaks.len() - 1;
    let (start, end) = (breaks[0], breaks[count]);
    let (first, last) = (net(0)[0], net(count - 1)[DEGREE]);
    let is_on_line = |k: usize| {
        let at =
            |i: usize| (breaks[k] + (breaks[k + 1] - breaks[k]) * i as f64 / DEGREE as f64 - start) / (end - start);
        net(k).iter().enumerate().all(|(i, point)| (*point - first.lerp(last, at(i))).abs().cmple(room).all())
    };
    if (0..count).all(is_on_line) {
        return NurbsCurve::new(1, vec![start, start, end, end], vec![first, last], None).ok();
    }
    let (mut knots, mut points) =
        (Vec::with_capacity(DEGREE * count + DEGREE + 2), Vec::with_capacity(DEGREE * count + 1));
    knots.extend([start; DEGREE + 1]);
    points.extend(net(0));
    for k in 1..count {
        let (next, joint) = (net(k), points.len() - 1);
        // Where the derivative is continuous the point of the joint follows from its neighbours.
        let implied = points[joint - 1].lerp(next[1], (breaks[k] - breaks[k - 1]) / (breaks[k + 1] - breaks[k - 1]));
        let is_smooth = (implied - points[joint]).abs().cmple(room).all();
        points[joint] = points[joint].midpoint(next[0]);
        points.truncate(joint + usize::from(!is_smooth));
        points.extend(&next[1..]);
        knots.extend(std::iter::repeat_n(breaks[k], DEGREE - usize::from(is_smooth)));
    }
    knots.extend([end; DEGREE + 1]);
    NurbsCurve::new(DEGREE, knots, points, None).ok()
}

/// The curve of a chain of pieces, or nothing if its numbers are not those of a spline.
pub fn branch(pair: &Pair, pieces: &[Piece], ends: Option<[usize; 2]>, contact: Contact) -> Option<Branch> {
    let pieces = &super::thin::thinned(pieces);
    let mut breaks = Vec::with_capacity(pieces.len() + 1);
    breaks.push(0.0);
    for (k, piece) in pieces.iter().enumerate() {
        let start: f64 = breaks[k];
        breaks.push((start + piece.step).max(start * (1.0 + 16.0 * f64::EPSILON)));
    }
    let room = SPARE * pair.tolerance;
    let preimage = |side: usize| {
        let sheet = &pair.sheets[side];
        let keep = DVec3::new(1.0, (sheet.dimension() - 1) as f64, 0.0);
        let take = |own: secant_geometry::DVec4| DVec3::new(own[2 * side], own[2 * side + 1], 0.0) * keep;
        let is_joined = |a: &Piece, b: &Piece| {
            let jump = (take(a.own[DEGREE]) - take(b.own[0])).abs();
            jump.cmple(take(a.scales.min(b.scales)) * (0.4 * pair.tolerance)).all()
        };
        let (mut pcurves, mut first) = (Vec::new(), 0);
        for run in pieces.chunk_by(is_joined) {
            let scales = run.iter().fold(DVec3::INFINITY, |least, piece| least.min(take(piece.scales)));
            pcurves.push(spline(&breaks[first..=first + run.len()], |k| run[k].own.map(take), scales * room)?);
            first += run.len();
        }
        Some(Preimage { index: sheet.index, dimension: sheet.dimension(), pcurves })
    };
    let on = [preimage(0)?, preimage(1)?];
    let spline = spline(&breaks, |k| pieces[k].space, DVec3::splat(room))?;
    Some(Branch { ends, contact, length: pieces.iter().map(Piece::length).sum(), spline, on })
}
