//! Curves, surfaces and their Bezoutians.

use secant_exact::algebra::determinant::{determinant, substitute};
use secant_exact::algebra::gcd::squarefree;
use secant_exact::algebra::minors::minors_gcd;
use secant_exact::algebra::number::binomial;
use secant_exact::algebra::random::Random;
use secant_exact::bezoutian::{Bezoutian, general};
use secant_exact::curve::Curve;
use secant_exact::surface::Surface;
use secant_exact::{Form, Matrix, Monomial, Poly, Rational};

use crate::{poly, random_patch, random_poly, shape};

#[test]
fn every_route_to_the_implicit_equation_gives_one_that_vanishes() {
    let mut random = Random::new(1);
    // The least total degree of a term makes a base point at the origin: simple, then an almost complete intersection.
    for (form, degree, least, wanted, planes) in [
        (Form::Tensor, [2, 3], 0, 12, 0),
        (Form::Tensor, [2, 2], 1, 7, 0),
        (Form::Tensor, [2, 2], 2, 4, 1),
        (Form::Triangular, [3, 3], 0, 9, 0),
        (Form::Triangular, [3, 3], 1, 8, 0),
        (Form::Triangular, [4, 4], 3, 7, 0),
    ] {
        let kept =
            |m: Monomial| (m.degree() >= least && (form == Form::Tensor || m.degree() <= degree[0])).then_some(m);
        let map = shape(form, [(); 4].map(|()| random_poly(&mut random, &degree, 9).map_monomials(kept)));
        let found = Surface::new(&map).unwrap().implicitize(false).unwrap();
        assert_eq!((found.equation.total_degree(), found.map_degree, found.extraneous.len()), (wanted, 1, planes));
        assert!(substitute(&found.equation, map.coordinates()).is_zero());
    }
}

#[test]
fn the_smallest_matrices_are_those_that_the_theory_predicts() {
    let mut random = Random::new(2);
    for bidegree in [[1, 1], [2, 1], [2, 2]] {
        let (surface, [m, n]) = (Surface::new(&random_patch(&mut random, bidegree)).unwrap(), bidegree);
        let (supports, safe) = surface.supports(false).unwrap();
        assert_eq!((surface.smallest(&supports, &safe).rows, safe.cols), (2 * m * n, 2 * m * n));
        let (nu, quadrics) = surface.smallest_with_quadrics(&supports, &safe);
        assert_eq!((quadrics.matrix.rows(), (nu[0] + 1) * (nu[1] + 1)), (m * n, m * n));
        assert_eq!(minors_gcd(&quadrics.matrix, m * n), surface.equation().unwrap());
    }
}

#[test]
fn bernstein_rows_annihilate_their_matrix() {
    for (form, xyzw) in
        [(Form::Triangular, ["s^2+t^2+1", "t", "s*t", "s"]), (Form::Tensor, ["s^2t", "s+t", "s*t-1", "s^2+2"])]
    {
        let surface = Surface::new(&shape(form, xyzw.map(poly))).unwrap();
        let (supports, _) = surface.supports(false).unwrap();
        let nu = if form == Form::Tensor { [3, 1] } else { [2, 2] };
        let mut found = surface.planes(&supports, nu);
        found.matrix = found.in_bernstein_basis(form, nu);
        let bernstein = |m: Monomial| {
            let [i, j] = m.exponents();
            let (second, rest) = match form {
                Form::Tensor => (nu[1], &poly("1-s").pow(nu[0] - i) * &poly("1-t").pow(nu[1] - j)),
                _ => (nu[0] - i, poly("1-s-t").pow(nu[0] - i - j)),
            };
            rest.shifted(m).scaled(&(binomial(nu[0], i) * binomial(second, j)).into())
        };
        let row = Matrix::from_fn(1, found.rows.len(), |_, k| bernstein(found.rows[k]));
        assert_eq!(row.times(&found.at(surface.map.coordinates())), Matrix::zero(1, found.matrix.cols()));
    }
}

#[test]
fn a_surface_that_is_a_curve_is_refused_and_a_common_factor_removed() {
    let error = Surface::new(&shape(Form::Triangular, ["s+t", "(s+t)^2", "(s+t)^3", "1"].map(poly))).unwrap_err();
    assert_eq!(error.to_string(), "the surface is really a curve");
    let saddle = shape(Form::Tensor, ["s", "t", "s*t", "1"].map(|f| &poly(f) * &poly("s^2 + t")));
    assert_eq!(Surface::new(&saddle).unwrap().equation().unwrap().format(&["x", "y", "z", "w"]), "x*y - z*w");
}

