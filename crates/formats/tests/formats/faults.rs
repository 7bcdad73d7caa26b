//! Bad input gets an error that names the place and the cause.

use secant_formats::read;

#[track_caller]
fn assert_fault(text: &str, wanted: &str) {
    let message = read::shapes(text).expect_err(text).to_string();
    assert!(message.contains(wanted), "{text}: {message}");
}

#[test]
fn json_faults_give_the_line_and_the_path() {
    let curve = |knots: &str, rest: &str| {
        format!("[\"(t, t)\",\n{{\"type\": \"nurbs-curve\", \"degree\": 1,\n\"knots\": [{knots}],\n{rest}}}]")
    };
    let (knots, points) = ("0, 0, 1, 1", r#""points": [[0, 0], [1, 1]]"#);
    for (text, wanted) in [
        (curve("0, 0.4, 0.3, 1", points), "line 3, column 19: [1].knots[2]: knot 2 (0.3) is less than knot 1 (0.4)"),
        (curve("0, 1, 1", points), "line 3, column 10: [1].knots: 2 points of degree 1 need 4 knots"),
        (curve("0, NaN, 1, 1", points), "line 3, column 14: NaN and infinities are not allowed"),
        (curve("0, \"nan\", 1, 1", points), "[1].knots[1]: `nan` is not a finite number"),
        (curve("0, 0, 1, 1e999", points), "line 3, column 24: not valid JSON: number out of range"),
        (curve(knots, &format!("{points}, \"weights\": [1, 0]")), "[1].weights[1]: the weight is 0"),
        (curve(knots, &format!("{points}, \"weight\": [1, 2]")), "unknown field `weight`"),
        (curve(knots, r#""points": [[0, 0], [1, 1, 1, 1]]"#), "line 4, column 20: [1].points[1]: a point has 2 or 3"),
        (curve(knots, r#""name": "x""#), "line 2, column 1: [1]: the field `points` is missing"),
    ] {
        assert_fault(&text, wanted);
    }
    let ragged = r#"{"type": "nurbs-surface", "degree": [1, 1], "points": [[[0, 0], [0, 1]], [[1, 0]]]}"#;
    assert_fault(ragged, "points[1]: a row of 2 is expected, not of 1");
    assert_fault(r#"{"type": "blob"}"#, "type: unknown type `blob`");
    assert_fault(r#"{"type": "curve", "x": "t", "y": "t +* 2"}"#, "y: character 4");
    assert_fault(r#"{"type": "sphere", "radius": 1, "origin": [0, 0], "center": [1, 1]}"#, "it repeats `origin`");
    assert_fault("{\n// a ball\n}", "line 2, column 1: not valid JSON: it has no comments");
    assert_fault("[]", "it holds no shapes");
    assert_fault(" \n", "it is empty");
    assert_fault(&"[".repeat(100_000), "recursion limit");
}

#[test]
fn formula_faults_give_the_column() {
    for (text, wanted) in [
        ("(s, t, 2 sin(s))", "column 10: `sin` cannot be used"),
        ("(s, t, s*t", "column 1: this bracket is not closed"),
        ("(s, t, u)", "a surface two, but here are `s, t, u`"),
        ("(t, t) t=0..1", "column 8: only `;` and ranges"),
        ("(t, t); t=1..0", "column 9: a range must end above its start"),
        ("(t, t); t 0 1", "column 9: a range is written like"),
        ("(t, t^40)", "the degree in t is 40"),
        ("(t, 10^40 t)", "out of the range of floating point"),
        ("sphere(p)", "`p` is not a finite number"),
        ("(1/((1+s)^99 (1+t)^99), 1/((2+s)^99 (2+t)^99))", "the formula is too large to expand"),
        ("sphere(-1)", "radius: the radius is -1"),
        ("sphere(1, 2)", "origin: a point of 2 or 3 coordinates is expected"),
        ("cylinder(1); h=0..1", "column 14: the parameters of a cylinder are named u, v"),
        ("circle(1); t=0..360", "angles are in radians"),
        ("solid cube", "this is not JSON"),
    ] {
        assert_fault(text, wanted);
    }
}

#[test]
fn a_denominator_that_vanishes_in_the_domain_is_located() {
    assert_fault("(t, 1/t)", "vanishes at t = 0");
    assert_fault("(t, 1/(t^2 - 2)); t=0..2", "vanishes near t = 1.41421");
    assert_fault("(t, 1/(t^2 - 2)^2); t=0..2", "near t = 1.41421");
    assert_fault("(s, t, 1/((s - 1/3)^2 + (t - 1/7)^2))", "near s = 0.33333");
    assert_fault("(s, t, 1/(s^2 + t^2 - 1/2)^2)", "vanishes");
    assert!(read::entries("(t, 1/t)").is_ok(), "the exact tier has no domain");
}

#[test]
fn the_count_of_items_is_checked_before_any_reader_stores_them() {
    let text = format!("[[{}0]]", "0,".repeat(secant_formats::limits::MAX_ITEMS + 1));
    for error in [read::algebra(&text).unwrap_err(), read::shapes(&text).unwrap_err()] {
        assert_eq!(error.cause, "a file of shapes may have at most 10000000 numbers");
    }
}

#[test]
fn patch_lists_are_held_to_their_counts() {
    assert_fault("1\n1 1\n0 0 0\n0 1 0\n1 0 x\n", "line 5, column 5: `x` cannot be part of a point");
    assert_fault("1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1,5 1 0\n", "line 6, column 1: this line should be a point");
    assert_fault("999999999999\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n", "the file ends where the two degrees");
    assert_fault("1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 0\n1 1\n", "line 7, column 1: there is more here");
    assert_fault(&format!("1\n{}2\n1\n0 0 0\n", "1 ".repeat(15)), "line 2, column 1: there is no vertex 2");
}

#[test]
fn no_damage_to_a_sample_causes_a_panic() {
    let mut refused = 0;
    for sample in crate::SAMPLES {
        for cut in 0..sample.len() {
            for patch in ["", "é", "-", "(", "]", ",", "0", "e99"] {
                let damaged = format!("{}{patch}{}", &sample[..cut], &sample[cut + 1..]);
                refused += usize::from(read::shapes(&damaged).is_err());
            }
        }
    }
    assert!(refused > 3000, "{refused}");
}
