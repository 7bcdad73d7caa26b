//! Every expected field of the conformance cases, including those that their checker skips.

use secant_exact::algebra::number::to_f64;
use secant_exact::modular::field::Field;
use secant_exact::{Poly, parse};
use serde_json::{Value, json};

use crate::{ask, items};

/// A polynomial, whatever its variables' order and its scale.
fn polynomial(text: &str) -> Option<(Poly, Vec<String>)> {
    let mut names = parse::variables([text]).ok()?;
    names.sort_by_key(|name| "xyzwuvst".find(name.as_str()));
    Some((parse::polynomial(text, &names).ok()?.primitive(), names))
}

fn same_text(found: &str, wanted: &str) -> bool {
    match [found, wanted].map(parse::number) {
        [Ok(a), Ok(b)] => to_f64(&(a - b)).abs() < 1e-28,
        _ => found == wanted || polynomial(found).is_some_and(|f| Some(f) == polynomial(wanted)),
    }
}

fn same_digest(found: &str, digest: &Value) -> bool {
    let ((f, names), field) = (polynomial(found).unwrap(), Field::new(digest["prime"].as_u64().unwrap()));
    let value = |at: &Value| {
        let point: Vec<_> = names.iter().map(|name| field.integer(&at[name].as_i64().unwrap().into())).collect();
        field.image(&f).at(&point)
    };
    digest["terms"] == f.numerators().len() && items(&digest["values"]).iter().all(|v| v["value"] == value(&v["at"]))
}

/// Whether `found` holds all that is wanted. Lists of records or of points may come in any order.
fn holds(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (Value::String(found), Value::String(wanted)) => same_text(found, wanted),
        (Value::String(found), Value::Object(_)) => same_digest(found, wanted),
        (_, Value::Object(fields)) => fields.iter().all(|(name, value)| holds(&found[name], value)),
        (Value::Array(found), Value::Array(wanted)) if found.len() == wanted.len() => {
            let loose = |item: &Value| (item.is_object() || item.is_array()) && found.iter().any(|f| holds(f, item));
            found.iter().zip(wanted).all(|(f, item)| holds(f, item) || loose(item))
        }
        _ => found == wanted,
    }
}

/// The answer to a case, with the fields that take further queries.
fn answer(case: &Value) -> Value {
    let (points, shapes): (Vec<_>, Vec<_>) = items(&case["inputs"]).iter().partition(|input| input["type"] == "point");
    let texts: Vec<String> = shapes.iter().map(|shape| shape.to_string()).collect();
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let points: Vec<_> = points.iter().map(|point| point["coordinates"].to_string().replace('"', "")).collect();
    let (operation, expected) = (case["operation"].as_str().unwrap(), &case["expected"]);
    let mut flags: Vec<_> = points.iter().map(|point| ("point", point.as_str())).collect();
    flags.extend(expected.get("factors").map(|_| ("factors", "")));
    let verb = match operation {
        "mrep" | "semi-implicit-implicitize" => "implicitize",
        "contains" | "invert" => "locate",
        "pencil-spectrum" => "spectrum",
        _ if operation.starts_with("bezoutian") => "bezoutian",
        _ if operation.contains("intersect") => "intersect",
        _ => operation,
    };
    let mut found = ask(verb, &texts, &flags).unwrap();
    let at_degree = |(k, wanted): (usize, &Value)| {
        // The cases list the Newton polygon's multiples after the tensor product's matrix.
        let toric = wanted.get("support").map(|_| ("toric", ""));
        let nu = wanted.get("nu").map_or(k.to_string(), Value::to_string);
        let mut matrix =
            ask("mrep", &texts, &toric.into_iter().chain([("nu", nu.as_str())]).collect::<Vec<_>>()).unwrap();
        let exponents =
            |m: &Value| parse::polynomial(m.as_str().unwrap(), &["s", "t"]).unwrap().degrees()[..2].to_vec();
        matrix["support"] = items(&matrix["row_monomials"]).iter().map(exponents).collect();
        matrix
    };
    found["matrices"] = items(&expected["matrices"]).iter().enumerate().map(at_degree).collect();
    if expected.get("projection").is_some() {
        found["projection"] = ask("bezoutian", &texts, &[]).unwrap()["determinant"].take();
    }
    if operation == "semi-implicitize" {
        let family = json!({"type": "semi-implicit", "equations": found["equations"]}).to_string();
        let swept = ask("implicitize", &[&family], &[]).unwrap();
        (found["implicit"], found["implicit_degree"]) = (swept["implicit"].clone(), swept["implicit_degree"].clone());
        found["lowest_equation"] = found["equations"][0].clone();
    }
    if expected.get("real_triple_points").is_some() {
        let graph = ask("topology", &[found["determinant"].as_str().unwrap()], &[("box", "-9,9,-9,9")]).unwrap();
        let f = polynomial(found["determinant"].as_str().unwrap()).unwrap().0;
        let is_triple = |point: &Value| {
            let at = [0, 1].map(|v| parse::number(point[v].as_str().unwrap()).unwrap());
            (0..4).all(|k| to_f64(&f.derivative(k / 2).derivative(k % 2).evaluate(&at)).abs() < 1e-12)
        };
        let singular = items(&graph["vertices"]).iter().filter(|vertex| vertex["kind"] == "singular");
        found["real_triple_points"] = singular.map(|vertex| vertex["point"].clone()).filter(is_triple).collect();
    }
    found
}

#[test]
fn every_field_of_every_case_is_right() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../conformance/cases/algebra");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut wrong) = (0, Vec::new());
    for file in files.filter(|file| file.extension().is_some_and(|end| end == "json")) {
        let case: Value = serde_json::from_str(&std::fs::read_to_string(file).unwrap()).unwrap();
        let found = answer(&case);
        for (name, wanted) in case["expected"].as_object().unwrap() {
            // A kernel is known up to a constant.
            let negated =
                || -> Value { items(&found[name][0]).iter().map(|f| format!("-({})", f.as_str().unwrap())).collect() };
            if !(holds(&found[name], wanted) || name == "kernel" && holds(&negated(), &wanted[0])) {
                wrong.push(format!("{} {name}: {:.300}", case["name"], found[name].to_string()));
            }
        }
        count += 1;
    }
    assert_eq!((count, wrong), (44, Vec::<String>::new()));
}
