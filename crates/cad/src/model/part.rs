//! Parts: faces that share edges and vertices.
//!
//! A face is bounded by a set of edges, in no order and with no outer loop. Every vertex has an even number of the
//! face's edge ends, which is all that counting crossings needs.

use std::sync::{Arc, OnceLock};

use secant_geometry::{Bounds, DAffine3, DVec3};

use super::trimmed::Cache;
use super::{Tree, Trimmed};
use crate::shape::{Path, Surface, widened};

/// A curve between two vertices. In a sloppy file it ends only near them, and lies only near its faces.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub path: Path,
    pub ends: [usize; 2],
}

/// An edge in the boundary of a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    pub edge: usize,
    /// Whether the face is on the edge's left, in the surface's parameters. Only a face that is `oriented` means it.
    pub forward: bool,
}

/// A region of a surface.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: Surface,
    /// In a finished part, in the order of the edges.
    pub uses: Vec<Use>,
    /// Edges that have this face on both sides.
    pub seams: Vec<usize>,
    pub oriented: bool,
    /// The face's number in its file.
    pub entity: u64,
    /// The name of the part that it came with, if it was sewn into another.
    pub name: Option<Arc<str>>,
    pub(super) cache: Cache,
}

impl Face {
    pub fn new(surface: Surface, uses: Vec<Use>, oriented: bool, entity: u64) -> Self {
        Self { surface, uses, seams: Vec::new(), oriented, entity, name: None, cache: Cache::default() }
    }

    /// Whether an edge is in the boundary.
    pub fn is_bounded_by(&self, edge: usize) -> bool {
        self.uses.binary_search_by_key(&edge, |used| used.edge).is_ok()
    }

    /// The edges of the boundary, then the seams.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.uses.iter().map(|used| used.edge).chain(self.seams.iter().copied())
    }
}

/// A solid, or some sheets and curves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// Edges that bound no face, each with its entity number. They are numbered after the faces.
    pub wires: Vec<(usize, u64)>,
    tree: OnceLock<Tree>,
}

impl Part {
    /// The number of faces and wires.
    pub fn len(&self) -> usize {
        self.faces.len() + self.wires.len()
    }

    /// Whether every edge bounds an even number of faces.
    pub fn is_closed(&self) -> bool {
        let mut odd = vec![false; self.edges.len()];
        self.faces.iter().flat_map(|face| &face.uses).for_each(|used| odd[used.edge] ^= true);
        self.wires.is_empty() && !odd.contains(&true)
    }

    /// The edges of a face, or the one edge of a wire.
    pub fn edges_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let wire = index.checked_sub(self.faces.len()).map(|wire| self.wires[wire].0);
        self.faces.get(index).into_iter().flat_map(Face::edges).chain(wire)
    }

    /// The curve of the wire at `index`, which is counted after the faces.
    pub fn wire(&self, index: usize) -> &Path {
        &self.edges[self.wires[index - self.faces.len()].0].path
    }

    /// The face at `index`, unless that is a wire.
    pub fn get(&self, index: usize) -> Option<Trimmed<'_>> {
        (index < self.faces.len()).then(|| self.face(index))
    }

    /// A box that holds an edge and its vertices.
    pub fn edge_bounds(&self, edge: usize) -> Bounds {
        let Edge { path, ends } = &self.edges[edge];
        path.bounds().union(Bounds::of(ends.map(|end| self.vertices[end])))
    }

    /// The boxes of the faces and wires.
    pub fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| {
            let edges: Vec<Bounds> = (0..self.edges.len()).map(|edge| self.edge_bounds(edge)).collect();
            let of_face = |(index, face): (usize, &Face)| {
                let bounds = face.surface.bounds(face.edges().fold(Bounds::EMPTY, |all, edge| all.union(edges[edge])));
                match face.surface {
                    Surface::Cone { slope, .. } if slope != 0.0 => bounds.union(Bounds::of(self.face(index).poles())),
                    Surface::Plane(_) => {
                        let corners = face.edges().map(|edge| self.vertices[self.edges[edge].ends[0]]);
                        widened(bounds, corners.map(|corner| face.surface.height(corner).abs()).fold(0.0, f64::max))
                    }
                    _ => bounds,
                }
            };
            Tree::new(
                self.faces.iter().enumerate().map(of_face).chain(self.wires.iter().map(|wire| edges[wire.0])).collect(),
            )
        })
    }

    /// The face at `index`, with its edges.
    #[inline]
    pub fn face(&self, index: usize) -> Trimmed<'_> {
        Trimmed { part: self, face: &self.faces[index], index }
    }

    /// The image under a similarity.
    pub fn transformed(&self, map: &DAffine3) -> Self {
        let face = |face: &Face| Face {
            seams: face.seams.clone(),
            name: face.name.clone(),
            ..Face::new(face.surface.transformed(map), face.uses.clone(), face.oriented, face.entity)
        };
        Self {
            vertices: self.vertices.iter().map(|&vertex| map.transform_point3(vertex)).collect(),
            edges: self.edges.iter().map(|edge| Edge { path: edge.path.transformed(map), ends: edge.ends }).collect(),
            faces: self.faces.iter().map(face).collect(),
            wires: self.wires.clone(),
            tree: OnceLock::new(),
        }
    }
}
