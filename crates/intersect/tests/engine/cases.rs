//! The conformance cases. `SECANT_CASES` names another folder of them, and `SECANT_ONLY` a part of their names.

use std::path::{Path, PathBuf};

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

/// Runs a case after a change to every shape and point, and says whether it is right.
fn is_right(case: &Case, label: &str, motion: &DAffine3, swap: bool, mut change: impl FnMut(Shape) -> Shape) -> bool {
    let [a, b] = case
        .inputs
        .clone()
        .map(|shapes| shapes.map(|shapes| shapes.iter().map(|shape| change(shape.transformed(motion))).collect()));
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
    let (complaints, size) =
        (run.complaints(&expected), run.graph.curves.iter().map(|curve| curve.spline.points().len()).sum::<usize>());
    println!("{:28}{label} {time:>10.2?} {size:6} points {}", case.name, complaints.join("; "));
    complaints.is_empty()
}

#[test]
fn as_given() {
    let cases = cases();
    assert!(!cases.is_empty());
    assert_eq!(cases.iter().filter(|case| !is_right(case, "", &DAffine3::IDENTITY, false, |shape| shape)).count(), 0);
}

#[test]
fn moved_swapped_and_refined() {
    let (cases, mut wrong) = (cases(), 0);
    for seed in seeds(1) {
        for case in &cases {
            let random = &mut Random(seed);
            let motion = random.motion();
            let refine = |shape| {
                if let Shape::Surface(surface) = shape { random.refined(surface.nurbs, 3).into() } else { shape }
            };
            wrong += usize::from(!is_right(case, &format!(" seed {seed}"), &motion, seed % 2 == 0, refine));
        }
    }
    assert_eq!(wrong, 0);
}
