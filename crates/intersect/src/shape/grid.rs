//! A shape as a grid of Bézier patches, each made when it is first needed. A curve is a grid of one column.

use std::sync::OnceLock;

use secant_geometry::{Axis, Bounds, Chart, DVec3, DVec4, Shape, knots};

use super::cell::{Cell, stray};
use super::kernel::{self, Placement, Size, Weights};

/// A range of spans along each parameter, the end excluded.
pub type Block = [[usize; 2]; 2];

/// A range of each parameter.
pub type Rect = [[f64; 2]; 2];

/// The two halves of a range of parameters.
pub fn halves(rect: Rect, axis: usize) -> [Rect; 2] {
    let (mut low, mut high, middle) = (rect, rect, 0.5 * (rect[axis][0] + rect[axis][1]));
    (low[axis][1], high[axis][0]) = (middle, middle);
    [low, high]
}

/// One knot span of a shape.
#[derive(Debug)]
pub struct Patch {
    pub net: Box<[DVec4]>,
    pub weights: Weights,
    pub cell: Cell,
    pub bounds: Bounds,
    pub placement: Placement,
}

/// The spans of a shape.
#[derive(Debug)]
pub struct Grid {
    pub size: Size,
    pub chart: Chart,
    /// The parameters where the spans start, then where the last one ends.
    pub breaks: [Vec<f64>; 2],
    /// The index of the knot at which each span starts.
    firsts: [Vec<usize>; 2],
    patches: Vec<OnceLock<Box<Patch>>>,
}

fn knots_of(shape: &Shape, axis: usize) -> (usize, &[f64]) {
    match shape {
        Shape::Surface(surface) => (surface.nurbs.degree()[axis], surface.nurbs.knots(axis)),
        Shape::Curve(curve) if axis == 0 => (curve.nurbs.degree(), curve.nurbs.knots()),
        Shape::Curve(_) => (0, &[0.0, 1.0]),
    }
}

/// The Euclidean control points, their weights, and the length of a row.
fn points_of(shape: &Shape) -> (&[DVec3], Option<&[f64]>, usize) {
    match shape {
        Shape::Surface(surface) => (surface.nurbs.points(), surface.nurbs.weights(), surface.nurbs.count()[1]),
        Shape::Curve(curve) => (curve.nurbs.points(), curve.nurbs.weights(), 1),
    }
}

/// Whether the shape hardly moves over span `k`, so that its Bézier points would be all rounding. The span before it
/// is stretched over it instead.
fn is_negligible(degree: usize, knots: &[f64], k: usize) -> bool {
    degree > 1 && (k + 1 - degree..=k).all(|i| knots[k + 1] - knots[i.max(k)] < 1e-8 * (knots[i + degree] - knots[i]))
}

impl Grid {
    pub fn new(shape: &Shape) -> Self {
        let firsts = [0, 1].map(|axis| {
            let (degree, knots) = knots_of(shape, axis);
            let mut kept = Vec::with_capacity(knots.len() - 2 * degree - 1);
            kept.extend(knots::spans(degree, knots).filter(|&k| !is_negligible(degree, knots, k)));
            if kept.is_empty() { knots::spans(degree, knots).collect() } else { kept }
        });
        let breaks = [0, 1].map(|axis| {
            let (degree, knots) = knots_of(shape, axis);
            let [start, end] = knots::domain(degree, knots);
            [start].into_iter().chain(firsts[axis][1..].iter().map(|&k| knots[k])).chain([end]).collect()
        });
        let chart = match shape {
            Shape::Surface(surface) => surface.chart,
            Shape::Curve(curve) => Chart::Tensor([curve.axis, Axis::Plain]),
        };
        let patches = (0..firsts[0].len() * firsts[1].len()).map(|_| OnceLock::new()).collect();
        Self { size: [0, 1].map(|axis| knots_of(shape, axis).0 + 1), chart, breaks, firsts, patches }
    }

