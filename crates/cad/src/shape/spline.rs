//! Taking NURBS curves apart and putting them together.

use secant_geometry::{Bounds, DVec3, DVec4, NurbsCurve, NurbsSurface, ShapeError, knots};
use smallvec::SmallVec;

use super::{bernstein, box_distance, lerp};

/// The homogeneous control points of one Bézier span.
pub(crate) type Bezier = SmallVec<[DVec4; 8]>;

/// The Bézier points of the knot span `k`.
pub(crate) fn bezier(curve: &NurbsCurve, k: usize) -> Bezier {
    let mut points: Bezier = (k - curve.degree()..=k).map(|i| curve.homogeneous(i)).collect();
    knots::span_to_bezier(curve.degree(), curve.knots(), k, &mut points, 1);
    points
}

/// Every span's range and Bézier points.
pub(crate) fn beziers(curve: &NurbsCurve) -> impl Iterator<Item = ([f64; 2], Bezier)> {
    let all = curve.knots();
    knots::spans(curve.degree(), all).map(move |k| ([all[k], all[k + 1]], bezier(curve, k)))
}

/// The point and the derivative of a rational Bézier span.
#[inline]
pub(crate) fn on_bezier(points: &[DVec4], t: f64) -> (DVec3, DVec3) {
    let (h, dh) = bernstein::evaluate(points, t);
    let point = h.truncate() / h.w;
    (point, (dh.truncate() - point * dh.w) / h.w)
}

/// The curve of a surface on which parameter `axis` has the value `t`.
pub(crate) fn parameter_line(surface: &NurbsSurface, axis: usize, t: f64) -> Result<NurbsCurve, ShapeError> {
    let (degree, all, along) = (surface.degree()[axis], surface.knots(axis), 1 - axis);
    let k = knots::span(degree, all, t);
    let point = |j: usize| {
        let control = |i: usize| if axis == 0 { surface.homogeneous(i, j) } else { surface.homogeneous(j, i) };
        let mut points: Bezier = (k - degree..=k).map(control).collect();
        knots::span_to_bezier(degree, all, k, &mut points, 1);
        bernstein::horner(&points, (t - all[k]) / (all[k + 1] - all[k]))
    };
    let net: Vec<DVec4> = (0..surface.count()[along]).map(point).collect();
    let weights = surface.weights().map(|_| net.iter().map(|h| h.w).collect());
    NurbsCurve::new(
        surface.degree()[along],
        surface.knots(along).to_vec(),
        net.iter().map(|h| h.truncate() / h.w).collect(),
        weights,
    )
}

/// The knot spans, with neighbours joined for as long as their control points stay nearly in line.
pub(crate) fn straight_runs(curve: &NurbsCurve) -> SmallVec<[[f64; 2]; 4]> {
    let (degree, all, points) = (curve.degree(), curve.knots(), curve.points());
    let (mut runs, mut first, mut last, mut length) = (SmallVec::<[[f64; 2]; 4]>::new(), 0, 0, 0.0);
    let polygon =
        |from: usize, to: usize| points[from..=to].windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    for k in knots::spans(degree, all) {
        length += polygon(last, k);
        match runs.last_mut() {
            // A polygon that is 1% longer than its chord strays from it by 7% at most.
            Some(run) if length <= 1.01 * points[first].distance(points[k]) => run[1] = all[k + 1],
            _ => {
                (first, length) = (k - degree, polygon(k - degree, k));
                runs.push([all[k], all[k + 1]]);
            }
        }
        last = k;
    }
    runs
}

/// The arc length.
pub(crate) fn length(curve: &NurbsCurve) -> f64 {
    beziers(curve).map(|(_, points)| super::integral([0.0, 1.0], 2, |t| on_bezier(&points, t).1.length())).sum()
}

/// The same span, one degree higher.
fn elevated(points: &[DVec4]) -> Bezier {
    let n = points.len();
    (0..=n).map(|i| points[i.min(n - 1)].lerp(points[i.max(1) - 1], i as f64 / n as f64)).collect()
}

/// One curve from consecutive Bézier spans. Each starts where the last one ends, and only its width counts.
pub(crate) fn from_beziers(start: f64, spans: &[(f64, Bezier)]) -> Result<NurbsCurve, ShapeError> {
    let degree = spans.iter().map(|span| span.1.len() - 1).max().unwrap_or(1);
    let (mut knots, mut net, mut reached) = (vec![start; degree + 1], Vec::<DVec4>::new(), start);
    for (width, points) in spans {
        let mut points = points.clone();
        while points.len() <= degree {
            points = elevated(&points);
        }
        let scale = net.last().map_or(1.0, |last| last.w / points[0].w);
        net.extend(points.iter().skip(usize::from(!net.is_empty())).map(|&point| point * scale));
        reached += width;
        knots.extend(std::iter::repeat_n(reached, degree));
    }
    knots.push(reached);
    let weights = net.iter().any(|h| h.w != 1.0).then(|| net.iter().map(|h| h.w).collect());
    NurbsCurve::new(degree, knots, net.iter().map(|h| h.truncate() / h.w).collect(), weights)
}

