//! An intersection, with what the writers need to describe it.

use std::collections::BTreeMap;

use secant_geometry::Frame;
use secant_geometry::graph::Graph;
use secant_geometry::parallel::{both, each};

/// With fewer features than this, the shapes are described faster than they are handed to other threads.
const PARALLEL_FEATURES: usize = 2000;

/// What a result says of a shape or face that it mentions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Face {
    /// The range of each of its parameters.
    pub domain: Vec<[f64; 2]>,
    /// The name of the shape.
    pub name: Option<String>,
    /// The name of the part that the face belongs to.
    pub part: Option<String>,
    /// The number of the face's entity in its CAD file.
    pub entity: Option<u64>,
}

/// An intersection that stands without its inputs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    /// The features.
    pub graph: Graph,
    /// For each operand, the shapes that the graph mentions, by index.
    pub faces: [BTreeMap<usize, Face>; 2],
    /// For a section, the planes that are the second operand. Their parameters are `x` and `y` in the frame.
    pub planes: Vec<Frame>,
    /// What could not be read from the inputs, and so is missing from the answer.
    pub skipped: Vec<String>,
}

impl Report {
    /// A report on `graph`; `describe(side, index)` is called once for each shape that it mentions.
    pub fn new(graph: Graph, parallel: bool, describe: impl Fn(usize, usize) -> Face + Sync) -> Self {
        let parallel = parallel && graph.vertices.len() + graph.curves.len() > PARALLEL_FEATURES;
        let (of_vertices, of_curves): (Vec<_>, Vec<_>) = both(
            parallel,
            || graph.vertices.iter().map(|vertex| vertex.on.map(|on| on.index)).collect(),
            || graph.curves.iter().map(|curve| curve.on.each_ref().map(|on| on.index)).collect(),
        );
        let faces = |side: usize| {
            let mut indices: Vec<usize> = (of_vertices.iter().chain(&of_curves).map(|pair| pair[side]))
                .chain(graph.overlaps.iter().map(|overlap| overlap.index[side]))
                .chain(graph.unresolved.iter().map(|region| region.on[side].index))
                .collect();
            indices.dedup();
            indices.sort_unstable();
            indices.dedup();
            each(parallel, &indices, |&index| (index, describe(side, index))).into_iter().collect()
        };
        let faces = both(parallel, || faces(0), || faces(1)).into();
        Self { graph, faces, ..Self::default() }
    }

    /// The vertices that no curve uses, by index.
    pub fn isolated(&self) -> Vec<usize> {
        let mut used = vec![false; self.graph.vertices.len()];
        for end in self.graph.curves.iter().flat_map(|curve| curve.ends).flatten() {
            used[end] = true;
        }
        (0..used.len()).filter(|&i| !used[i]).collect()
    }
}
