//! Parts: faces that share edges and vertices.
//!
//! A face is bounded by a set of edges, in no order and with no outer loop. Every vertex has an even number of the
//! face's edge ends, which is all that counting crossings needs.

use std::sync::{Arc, OnceLock};

use secant_geometry::graph::Region;
use secant_geometry::{self as geometry, Bounds, DAffine3, DVec2, DVec3, Shape};
use secant_intersect::Prepared;

use super::trim::Side;
use super::{Tree, Trim};
use crate::shape::{Path, Surface};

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
    pub uses: Vec<Use>,
    /// Edges that have this face on both sides.
    pub seams: Vec<usize>,
    pub oriented: bool,
    /// The face's number in its file.
    pub entity: u64,
    /// The name of the part that it came with, if it was sewn into another.
    pub name: Option<Arc<str>>,
    trim: OnceLock<Box<Trim>>,
    patch: OnceLock<Option<Box<geometry::Surface>>>,
    prepared: OnceLock<Option<Arc<Prepared>>>,
}

impl Face {
    pub fn new(surface: Surface, uses: Vec<Use>, oriented: bool, entity: u64) -> Self {
        Self {
            surface,
            uses,
            seams: Vec::new(),
            oriented,
            entity,
            name: None,
            trim: OnceLock::new(),
            patch: OnceLock::new(),
            prepared: OnceLock::new(),
        }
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
                        crate::shape::widened(
                            bounds,
                            corners.map(|corner| face.surface.height(corner).abs()).fold(0.0, f64::max),
                        )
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

/// A face within its part.
#[derive(Clone, Copy)]
pub(crate) struct Trimmed<'a> {
    pub part: &'a Part,
    pub face: &'a Face,
    pub index: usize,
}

impl<'a> Trimmed<'a> {
    #[inline]
    pub fn surface(self) -> &'a Surface {
        &self.face.surface
    }

    /// The boundary in the surface's parameters.
    pub fn trim(self) -> &'a Trim {
        self.face.trim.get_or_init(|| Box::new(Trim::new(self)))
    }

    /// Whether the face holds the point with these parameters. On the boundary either answer may come.
    pub fn contains(self, at: DVec2) -> bool {
        self.trim().contains(self, at)
    }

    /// A NURBS that covers the face, with the surface's parameters. A face without extent has none.
    pub fn patch(self) -> Option<&'a geometry::Surface> {
        self.face.patch.get_or_init(|| self.surface().patch(self.trim().ranges).ok().map(Box::new)).as_deref()
    }

    /// The [`Self::patch`], ready for the engine.
    pub fn prepared(self) -> Option<&'a Prepared> {
        let prepare = || self.patch().map(|patch| Arc::new(Prepared::new(vec![Shape::Surface(patch.clone())])));
        self.face.prepared.get_or_init(prepare).as_deref()
    }

    /// A box that holds the face, as the part's tree has it.
    pub fn bounds(self) -> Bounds {
        self.part.tree().boxes()[self.index]
    }

    /// A box that holds the face, often a smaller one than [`Self::bounds`].
    pub fn close_bounds(self) -> Bounds {
        let loose = self.bounds();
        if matches!(self.surface(), Surface::Plane(_) | Surface::Cone { .. }) {
            return loose;
        }
        let Some(patch) = self.patch() else { return loose };
        let close = self.face.edges().fold(patch.nurbs.bounds(), |all, edge| all.union(self.part.edge_bounds(edge)));
        Bounds { min: close.min.max(loose.min), max: close.max.min(loose.max) }
    }

    /// The surface's poles that the face may reach.
    pub fn poles(self) -> impl Iterator<Item = DVec3> {
        let reached =
            move |axis: usize, end: usize| self.trim().ranges[axis][end] == self.trim().domain.range[axis][end];
        self.surface().poles().filter(move |&(_, axis, end)| reached(axis, end)).map(|pole| pole.0)
    }

    /// Whether a box of parameters may hold a point of the face.
    pub fn may_hold(self, region: &Region) -> bool {
        let (trim, [low, high]) =
            (self.trim(), [0, 1].map(|end| DVec2::new(region.ranges[0][end], region.ranges[1][end])));
        let passes = |side: &Side| {
            let step = trim.domain.step(side.ends[0], side.ends[1]);
            let reach = 0.5 * (step.abs() + high - low) + 0.1 * (step * trim.scale).length() / trim.scale;
            trim.domain.step(side.ends[0] + 0.5 * step, low.midpoint(high)).abs().cmple(reach).all()
        };
        trim.sides.iter().any(passes) || self.contains(low.midpoint(high))
    }

    /// Whether an edge of the boundary comes within `reach` of the point.
    pub fn borders(self, point: DVec3, reach: f64) -> bool {
        let mut paths = self.face.uses.iter().map(|used| &self.part.edges[used.edge].path);
        paths.any(|path| crate::shape::box_distance(&path.bounds(), point) <= reach && path.nearest(point).1 <= reach)
    }
}