/// One curve through several, each starting where the last one ends. It keeps the first one's parameter.
pub(crate) fn joined(curves: &[NurbsCurve]) -> Result<NurbsCurve, ShapeError> {
    let spans: Vec<_> = curves.iter().flat_map(beziers).map(|([from, to], points)| (to - from, points)).collect();
    from_beziers(curves.first().map_or(0.0, |curve| curve.domain()[0]), &spans)
}

/// The same curve with its parameter mapped linearly onto `range`, which may run backwards.
pub(crate) fn reparameterized(curve: &NurbsCurve, range: [f64; 2]) -> Result<NurbsCurve, ShapeError> {
    let [start, end] = curve.domain();
    let moved = |&knot: &f64| {
        let value = lerp(range, (knot - start) / (end - start));
        if (start..=end).contains(&knot) { value.clamp(range[0].min(range[1]), range[0].max(range[1])) } else { value }
    };
    let mut knots: Vec<_> = curve.knots().iter().map(moved).collect();
    let (mut points, mut weights) = (curve.points().to_vec(), curve.weights().map(<[f64]>::to_vec));
    if range[1] < range[0] {
        knots.reverse();
        points.reverse();
        weights.iter_mut().for_each(|weights| weights.reverse());
    }
    NurbsCurve::new(curve.degree(), knots, points, weights)
}

/// The same curve, run backwards over the same range.
pub(crate) fn reversed(curve: &NurbsCurve) -> Result<NurbsCurve, ShapeError> {
    let [start, end] = curve.domain();
    reparameterized(curve, [end, start])
}

/// The straight segment between two points, over `range`.
pub(crate) fn segment(ends: [DVec3; 2], range: [f64; 2]) -> Result<NurbsCurve, ShapeError> {
    NurbsCurve::new(1, knots::bezier(1, range), ends.to_vec(), None)
}

/// The polyline through the points, with one unit of parameter for each leg.
pub(crate) fn polyline(points: Vec<DVec3>) -> Result<NurbsCurve, ShapeError> {
    let last = points.len().saturating_sub(1);
    let knots = [0].into_iter().chain(0..=last).chain([last]).map(|i| i as f64).collect();
    NurbsCurve::new(1, knots, points, None)
}

/// Walks from `t` to where the distance to `target` is least, within `range`. Returns that parameter and distance.
pub(crate) fn descend(curve: impl Fn(f64) -> (DVec3, DVec3), range: [f64; 2], mut t: f64, target: DVec3) -> (f64, f64) {
    let (mut point, mut slope) = curve(t);
    let mut stiffness = slope.length_squared();
    for _ in 0..40 {
        let pull = (target - point).dot(slope);
        let next = (t + pull / stiffness).clamp(range[0], range[1]);
        if next.is_nan() || (next - t).abs() <= 1e-14 * (range[1] - range[0]) {
            break;
        }
        let (there, tangent) = curve(next);
        let new_pull = (target - there).dot(tangent);
        let (old, new) = (point.distance_squared(target), there.distance_squared(target));
        if new < old || (new <= old * (1.0 + 1e-13) && new_pull.abs() < 0.5 * pull.abs()) {
            // The secant of the pull accounts for curvature, which matters far from the curve.
            let secant = (pull - new_pull) / (next - t);
            stiffness = if secant > 0.0 { secant } else { 0.25 * stiffness };
            (t, point, slope) = (next, there, tangent);
        } else if (next - t).abs() < 1e-8 * (range[1] - range[0]) {
            break;
        } else {
            stiffness *= 4.0;
        }
    }
    (t, point.distance(target))
}

/// The parameter of the point nearest to `target`, and its distance.
pub(crate) fn nearest(curve: &NurbsCurve, target: DVec3) -> (f64, f64) {
    let (degree, all) = (curve.degree(), curve.knots());
    let reach = |k: usize| box_distance(&Bounds::of(curve.points()[k - degree..=k].iter().copied()), target);
    let mut spans: SmallVec<[(f64, usize); 32]> = knots::spans(degree, all).map(|k| (reach(k), k)).collect();
    let first = (0..spans.len()).min_by(|&a, &b| spans[a].0.total_cmp(&spans[b].0)).unwrap_or(0);
    spans.swap(0, first);
    let mut best = (curve.domain()[0], f64::INFINITY);
    for (reach, k) in spans {
        if reach >= best.1 {
            continue;
        }
        let points = bezier(curve, k);
        let seeds = (0..=2 * degree).map(|i| i as f64 / (2 * degree) as f64);
        let seeds = seeds.map(|t| (on_bezier(&points, t).0.distance_squared(target), t));
        let mut seeds: SmallVec<[(f64, f64); 16]> = seeds.collect();
        seeds.push((f64::INFINITY, 1.0));
        for i in (0..=2 * degree).filter(|&i| seeds[i].0 <= seeds[i + 1].0 && (i == 0 || seeds[i].0 < seeds[i - 1].0)) {
            let (t, distance) = descend(|t| on_bezier(&points, t), [0.0, 1.0], seeds[i].1, target);
            if distance < best.1 {
                best = (lerp([all[k], all[k + 1]], t), distance);
            }
        }
    }
    best
}
