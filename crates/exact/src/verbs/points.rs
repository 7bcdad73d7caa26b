//! `locate` and `singular-points`.

use super::represent::written;
use super::{Input, Settings, expected, names};
use crate::algebra::orbit::Orbit;
use crate::algebra::roots::Real;
use crate::curve::{Curve, Divisor};
use crate::report::{Names, Record, Report, Value};
use crate::surface::{Supports, Surface};
use crate::{Error, Form, Poly, Result};

/// The real parameters of a divisor; `None` is infinity.
pub(super) fn real_parameters(divisor: &Divisor) -> Vec<Option<Real>> {
    divisor
        .real()
        .into_iter()
        .map(|(root, _)| root.map(|mut root| root.quotient(&Poly::variable(0), &Poly::one())))
        .collect()
}

/// The fields of a point that has these parameters on a curve or in a family.
fn on_line(record: Record, divisor: Divisor, names: &Names) -> Record {
    let [zero, one] = [0, 1].map(|n| Real::Exact(n.into()));
    let real = real_parameters(&divisor);
    let distinct = crate::algebra::gcd::squarefree(&divisor.finite).total_degree() + divisor.at_infinity.min(1);
    let homogeneous = |t: &Option<Real>| t.clone().map_or([one.clone(), zero.clone()], |t| [t, one.clone()]);
    record
        .with("preimages", real.iter().map(homogeneous).collect::<Value>())
        .with("complex_preimages", distinct - real.len())
        .with("parameters", real.into_iter().map(|t| [t]).collect::<Value>())
        .with("polynomial", (divisor.finite, names))
}

/// Whether points are on a shape or a family, and their parameters.
pub fn locate(inputs: &[Input], settings: &Settings) -> Result<Report> {
    if settings.points.is_empty() {
        return Err(Error::Invalid("no point is given to locate".into()));
    }
    let points = settings.points.iter().map(|point| point.clone().map(Poly::constant));
    let located = |on: bool| Record::default().with("on", on);
    let (nu, found): (Option<Value>, Result<Value>) = match inputs {
        [Input::Shape(map, _)] if map.form() == Form::Curve => {
            let curve = Curve::new(map)?;
            let representation = curve.representation(curve.nu());
            let one = |point: [Poly; 4]| {
                let corank = representation.left_kernel(&point).len();
                on_line(located(corank > 0).with("corank", corank), curve.preimages(&point), &map.names().into())
            };
            (Some(curve.nu().into()), Ok(points.map(one).collect()))
        }
        [Input::Shape(map, _)] => {
            let surface = Surface::new(map)?;
            let supports = Supports::of_form(&surface.map);
            let representation = surface.planes(&supports, supports.safe());
            let one = |point: [Poly; 4]| {
                let found = surface.locate(&representation, &point)?;
                Ok(located(found.on)
                    .with("corank", found.corank)
                    .with("preimages", found.preimages.iter().map(|p| p.homogeneous.clone()).collect::<Value>())
                    .with("complex_preimages", found.complex)
                    .with("parameters", found.preimages.into_iter().map(|p| p.affine).collect::<Value>())
                    .with_some("preimage_curve", found.curve.map(|f| Value::Polynomial(f, map.names().into())))
                    .with_some("preimage_line_at_infinity", found.line_at_infinity.then_some(true)))
            };
            (Some(written(&supports, supports.safe())), points.map(one).collect())
        }
        [input @ (Input::Equations(..) | Input::Determinantal(..))] => {
            let (family, parameter) = input.family().ok_or_else(|| expected("a family", inputs))?;
            let family = family?;
            let one = |point: [Poly; 4]| {
                let members = family.members_through(&point);
                let record = located(members.degree() > 0 || members.finite.is_zero()).with("corank", members.degree());
                on_line(record, members, &names([parameter]))
            };
            (None, Ok(points.map(one).collect()))
        }
        _ => return Err(expected("a curve, a surface or a family", inputs)),
    };
    Ok(Record::default().with_some("nu", nu).with("points", found?).into())
}

/// The exact description of conjugate points: their coordinates as quotients of polynomials in a root `a` of `minimal`.
pub(super) fn algebraic(orbit: &Orbit) -> Record {
    let names = names(["a"]);
    let numerators: Value = orbit.numerators.iter().map(|f| (f.clone(), &names)).collect();
    Record::default()
        .with("minimal", (orbit.minimal.clone(), &names))
        .with("numerators", numerators)
        .with("denominator", (orbit.denominator(), &names))
}

/// The singular points of a curve.
pub fn singular_points(inputs: &[Input], _: &Settings) -> Result<Report> {
    let Some(map) = inputs.first().filter(|_| inputs.len() == 1).and_then(Input::curve) else {
        return Err(expected("a curve", inputs));
    };
    let (curve, names) = (Curve::new(map)?, &map.names().into());
    let (found, mut real, mut complex) = (curve.singularities(), Vec::new(), Vec::new());
    for orbit in found.orbits {
        let described = |record: Record| {
            let record = record
                .with("multiplicity", orbit.multiplicity)
                .with("parameters", (orbit.parameters.finite.clone(), names));
            record.with("multiplicity_at_infinity", orbit.parameters.at_infinity)
        };
        let points = orbit.points.real_points();
        if points.len() < orbit.points.size() {
            complex.push(described(algebraic(&orbit.points).with("count", orbit.points.size() - points.len())));
        }
        real.extend(points.into_iter().map(|point| described(Record::default().with("point", point))));
    }
    let record = Record::default().with("mu", curve.mu()).with("map_degree", found.map_degree);
    let record =
        record.with("invariant_factors", found.invariant_factors.into_iter().map(|f| (f, names)).collect::<Value>());
    Ok(record.with("points", real).with("complex_points", complex).into())
}
