//! The two tiers see the same shape.

use secant_exact::Parameterization;
use secant_exact::algebra::number::{from_f64, to_f64};
use secant_formats::Definition;
use secant_geometry::{DVec3, Shape};

use crate::{SAMPLES, assert_point, one};

fn value(map: &Parameterization, at: [f64; 2]) -> DVec3 {
    let [x, y, z, w] = map.coordinates().each_ref().map(|f| f.evaluate(&at.map(|t| from_f64(t).unwrap())));
    [x, y, z].map(|x| to_f64(&(x / &w))).into()
}

#[test]
fn polynomials_and_nurbs_agree() {
    for sample in SAMPLES {
        let (entry, shape) = one(sample);
        let own = if entry.type_name() == "nurbs-curve" { [2.3, 0.0] } else { [0.3, 0.45] };
        let angles = match entry.type_name() {
            "sphere" | "torus" => 2,
            "circle" | "ellipse" | "cylinder" | "cone" => 1,
            _ => 0,
        };
        let at = [0, 1].map(|k| if k < angles { (0.5_f64 * own[k]).tan() } else { own[k] });
        let exact = value(&entry.parameterization(None).unwrap(), at);
        assert!(exact.distance(shape.point(own)) < 1e-13, "{sample}: {exact}");
    }
}

#[test]
fn decimals_are_exact_and_a_span_must_be_chosen() {
    let text =
        r#"{"type": "nurbs-curve", "degree": 1, "knots": [0, 0, 1, 2, 2], "points": [[0, 0], [0.1, 0], [0.3, 1]]}"#;
    let entry = one(text).0;
    assert!(entry.parameterization(None).unwrap_err().to_string().contains("choose one from 0 to 1"));
    assert_eq!(entry.parameterization(Some([1, 0])).unwrap().coordinates()[0].format(&["t"]), "1/5*t - 1/10");
}

#[test]
fn a_small_denominator_takes_few_spans() {
    let text = "(t, 1e-8/((t - 0.3)^2 + 1e-8))";
    let (entry, Shape::Curve(curve)) = one(text) else { panic!("not a curve") };
    assert!(matches!(entry.definition, Definition::Formula(_)));
    assert!(curve.nurbs.points().len() < 40, "{}", curve.nurbs.points().len());
    assert_point(text, [0.3, 0.0], [0.3, 1.0, 0.0]);
    assert_point("(s, t, -1/(-1 - 50s^2 - 50t^2)); s=-3..3, t=-2..4", [0.1, -0.1], [0.1, -0.1, 0.5]);
}

#[test]
fn a_common_factor_that_vanishes_in_the_domain_is_cancelled() {
    assert_point("(t^2 : t^3 : t + t^3); t=-1..1", [0.5, 0.0], [0.4, 0.2, 0.0]);
}

#[test]
fn the_pole_of_a_formula_collapses_exactly() {
    let Shape::Surface(cone) = one("(s*(1-t^2)/(1+t^2) + 0.1, s*2t/(1+t^2), s/3); t=-3..3").1 else { panic!() };
    assert!(cone.nurbs.points()[..cone.nurbs.count()[1]].iter().all(|&apex| apex == DVec3::new(0.1, 0.0, 0.0)));
}
