//! The two tiers against each other, on random patches with small integer coefficients.
//!
//! The exact tier's curve in four parameters is smooth, so it is made of loops and of arcs with two ends. The ends are
//! the lifts of the plane graphs' boundary vertices, and the pinch points, which are the spectrum of the Jacobian. The
//! loops are the cycles of the lifted graph. `SECANT_ROUNDS=500` makes a long run.

use std::collections::BTreeMap;

use secant::{Geometry, Options, VertexKind};
use secant_exact::algebra::number::to_f64;
use secant_exact::algebra::random::Random;
use secant_exact::{Monomial, Poly, parse};
use serde_json::{Value, json};

use crate::{ask, items};

/// The ranges of `u, v, s, t`: irregular, so that no feature falls on a border.
const RANGES: [[f64; 2]; 4] = [[-0.937, 1.063], [-1.021, 0.971], [-1.049, 0.953], [-0.983, 1.031]];

/// A patch's coordinates: free, or near a graph over the plane. A biquadratic graph is a bowl, to be cut in loops.
fn coordinates(random: &mut Random, [m, n]: [usize; 2], graph: bool) -> [Poly; 3] {
    let bowl = if [m, n] == [2, 2] { "7s^2 + 7t^2 - 3" } else { "0" };
    ["9s", "9t", bowl].map(|base| {
        let monomials = (0..=m).flat_map(|i| (0..=n).map(move |j| Monomial::new(&[i, j])));
        let free = Poly::from_integers(monomials.map(|m| (m, random.integer(if graph { 2 } else { 5 }))));
        &free + &parse::polynomial(if graph { base } else { "0" }, &["s", "t"]).unwrap()
    })
}

fn patch(coordinates: &[Poly; 3], domain: &[[f64; 2]]) -> String {
    let [x, y, z] = coordinates.each_ref().map(|f| f.format(&["s", "t"]));
    json!({"type": "tensor", "vars": ["s", "t"], "x": x, "y": y, "z": z, "domain": domain}).to_string()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| to_f64(&parse::number(value.as_str().unwrap()).unwrap()))
}

fn lifts(place: &Value) -> Vec<[f64; 4]> {
    items(&place["lifted"]).iter().map(|lift| [0, 1, 2, 3].map(|k| number(&lift[["a", "b"][k / 2]][k % 2]))).collect()
}

fn inside(at: &[f64], ranges: &[[f64; 2]]) -> bool {
    at.iter().zip(ranges).all(|(x, [low, high])| (low..=high).contains(&x))
}

/// The points at which the curve leaves the domain through the plane graph's box.
fn ends(graph: &Value, ranges: &[[f64; 2]]) -> usize {
    let boundary = items(&graph["vertices"]).iter().filter(|vertex| vertex["kind"] == "boundary");
    boundary.flat_map(lifts).filter(|at| inside(at, ranges)).count()
}

/// For each node of a graph, the least node of its component.
fn components(count: usize, edges: &[[usize; 2]]) -> Vec<usize> {
    let mut labels: Vec<_> = (0..count).collect();
    for edge in edges {
        let [a, b] = edge.map(|node| labels[node]);
        labels.iter_mut().filter(|label| **label == a.max(b)).for_each(|label| *label = a.min(b));
    }
    labels
}

