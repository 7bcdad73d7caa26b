//! An intersection, with what the writers need to describe it.

use std::collections::BTreeMap;

use secant_geometry::Frame;
use secant_geometry::graph::Graph;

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
    pub fn new(graph: Graph, describe: impl Fn(usize, usize) -> Face) -> Self {
        let faces = [0, 1].map(|side| {
            let indices = (graph.vertices.iter().map(|vertex| vertex.on[side].index))
                .chain(graph.curves.iter().map(|curve| curve.on[side].index))
                .chain(graph.overlaps.iter().map(|overlap| overlap.index[side]))
                .chain(graph.unresolved.iter().map(|region| region.on[side].index));
            let mut indices: Vec<_> = indices.collect();
            indices.dedup();
            indices.sort_unstable();
            indices.dedup();
            indices.into_iter().map(|index| (index, describe(side, index))).collect()
        });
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
