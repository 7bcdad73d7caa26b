//! `bezoutian` and `topology`.

use super::{Input, Settings, expected, factor_list, monomials, names, size, unused, variables};
use crate::algebra::determinant::determinant;
use crate::algebra::factor::factors;
use crate::algebra::number::to_f64;
use crate::algebra::roots::Real;
use crate::bezoutian::{Bezoutian, general};
use crate::report::{Names, Record, Report, Value};
use crate::topology::lift::{Lifted, through_bezoutian};
use crate::topology::{Edge, Graph, Kind, Vertex, Window};
use crate::{Error, Parameterization, Poly, Rational, Result, budget, parse};

/// The intersections over a point of a plane curve.
type Lift<'a> = &'a (dyn Fn(&[Rational; 2]) -> Vec<Lifted> + Sync);

/// The fields of a graph, with each vertex and sample lifted if there is a way.
fn graph_fields(graph: &Graph, names: &Names, lift: Option<Lift>) -> Record {
    let lifted = |at: &[Rational; 2]| {
        let one = |found: Lifted| {
            Record::default().with("a", found.parameters[0]).with("b", found.parameters[1]).with("point", found.point)
        };
        lift.map(|lift| lift(at).into_iter().map(one).collect::<Value>())
    };
    let vertex = |vertex: &Vertex| {
        let kind = match vertex.kind {
            Kind::Isolated => "isolated",
            Kind::Singular => "singular",
            Kind::Critical => "critical",
            Kind::Boundary => "boundary",
        };
        let record =
            Record::default().with("point", vertex.point.clone()).with("kind", kind).with("branches", vertex.branches);
        record.with_some("lifted", lifted(&vertex.point.each_ref().map(|x| x.value().clone())))
    };
    let edge = |edge: &Edge| {
        let sample = |at: &[Rational; 2]| {
            budget::check();
            Record::default().with("point", at.each_ref().map(to_f64)).with_some("lifted", lifted(at))
        };
        Record::default().with("ends", edge.ends).with("samples", edge.points.iter().map(sample).collect::<Value>())
    };
    Record::default()
        .with("variables", variables(names))
        .with("box", graph.window.clone().map(|range| range.map(Real::Exact)))
        .with("components", graph.components())
        .with("cycles", graph.cycles())
        .with("vertices", budget::map(graph.vertices.len(), lift.is_some(), |k| vertex(&graph.vertices[k])))
        .with("edges", budget::map(graph.edges.len(), lift.is_some(), |k| edge(&graph.edges[k])))
}

/// Adds the graph of a curve, in the box of the settings or else in `domain`.
pub(super) fn with_topology(
    record: Record,
    curve: &Poly,
    names: Names,
    domain: Window,
    lift: Option<Lift>,
    settings: &Settings,
) -> Result<Report> {
    if curve.is_zero() {
        return Err(Error::OutsideTheory(
            "the shapes meet over the whole plane of parameters, so there is no curve to draw".into(),
        ));
    }
    let graph = Graph::new(curve, settings.window.as_ref().unwrap_or(&domain))?;
    Ok(Report {
        value: record.with("topology", graph_fields(&graph, &names, lift)).into(),
        drawing: Some((graph, names)),
    })
}

/// The graph of a polynomial's real zeros.
pub fn topology(inputs: &[Input], settings: &Settings) -> Result<Report> {
    let [input @ Input::Polynomial(f, given)] = inputs else { return Err(expected("a polynomial", inputs)) };
    // A lone variable is the second of the usual pairs if it is `y`, `v` or `t`.
    let (f, names) = match &given[..] {
        [_, _] => (f.clone(), given.clone()),
        [] => (f.clone(), names(["x", "y"])),
        [only] => match [["x", "y"], ["u", "v"], ["s", "t"]].into_iter().find(|pair| pair[1] == only) {
            Some(pair) => (f.renamed(&[1]), names(pair)),
            None => (f.clone(), names([only.as_str(), "y"])),
        },
        _ => return Err(Error::Invalid(format!("a plane curve has two variables, but here are {}", given.join(", ")))),
    };
    let graph = Graph::new(&f, settings.window.as_ref().unwrap_or(&[input.range(0), input.range(1)]))?;
    Ok(Report { value: graph_fields(&graph, &names, None).into(), drawing: Some((graph, names)) })
}

