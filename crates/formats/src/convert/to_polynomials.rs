//! Splines and primitives to exact polynomials. Each double stands for its shortest decimal, so `0.1` is 1/10.

use secant_exact::algebra::number::{binomial, from_f64};
use secant_exact::{Error, Form, Parameterization, Poly, Rational, Result};
use secant_geometry::{DAffine3, DVec3, NurbsSurface, knots};

use crate::{Definition, Entry, Primitive, PrimitiveKind};

fn exact(x: f64) -> Rational {
    from_f64(x).unwrap_or_default()
}

/// The basis functions in `variable` that do not vanish on the chosen span, and the control point of the first.
fn basis(degree: usize, knots: &[f64], span: Option<usize>, variable: usize) -> Result<(usize, Vec<Poly>)> {
    let spans: Vec<_> = knots::spans(degree, knots).collect();
    let Some(&k) = span.or((spans.len() == 1).then_some(0)).and_then(|i| spans.get(i)) else {
        return Err(Error::Invalid(format!(
            "the exact tier takes one span of a NURBS: choose one from 0 to {} along parameter {variable}",
            spans.len() - 1
        )));
    };
    let mut values = vec![Poly::one()];
    for level in 1..=degree {
        let mut next = vec![Poly::default(); level + 1];
        for (i, value) in values.iter().enumerate() {
            let (low, high) = (exact(knots[k + 1 + i - level]), exact(knots[k + 1 + i]));
            let rising =
                (&Poly::variable(variable) - &Poly::constant(low.clone())).scaled(&(Rational::ONE / (high - low)));
            next[i + 1] = value * &rising;
            next[i] = &(&next[i] + value) - &next[i + 1];
        }
        values = next;
    }
    Ok((k - degree, values))
}

/// The homogeneous sum of control points, given by their positions in the net, times their basis functions.
fn combination(points: &[DVec3], weights: Option<&[f64]>, terms: &[(usize, Poly)]) -> [Poly; 4] {
    let factor = |k: usize, c: usize| exact(points[k].extend(1.0)[c]) * exact(weights.map_or(1.0, |w| w[k]));
    [0, 1, 2, 3].map(|c| terms.iter().map(|(k, function)| function.scaled(&factor(*k, c))).sum())
}

fn mapped(map: &DAffine3, xyzw: &[Poly; 4]) -> [Poly; 4] {
    let columns = map.to_cols_array_2d();
    let row = |c: usize| (0..4).map(|j| xyzw[j].scaled(&exact(columns[j][c]))).sum();
    [row(0), row(1), row(2), xyzw[3].clone()]
}

fn patch(surface: &NurbsSurface, span: Option<[usize; 2]>) -> Result<[Poly; 4]> {
    let along = |k: usize| basis(surface.degree()[k], surface.knots(k), span.map(|span| span[k]), k);
    let ((first_u, u), (first_v, v)) = (along(0)?, along(1)?);
    let mut xyzw: [Poly; 4] = Default::default();
    for (i, f) in (first_u..).zip(&u) {
        let terms: Vec<_> = (i * surface.count()[1] + first_v..).zip(v.iter().cloned()).collect();
        let row = combination(surface.points(), surface.weights(), &terms);
        xyzw = [0, 1, 2, 3].map(|c| &xyzw[c] + &(f * &row[c]));
    }
    Ok(xyzw)
}

fn triangle(n: usize, points: &[DVec3], weights: Option<&[f64]>) -> [Poly; 4] {
    let [s, t] = [0, 1].map(Poly::variable);
    let rest = &(&Poly::one() - &s) - &t;
    let bernstein = |(i, j): (usize, usize)| {
        let powers = &(&s.pow(i) * &t.pow(j)) * &rest.pow(n - i - j);
        powers.scaled(&(binomial(n, i) * binomial(n - i, j)).into())
    };
    let indices = (0..=n).flat_map(|i| (0..=n - i).map(move |j| (i, j)));
    combination(points, weights, &indices.map(bernstein).enumerate().collect::<Vec<_>>())
}

