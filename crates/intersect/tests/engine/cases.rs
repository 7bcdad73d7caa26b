//! The conformance cases. `SECANT_CASES` names another folder of them, and `SECANT_ONLY` a part of their names.

use std::path::{Path, PathBuf};

use secant_geometry::graph::{Kind, Place, Preimage};
use secant_geometry::{DAffine3, DVec3, NurbsCurve, NurbsSurface, Shape};
use serde_json::Value;

use crate::judge::{Expected, Run};
use crate::random::{Random, seeds};

fn numbers(value: &Value) -> Vec<f64> {
    value
        .as_array()
        .map_or_else(|| value.as_f64().into_iter().collect(), |items| items.iter().flat_map(numbers).collect())
}

fn points(value: &Value) -> Vec<DVec3> {
    numbers(value).chunks(3).map(DVec3::from_slice).collect()
}

fn shape(value: &Value) -> Shape {
    let (degree, net) = (numbers(&value["degree"]), points(&value["points"]));
    let weights = value.get("weights").map(numbers).filter(|weights| !weights.is_empty());
    if let [u, v] = degree[..] {
        let rows = value["points"].as_array().unwrap().len();
        let knots = [0, 1].map(|axis| numbers(&value["knots"][axis]));
        NurbsSurface::new([u as usize, v as usize], knots, [rows, net.len() / rows], net, weights).unwrap().into()
    } else {
        NurbsCurve::new(degree[0] as usize, numbers(&value["knots"]), net, weights).unwrap().into()
    }
}

fn read(path: &Path) -> Option<Value> {
    Some(serde_json::from_str(&std::fs::read_to_string(path).ok()?).unwrap())
}

struct Case {
    name: String,
    inputs: [Option<Vec<Shape>>; 2],
    tolerance: f64,
    expected: Expected,
}

impl Case {
    /// A cut through a pinch point leaves faces that fold back along their shared edge, which is not decided.
    fn has_pinch(&self) -> bool {
        ["self-umbrella", "self-tiny-fold", "self-two-pinches"].contains(&&*self.name)
    }

    fn run(&self, tolerance: f64) -> Run {
        match self.inputs.clone() {
            [Some(a), Some(b)] => Run::of_lists(a, b, tolerance),
            [a, _] => Run::of_itself(a.unwrap(), tolerance),
        }
    }
}

fn cases() -> Vec<Case> {
    let own = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../conformance/cases/geometry");
    let (root, only) = (
        std::env::var("SECANT_CASES").map_or_else(|_| own(), PathBuf::from),
        std::env::var("SECANT_ONLY").unwrap_or_default(),
    );
    let mut folders: Vec<PathBuf> = std::fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path()).collect();
    folders.sort();
    let case = |folder: PathBuf| {
        let name = folder.file_name()?.to_str().filter(|name| name.contains(&only))?.to_owned();
        let case = read(&folder.join("case.json"))?;
        let shapes = |file| {
            read(&folder.join(file)).map(|value| {
                value.as_array().map_or_else(|| vec![shape(&value)], |list| list.iter().map(shape).collect())
            })
        };
        let (wanted, number) = (&case["expected"], |value: &Value| value.as_f64().unwrap());
        let area = number(&wanted["overlap_area"]);
        let expected = Expected {
            topology: (area == 0.0).then(|| ["components", "cycles"].map(|key| number(&wanted[key]) as usize)),
            length: number(&wanted["length"]),
            tangent_length: number(&wanted["tangent_length"]),
            area,
            points: points(&wanted["points"]),
            junctions: points(&wanted["junctions"]),
            witnesses: points(&wanted["witnesses"]),
            reach: number(&case["reach"]),
        };
        Some(Case { name, inputs: ["a.json", "b.json"].map(shapes), tolerance: number(&case["tolerance"]), expected })
    };
    folders.into_iter().filter_map(case).collect()
}

fn is_right(case: &Case, label: &str, motion: &DAffine3, swap: bool, change: impl FnMut(Shape) -> Vec<Shape>) -> bool {
    complaints(case, label, motion, swap, change).is_empty()
}

/// Runs a case after a change to every shape and point, and says what is wrong with the answer.
fn complaints(
    case: &Case,
    label: &str,
    motion: &DAffine3,
    swap: bool,
    mut change: impl FnMut(Shape) -> Vec<Shape>,
) -> Vec<String> {
    let [a, b] = case
        .inputs
        .clone()
        .map(|shapes| shapes.map(|shapes| shapes.iter().flat_map(|shape| change(shape.transformed(motion))).collect()));
    let start = std::time::Instant::now();
    let run = match (a.unwrap(), b) {
        (a, None) => Run::of_itself(a, case.tolerance),
        (a, Some(b)) if swap => Run::of_lists(b, a, case.tolerance),
        (a, Some(b)) => Run::of_lists(a, b, case.tolerance),
    };
    let (time, mut expected) = (start.elapsed(), case.expected.clone());
    for points in [&mut expected.points, &mut expected.junctions, &mut expected.witnesses] {
        points.iter_mut().for_each(|point| *point = motion.transform_point3(*point));
    }
    if expected.area > 0.0 {
        // Rims meet wherever faces do.
        expected.junctions = run.vertices(|ends| ends > 2);
    }
    let (complaints, size) =
        (run.complaints(&expected), run.graph.curves.iter().map(|curve| curve.spline.points().len()).sum::<usize>());
    println!("{:28}{label} {time:>10.2?} {size:6} points {}", case.name, complaints.join("; "));
    complaints
}

