//! Graphs of plane curves, and their lifts.

use secant_exact::algebra::determinant::determinant;
use secant_exact::algebra::number::to_f64;
use secant_exact::bezoutian::Bezoutian;
use secant_exact::topology::lift::through_bezoutian;
use secant_exact::topology::{Graph, Kind};
use secant_exact::{Form, Poly};

use crate::{poly, shape};

fn graph(f: &Poly, reach: i32) -> Graph {
    Graph::new(f, &[(); 2].map(|()| [(-reach).into(), reach.into()])).unwrap()
}

#[test]
fn known_curves_have_their_components_cycles_and_singular_points() {
    for (f, reach, components, cycles, branches) in [
        ("s^2 + t^2 - 1", 2, 1, 1, &[][..]),
        ("s^2 + t^2 - 1", 1, 1, 1, &[]),
        ("s^2 + t^2 - 2", 1, 4, 0, &[]),
        ("s^2 + t^2 + 1", 9, 0, 0, &[]),
        ("s^2 + t^2", 1, 1, 0, &[0]),
        ("(s^2 - 2)^2 + (t^2 - 3)^2", 2, 4, 0, &[0, 0, 0, 0]),
        ("s*t - 1", 3, 2, 0, &[]),
        ("t^2 - (s^2 - 2)^3", 3, 2, 0, &[2, 2]),
        ("t^3 - s", 1, 1, 0, &[]),
        ("t^2 - s^4", 2, 1, 0, &[4]),
        ("(s^2 + t^2)^2 - s^2 + t^2", 2, 1, 2, &[4]),
        ("(s^2 + t^2)^3 - 4s^2t^2", 2, 1, 4, &[8]),
        ("(s^2 - 1)(t^2 - 1)", 1, 1, 1, &[2, 2, 2, 2]),
        ("(s^2 - 2)(s*t - 1)^2", 2, 2, 0, &[4, 4]),
        ("(s^2 + t^2 - 1)(s^2 + t^2 - 1 - 10^-60)", 2, 2, 2, &[]),
        ("(s^2 - 1)^2 + (t^2 - 1)^2 - 10^-40", 2, 4, 4, &[]),
    ] {
        let found = graph(&poly(f), reach);
        let singular = found.vertices.iter().filter(|vertex| matches!(vertex.kind, Kind::Singular | Kind::Isolated));
        assert_eq!((found.components(), found.cycles()), (components, cycles), "{f}");
        assert_eq!(singular.map(|vertex| vertex.branches).collect::<Vec<_>>(), branches, "{f}");
        assert!(found.edges.iter().flat_map(|edge| &edge.points).all(|at| to_f64(&poly(f).evaluate(at)).abs() < 1e-30));
    }
}

#[test]
fn the_triple_points_of_the_papers_curve_lift_to_a_double_point_for_each_branch() {
    let xyz = [
        "2s^2 - t^2s^2 - 5t*s^2 + 7s + 3t^2s + s*t - 1 + 6t^2 - 2t",
        "9t^2s^2 - 5t*s^2 + 2t^2s + 4s*t + s - 7t^2 + 9t",
        "t*s^2 + 2s*t - 2t^2",
        "1",
    ];
    let patch = shape(Form::Tensor, xyz.map(poly));
    let bezoutian = Bezoutian::new(&patch, None);
    let found = graph(&determinant(&bezoutian.matrix), 4);
    let vanishes = |at: [_; 2]| bezoutian.matrix.entries().iter().all(|f| to_f64(&f.evaluate(&at)).abs() < 1e-30);
    let triple: Vec<_> =
        found.vertices.iter().filter(|vertex| vanishes(vertex.point.each_ref().map(|x| x.value().clone()))).collect();
    // At three of them, two of the branches are complex.
    assert_eq!(
        triple.iter().map(|vertex| (vertex.kind, vertex.branches)).collect::<Vec<_>>(),
        [2, 2, 2, 6].map(|n| (Kind::Singular, n))
    );
    let abscissas: Vec<_> = triple.iter().map(|vertex| vertex.point[0].to_string()[..20].to_owned()).collect();
    assert_eq!(
        abscissas,
        ["-3.53371797855258873", "-2.26733382143771362", "-1.25558287840263663", "-1.04709472340320301"]
    );
    let points = triple.iter().map(|vertex| (vertex.point.each_ref().map(|x| x.value().clone()), vertex.branches / 2));
    for (at, count) in points.chain(found.edges.iter().map(|edge| (edge.points[1].clone(), 1))) {
        let lifted = through_bezoutian(&bezoutian, &at);
        assert_eq!(lifted.len(), count);
        for (parameters, point) in lifted.iter().flat_map(|lift| lift.parameters.map(|own| (own, lift.point))) {
            let own = parameters.map(|x| secant_exact::algebra::number::from_f64(x).unwrap());
            assert!(
                (0..3).all(|k| (to_f64(&patch.coordinates()[k].evaluate(&own)) - point[k]).abs()
                    < 1e-9 * (1.0 + point[k].abs()))
            );
        }
    }
}