fn primitive(primitive: &Primitive) -> (Form, [Poly; 4]) {
    let [s, t] = [0, 1].map(Poly::variable);
    // The cosine and the sine of an angle, and their denominator, by the tangent of its half.
    let circle = |t: &Poly| [&Poly::one() - &t.pow(2), t.scaled(&Rational::from(2)), &Poly::one() + &t.pow(2)];
    let ([cos_u, sin_u, under_u], [cos_v, sin_v, under_v]) = (circle(&s), circle(&t));
    let times = |f: &Poly, x: f64| f.scaled(&exact(x));
    let turned = |r: Poly, z: Poly, w: Poly| (Form::Tensor, [&r * &cos_u, &r * &sin_u, &z * &under_u, &w * &under_u]);
    let conic =
        |[a, b]: [f64; 2]| (Form::Curve, [times(&cos_u, a), times(&sin_u, b), Poly::default(), under_u.clone()]);
    let (form, local) = match primitive.kind {
        PrimitiveKind::Line(vector) => {
            let coordinate = |c: usize| &times(&s, vector[c]) + &Poly::constant(exact(primitive.frame.origin[c]));
            return (Form::Curve, [coordinate(0), coordinate(1), coordinate(2), Poly::one()]);
        }
        PrimitiveKind::Circle(radius) => conic([radius; 2]),
        PrimitiveKind::Ellipse(radii) => conic(radii),
        PrimitiveKind::Plane => (Form::Triangular, [s, t, Poly::default(), Poly::one()]),
        PrimitiveKind::Sphere(radius) => turned(times(&cos_v, radius), times(&sin_v, radius), under_v),
        PrimitiveKind::Cylinder(radius) => turned(Poly::constant(exact(radius)), t, Poly::one()),
        PrimitiveKind::Cone([radius, angle]) => {
            // Fourteen digits drop the rounding of the angle, so that an eighth of a turn has the slope 1.
            let slope = format!("{:.13e}", angle.tan()).parse().unwrap_or(angle.tan());
            turned(&Poly::constant(exact(radius)) + &times(&t, slope), t, Poly::one())
        }
        PrimitiveKind::Torus([major, minor]) => {
            turned(&times(&under_v, major) + &times(&cos_v, minor), times(&sin_v, minor), under_v)
        }
    };
    let frame = &primitive.frame;
    (form, mapped(&DAffine3::from_cols(frame.x, frame.y, frame.z, frame.origin), &local))
}

pub(crate) fn to_polynomials(entry: &Entry, span: Option<[usize; 2]>) -> Result<Parameterization> {
    let (form, xyzw) = match &entry.definition {
        Definition::Formula(formula) => {
            let map = &formula.map;
            let xyzw = entry.transform.map_or_else(|| map.coordinates().clone(), |m| mapped(&m, map.coordinates()));
            return Parameterization::new(map.form(), map.names().to_vec(), Some(map.degree()), xyzw);
        }
        Definition::Curve(curve) => {
            let (first, functions) = basis(curve.degree(), curve.knots(), span.map(|span| span[0]), 0)?;
            (Form::Curve, combination(curve.points(), curve.weights(), &(first..).zip(functions).collect::<Vec<_>>()))
        }
        Definition::Surface(surface) => (Form::Tensor, patch(surface, span)?),
        Definition::Triangle { degree, points, weights } => {
            (Form::Triangular, triangle(*degree, points, weights.as_deref()))
        }
        Definition::Primitive(shape) => primitive(shape),
    };
    let names = if form == Form::Curve { vec!["t".into()] } else { vec!["s".into(), "t".into()] };
    let xyzw = entry.transform.map(|map| mapped(&map, &xyzw)).unwrap_or(xyzw);
    Parameterization::new(form, names, None, xyzw)
}