fn parameters(patch: &Parameterization) -> [&str; 2] {
    [0, 1].map(|k| patch.names()[k].as_str())
}

/// The Bezoutian of one patch, of two, or of polynomials.
pub fn bezoutian(inputs: &[Input], settings: &Settings) -> Result<Report> {
    if !settings.eliminate.is_empty() {
        unused(&[("topology", settings.topology), ("factors", settings.factors)], "the Bezoutian of polynomials")?;
        return of_polynomials(inputs, &settings.eliminate);
    }
    let wrong = || expected("one surface or two, or polynomials with `eliminate`", inputs);
    let patches: Vec<_> = inputs.iter().map(Input::surface).collect::<Option<_>>().ok_or_else(wrong)?;
    let (&[first] | &[first, _]) = &patches[..] else { return Err(wrong()) };
    let (second, last) = (patches.get(1).copied(), patches.len() - 1);
    patches.iter().try_for_each(|patch| patch.check())?;
    let given = Bezoutian::new(first, second);
    let ([u, v], [s, t]) = (parameters(first), parameters(patches[last]));
    let (kept, eliminated) = (names([u, t]), if given.alone { names(["k", "l"]) } else { names([v, s]) });
    let found = determinant(&given.matrix).primitive();
    // Where the determinant says nothing, the curve is the locus of the patches without their common factors.
    let reduced =
        found.is_zero().then(|| Bezoutian::new(&first.reduced(), second.map(Parameterization::reduced).as_ref()));
    let locus = reduced.as_ref().map(Bezoutian::locus);
    let curve = locus.as_ref().unwrap_or(&found);
    let factors = settings.factors.then(|| factor_list(factors(curve), &kept));
    let drawn = settings.topology.then(|| (curve.clone(), reduced.unwrap_or_else(|| given.clone())));
    let rank = if found.is_zero() { given.matrix.generic_rank() } else { given.basis.len() };
    let record = Record::default()
        .with("variables", variables(&kept))
        .with("size", given.basis.len())
        .with("generic_rank", rank)
        .with("degenerate", found.is_zero())
        .with_some("bidegree", (!found.is_zero()).then(|| [found.degree(0), found.degree(1)]))
        .with_some("total_degree", (!found.is_zero()).then(|| found.total_degree()))
        .with("determinant", (found, &kept))
        .with_some("locus", locus.map(|f| (f, &kept)))
        .with_some("factors", factors)
        .with("row_monomials", monomials(&given.basis, &eliminated))
        .with("matrix", (given.matrix, &kept));
    let Some((curve, matrix)) = drawn else { return Ok(record.into()) };
    let domain = [inputs[0].range(0), inputs[last].range(1)];
    with_topology(record, &curve, kept, domain, Some(&|at| through_bezoutian(&matrix, at)), settings)
}

fn of_polynomials(inputs: &[Input], eliminate: &[String]) -> Result<Report> {
    let (mut all, mut polynomials) = (eliminate.to_vec(), Vec::new());
    for input in inputs {
        let Input::Polynomial(f, own) = input else { return Err(expected("polynomials with `eliminate`", inputs)) };
        all.extend(own.iter().filter(|name| !all.contains(name)).cloned().collect::<Vec<_>>());
        parse::check_names(&all)?;
        polynomials.push(
            f.renamed(&own.iter().filter_map(|name| all.iter().position(|other| other == name)).collect::<Vec<_>>()),
        );
    }
    let ((matrix, [rows, cols]), names) = (general(&polynomials, eliminate.len())?, &all.into());
    Ok(size(matrix.rows(), matrix.cols())
        .with("generic_rank", matrix.generic_rank())
        .with_some(
            "determinant",
            (matrix.rows() == matrix.cols() && !rows.is_empty()).then(|| (determinant(&matrix), names)),
        )
        .with("row_monomials", monomials(&rows, names))
        .with("column_monomials", monomials(&cols, names))
        .with("matrix", (matrix, names))
        .into())
}
