//! Each format gives the shape that it describes.

use std::f64::consts::FRAC_PI_2;

use secant_formats::read;
use secant_geometry::{Bounds, DVec3, Shape};

use crate::{assert_point, one};

#[test]
fn the_first_index_of_a_net_goes_with_the_first_parameter() {
    let net = r#"{"type": "nurbs-surface", "degree": [1, 1], "knots": [[0, 0, 1, 1], [0, 0, 1, 1]],
        "points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], "weights": [[1, 1], [1, 2]]}"#;
    assert_point(net, [1.0, 0.5], [1.0, 2.0 / 3.0, 2.0 / 3.0]);
}

#[test]
fn spelling_and_remarks_change_nothing() {
    let plain = one(r#"{"type": "sphere", "radius": 2, "origin": [1, 0, 0]}"#);
    for text in [
        r#"{"Type": "SPHERE", "Radius": "4/2", "center": [1, 0], "comment": 1, "layer": "x", "visible": true, "$schema": "y", "domain": null}"#,
        r#"[{"type": "sphere", "radius": 2.0, "frame": {"origin": [1, 0, 0], "normal": [0, 0, 7]}}]"#,
        r#"["sphere(2, (1, 0, 0))"]"#,
        "\u{200b}‘ｓｐｈｅｒｅ（radius＝２，origin＝（1，0，0））’\u{200e}",
        "{\"type\":\u{a0}\"sphere\"，\"radius\": 2, \"origin\": [1, −0]}",
        "# a ball\n\n Sphere( radius = 2, centre = [1, −0, 0] ) ;\n",
    ] {
        assert_eq!(one(text), plain, "{text}");
    }
}

#[test]
fn typed_formulas_read_as_a_mathematician_expects() {
    assert_point("(2st, s**2 − t, 0.5)", [0.5, 0.25], [0.25, 0.0, 0.5]);
    assert_point("[v, u, u/(1+v)]; v=0..3, u=-1..1", [-1.0, 3.0], [3.0, -1.0, -0.25]);
    assert_point("(1 - t^2 : 2t : 1 + t^2); t=-5..5", [2.0, 0.0], [-0.6, 0.8, 0.0]);
    assert_point("(alpha, alpha^2); alpha=0..pi", [3.0, 0.0], [3.0, 9.0, 0.0]);
    assert_point("[–𝑡, .5𝑡]; 𝑡＝–1‥1", [-1.0, 0.0], [1.0, -0.5, 0.0]);
    assert_eq!(one("(S, T, S*T); t=0..2"), one("(S, T, S*T); T=0..2"));
    assert_eq!(one(r#"{"type": "plane", "name": "a–b（c）"}"#).0.name.unwrap(), "a–b（c）");
    assert_point("torus(2, 1); u=0..pi/2", [FRAC_PI_2, FRAC_PI_2], [0.0, 2.0, 1.0]);
    assert_eq!(["(s, t, s*t)", "(s, t, s^2 + t^2)"].map(|text| one(text).0.type_name()), ["tensor", "triangular"]);
    assert_eq!(read::shapes("sphere(1)\n(t, t)\n").unwrap().len(), 2);
}

#[test]
fn geomdl_nets_run_along_v_first() {
    let text = r#"{"shape": {"type": "surface", "count": 1, "data": [{"degree_u": 1, "degree_v": 1,
        "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 0.5, 1, 1], "size_u": 2, "size_v": 3, "delta": [0.1, 0.1],
        "control_points": {"points": [[0,0,0], [0,1,0], [0,2,0], [1,0,0], [1,1,5], [1,2,0]]}}]}}"#;
    assert_point(text, [1.0, 0.5], [1.0, 1.0, 5.0]);
    let curve = r#"{"Shape": {"type": "curve", "data": [{"degree": 1, "knotvector": [0, 0, 1, 1],
        "control_points": {"points": [[0, 0], [4, 0]], "weights": [1, 3]}}]}}"#;
    assert_point(curve, [0.5, 0.0], [3.0, 0.0, 0.0]);
}

#[test]
fn both_patch_lists_give_the_same_patch() {
    let points = |gap: &str| (0..16).map(|k| format!("{}{gap}{}{gap}{}\n", k / 4, k % 4, k % 3)).collect::<String>();
    let indices: Vec<_> = (1..=16).map(|i| i.to_string()).collect();
    let bpt = format!("1\n3 3\n{}", points(" "));
    assert_eq!(one(&format!("1\n{}\n\n16\n{}", indices.join(","), points(","))), one(&bpt));
    assert_point(&bpt, [1.0, 0.0], [3.0, 0.0, 0.0]);
}

#[test]
fn an_unbounded_shape_covers_the_box_that_it_is_given() {
    let moved = r#"{"type": "plane", "transform": [[0.01, 0, 0, 9], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]}"#;
    let cover = Bounds { min: DVec3::new(100.0, -1.0, 40.0), max: DVec3::new(130.0, 1.0, 50.0) };
    let Shape::Surface(piece) = one(moved).0.shape(Some(&cover)).unwrap() else { panic!("a plane is a surface") };
    let Bounds { min, max } = piece.nurbs.bounds();
    assert!(min.x < 100.0 && max.x > 130.0 && min.z < 40.0 && max.z > 50.0 && max.x < 140.0, "{min} {max}");
}
