//! The nearest point of a list of shapes, by branch and bound.
//!
//! Invariant: any point nearer than the best one by more than the slack lies in a queued node or cell. A cell's bound is
//! the least Bézier coefficient of its squared distance, which is exact where that is constant, as at a sphere's centre.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use secant_geometry::{Bounds, Control, DVec3, Shape};

use crate::Failure;
use crate::descent::foot;
use crate::index::{Index, Node, Span};
use crate::patch::{Cell, Patch, binomials};

/// The most cells that one search splits.
pub(crate) const MAX_CELLS: usize = 500_000;

/// Distances that differ by less than this share differ by rounding.
const ROUNDING: f64 = 1e-14;

pub(crate) struct Nearest<'a> {
    pub span: &'a Span,
    /// The parameters within the span.
    pub at: [f64; 2],
    pub distance: f64,
}

enum Task<'a> {
    Node(Node),
    Cell(&'a Span, Cell),
}

/// A task with a lower bound on its distance. The least bound is the greatest in the queue.
struct Queued<'a>(f64, Task<'a>);

impl Ord for Queued<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Queued<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued<'_> {}

pub(crate) fn distance_to_box(bounds: &Bounds, point: DVec3) -> f64 {
    (bounds.min - point).max(point - bounds.max).max(DVec3::ZERO).length()
}

/// A cheap lower bound on the distance from the origin: by the box, and by the hull along the way to its centre.
fn hull_bound(patch: &Patch) -> f64 {
    let way = patch.points().sum::<DVec3>().normalize_or_zero();
    patch.points().map(|p| p.dot(way)).fold(f64::INFINITY, f64::min).max(distance_to_box(&patch.bounds(), DVec3::ZERO))
}

/// The rational Bézier coefficients of the squared distance from the origin, of twice the patch's degree.
fn squared_distances(patch: &Patch) -> Vec<f64> {
    let ([m, n], [across, along]) = (patch.degree, patch.degree.map(binomials));
    let scaled = |(k, h): (usize, &secant_geometry::DVec4)| {
        (k / (n + 1) * (2 * n + 1) + k % (n + 1), *h * across[k / (n + 1)] * along[k % (n + 1)])
    };
    let terms: Vec<_> = patch.net.iter().enumerate().map(scaled).collect();
    let mut sums = vec![(0.0, 0.0); (2 * m + 1) * (2 * n + 1)];
    for (first, (i, a)) in terms.iter().enumerate() {
        for (j, b) in &terms[first..] {
            let (sum, times) = (&mut sums[i + j], if i == j { 1.0 } else { 2.0 });
            *sum = (sum.0 + times * a.truncate().dot(b.truncate()), sum.1 + times * a.w * b.w);
        }
    }
    sums.into_iter().map(|(above, below)| above / below).collect()
}

/// The parameter along which the coefficients vary most. Splitting across a level valley would gain nothing.
fn steepest_axis(cell: &Cell, coefficients: &[f64]) -> Option<usize> {
    let doubled = cell.patch.degree.map(|d| 2 * d);
    let variation = |axis: usize| {
        let (stride, starts) = Patch::lines(doubled, axis);
        let step = |k: usize| (coefficients[k + stride] - coefficients[k]).abs();
        starts.map(|start| (0..doubled[axis]).map(|i| step(start + i * stride)).sum()).fold(0.0, f64::max)
    };
    Some(usize::from(variation(1) > variation(0))).filter(|&axis| cell.can_split(axis))
}

/// Queues the children of a node or, for a leaf, its span, moved so that `target` is the origin.
fn open<'a>(node: Node, shapes: &[Shape], index: &'a Index, target: DVec3, queue: &mut BinaryHeap<Queued<'a>>) {
    if let Some(children) = node.children() {
        queue.extend(children.map(|child| Queued(distance_to_box(&index.bounds(child), target), Task::Node(child))));
    } else {
        let span = &index.spans[node.start];
        let patch = span.patch(shapes).relative(target, 1.0);
        queue.push(Queued(hull_bound(&patch), Task::Cell(span, Cell::whole(patch))));
    }
}

/// A local minimum of the distance from `target` that is within `slack` of the least. None if there are no shapes.
pub(crate) fn nearest<'a>(
    shapes: &[Shape],
    index: &'a Index,
    target: DVec3,
    slack: f64,
    control: &Control,
) -> Result<Option<Nearest<'a>>, Failure> {
    let mut queue: BinaryHeap<_> = index.root().map(|root| Queued(0.0, Task::Node(root))).into_iter().collect();
    let (mut best, mut limit, mut splits) = (None::<Nearest>, f64::INFINITY, 0);
    while let Some(Queued(_, task)) = queue.pop().filter(|next| next.0 < limit) {
        let (span, cell) = match task {
            Task::Cell(span, cell) => (span, cell),
            Task::Node(node) => {
                open(node, shapes, index, target, &mut queue);
                continue;
            }
        };
        if cell.patch.point([0.5; 2]).length() < limit {
            let (at, distance) = foot(&span.patch(shapes).relative(target, 1.0), DVec3::ZERO, cell.middle());
            if best.as_ref().is_none_or(|best| distance < best.distance) {
                (best, limit) = (Some(Nearest { span, at, distance }), distance * (1.0 - ROUNDING) - slack);
            }
        }
        let coefficients = squared_distances(&cell.patch);
        let bound = coefficients.iter().copied().fold(f64::INFINITY, f64::min).max(0.0).sqrt();
        let Some(axis) = steepest_axis(&cell, &coefficients).filter(|_| bound < limit) else { continue };
        splits += 1;
        if splits > MAX_CELLS {
            return Err(Failure::Budget);
        }
        control.check()?;
        for half in cell.halves(axis) {
            let bound = hull_bound(&half.patch).max(bound);
            queue.extend((bound < limit).then_some(Queued(bound, Task::Cell(span, half))));
        }
    }
    Ok(best)
}
