//! The library's queries on shapes whose answers are known.

use std::f64::consts::{PI, TAU};
use std::time::Duration;

use secant::{ErrorKind, Frame, Geometry, Intersection, Method, Options, Reason, Shape, Side, VertexKind};

fn geometry(text: &str) -> Geometry {
    text.parse().unwrap()
}

fn length(found: &Intersection) -> f64 {
    assert!(found.is_complete());
    found.curves().map(|curve| curve.length()).sum()
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

#[test]
fn pcurves_are_in_the_shapes_own_parameters() {
    let triangle = "{\"type\": \"bezier-triangle\", \"points\": [[[-3, -3, 0], [-3, 6, 0.5]], [[6, -3, 1]]]}";
    let shapes = [triangle, "cone(0.5, 0.3); v=-1..2"].map(|text| text.parse::<Shape>().unwrap());
    let [a, b] = shapes.clone().map(Geometry::from);
    let found = a.intersect(&b, &Options::new().tolerance(1e-8)).unwrap();
    assert_eq!(found.curves().len(), 1);
    let curve = found.curve(0).unwrap();
    for (side, shape) in [Side::A, Side::B].into_iter().zip(shapes) {
        for pcurve in curve.pcurves(side) {
            let [start, end] = pcurve.domain();
            for t in (0..=20).map(|i| start + (end - start) * f64::from(i) / 20.0) {
                assert!(distance(shape.point(&pcurve.point(t)[..2]).unwrap(), curve.spline().point(t)) <= 1e-8);
            }
        }
    }
}

#[test]
fn unbounded_shapes_reach_the_other_operand() {
    let (far, options) = (geometry("sphere(2, (0, 0, 5000))"), Options::new());
    assert!((length(&geometry("cylinder(1)").intersect(&far, &options).unwrap()) - 2.0 * TAU).abs() < 1e-5);
    assert!((length(&far.intersect(&geometry("plane(x=0)"), &options).unwrap()) - 2.0 * TAU).abs() < 1e-5);
    assert!((geometry("cylinder(1)").locate([3.0, 4.0, 700.0], &options).unwrap().distance() - 4.0).abs() < 1e-9);
    let both = geometry("cylinder(1)").intersect(&geometry("plane(z=0)"), &options);
    assert!(both.unwrap_err().to_string().contains("both inputs are unbounded"));
}

#[test]
fn a_stack_of_planes_gives_the_same_graph_on_any_number_of_threads() {
    let half_pipe = geometry("cylinder(1); u=0..pi, v=-0.1..3.1");
    let planes = half_pipe.planes_through(&Frame::WORLD, 0.25).unwrap();
    let [one, three] = [1, 3].map(|threads| half_pipe.section(&planes, &Options::new().threads(threads)).unwrap());
    assert_eq!(one, three);
    assert!((length(&one) - 13.0 * PI).abs() < 1e-5);
    for curve in one.curves() {
        let height = 0.25 * curve.face(Side::B).index() as f64;
        assert!(curve.ends().unwrap().iter().all(|&end| (one.vertex(end).unwrap().point()[2] - height).abs() < 1e-6));
    }
    assert_eq!(Intersection::from_json(&one.to_json()).unwrap(), one);
}

#[test]
fn both_methods_find_the_same_points() {
    for (a, b, count) in [
        ("(t, t^2, t^3); t=-2..2", "sphere(1)", 2),
        ("torus(2, 0.5)", "line((0, 0.1, 0.2), (1, 0, 0))", 4),
        ("ellipse(2, 1)", "circle(1.5)", 4),
        ("circle(1)", "circle(1, (2, 0, 0))", 1),
        ("circle(1)", "sphere(1)", 0),
    ] {
        let [first, second] = [Method::Subdivision, Method::Matrix]
            .map(|method| geometry(a).intersect(&geometry(b), &Options::new().method(method)).unwrap());
        assert_eq!([first.isolated_points().len(), second.isolated_points().len()], [count; 2], "{a} {b}");
        assert!((length(&first) - length(&second)).abs() < 1e-6);
        for vertex in first.isolated_points() {
            let twin = second.vertices().find(|other| distance(other.point(), vertex.point()) < 1e-5).unwrap();
            assert_eq!(
                [vertex.kind(), twin.kind()],
                [if count == 1 { VertexKind::Touch } else { VertexKind::Crossing }; 2]
            );
        }
    }
    let surfaces = geometry("sphere(1)").intersect(&geometry("plane()"), &Options::new().method(Method::Matrix));
    assert_eq!(surfaces.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_time_limit_leaves_the_question_open() {
    let (a, b, at_once) = (geometry("torus(2, 1)"), geometry("sphere(2)"), Options::new().timeout(Duration::ZERO));
    let found = a.intersect(&b, &at_once).unwrap();
    assert_eq!((found.meets(), found.unresolved().next().map(|region| region.reason())), (None, Some(Reason::Timeout)));
    assert_eq!(a.locate([0.0; 3], &at_once).unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn an_empty_list_meets_nothing() {
    let (nothing, options) = (Geometry::from_iter([]), Options::new());
    assert_eq!(nothing.intersect(&geometry("plane()"), &options).unwrap().meets(), Some(false));
    assert_eq!(nothing.self_intersect(&options).unwrap().meets(), Some(false));
    assert_eq!(nothing.section(&[Frame::WORLD], &options).unwrap().meets(), Some(false));
    assert_eq!(nothing.locate([0.0; 3], &options).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_range_cuts_each_kind_of_shape() {
    let segment = Shape::nurbs_curve(1, &[0.0, 0.0, 4.0, 4.0], &[[0.0; 3], [4.0, 0.0, 0.0]], None).unwrap();
    for shape in [segment.clone(), Shape::line([0.0; 3], [1.0, 0.0, 0.0]).unwrap(), "(t, 0)".parse().unwrap()] {
        let piece = Geometry::from(shape.with_range(0, [1.0, 3.0]).unwrap());
        assert_eq!(piece.bounds(), Some([[1.0, 0.0, 0.0], [3.0, 0.0, 0.0]]));
    }
    assert!(segment.with_range(0, [1.0, 5.0]).is_err() && segment.with_range(1, [1.0, 2.0]).is_err());
}
