//! Points and crossings planted on seeded random shapes must be found again.

mod random;

use random::Random;
use secant_geometry::graph::{Graph, Kind};
use secant_geometry::{Control, Curve, DVec3, FULL_TURN, Frame, NurbsSurface, POLE_TO_POLE, Shape, Surface};
use secant_matrix::{Index, Inversion, Location};

const TOLERANCE: f64 = 1e-9;

fn locate(shape: &Shape, target: DVec3) -> Location {
    let shapes = std::slice::from_ref(shape);
    let [by_matrix, by_subdivision] = [Inversion::Matrix, Inversion::Subdivision].map(|inversion| {
        secant_matrix::locate(shapes, &Index::new(shapes), target, TOLERANCE, inversion, &Control::default())
            .unwrap()
            .unwrap()
    });
    assert_eq!(by_matrix.preimages.len(), by_subdivision.preimages.len(), "{by_matrix:?} {by_subdivision:?}");
    by_matrix
}

fn intersect(a: &Shape, b: &Shape) -> Option<Graph> {
    let [a, b] = [a, b].map(std::slice::from_ref);
    secant_matrix::intersect([(a, &Index::new(a)), (b, &Index::new(b))], TOLERANCE, &Control::default()).unwrap()
}

fn sphere() -> Shape {
    Shape::Surface(Surface::sphere(&Frame::WORLD, 1.0, [FULL_TURN, POLE_TO_POLE]).unwrap())
}

fn line(origin: [f64; 3], vector: [f64; 3]) -> Shape {
    Shape::Curve(Curve::line(origin.into(), vector.into(), [-3.0, 3.0]).unwrap())
}

#[test]
fn both_preimages_of_a_planted_double_point_are_found() {
    let mut random = Random(1);
    for degree in [[3, 0], [5, 0], [9, 0], [2, 2], [3, 1], [1, 3], [3, 3], [8, 7]].repeat(6) {
        let mut at = [[0.25 * random.unit(), random.unit()], [1.0 - 0.25 * random.unit(), random.unit()]];
        if degree[0] == 1 {
            at = at.map(|[u, v]| [v, u]);
        }
        let shape = random.folded(degree, at);
        let found = locate(&shape, shape.point(at[0]));
        assert!(found.distance < TOLERANCE);
        for at in at {
            let is_it = |found: &[f64; 2]| (0..shape.dimension()).all(|k| (found[k] - at[k]).abs() < 1e-7);
            assert!(found.preimages.iter().any(|preimage| is_it(&preimage.place.at)), "{degree:?} {at:?} {found:?}");
        }
    }
}

#[test]
fn no_sample_is_nearer_than_the_nearest_point() {
    let mut random = Random(2);
    for degree in [[1, 0], [4, 0], [1, 1], [2, 3], [5, 5]].repeat(8) {
        let (shape, target) = (random.shape(degree), 2.0 * random.vector());
        let samples = (0..41 * 41).map(|k| shape.point([f64::from(k / 41) / 40.0, f64::from(k % 41) / 40.0]));
        let least = samples.map(|point| point.distance(target)).fold(f64::INFINITY, f64::min);
        assert!(locate(&shape, target).distance <= least + TOLERANCE, "{degree:?}");
    }
}

#[test]
fn seams_poles_and_centres_of_a_sphere() {
    let places = |target: [f64; 3]| -> Vec<_> {
        let found = locate(&sphere(), target.into());
        found.preimages.iter().map(|p| (p.place.at.map(|t| (t * 1e6).round() / 1e6), p.free)).collect()
    };
    let [turn, quarter] = [FULL_TURN[1], POLE_TO_POLE[1]].map(|angle| (angle * 1e6).round() / 1e6);
    assert_eq!(places([3.0, 0.0, 0.0]), [([0.0, 0.0], None), ([turn, 0.0], None)]);
    assert_eq!(places([0.0, 0.0, 0.5]), [([0.0, quarter], Some(0))]);
    assert!((locate(&sphere(), DVec3::ZERO).distance - 1.0).abs() < 1e-14);
    let torus = Shape::Surface(Surface::torus(&Frame::WORLD, 3.0, 1.0, [FULL_TURN; 2]).unwrap());
    assert!((locate(&torus, DVec3::Z * 4.0).distance - 4.0).abs() < 1e-14);
}

#[test]
fn a_sliver_with_nearly_parallel_parameter_lines() {
    let corners = [0.0, 1.0, 1.0, 2.0].map(DVec3::splat).into_iter().zip([0.0, 1e-6, 0.0, 1e-6]);
    let sliver: Shape =
        NurbsSurface::bezier([1, 1], corners.map(|(p, y)| p + DVec3::Y * y).collect(), None).unwrap().into();
    let found = locate(&sliver, sliver.point([0.3, 0.6]));
    assert_eq!(found.preimages.len(), 1);
    assert!((found.preimages[0].place.at[1] - 0.6).abs() < 1e-3, "{found:?}");
}

#[test]
fn a_planted_crossing_is_found_even_if_it_misses_by_half_the_tolerance() {
    let mut random = Random(3);
    for degree in [[1, 0], [2, 0], [3, 0], [6, 0], [1, 1], [2, 1], [2, 2], [3, 3]].repeat(6) {
        let (shape, at, t) = (random.shape(degree), [random.unit(), random.unit()], random.unit());
        let point = shape.point(at) + 0.5 * TOLERANCE * random.vector().normalize();
        let curve = random.curve_through(3, t, point);
        let found = intersect(&shape, &curve).unwrap();
        assert_eq!(found.vertices.iter().filter(|v| (v.on[1].at[0] - t).abs() < 1e-6).count(), 1, "{degree:?}");
        for vertex in found.vertices {
            assert!(shape.point(vertex.on[0].at).distance(vertex.point) <= TOLERANCE);
            assert!(curve.point(vertex.on[1].at).distance(vertex.point) <= TOLERANCE);
        }
    }
}

#[test]
fn a_line_lowered_through_the_side_of_a_sphere() {
    let kinds = |depth: f64| -> Vec<_> {
        let [x, z] = [0.6, 0.8].map(|x| x * (1.0 - depth));
        intersect(&line([x, 0.0, z], [0.8, 0.3, -0.6]), &sphere()).unwrap().vertices.iter().map(|v| v.kind).collect()
    };
    assert_eq!(kinds(-3.0 * TOLERANCE), []);
    for depth in [-0.5 * TOLERANCE, 0.0, 0.5 * TOLERANCE] {
        assert_eq!(kinds(depth), [Kind::Touch], "{depth}");
    }
    assert_eq!(kinds(1e-6), [Kind::Crossing; 2]);
    let through_poles = intersect(&line([0.0; 3], [0.0, 0.0, 1.0]), &sphere()).unwrap();
    assert_eq!(through_poles.vertices.iter().map(|v| v.kind).collect::<Vec<_>>(), [Kind::Crossing; 2]);
}

#[test]
fn a_curve_that_lies_on_the_surface_is_declined() {
    let frame = Frame::new(DVec3::ZERO, DVec3::ONE, None).unwrap();
    assert!(intersect(&Shape::Curve(Curve::circle(&frame, 1.0, FULL_TURN).unwrap()), &sphere()).is_none());
}