    /// All the spans.
    pub fn whole(&self) -> Block {
        [0, 1].map(|axis| [0, self.firsts[axis].len()])
    }

    /// Whether the knots alone make the shape smooth where span `span` of `axis` starts.
    pub fn is_smooth_before(&self, shape: &Shape, axis: usize, span: usize) -> bool {
        self.firsts[axis][span] - self.firsts[axis][span - 1] < knots_of(shape, axis).0
    }

    /// The rows and columns of the control points on which a block depends.
    fn support(&self, block: Block) -> Block {
        [0, 1].map(|k| [self.firsts[k][block[k][0]] + 1 - self.size[k], self.firsts[k][block[k][1] - 1] + 1])
    }

    /// The box of the control points of a block.
    pub fn bounds(&self, shape: &Shape, block: Block) -> Bounds {
        let ([rows, columns], (points, _, stride)) = (self.support(block), points_of(shape));
        let row = |i: usize| Bounds::of(points[i * stride..][columns[0]..columns[1]].iter().copied());
        (rows[0]..rows[1]).fold(Bounds::EMPTY, |all, i| all.union(row(i)))
    }

    /// The homogeneous control points of a block.
    fn net(&self, shape: &Shape, block: Block) -> (Vec<DVec4>, Size, Weights) {
        let ([rows, columns], (points, weights, stride)) = (self.support(block), points_of(shape));
        let size = [rows[1] - rows[0], columns[1] - columns[0]];
        let mut net = Vec::with_capacity(size[0] * size[1]);
        for i in rows[0]..rows[1] {
            let row = i * stride + columns[0]..i * stride + columns[1];
            let points = points[row.clone()].iter().map(|point| point.extend(1.0));
            match weights {
                None => net.extend(points),
                Some(weights) => net.extend(points.zip(&weights[row]).map(|(point, weight)| point * weight)),
            }
        }
        let kind = match weights {
            None => Weights::Unit,
            Some(_) if stray(&net, size).iter().all(|&s| s < 1e-14) => Weights::Separable,
            Some(_) => Weights::General,
        };
        (net, size, kind)
    }

    /// The bounds of a block, from its B-spline control points.
    pub fn cell(&self, shape: &Shape, block: Block) -> Cell {
        let (net, size, weights) = self.net(shape, block);
        kernel::bound(&net, size, weights, &mut net.clone())
    }

    #[inline]
    pub fn patch(&self, shape: &Shape, span: [usize; 2]) -> &Patch {
        self.patches[span[0] * self.firsts[1].len() + span[1]].get_or_init(|| self.extract(shape, span))
    }

    #[inline(never)]
    fn extract(&self, shape: &Shape, span: [usize; 2]) -> Box<Patch> {
        let (mut net, size, weights) = self.net(shape, span.map(|k| [k, k + 1]));
        let (knots, firsts) = ([0, 1].map(|k| knots_of(shape, k).1), [0, 1].map(|k| self.firsts[k][span[k]]));
        kernel::to_bezier(&mut net, size, knots, firsts);
        let start = [0, 1].map(|k| knots[k][firsts[k]]);
        let scale = [0, 1].map(|k| 1.0 / (knots[k][firsts[k] + 1] - start[k]));
        let cell = if net.len() <= 16 {
            kernel::bound(&net, size, weights, &mut [DVec4::ZERO; 16])
        } else {
            kernel::bound(&net, size, weights, &mut net.clone())
        };
        let rounding = 8e-15 * (cell.centre.abs().max_element() + cell.longest());
        let faint =
            [0, 1].map(|k| if size[k] > 1 { ((1e-9 * cell.half[k] + rounding) * scale[k]).powi(2) } else { 0.0 });
        let bounds =
            Bounds::of(net.iter().map(|h| if weights == Weights::Unit { h.truncate() } else { h.truncate() / h.w }));
        Box::new(Patch {
            net: net.into(),
            weights,
            cell,
            bounds,
            placement: Placement { start, scale, faint, is_rational: weights != Weights::Unit },
        })
    }
}