/// The closed cycles of the lifted graph within the domain. If `alone`, those through a pinch point are left out: there
/// the two sheets change places, and the step from one to the other turns round.
fn loops(graph: &Value, ranges: &[[f64; 2]], alone: bool) -> usize {
    let (mut nodes, mut edges) = (BTreeMap::new(), Vec::new());
    for edge in items(&graph["edges"]) {
        let all: Vec<_> = items(&edge["samples"]).iter().map(lifts).collect();
        let mut path = all[1..all.len() - 1].concat();
        for (place, choices) in [(0, &all[0]), (path.len() + 1, &all[all.len() - 1])] {
            let near = path.get(place.saturating_sub(1)).copied().unwrap_or_default();
            let distance = |at: &&[f64; 4]| (0..4).map(|k| (at[k] - near[k]).powi(2)).sum::<f64>();
            let nearest = choices.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            path.insert(place.min(path.len()), nearest.copied().unwrap_or([f64::NAN; 4]));
        }
        let turns = |pair: &[[f64; 4]]| {
            (0..2).map(|k| (pair[0][k] - pair[0][k + 2]) * (pair[1][k] - pair[1][k + 2])).sum::<f64>() <= 0.0
        };
        if path.iter().all(|at| inside(at, ranges)) && !(alone && path.windows(2).any(turns)) {
            edges.push([path[0], path[path.len() - 1]].map(|at| {
                let next = nodes.len();
                *nodes.entry(at.map(f64::to_bits)).or_insert(next)
            }));
        }
    }
    edges.len() + components(nodes.len(), &edges).iter().enumerate().filter(|(k, label)| k == *label).count()
        - nodes.len()
}

/// The graph of a Bezoutian whose lifts are all single, as they are in general.
fn plane_graph(patches: &[&str]) -> Option<Value> {
    let mut found = ask("bezoutian", patches, &[("topology", ""), ("factors", "")]).ok()?;
    (found["degenerate"] == false && items(&found["factors"]).len() == 1 && found["factors"][0]["multiplicity"] == 1)
        .then(|| found["topology"].take())
}

/// Arcs and loops by the exact tier.
fn exact(a: &str, b: Option<&str>, xyz: &[Poly; 3]) -> Option<[usize; 2]> {
    let Some(b) = b else {
        let (graph, ranges) = (plane_graph(&[a])?, [&RANGES[..2], &RANGES[..2]].concat());
        let rows = [0, 1].map(|v| xyz.each_ref().map(|f| f.derivative(v).format(&["s", "t"])));
        let singular =
            ask("spectrum", &[&json!({"type": "matrix", "vars": ["s", "t"], "rows": rows}).to_string()], &[]).unwrap();
        let pinches =
            items(&singular["discrete"]).iter().filter(|at| inside(&[number(&at[0]), number(&at[1])], &ranges)).count();
        return Some([(ends(&graph, &ranges) + pinches) / 2, loops(&graph, &ranges, true).div_ceil(2)]);
    };
    let (graph, other) = (plane_graph(&[a, b])?, plane_graph(&[b, a])?);
    Some([
        (ends(&graph, &RANGES) + ends(&other, &[&RANGES[2..], &RANGES[..2]].concat())) / 2,
        loops(&graph, &RANGES, false),
    ])
}

/// Components, cycles, triple points and unresolved regions by the floating-point tier.
fn floating(a: &str, b: Option<&str>) -> [usize; 4] {
    let (a, options): (Geometry, _) = (a.parse().unwrap(), Options::new());
    let found = b.map_or_else(|| a.self_intersect(&options), |b| a.intersect(&b.parse().unwrap(), &options)).unwrap();

    let edges: Vec<_> = found.curves().filter_map(|curve| curve.ends()).collect();
    let (count, closed) = (found.vertices().len(), found.curves().len() - edges.len());
    let parts = components(count, &edges).iter().enumerate().filter(|(k, label)| k == *label).count();
    let junctions = found.vertices().filter(|vertex| vertex.kind() == VertexKind::Junction).count();
    [parts + closed, edges.len() + parts - count + closed, junctions, found.unresolved().len()]
}

/// The same patch with its parameters divided by `factor`, so that the domain holds more of it.
fn widened(xyz: [Poly; 3], factor: u64) -> [Poly; 3] {
    xyz.map(|f| f.compose(&[0, 1].map(|v| Poly::variable(v).scaled(&factor.into()))))
}