#[test]
fn as_given() {
    let cases = cases();
    assert!(!cases.is_empty());
    assert_eq!(
        cases.iter().filter(|case| !is_right(case, "", &DAffine3::IDENTITY, false, |shape| vec![shape])).count(),
        0
    );
}

#[test]
fn moved_swapped_and_refined() {
    let (cases, mut wrong) = (cases(), 0);
    for seed in seeds(1) {
        for case in &cases {
            let random = &mut Random(seed);
            let motion = random.motion();
            let refine = |shape| {
                vec![if let Shape::Surface(surface) = shape { random.refined(surface.nurbs, 3).into() } else { shape }]
            };
            wrong += usize::from(!is_right(case, &format!(" seed {seed}"), &motion, seed % 2 == 0, refine));
        }
    }
    assert_eq!(wrong, 0);
}

/// Cuts each surface into four faces and each curve in two. `place` gives the cut in a range of a parameter, from the
/// number of the shape, counted through both operands, and of the parameter.
fn complaints_when_cut(case: &Case, seed: u64, mut place: impl FnMut([usize; 2], [f64; 2]) -> f64) -> Vec<String> {
    let mut count = 0;
    let cut = |shape| {
        count += 1;
        let mut halves = |axis: usize, [low, high]: [f64; 2]| {
            let cut = place([count - 1, axis], [low, high]);
            [[low, cut], [cut, high]]
        };
        match shape {
            Shape::Curve(curve) => {
                halves(0, curve.nurbs.domain()).map(|range| curve.nurbs.restricted(range).into()).into()
            }
            Shape::Surface(surface) => {
                let [rows, columns] = [0, 1].map(|axis| halves(axis, surface.nurbs.domain()[axis]));
                (0..4).map(|k| surface.nurbs.restricted(0, rows[k / 2]).restricted(1, columns[k % 2]).into()).collect()
            }
        }
    };
    complaints(case, &format!(" seed {seed}"), &DAffine3::IDENTITY, seed % 2 == 1, cut)
}

/// The symmetric cases have their features on the middle lines, and so on the edges of the faces.
fn complaints_in_faces(case: &Case, seed: u64) -> Vec<String> {
    let random = &mut Random(seed);
    complaints_when_cut(case, seed, |_, [low, high]| {
        low + (high - low) * if random.below(2) == 0 && !case.has_pinch() { 0.5 } else { random.between(0.2, 0.8) }
    })
}

/// Half of the cuts just miss one point of the answer: a vertex, if there is one inside the shapes, or else on a curve.
fn complaints_beside_edges(case: &Case, seed: u64) -> Vec<String> {
    let (random, Run { graph, inputs }) = (&mut Random(seed), case.run(case.tolerance));
    let vertices = graph.vertices.iter().filter(|vertex| vertex.kind != Kind::Boundary).map(|vertex| vertex.on);
    let mut marks: Vec<[Place; 2]> = vertices.collect();
    if marks.is_empty() {
        let share = random.between(0.0, 1.0);
        let on = |on: &Preimage| {
            let [start, end] = [on.pcurves[0].domain()[0], on.pcurves[on.pcurves.len() - 1].domain()[1]];
            let t = start + share * (end - start);
            let pcurve = on.pcurves.iter().find(|pcurve| t <= pcurve.domain()[1]).unwrap();
            Place { index: on.index, dimension: on.dimension, at: pcurve.point(t).truncate().into() }
        };
        marks.extend(graph.curves.iter().map(|curve| curve.on.each_ref().map(on)));
    }
    let Some(mark) = (!marks.is_empty()).then(|| marks[random.below(marks.len())]) else { return Vec::new() };
    let firsts = [0, if case.inputs[1].is_some() { inputs[0].len() } else { 0 }];
    complaints_when_cut(case, seed, |[shape, axis], [low, high]| {
        let first = random.below(2);
        let side = [first, 1 - first].into_iter().find(|&side| firsts[side] + mark[side].index == shape);
        let miss = (high - low) * random.scale(1e-9, 2e-2) * [-1.0, 1.0][random.below(2)];
        let is_inside = |at: &f64| (0.01..0.99).contains(&((at - low) / (high - low)));
        let beside = side.map(|side| mark[side].at[axis] + miss).filter(|at| is_inside(at) && random.below(2) == 0);
        beside.unwrap_or_else(|| low + (high - low) * random.between(0.2, 0.8))
    })
}

