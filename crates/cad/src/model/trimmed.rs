//! A face within its part, and what is worked out about it when first needed.

use std::sync::{Arc, OnceLock};

use secant_geometry::graph::Region;
use secant_geometry::{self as geometry, Bounds, DVec2, DVec3, Shape};
use secant_intersect::Prepared;

use super::trim::Side;
use super::{Face, Part, Tree, Trim};
use crate::shape::{Path, Surface, box_distance, common};

/// The edges of a face are put in a tree if there are more than this.
const MANY_EDGES: usize = 32;

/// What is kept of a face between questions. Each item is a pointer, since most faces never need it.
#[derive(Clone, Debug, Default)]
pub(super) struct Cache {
    trim: OnceLock<Box<Trim>>,
    patch: OnceLock<Option<Arc<Patch>>>,
    outline: OnceLock<Box<Tree>>,
}

/// A NURBS that covers a face.
#[derive(Debug)]
struct Patch {
    surface: geometry::Surface,
    /// A box that holds it, and the face's edges.
    bounds: Bounds,
    prepared: OnceLock<Prepared>,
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
        self.face.cache.trim.get_or_init(|| Box::new(Trim::new(self)))
    }

    /// How far the edges were found to be from the surface.
    pub fn gap(self) -> f64 {
        self.trim().gap
    }

    /// How far a point may seem from the boundary, and yet be on it within `tolerance`.
    pub fn slack(self, tolerance: f64) -> f64 {
        1.5 * tolerance + 3.0 * self.gap()
    }

    /// Whether it is on a plane, a cylinder or a cone, and so within the hull of its edges and its apex.
    pub fn is_ruled(self) -> bool {
        matches!(self.surface(), Surface::Plane(_) | Surface::Cone { .. })
    }

    /// Whether the face holds the point with these parameters. On the boundary either answer may come.
    pub fn contains(self, at: DVec2) -> bool {
        self.trim().contains(self, at)
    }

    fn covering(self) -> Option<&'a Patch> {
        let cover = || {
            let surface = self.surface().patch(self.trim().ranges).ok()?;
            let edges = self.face.edges().map(|edge| self.part.edge_bounds(edge));
            let bounds = edges.fold(surface.nurbs.bounds(), Bounds::union);
            Some(Arc::new(Patch { surface, bounds, prepared: OnceLock::new() }))
        };
        self.face.cache.patch.get_or_init(cover).as_deref()
    }

    /// A NURBS that covers the face, with the surface's parameters. A face without extent has none.
    pub fn patch(self) -> Option<&'a geometry::Surface> {
        self.covering().map(|patch| &patch.surface)
    }

    /// The [`Self::patch`], ready for the engine.
    pub fn prepared(self) -> Option<&'a Prepared> {
        let patch = self.covering()?;
        Some(patch.prepared.get_or_init(|| Prepared::new(vec![Shape::Surface(patch.surface.clone())])))
    }

    /// A box that holds the face, as the part's tree has it.
    pub fn bounds(self) -> Bounds {
        self.part.tree().boxes()[self.index]
    }

    /// A box that holds the face, often a smaller one than [`Self::bounds`].
    pub fn close_bounds(self) -> Bounds {
        match (!self.is_ruled()).then(|| self.covering()).flatten() {
            Some(patch) => common(&patch.bounds, &self.bounds()),
            None => self.bounds(),
        }
    }

    /// The surface's poles that the face may reach.
    pub fn poles(self) -> impl Iterator<Item = DVec3> {
        let reached =
            move |axis: usize, end: usize| self.trim().ranges[axis][end] == self.trim().domain.range[axis][end];
        self.surface().poles().filter(move |&(_, axis, end)| reached(axis, end)).map(|pole| pole.0)
    }

    /// Whether a box of parameters may hold a point of the face.
    pub fn may_hold(self, region: &Region) -> bool {
        let trim = self.trim();
        let [low, high] = [0, 1].map(|end| DVec2::new(region.ranges[0][end], region.ranges[1][end]));
        let passes = |side: &Side| {
            let (middle, reach) = trim.surroundings(side);
            trim.domain.step(middle, low.midpoint(high)).abs().cmple(reach + 0.5 * (high - low)).all()
        };
        trim.sides.iter().any(passes) || self.contains(low.midpoint(high))
    }

    /// The edges of the boundary, in order, without some that stay further than `reach` from a box.
    pub fn edges_near(self, near: &Bounds, reach: f64) -> impl Iterator<Item = usize> + use<'a> {
        let uses = &self.face.uses;
        let outline = || Box::new(Tree::new(uses.iter().map(|used| self.part.edge_bounds(used.edge)).collect()));
        let (all, some) = match uses.len() {
            count @ ..=MANY_EDGES => (count, Vec::new()),
            _ => (0, self.face.cache.outline.get_or_init(outline).find(|bounds| bounds.meets(near, reach))),
        };
        (0..all).chain(some).map(move |k| uses[k].edge)
    }

    /// The curves of [`Self::edges_near`].
    pub fn paths_near(self, near: &Bounds, reach: f64) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.edges_near(near, reach).map(move |edge| &self.part.edges[edge].path)
    }

    /// Whether an edge of the boundary comes within `reach` of the point.
    pub fn borders(self, point: DVec3, reach: f64) -> bool {
        self.paths_near(&Bounds::of([point]), reach)
            .any(|path| box_distance(&path.bounds(), point) <= reach && path.nearest(point).1 <= reach)
    }

    /// Whether an edge or a seam ends at a vertex of the part.
    pub fn has_corner(self, vertex: usize) -> bool {
        let near = self.edges_near(&Bounds::of([self.part.vertices[vertex]]), 0.0);
        near.chain(self.face.seams.iter().copied()).any(|edge| self.part.edges[edge].ends.contains(&vertex))
    }
}
