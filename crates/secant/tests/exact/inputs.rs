//! Shapes of every kind as polynomials, and inputs that are refused.

use std::time::Duration;

use secant::exact::{Input, Query, Verb};
use secant::{ErrorKind, Options, Shape};

use crate::{ask, items};

#[test]
fn primitives_and_patches_have_exact_equations() {
    let bezier = r#"{"type": "nurbs-surface", "degree": [1, 1], "knots": [[0, 0, 1, 1], [0, 0, 1, 1]],
        "points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0.1]]]}"#;
    for (shape, wanted) in [
        ("sphere(0.1)", "100*x^2 + 100*y^2 + 100*z^2 - w^2"),
        ("cylinder(2)", "x^2 + y^2 - 4*w^2"),
        ("circle(3)", "x^2 + y^2 - 9*w^2"),
        ("family(x = u, y^2 + z^2 = u^2)", "x^2 - y^2 - z^2"),
        (bezier, "x*y - 10*z*w"),
    ] {
        assert_eq!(ask("implicitize", &[shape], &[]).unwrap()["implicit"], wanted);
    }
}

#[test]
fn a_json_number_keeps_all_its_digits() {
    let long = "123456789012345678901234567891";
    let matrix = format!(r#"{{"type": "matrix", "name": "\"1e5", "rows": [[{long}], [1e-400]]}}"#);
    let found = ask("delta-w", &[&matrix], &[]).unwrap();
    assert_eq!(found["delta"], serde_json::json!([[long], [format!("1/1{}", "0".repeat(400))]]));
    let curve = format!(r#"{{"type": "curve", "x": "t", "y": {long}}}"#);
    assert_eq!(ask("implicitize", &[&curve], &[]).unwrap()["implicit"], format!("y - {long}*w"));
}

#[test]
fn comments_and_fancy_signs_change_nothing() {
    let (circle, family) = ("x^2 + y^2 = 1", "family(x - u*w, y*u - z)");
    for (verb, inputs, name, values) in [
        ("topology", [circle, "\u{feff}# a circle\r\nx²＋y²＝1;\r\n"], "box", ["-1,1,0,5", "−1…1，0...5"]),
        ("spectrum", ["[[s, 1], [1, t]]", "# two rows\n[['s'，'1']， # one\n [1, t]];"], "pencil", [""; 2]),
        ("implicitize", [family, "Family（x – u×w，y·u − z）"], "route", ["sylvester", "Sylvester"]),
        ("fibre", [family; 2], "at", ["infinity", "−∞"]),
        ("mrep", ["(t, t^2)", "[+t, t²]"], "basis", ["bernstein", "BERNSTEIN"]),
        (
            "mrep",
            ["1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 -10", "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 –1D1"],
            "nu",
            ["1,1", "１，１"],
        ),
    ] {
        let [plain, fancy] = [0, 1].map(|k| ask(verb, &[inputs[k]], &[(name, values[k])]).unwrap());
        assert_eq!(plain, fancy, "{verb}");
    }
}

#[test]
fn a_span_keeps_the_parameter_of_its_nurbs() {
    let polyline =
        Shape::nurbs_curve(1, &[0.0, 0.0, 1.0, 3.0, 3.0], &[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 4.0, 0.0]], None).unwrap();
    assert!(Input::from_shape(&polyline).unwrap_err().to_string().contains("one span"));
    let query =
        Query::new(Verb::Locate).input(Input::from_span(&polyline, [1, 0]).unwrap()).point(&["1", "1"]).unwrap();
    let answer = query.run(&Options::new()).unwrap();
    assert_eq!(answer.get("points").unwrap().items()[0].get("parameters").unwrap().to_string(), "[[3/2]]");
}

#[test]
fn the_circle_of_two_spheres_is_lifted_by_both_routes() {
    for verb in ["bezoutian", "intersect"] {
        let spheres = ["sphere(1)", "(2s : 2t + 1 + s^2 + t^2 : s^2 + t^2 - 1 : s^2 + t^2 + 1)"];
        let found = ask(verb, &spheres, &[("topology", ""), ("box", "-0.9,0.9,-0.9,0.9")]).unwrap();
        let samples: Vec<_> =
            items(&found["topology"]["edges"]).iter().flat_map(|edge| items(&edge["samples"])).collect();
        assert!(samples.len() > 20 && samples.iter().all(|sample| !items(&sample["lifted"]).is_empty()), "{verb}");
        for lift in samples.iter().flat_map(|sample| items(&sample["lifted"])) {
            let [x, y, z] = [0, 1, 2].map(|k| lift["point"][k].as_f64().unwrap());
            assert!((y - 0.5).abs() + (x * x + z * z - 0.75).abs() < 1e-12, "{verb}: {lift}");
        }
    }
}

#[test]
fn faults_say_what_and_where() {
    for (verb, input, flag, wanted) in [
        ("implicitize", "(t, t^2, t^3)", None, "lies in no plane"),
        ("implicitize", "(s+t, s+t, 1)", None, "really a curve"),
        ("implicitize", "(s^13, t^13, s*t)", None, "the limit is 144"),
        ("mu-basis", "(t, t^101)", None, "the limit is 100"),
        ("mu-basis", "(s, t, 0)", None, "takes a curve, not a surface"),
        ("mrep", "(s, t, s*t)", Some(("nu", "1")), "two numbers"),
        ("mrep", "(s, t, s*t)", Some(("nu", "99999,99999")), "more than 600 rows"),
        ("mrep", "(s, t, s*t)", Some(("pencil", "")), "`pencil` does not apply"),
        ("delta-w", "[[t, 1], [t]]", None, "row 2 has 1 entries"),
        ("delta-w", "[[s, t]]", None, "one variable"),
        (
            "delta-w",
            r#"{"type": "matrix", "vars": ["t"], "rows": [["t", "q"]]}"#,
            None,
            "rows[0][1]: character 1: unknown",
        ),
        ("topology", "x^2 + y^ = 1", None, "column 10"),
        ("topology", "x^65 + y", None, "up to 64"),
        ("topology", "x + y", Some(("box", "1,0,0,1")), "lower number"),
        ("locate", "sphere(1)", Some(("point", "0,0,0,0")), "cannot all be zero"),
    ] {
        let error = ask(verb, &[input], flag.as_slice()).unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}

#[test]
fn a_time_limit_stops_a_long_computation() {
    let patch = "((s+2t+1)^5 s*t + s^6 : (s*t-3)^6 + t : (s-t+2)^6 + s^6t^5 : (s+5)^6 (t-7)^6 + s)";
    let query =
        Query::new(Verb::Intersect).input(patch.parse().unwrap()).input(patch.replace('2', "4").parse().unwrap());
    let error = query.run(&Options::new().timeout(Duration::from_millis(50))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    // This one is a long run of tiny products, none of which is worth a look at the clock.
    let query = Query::new(Verb::Mrep).input("(t, t^2, t^3)".parse().unwrap()).nu(&[599]).bernstein();
    let error = query.run(&Options::new().timeout(Duration::from_millis(50))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
}

#[test]
fn threads_do_not_change_the_answer() {
    let patches = ["(s, t, s^2 t^2 - s + t^2); s=-1..1, t=-1..1", "(s + t, t, s^2 - t^2); s=-1..1, t=-1..1"];
    let query =
        patches.iter().fold(Query::new(Verb::Bezoutian).topology(), |query, text| query.input(text.parse().unwrap()));
    let [one, three] = [1, 3].map(|threads| query.run(&Options::new().threads(threads)).unwrap().to_json());
    assert_eq!(one, three);
}