/// The arcs, loops and triple points on which the tiers agree, or how they differ. None if the case is special.
fn agreed(xyz: &[Poly; 3], b: Option<&str>) -> Option<Result<[usize; 3], String>> {
    let a = patch(xyz, &RANGES[..2]);
    let [arcs, loops] = exact(&a, b, xyz)?;
    let [components, cycles, triples, unresolved] = floating(&a, b);
    // A triple point joins three strands, which leaves only Euler's characteristic to compare.
    if unresolved > 0 || components + 2 * triples != arcs + cycles || triples == 0 && cycles != loops {
        return Some(Err(format!(
            "{arcs} arcs, {loops} loops; {components} components, {cycles} cycles, {triples} triple points, \
             {unresolved} unresolved\n{a}\n{}",
            b.unwrap_or_default()
        )));
    }
    Some(Ok([arcs, loops, triples]))
}

fn compare(alone: bool, default_rounds: u64) {
    let rounds = std::env::var("SECANT_ROUNDS").map_or(default_rounds, |rounds| rounds.parse().unwrap());
    let (mut compared, mut totals, mut wrong) = (0, [0; 3], Vec::new());
    for round in 0..rounds {
        let (mut random, graph) = (Random::new(round), !alone && round % 2 == 0);
        let shapes = if alone { [[2, 2], [1, 2], [3, 1]] } else { [[2, 2], [1, 2], [2, 1]] };
        let xyz = coordinates(&mut random, shapes[if graph { 0 } else { round as usize % 3 }], graph);
        let b = (!alone).then(|| {
            patch(&coordinates(&mut random, [[1, 1], [2, 1], [1, 2]][(round as usize / 3) % 3], graph), &RANGES[2..])
        });
        // Most triple points and loops of a self-intersection lie further out.
        let xyz = widened(xyz, if alone { 1 + round % 4 } else { 1 });
        match agreed(&xyz, b.as_deref()) {
            Some(Ok(counts)) => totals = [0, 1, 2].map(|k| totals[k] + counts[k]),
            Some(Err(difference)) => wrong.push(format!("round {round}: {difference}")),
            None => continue,
        }
        compared += 1;
    }
    println!("{compared} compared, {} wrong; arcs, loops, triple points: {totals:?}", wrong.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(2 * compared >= rounds && totals[0] > 0);
}

#[test]
fn the_tiers_agree_on_pairs() {
    compare(false, 5);
}

#[test]
fn the_tiers_agree_on_self_intersections() {
    compare(true, 3);
}

#[test]
fn the_tiers_agree_on_double_loops_and_triple_points() {
    let one_loop = [
        "4s - s^2 - 3s^3 + t(-3 + 2s + s^2 - 2s^3)",
        "s + 2s^2 - 2s^3 + t(3s + s^2 + s^3)",
        "-3s - 4s^2 + t(1 + s + 4s^2 - s^3)",
    ];
    let loop_and_arcs = [
        "-s - 3s^3 + t(3 + 4s + 4s^2 - 2s^3)",
        "3s - 2s^3 + t(-1 - 4s + 4s^3)",
        "-2s - 4s^2 - 4s^3 + t(-2 + 4s - s^2)",
    ];
    let ruled = [
        "3s - 2s^2 + t(-2 + 3s - 4s^2 - 4s^3)",
        "-4s + 2s^2 + 2s^3 + t(2 + 4s + s^2 - 4s^3)",
        "-2s - 3s^2 + 3s^3 + t(-4 - s - s^2 + s^3)",
    ];
    let biquadratic = [
        "3t^2 + s t^2 + s^2(-2 - 4t + 3t^2)",
        "t^2 + 3s t + s^2(4 + t + t^2)",
        "t + 2t^2 + s(1 - 2t + 3t^2) + s^2(1 + t + 4t^2)",
    ];
    for (formulas, factor, wanted) in
        [(one_loop, 2, [1, 0]), (loop_and_arcs, 4, [1, 0]), (ruled, 3, [0, 2]), (biquadratic, 3, [0, 1])]
    {
        let xyz = widened(formulas.map(|text| parse::polynomial(text, &["s", "t"]).unwrap()), factor);
        let [_, loops, triples] = agreed(&xyz, None).expect("the patch is general").unwrap();
        assert_eq!([loops, triples], wanted, "{formulas:?}");
    }
}
