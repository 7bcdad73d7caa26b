//! Splines as polylines, for formats and pictures that have no splines.

use secant_geometry::{DVec3, NurbsCurve, knots};

/// The most halvings of a piece of a span, which bounds the output whatever deviation is asked for.
const MAX_DEPTH: u32 = 12;

/// Rising parameters whose chords stay within about `deviation` of the curve, judged at three points of each.
fn parameters(curve: &NurbsCurve, deviation: f64) -> Vec<f64> {
    let mut found = vec![curve.domain()[0]];
    for k in knots::spans(curve.degree(), curve.knots()) {
        let mut pending = vec![(curve.knots()[k], curve.knots()[k + 1], 0)];
        while let Some((start, end, depth)) = pending.pop() {
            let (from, chord) = (curve.point(start), curve.point(end) - curve.point(start));
            let strays = |share: f64| {
                let offset = curve.point(start + share * (end - start)) - from;
                let along = (offset.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                offset.distance(chord * along) > deviation
            };
            if depth < MAX_DEPTH && [0.5, 0.21, 0.79].into_iter().any(strays) {
                let middle = 0.5 * (start + end);
                pending.extend([(middle, end, depth + 1), (start, middle, depth + 1)]);
            } else {
                found.push(end);
            }
        }
    }
    found
}

/// Points from end to end whose chords stay within about `deviation` of the curve.
pub fn polyline(curve: &NurbsCurve, deviation: f64) -> Vec<DVec3> {
    parameters(curve, deviation).into_iter().map(|t| curve.point(t)).collect()
}

/// A polyline that looks smooth: within `share` of the curve's own size.
pub fn smooth(curve: &NurbsCurve, share: f64) -> Vec<DVec3> {
    polyline(curve, share * curve.bounds().diagonal())
}
