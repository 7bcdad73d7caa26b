//! Changes to a NURBS that must leave its points alone, on clamped and unclamped knots.

use secant_geometry::{DVec3, DVec4, NurbsCurve, NurbsSurface, knots};

/// Curves of several degrees, with uneven unclamped knots, one of them double.
fn curves() -> impl Iterator<Item = NurbsCurve> {
    [1, 2, 3, 5, 20].into_iter().map(|degree| {
        let count = degree + 5;
        let mut knots: Vec<f64> = (0..=count + degree).map(|k| k as f64 + 0.3 * (k as f64).sin()).collect();
        if degree > 1 {
            knots[degree + 2] = knots[degree + 3];
        }
        let points = (0..count).map(|k| k as f64).map(|x| DVec3::new(x.cos(), (2.0 * x).sin(), 0.1 * x)).collect();
        NurbsCurve::new(degree, knots, points, Some((0..count).map(|k| 1.5 + (k as f64).cos()).collect())).unwrap()
    })
}

fn samples([low, high]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=40).map(move |k| low + (high - low) * f64::from(k) / 40.0)
}

#[test]
fn inserting_a_knot_or_restricting_keeps_the_points() {
    for curve in curves() {
        let [low, high] = curve.domain();
        let range = [0.8 * low + 0.2 * high, 0.1 * low + 0.9 * high];
        let (refined, part) = (curve.with_knot(range[0]), curve.restricted(range));
        assert_eq!((part.domain(), part.points()[0].distance(curve.point(range[0])) < 1e-13), (range, true));
        assert!(
            samples(range)
                .all(|t| [&refined, &part].iter().all(|other| other.point(t).distance(curve.point(t)) < 1e-13))
        );
    }
}

#[test]
fn each_span_is_a_bezier_curve() {
    for curve in curves() {
        let (degree, all) = (curve.degree(), curve.knots());
        for k in knots::spans(degree, all) {
            let mut net: Vec<DVec4> = (k - degree..=k).map(|i| curve.homogeneous(i)).collect();
            knots::span_to_bezier(degree, all, k, &mut net, 1);
            let (points, weights) = net.iter().map(|h| (h.truncate() / h.w, h.w)).unzip();
            let span =
                NurbsCurve::new(degree, knots::bezier(degree, [all[k], all[k + 1]]), points, Some(weights)).unwrap();
            assert!(samples(span.domain()).all(|t| span.point(t).distance(curve.point(t)) < 1e-13));
        }
    }
}

#[test]
fn derivatives_match_differences() {
    let points = (0..12).map(f64::from).map(|x| DVec3::new(x.cos(), (2.0 * x).sin(), 0.1 * x)).collect();
    let surface =
        NurbsSurface::bezier([2, 3], points, Some((1..=12).map(f64::from).collect())).unwrap().with_knot(1, 0.4);
    let ([u, v], h) = ([0.3, 0.6], 1e-6);
    let [_, du, dv] = surface.frame([u, v]);
    assert!(du.distance((surface.point([u + h, v]) - surface.point([u - h, v])) / (2.0 * h)) < 1e-8);
    assert!(dv.distance((surface.point([u, v + h]) - surface.point([u, v - h])) / (2.0 * h)) < 1e-8);
}
