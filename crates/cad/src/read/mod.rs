//! Reading STEP and IGES files.

mod carrier;
mod derived;
mod iges;
mod step;

use std::sync::Arc;

use secant_geometry::{DAffine3, ShapeError};

use crate::model::{Instance, Model, Part, Skipped, Source, sew_sheets};

/// How deep definitions may nest: assemblies, composite curves, units, matrices. A cycle reaches this at once.
const MAX_DEPTH: usize = 64;

/// The most placements of parts and assemblies in a model.
const MAX_INSTANCES: usize = 2_000_000;

/// The most curves that one composite curve may unfold into.
const MAX_SEGMENTS: usize = 100_000;

/// Why a file, or an entity in it, cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct ReadError {
    /// Where the fault is: `#412 (CIRCLE)`, `entity 57 (type 126)`, `line 9`.
    pub place: String,
    /// What is wrong there.
    pub cause: String,
}

type Read<T> = Result<T, ReadError>;

impl ReadError {
    fn new(place: impl Into<String>, cause: impl ToString) -> Self {
        Self { place: place.into(), cause: cause.to_string() }
    }
}

/// An entity that faults can be laid at.
trait Located {
    fn place(&self) -> String;

    fn fault<T>(&self, cause: impl ToString) -> Read<T> {
        Err(ReadError::new(self.place(), cause))
    }

    /// The shape, or its fault with this entity as the place.
    fn checked<T>(&self, shape: Result<T, ShapeError>) -> Read<T> {
        shape.or_else(|error| self.fault(error))
    }

    /// One more than `depth`, unless that is too deep.
    fn deeper(&self, depth: usize) -> Read<usize> {
        if depth < MAX_DEPTH {
            return Ok(depth + 1);
        }
        self.fault(format!("it refers to itself, or is nested more than {MAX_DEPTH} deep"))
    }
}

/// Whether the text looks like a STEP or an IGES file.
pub fn detect(text: &str) -> bool {
    step::detect(text) || iges::detect(text)
}

/// Reads a STEP or an IGES file, told apart by content.
///
/// A face that cannot be read is listed in [`Source::skipped`]. Curves that bound no face are read only from a file
/// without faces, since elsewhere they are annotations or construction lines.
pub fn read(text: &str) -> Result<Model, ReadError> {
    read_on_threads(text, false)
}

/// The same model. If `parallel`, the solids of a STEP file are built on the current rayon pool.
pub fn read_on_threads(text: &str, parallel: bool) -> Result<Model, ReadError> {
    let text = text.trim_start_matches('\u{feff}');
    let (mut instances, source) = if step::detect(text) {
        step::read(text, parallel)?
    } else if iges::detect(text) {
        iges::read(text)?
    } else {
        let cause = "a STEP file starts with ISO-10303-21, and an IGES file has S or G in column 73";
        return Err(ReadError::new("line 1", cause));
    };
    if instances.iter().any(|instance| !instance.part.faces.is_empty()) {
        instances.retain(|instance| instance.part.wires.is_empty());
    }
    sew_sheets(&mut instances, source.accuracy);
    let model = Model::new(instances, source);
    match model.source().skipped.first() {
        _ if !model.is_empty() => Ok(model),
        Some(first) => Err(ReadError::new("nothing could be read", &first.cause)),
        None => Err(ReadError::new("the file", "it holds no faces and no curves")),
    }
}

/// The parts that a product or a subfigure is made of, and what it places of others.
#[derive(Default)]
struct Assembly {
    /// Its own parts, each with its name and placement.
    parts: Vec<Instance>,
    /// Other assemblies, by their position in the list of all.
    children: Vec<(usize, DAffine3)>,
    /// Where the file defines it.
    place: String,
}

impl Assembly {
    fn add(&mut self, part: Part, name: &str, accuracy: f64) {
        if part.len() > 0 {
            self.parts.push(Instance {
                part: Arc::new(part.finished(accuracy)),
                map: DAffine3::IDENTITY,
                name: name.into(),
            });
        }
    }
}

impl Located for Assembly {
    fn place(&self) -> String {
        self.place.clone()
    }
}

/// The instances of all parts below the `roots`.
fn unfold(assemblies: &[Assembly], roots: &[usize]) -> Read<Vec<Instance>> {
    /// Counts before anything is placed, so that a small file cannot ask for endless work.
    fn count(assemblies: &[Assembly], k: usize, depth: usize, known: &mut [Option<usize>]) -> Read<usize> {
        if let Some(known) = known[k] {
            return Ok(known);
        }
        let (depth, mut total) = (assemblies[k].deeper(depth)?, 1 + assemblies[k].parts.len());
        for &(child, _) in &assemblies[k].children {
            total = total.saturating_add(count(assemblies, child, depth, known)?);
        }
        known[k] = Some(total);
        Ok(total)
    }
    let (mut known, mut total) = (vec![None; assemblies.len()], 0_usize);
    for k in 0..assemblies.len() {
        count(assemblies, k, 0, &mut known)?;
    }
    for &root in roots {
        total = total.saturating_add(count(assemblies, root, 0, &mut known)?);
        if total > MAX_INSTANCES {
            return assemblies[root].fault(format!("it unfolds into more than {MAX_INSTANCES} instances"));
        }
    }
    let (mut instances, mut stack) =
        (Vec::new(), roots.iter().rev().map(|&root| (root, DAffine3::IDENTITY)).collect::<Vec<_>>());
    while let Some((k, map)) = stack.pop() {
        if !crate::shape::is_similarity(&map) || map.translation.abs().max_element() > secant_geometry::MAX_MAGNITUDE {
            return assemblies[k].fault("it is placed by a matrix that shears, stretches or is out of range");
        }
        instances.extend(assemblies[k].parts.iter().map(|own| Instance { map: map * own.map, ..own.clone() }));
        stack.extend(assemblies[k].children.iter().rev().map(|&(child, inner)| (child, map * inner)));
    }
    Ok(instances)
}

impl Source {
    fn skip(&mut self, entity: u64, part: &str, error: &ReadError) {
        self.skipped.push(Skipped { entity, part: part.to_owned(), cause: error.to_string() });
    }
}