#[test]
fn cut_into_faces() {
    let cases = cases();
    let runs = seeds(1).flat_map(|seed| cases.iter().map(move |case| (case, seed)));
    assert_eq!(runs.filter(|&(case, seed)| !complaints_in_faces(case, seed).is_empty()).count(), 0);
}

#[test]
fn cut_beside_the_features() {
    let cases = cases();
    let runs = seeds(1).flat_map(|seed| cases.iter().filter(|case| !case.has_pinch()).map(move |case| (case, seed)));
    assert_eq!(runs.filter(|&(case, seed)| !complaints_beside_edges(case, seed).is_empty()).count(), 0);
}

#[test]
fn contacts_just_beside_an_edge_or_a_corner() {
    let cuts: [(&str, &[u64]); 10] = [
        ("ball-in-pipe", &[94, 240, 270]),
        ("curve-surface-coincident", &[174, 182]),
        ("cusp", &[114]),
        ("junction-triple", &[185, 354]),
        ("self-umbrella", &[56, 272]),
        ("tacnode", &[59, 140, 146]),
        ("tangent-crossing", &[28, 147, 262]),
        ("tangent-loop", &[172]),
        ("tangent-meets-crossing", &[18, 185, 245]),
        ("villarceau", &[220]),
    ];
    let cases = cases();
    for (name, seeds) in cuts {
        let case = cases.iter().find(|case| case.name == name).expect("the case exists");
        assert!(seeds.iter().all(|&seed| complaints_in_faces(case, seed).is_empty()), "{name}");
    }
}

#[test]
fn contacts_that_edges_tear_in_each_way() {
    let cuts: [(&str, &[u64]); 16] = [
        ("curve-curve-tangent", &[3]),
        ("curve-surface-close-pair", &[15]),
        ("curve-surface-crossings", &[62]),
        ("cusp", &[2, 18, 93, 210]),
        ("figure-eight", &[2, 25, 67]),
        ("junction", &[0, 2, 27]),
        ("loop-shallow", &[28, 43, 54, 95]),
        ("loop-tiny-beside-curve", &[13, 122]),
        ("loops-nested", &[2137]),
        ("near-tangent-curves", &[2193]),
        ("pipes-side-by-side", &[12, 16, 113]),
        ("shared-edge-smooth", &[1028]),
        ("sphere-plane-poles", &[52, 288]),
        ("tacnode", &[1, 2, 9, 1031]),
        ("torus-on-plane", &[11, 116, 127]),
        ("touch-point", &[15, 20]),
    ];
    let cases = cases();
    for (name, seeds) in cuts {
        let case = cases.iter().find(|case| case.name == name).expect("the case exists");
        assert!(seeds.iter().all(|&seed| complaints_beside_edges(case, seed).is_empty()), "{name}");
    }
}

#[test]
fn a_small_loop_that_an_edge_tears_open_is_whole_or_flagged() {
    let cases = cases();
    for (name, seed) in [("loops-four-small", 2024), ("loop-tiny", 2190)] {
        let complaints = complaints_beside_edges(cases.iter().find(|case| case.name == name).unwrap(), seed);
        assert!(complaints.last().is_none_or(|last| last.starts_with("unresolved")), "{name}: {complaints:?}");
    }
}

#[test]
fn at_a_fine_tolerance() {
    let is_exact = |case: &Case| case.name != "overlap-within-tolerance" && !case.name.starts_with("waves");
    let finer = cases().into_iter().filter(is_exact).map(|case| Case { tolerance: 2e-4 * case.tolerance, ..case });
    assert_eq!(finer.filter(|case| !is_right(case, "", &DAffine3::IDENTITY, false, |shape| vec![shape])).count(), 0);
}

/// Features merge at a coarse tolerance, so only the accuracy is known, and that no curve may vanish. All must be decided,
/// but for sheets whose every bump is then about as high as the tolerance.
#[test]
fn at_a_coarse_tolerance() {
    let is_sound = |case: &Case, factor: f64| {
        let run = case.run(factor * case.tolerance);
        let (error, reasons) =
            (run.error() / run.graph.tolerance, run.graph.unresolved.first().map(|region| region.reason));
        let is_lost = run.topology()[0] == 0 && case.expected.topology.is_none_or(|[parts, _]| parts > 0);
        println!("{:28} x{factor:e} {:?}, error {error:.2}, unresolved {reasons:?}", case.name, run.topology());
        let is_met = |point: &DVec3| run.distance_to(*point) <= 4.0 * run.graph.tolerance.sqrt();
        let is_whole = case.name == "self-tiny-fold"
            || (!is_lost && (!run.graph.overlaps.is_empty() || case.expected.witnesses.iter().all(is_met)));
        let is_dense = factor > 1e4 && ["terrain-plane", "waves-30"].contains(&&*case.name);
        error <= 1.0 && if reasons.is_none() { is_whole } else { is_dense }
    };
    assert_eq!(
        cases().iter().flat_map(|case| [1e2, 2e4].map(|factor| is_sound(case, factor))).filter(|sound| !sound).count(),
        0
    );
}
