//! Written curves, read back.

use secant_cad::write;
use secant_geometry::Frame;
use secant_geometry::graph::Graph;

use crate::step_text::*;
use crate::{assert_near, judge, length, plane, read};

/// Two slices with four lines, a circle and the splines of a tilted torus each; and a third plane that misses.
fn slices() -> (Graph, Vec<Frame>) {
    let model = read(&part(|s| {
        let ring = s.add(format!("TOROIDAL_SURFACE('',{},5.,1.)", s.frame([30.0, 0.0, 1.0], [1.0, 0.0, 1.0], Y)));
        vec![
            s.solid(&s.cuboid(O, [4.0, 3.0, 3.0])),
            s.solid(&s.can([10.0, 0.0, 0.0], 2.0, 3.0)),
            s.solid(&[s.face(&ring, &[])]),
        ]
    }));
    let planes = [1.0, 2.0, 50.0].map(|z| plane([0.0, 0.0, z], Z)).to_vec();
    (secant_cad::section(&model, &planes, &judge::settings(&model)), planes)
}

#[test]
fn step_and_iges_read_back_with_the_same_length() {
    let (graph, planes) = slices();
    for text in [write::step(&graph, &planes), write::iges(&graph, &planes).unwrap()] {
        let curves = read(&text).curves().unwrap();
        assert_eq!(curves.len(), graph.curves.len());
        assert_near(curves.iter().map(|curve| curve.nurbs.length()).sum(), length(&graph));
    }
    assert!(write::iges(&graph, &planes).unwrap().lines().all(|line| line.len() == 80));
}

#[test]
fn dxf_has_true_lines_and_circles_on_one_layer_a_slice() {
    let (graph, planes) = slices();
    let text = write::dxf(&graph, &planes);
    let entities: Vec<&str> = text.split("ENTITIES").nth(1).unwrap().split("\n  0\n").collect();
    for layer in ["slice-0", "slice-1"] {
        let count =
            |kind: &str| entities.iter().filter(|entity| entity.starts_with(kind) && entity.contains(layer)).count();
        assert_eq!(["LINE\n", "CIRCLE\n", "SPLINE\n"].map(count), [4, 1, 2]);
    }
    assert!(text.contains("\n  2\nslice-2\n"));
}

#[test]
fn svg_is_in_millimetres_with_closed_paths() {
    let model = read(&solid(|s| s.cuboid(O, [40.0, 30.0, 3.0])));
    let planes = [plane(Z, Z)];
    let text = write::svg(&secant_cad::section(&model, &planes, &judge::settings(&model)), &planes);
    assert!(text.contains(r#"width="41mm" height="31mm" viewBox="-0.5 -30.5 41 31""#), "{text}");
    let path = text.split("d=\"M").nth(1).unwrap().split("Z\"").next().unwrap();
    let mut corners: Vec<&str> = path.split('L').skip(1).collect();
    corners.sort_unstable();
    assert_eq!(corners, ["0 -30", "0 0", "40 -30", "40 0"]);
}
