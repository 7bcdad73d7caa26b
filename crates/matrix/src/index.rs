//! The Bézier spans of a list of shapes, under a hierarchy of boxes.

#[cfg(feature = "faer")]
use std::sync::OnceLock;

use secant_geometry::graph::Place;
use secant_geometry::{Bounds, DVec3, Shape, knots};

use crate::patch::Patch;
#[cfg(feature = "faer")]
use crate::representation::Representation;

#[derive(Debug)]
pub(crate) struct Span {
    pub shape: usize,
    /// The knot at which it starts, along each parameter.
    knot: [usize; 2],
    /// A box around the control points that act on it.
    pub bounds: Bounds,
    #[cfg(feature = "faer")]
    representation: OnceLock<Option<Box<Representation>>>,
}

/// The degree and the knots of each parameter. A curve's second parameter has one span of degree 0.
pub(crate) fn bases(shape: &Shape) -> [(usize, &[f64]); 2] {
    match shape {
        Shape::Curve(curve) => [(curve.nurbs.degree(), curve.nurbs.knots()), (0, &[0.0, 1.0])],
        Shape::Surface(surface) => [0, 1].map(|k| (surface.nurbs.degree()[k], surface.nurbs.knots(k))),
    }
}

pub(crate) fn domain(shape: &Shape) -> [[f64; 2]; 2] {
    bases(shape).map(|(degree, knots)| knots::domain(degree, knots))
}

/// The point at the parameters of the shape's NURBS.
pub(crate) fn nurbs_point(shape: &Shape, at: [f64; 2]) -> DVec3 {
    match shape {
        Shape::Curve(curve) => curve.nurbs.point(at[0]),
        Shape::Surface(surface) => surface.nurbs.point(at),
    }
}

/// The place of shape `index` at the parameters of its NURBS.
pub(crate) fn place(shapes: &[Shape], index: usize, at: [f64; 2]) -> Place {
    match &shapes[index] {
        Shape::Curve(curve) => Place { index, dimension: 1, at: [curve.to_own(at[0]), 0.0] },
        Shape::Surface(surface) => Place { index, dimension: 2, at: surface.to_own(at) },
    }
}

/// The control points that act on the span that starts at `knot`, by their two indices.
fn controls(shape: &Shape, knot: [usize; 2]) -> impl Iterator<Item = (usize, usize)> {
    let [(m, _), (n, _)] = bases(shape);
    (knot[0] - m..=knot[0]).flat_map(move |i| (knot[1] - n..=knot[1]).map(move |j| (i, j)))
}

impl Span {
    pub fn patch(&self, shapes: &[Shape]) -> Patch {
        let shape = &shapes[self.shape];
        let control = |(i, j)| match shape {
            Shape::Curve(curve) => curve.nurbs.homogeneous(i),
            Shape::Surface(surface) => surface.nurbs.homogeneous(i, j),
        };
        let mut patch =
            Patch { degree: bases(shape).map(|b| b.0), net: controls(shape, self.knot).map(control).collect() };
        for (axis, (degree, knots)) in bases(shape).into_iter().enumerate().take(shape.dimension()) {
            let (stride, starts) = Patch::lines(patch.degree, axis);
            starts.for_each(|start| {
                knots::span_to_bezier(degree, knots, self.knot[axis], &mut patch.net[start..], stride)
            });
        }
        patch
    }

    /// Its matrix, made on first use; none if its degree is too high for one.
    #[cfg(feature = "faer")]
    pub fn representation(&self, patch: &Patch) -> Option<&Representation> {
        self.representation.get_or_init(|| Representation::new(patch).map(Box::new)).as_deref()
    }

    /// Rough parameters of its points within `distance` of `point`, from its matrix; none if that cannot tell.
    #[cfg(feature = "faer")]
    pub fn invert(&self, patch: &Patch, point: DVec3, distance: f64) -> Option<Vec<[f64; 2]>> {
        self.representation(patch)?.invert(patch, point, distance)
    }

    #[cfg(not(feature = "faer"))]
    pub fn invert(&self, _: &Patch, _: DVec3, _: f64) -> Option<Vec<[f64; 2]>> {
        None
    }

    /// The parameters of the NURBS at those of the span's patch.
    pub fn global(&self, shapes: &[Shape], local: [f64; 2]) -> [f64; 2] {
        let bases = bases(&shapes[self.shape]);
        [0, 1].map(|k| bases[k].1[self.knot[k]] * (1.0 - local[k]) + bases[k].1[self.knot[k] + 1] * local[k])
    }
}

/// A node of the hierarchy: the spans `start..end`. Its children halve them.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub start: usize,
    end: usize,
}

impl Node {
    fn middle(self) -> usize {
        self.start.midpoint(self.end)
    }

    pub fn children(self) -> Option<[Self; 2]> {
        (self.end - self.start > 1)
            .then(|| [Self { end: self.middle(), ..self }, Self { start: self.middle(), ..self }])
    }
}

/// What the queries need of a list of shapes. It must be used with the list that it was made from.
#[derive(Debug)]
pub struct Index {
    pub(crate) spans: Vec<Span>,
    /// The box of each inner node, at the position where its children meet.
    boxes: Vec<Bounds>,
}

impl Index {
    /// Indexes the shapes. Their matrices are made when a query first needs them.
    pub fn new(shapes: &[Shape]) -> Self {
        let mut spans = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            let [u, v] = bases(shape);
            let point = |(i, j): (usize, usize)| match shape {
                Shape::Curve(curve) => curve.nurbs.points()[i],
                Shape::Surface(surface) => surface.nurbs.points()[i * surface.nurbs.count()[1] + j],
            };
            for knot in knots::spans(u.0, u.1).flat_map(|i| knots::spans(v.0, v.1).map(move |j| [i, j])) {
                let bounds = Bounds::of(controls(shape, knot).map(point));
                spans.push(Span {
                    shape: index,
                    knot,
                    bounds,
                    #[cfg(feature = "faer")]
                    representation: OnceLock::new(),
                });
            }
        }
        let mut index = Self { boxes: vec![Bounds::EMPTY; spans.len()], spans };
        if let Some(root) = index.root() {
            index.build(root);
        }
        index
    }

    fn build(&mut self, node: Node) {
        let Some(children) = node.children() else { return };
        Bounds::halve(&mut self.spans[node.start..node.end], |span| span.bounds);
        children.into_iter().for_each(|child| self.build(child));
        self.boxes[node.middle()] = self.bounds(children[0]).union(self.bounds(children[1]));
    }

    pub(crate) fn root(&self) -> Option<Node> {
        (!self.spans.is_empty()).then_some(Node { start: 0, end: self.spans.len() })
    }

    pub(crate) fn bounds(&self, node: Node) -> Bounds {
        if node.children().is_some() { self.boxes[node.middle()] } else { self.spans[node.start].bounds }
    }

    /// The spans whose boxes come within `margin` of `target`.
    pub(crate) fn near(&self, target: Bounds, margin: f64) -> impl Iterator<Item = &Span> {
        let mut pending: Vec<_> = self.root().into_iter().collect();
        std::iter::from_fn(move || {
            while let Some(node) = pending.pop() {
                match node.children() {
                    _ if !self.bounds(node).meets(&target, margin) => {}
                    Some(children) => pending.extend(children),
                    None => return Some(&self.spans[node.start]),
                }
            }
            None
        })
    }
}
