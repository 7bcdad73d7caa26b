//! Where the curve of two surfaces passes a node, and how its part between two nodes is made to end at them.

use secant_brep::Trimmed;
use secant_geometry::basis::fit::Fit;
use secant_geometry::basis::{NEAR_MIDDLE, Path, Surface, lerp, spline};
use secant_geometry::graph::Contact;
use secant_geometry::{Bounds, DVec3, NurbsCurve, ShapeError};

use super::edges::PROBES;
use crate::track::Track;

/// A curve's end is drawn to its node over this many times the distance between them.
const FADE: f64 = 10.0;

/// No span is split off that is a smaller share of its curve than this.
const SHORTEST: f64 = 1e-4;

/// A curve may leave its patch this many times the reach before it comes to the edge of its face.
pub(super) const OVERRUN: f64 = 100.0;

/// A parameter within this share of a span from its end is at that end.
const AT_END: f64 = 1e-12;

/// A curve that is laid back onto a face is fitted within this share of the reach.
const DRAPED: f64 = 0.1;

/// The point of a track at `t`. A track ends with its patch, and a sloppy edge may run just outside that, so from an end
/// it goes on along its tangent towards `target`.
pub(super) fn continued(track: &Track, t: f64, target: DVec3, reach: f64) -> DVec3 {
    let Some(end) =
        track.path.range().iter().position(|&end| end == t).filter(|&end| !track.closed && track.joints[end].is_none())
    else {
        return track.point(t);
    };
    let (point, tangent) = track.path.frame(t);
    let onward = tangent.normalize_or_zero() * if end == 0 { -1.0 } else { 1.0 };
    point + onward * (target - point).dot(onward).clamp(0.0, OVERRUN * reach)
}

/// The parameters at which a track is nearest to a point, as far as that `is_in_band`. Of several on one stretch that
/// stays in the band, only the first and the last count.
pub(super) fn passes(track: &Track, point: DVec3, is_in_band: impl Fn(&f64) -> bool) -> Vec<f64> {
    let spans = track.path.spans(track.path.range());
    let feet: Vec<f64> = spans.iter().map(|&span| track.path.part(span).nearest(point).0).collect();
    let is_at = |k: usize, end: usize| (feet[k] - spans[k][end]).abs() <= AT_END * (spans[k][1] - spans[k][0]);
    // At the end of a span the distance may go on falling in the next.
    let is_lowest = |&k: &usize| {
        let before = k.checked_sub(1).or(track.closed.then_some(spans.len() - 1));
        let is_last = k + 1 == spans.len() && !track.closed;
        (!is_at(k, 1) || is_last) && (!is_at(k, 0) || before.is_none_or(|before| is_at(before, 1)))
    };
    let found: Vec<f64> = (0..feet.len()).filter(is_lowest).map(|k| feet[k]).filter(&is_in_band).collect();
    let stays = |&from: &f64, &to: &f64| [0.25, 0.5, 0.75].iter().all(|&share| is_in_band(&lerp([from, to], share)));
    let mut ends: Vec<f64> = found.chunk_by(stays).flat_map(|run| [run[0], run[run.len() - 1]]).collect();
    ends.dedup();
    ends
}

/// The stops of a track. On a closed one the first comes again, a lap later.
pub(super) fn lapped(track: &Track, mut stops: Vec<(f64, usize)>) -> Vec<(f64, usize)> {
    let [start, end] = track.path.range();
    stops.extend(stops.first().filter(|_| track.closed).map(|&(t, node)| (t + (end - start), node)));
    stops
}

/// A point that shows a missing node: one well within both faces, between the last stop of a crossing curve and its end.
/// A stretch that ends in a joint may also be part of a contact that `is_known`.
pub(super) fn loose_end(
    track: &Track,
    stops: &[(f64, usize)],
    faces: [Trimmed; 2],
    reach: f64,
    is_known: impl Fn(DVec3) -> bool,
) -> Option<DVec3> {
    let is_traced = !track.closed && track.contact == Contact::Crossing && matches!(track.path, Path::Spline(_));
    let whole = is_traced.then(|| track.path.range())?;
    // Without a stop, all of it is beyond the last.
    let last = stops.first().zip(stops.last()).map_or([whole[1], whole[0]], |(first, last)| [first.0, last.0]);
    let is_within = |&t: &f64| {
        (0..2).all(|side| track.is_in(side, faces[side], t))
            && faces.iter().all(|face| !face.borders(track.point(t), OVERRUN * face.slack(reach)))
    };
    let beyond =
        (0..2).filter(|&end| last[end] != whole[end]).map(|end| (end, lerp([last[end], whole[end]], NEAR_MIDDLE)));
    let mut loose = beyond.filter(|(_, t)| is_within(t)).map(|(end, t)| (end, track.point(t)));
    loose.find(|&(end, point)| track.joints[end].is_none() || !is_known(point)).map(|found| found.1)
}