#[test]
fn inversion_finds_irrational_complex_and_infinite_preimages() {
    let surface = Surface::new(&shape(Form::Tensor, ["s^2", "t", "s^2t", "1"].map(poly))).unwrap();
    let (supports, _) = surface.supports(false).unwrap();
    let representation = surface.planes(&supports, supports.safe());
    let locate = |point: [i32; 4]| {
        let found = surface.locate(&representation, &point.map(Poly::constant)).unwrap();
        let first = found
            .preimages
            .iter()
            .map(|p| p.affine[0].as_ref().map_or("infinity".into(), |s| s.to_string()[..4].to_owned()));
        (found.on, first.collect::<Vec<_>>().join(" "), found.complex)
    };
    assert_eq!(locate([2, 3, 6, 1]), (true, "-1.4 1.41".into(), 0));
    assert_eq!(locate([-1, 3, -3, 1]), (true, String::new(), 2));
    assert_eq!(locate([1, 0, 5, 0]), (true, "infinity".into(), 0));
    assert_eq!(locate([1, 1, 5, 1]), (false, String::new(), 0));
}

#[test]
fn a_pole_has_a_curve_of_preimages_and_no_isolated_one() {
    let cone = Surface::new(&shape(Form::Tensor, ["t(1-s^2)", "2s*t", "t(1+s^2)", "1+s^2"].map(poly))).unwrap();
    let (supports, _) = cone.supports(false).unwrap();
    let found = cone.locate(&cone.planes(&supports, supports.safe()), &[0, 0, 0, 1].map(Poly::constant)).unwrap();
    assert_eq!((found.on, found.curve, found.preimages), (true, Some(poly("t")), vec![]));
}

#[test]
fn a_rational_plane_curve_has_all_its_nodes() {
    let mut random = Random::new(3);
    for degree in 3..=5 {
        let map = shape(
            Form::Curve,
            [0, 1, 2, 3].map(|k| if k == 2 { Poly::ZERO } else { random_poly(&mut random, &[degree], 20) }),
        );
        let curve = Curve::new(&map).unwrap();
        let (orbits, implicit) = (curve.singularities().orbits, curve.implicitize().unwrap().implicit);
        assert_eq!(curve.mu(), [0, degree / 2, degree.div_ceil(2)]);
        assert_eq!(orbits.iter().map(|orbit| orbit.points.size()).sum::<usize>(), (degree - 1) * (degree - 2) / 2);
        for orbit in orbits {
            assert_eq!(orbit.multiplicity, 2);
            assert!((0..4).all(|v| orbit.points.lies_on(&implicit.derivative(v))));
        }
    }
}

#[test]
fn a_node_with_complex_branches_is_a_real_singular_point() {
    let found = Curve::new(&shape(Form::Curve, ["s^2+1", "s^3+s", "0", "1"].map(poly))).unwrap().singularities();
    assert_eq!(found.orbits.len(), 1);
    assert_eq!(found.orbits[0].points.rational().unwrap(), [0, 0, 0, 1].map(Rational::from));
    assert_eq!(found.orbits[0].parameters.finite, poly("s^2+1"));
}

#[test]
fn the_bezoutian_of_polynomial_patches_is_that_of_definition_1() {
    let mut random = Random::new(4);
    let mut patch = |degree: [usize; 2]| {
        shape(
            Form::Tensor,
            [0, 1, 2, 3].map(|k| if k == 3 { Poly::one() } else { random_poly(&mut random, &degree, 5) }),
        )
    };
    let (a, b) = (patch([1, 3]), patch([2, 1]));
    for found in [Bezoutian::new(&a, Some(&b)), Bezoutian::new(&patch([2, 2]), None)] {
        let differences: Vec<_> =
            (0..3).map(|k| (&found.curves[0][k] - &found.curves[1][k]).renamed(&[2, 3, 0, 1])).collect();
        let (matrix, _) = general(&differences, 2).unwrap();
        assert_eq!(matrix.rows(), found.basis.len());
        assert_eq!(determinant(&matrix).renamed(&[0, 0, 0, 1]).primitive(), determinant(&found.matrix).primitive());
    }
}

#[test]
fn the_bezoutian_vanishes_at_a_planted_meeting() {
    let mut random = Random::new(5);
    for (first, second) in [([1, 2], [3, 1]), ([2, 2], [2, 3])] {
        let (a, b, at) =
            (random_patch(&mut random, first), random_patch(&mut random, second), [2, -3, 5, 7].map(Rational::from));
        let gap =
            |k: usize| Poly::constant(a.coordinates()[k].evaluate(&at[..2]) - b.coordinates()[k].evaluate(&at[2..]));
        let b = shape(Form::Tensor, [0, 1, 2, 3].map(|k| &b.coordinates()[k] + &gap(k)));
        let found = Bezoutian::new(&a, Some(&b));
        let whole = determinant(&found.matrix);
        assert!(!whole.is_zero() && whole.evaluate(&[at[0].clone(), at[3].clone()]).is_zero());
        assert_eq!(found.locus(), squarefree(&whole));
    }
}

#[test]
fn cylinders_with_parallel_rulings_have_a_locus_only_where_they_coincide() {
    let along_t = shape(Form::Tensor, ["s", "s^2", "t", "1"].map(poly));
    let locus = |xyzw: [&str; 4]| Bezoutian::new(&along_t, Some(&shape(Form::Tensor, xyzw.map(poly)))).locus();
    assert_eq!(locus(["t + 1", "(t + 1)^2", "s", "1"]), poly("s - t - 1"));
    assert_eq!(locus(["t", "1 - t^2", "s", "1"]), Poly::one());
}