/// The share of a curve between two nodes at which to judge whether it is in a face. If it hugs an edge, it may slip over
/// that within the band of a node, so it is judged where it is furthest from the edge.
pub(super) fn telling_share(point: impl Fn(f64) -> DVec3, face: Trimmed, reach: f64) -> f64 {
    let reach = face.slack(reach);
    if !face.borders(point(NEAR_MIDDLE), reach) {
        return NEAR_MIDDLE;
    }
    let clearance = |share: f64| {
        let (point, far) = (point(share), OVERRUN * reach);
        face.paths_near(&Bounds::of([point]), far)
            .filter_map(|path| Some(path.nearest_within(point, far)?.1))
            .fold(far, f64::min)
    };
    let probes = PROBES.map(|share| (clearance(share), share));
    probes.into_iter().rev().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(NEAR_MIDDLE, |best| best.1)
}

/// Whether the part of a track between two nodes is in the face of operand `side`.
pub(super) fn runs_within(track: &Track, range: [f64; 2], side: usize, face: Trimmed, reach: f64) -> bool {
    track.is_in(side, face, lerp(range, telling_share(|share| track.point(lerp(range, share)), face, reach)))
}

/// The part of a track over a range, with its ends drawn across their bands to two points. An arc whose ends are within
/// `reach` of them stays an arc.
pub(super) fn stretched(
    track: &Track,
    range: [f64; 2],
    points: [DVec3; 2],
    faces: [Trimmed; 2],
    reach: f64,
) -> Result<Path, ShapeError> {
    let path = drawn(track, range, points, reach)?;
    // A wide band bends with its faces, so the way straight across it leaves them.
    let is_wide = (0..2).any(|end| points[end].distance(track.point(range[end])) > reach);
    let leaves = |face: &&Trimmed| {
        let spans = path.spans(path.range()).into_iter();
        spans.map(|span| path.point(lerp(span, 0.5))).any(|point| face.foot_near(point, reach).is_none())
    };
    match faces.iter().filter(|_| is_wide).find(leaves) {
        Some(face) => draped(&path, face.surface(), reach),
        None => Ok(path),
    }
}

/// The projection of a curve onto a surface, but with the curve's own ends.
fn draped(path: &Path, surface: &Surface, reach: f64) -> Result<Path, ShapeError> {
    let (range, foot) = (path.range(), |point: DVec3| surface.point(surface.foot(point)));
    let [first, last] = path.ends().map(|end| end - foot(end));
    let mut sample = |t: f64| [foot(path.point(t)) + first.lerp(last, (t - range[0]) / (range[1] - range[0]))];
    let mut fit = Fit::new(range[0]);
    for [_, end] in path.spans(range) {
        fit.extend(end, &mut sample, &|a, b| a[0].distance(b[0]) / (DRAPED * reach));
    }
    fit.curve(0).map(Path::Spline)
}

/// The same curve with a knot about these lengths from its ends. Its control points may be far apart, as those of an
/// ellipse are, and a pull at one would then bend it all the way to the next.
fn refined_at_ends(curve: &NurbsCurve, lengths: [f64; 2]) -> Result<NurbsCurve, ShapeError> {
    let (path, [first, last]) = (Path::Spline(curve.clone()), curve.domain());
    let [from, to] = [(first, lengths[0]), (last, lengths[1])].map(|(end, length)| length / path.frame(end).1.length());
    let is_inner = |step: &f64| (SHORTEST..NEAR_MIDDLE).contains(&(step / (last - first)));
    let inner =
        [Some(from).filter(is_inner).map(|step| first + step), Some(to).filter(is_inner).map(|step| last - step)];
    let breaks = Vec::from_iter([first].into_iter().chain(inner.into_iter().flatten()).chain([last]));
    let parts = Vec::from_iter(breaks.windows(2).map(|pair| curve.restricted([pair[0], pair[1]])));
    spline::joined(&parts)
}

fn drawn(track: &Track, range: [f64; 2], points: [DVec3; 2], reach: f64) -> Result<Path, ShapeError> {
    let misses = [0, 1].map(|end| points[end] - track.point(range[end]));
    let miss = misses[0].length().max(misses[1].length());
    let curve = match &track.path {
        Path::Line(_) => return Ok(Path::Line(points)),
        _ if track.point(range[0]).distance(track.point(lerp(range, 0.5))) <= miss.max(reach) => {
            return Ok(Path::Line(points));
        }
        Path::Arc { .. } if miss <= reach => return Ok(track.path.part(range)),
        _ if miss <= reach => track.nurbs(range)?,
        _ => refined_at_ends(&track.nurbs(range)?, misses.map(|miss| FADE * miss.length()))?,
    };
    let mut net = curve.points().to_vec();
    let last = net.len() - 1;
    // Each pull fades out along the control polygon, well before the curve has turned away from its band.
    for (end, miss) in misses.into_iter().enumerate() {
        let (start, fade) = (curve.points()[end * last], FADE * miss.length());
        let indices = (0..last).map(|k| if end == 0 { k } else { last - k });
        let weights =
            indices.map(|k| (k, 1.0 - curve.points()[k].distance(start) / fade)).take_while(|weight| weight.1 > 0.0);
        weights.for_each(|(k, weight)| net[k] += miss * weight);
    }
    Ok(Path::Spline(NurbsCurve::new(
        curve.degree(),
        curve.knots().to_vec(),
        net,
        curve.weights().map(<[f64]>::to_vec),
    )?))
}
