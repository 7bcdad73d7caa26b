//! Which nodes of a sketch are one, and which pieces are too small or too alike to keep.

use rustc_hash::FxHashMap;
use secant_geometry::graph::{Kind, Place};
use secant_geometry::{Bounds, DVec3};
use smallvec::SmallVec;

use super::sketch::{Finish, Key, Node, Piece};
use crate::model::{Classes, Tree};
use crate::shape::{box_distance, lerp, spline};

/// Faces that cross at a third of a degree meet this many times their gap away from where their edges say.
const SHALLOW: f64 = 200.0;

/// The nodes of a sketch, numbered, and which of them are one.
pub(super) struct Joints {
    pub points: Vec<DVec3>,
    /// The nodes at the ends of each piece.
    pub ends: Vec<Option<[usize; 2]>>,
    /// The node of each spot.
    pub spots: Vec<usize>,
    /// Whether each node is a vertex of a part, a spot, or an end of a piece on an edge.
    snapped: Vec<bool>,
    pub classes: Classes,
}

impl Joints {
    pub fn new(pieces: &[Piece], spots: &[(Node, Kind, [Place; 2])]) -> Self {
        let mut numbers = FxHashMap::with_capacity_and_hasher(pieces.len() + spots.len(), Default::default());
        let (mut points, mut snapped) = (Vec::with_capacity(pieces.len()), Vec::with_capacity(pieces.len()));
        let mut number = |node: Node, special: bool| {
            let number = *numbers.entry(node.key).or_insert_with(|| {
                points.push(node.point);
                snapped.push(matches!(node.key, Key::Vertex { .. }));
                points.len() - 1
            });
            snapped[number] |= special;
            number
        };
        let ends =
            pieces.iter().map(|piece| piece.ends.map(|ends| ends.map(|end| number(end, piece.on_edge)))).collect();
        let spots = spots.iter().map(|spot| number(spot.0, true)).collect();
        Self { classes: Classes::new(points.len()), points, ends, spots, snapped }
    }

    /// Joins the nodes that are one. Returns for each piece the one that stands for it, or none if it is drawn in.
    pub fn settle(&mut self, pieces: &[Piece], how: &Finish) -> Vec<Option<usize>> {
        let mut kept: Vec<Option<usize>> = (0..pieces.len()).map(Some).collect();
        if how.by_distance {
            let tree = Tree::new(self.points.iter().map(|&point| Bounds::of([point])).collect());
            for (k, &point) in self.points.iter().enumerate() {
                let reach = if self.snapped[k] { how.tolerance } else { how.snap };
                tree.find(|bounds| box_distance(bounds, point) <= reach)
                    .into_iter()
                    .for_each(|other| self.classes.join(k, other));
            }
        }
        let mut twins = FxHashMap::<[usize; 2], Vec<usize>>::default();
        for (k, piece) in pieces.iter().enumerate() {
            let Some(ends) = self.ends[k].map(|ends| ends.map(|end| self.classes.of(end))) else { continue };
            if piece.branch.length
                <= if ends[0] == ends[1] { 3.0 * how.tolerance.min(100.0 * how.snap + piece.gap) } else { how.snap }
            {
                self.classes.join(ends[0], ends[1]);
                kept[k] = None;
            } else if how.by_distance {
                let (others, middle) = (
                    twins.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_default(),
                    piece.branch.spline.point(lerp(piece.branch.spline.domain(), 0.463)),
                );
                let same = |&other: &usize| {
                    (piece.on_edge || pieces[other].on_edge)
                        && spline::nearest(&pieces[other].branch.spline, middle).1
                            <= 2.0 * (how.tolerance + piece.gap + pieces[other].gap)
                };
                match others.iter().copied().find(same) {
                    Some(other) => kept[k] = Some(other),
                    None => others.push(k),
                }
            }
        }
        self.close_gaps(pieces, &mut kept, how);
        self.draw_in_specks(pieces, &mut kept, how.tolerance);
        kept
    }

    /// Makes a point of each chain that is no larger than the tolerance, as where a plane barely clips a corner.
    fn draw_in_specks(&mut self, pieces: &[Piece], kept: &mut [Option<usize>], tolerance: f64) {
        let is_long = |piece: &Piece| piece.branch.length > 3.0 * tolerance;
        if pieces.iter().all(is_long) {
            return;
        }
        let mut chains = self.classes.clone();
        self.ends.iter().flatten().for_each(|&[start, end]| chains.join(start, end));
        let mut extents = vec![Bounds::EMPTY; self.points.len()];
        for (piece, ends) in pieces.iter().zip(&self.ends).filter_map(|(piece, ends)| Some((piece, (*ends)?))) {
            let chain = chains.of(ends[0]);
            extents[chain] = extents[chain].union(piece.branch.spline.bounds());
        }
        for (k, [start, end]) in self.ends.iter().enumerate().filter_map(|(k, ends)| Some((k, (*ends)?))) {
            if extents[chains.of(start)].diagonal() <= 3.0 * tolerance {
                self.classes.join(start, end);
                kept[k] = None;
            }
        }
    }

    /// Joins loose ends that only the sloppiness of the faces keeps apart, the closest first: to each other if they
    /// can be, and else to any curve's end. This happens where an edge of one part passes an edge of the other.
    fn close_gaps(&mut self, pieces: &[Piece], kept: &mut [Option<usize>], how: &Finish) {
        let (mut degrees, mut gaps) = (vec![0_usize; self.points.len()], vec![0.0_f64; self.points.len()]);
        for (k, ends) in self.ends.iter().enumerate().filter(|&(k, _)| kept[k] == Some(k)) {
            for class in ends.iter().flatten().map(|&end| self.classes.of(end)) {
                (degrees[class], gaps[class]) = (degrees[class] + 1, gaps[class].max(pieces[k].gap));
            }
        }
        let loose: Vec<usize> = (0..degrees.len()).filter(|&k| degrees[k] % 2 == 1).collect();
        if loose.is_empty() {
            return;
        }
        let mut around = FxHashMap::<usize, SmallVec<[usize; 2]>>::default();
        for (k, end) in
            self.ends.iter().enumerate().flat_map(|(k, ends)| ends.iter().flatten().map(move |&end| (k, end)))
        {
            around.entry(self.classes.of(end)).or_default().push(k);
        }
        // Closed parts leave no true end, so there a wider gap is closed than between sheets. In their sections
        // there is none to close.
        let slack = match (how.is_closed)() {
            true if !how.by_distance => return,
            true => 10.0 * how.tolerance,
            false => (2.0 * how.tolerance).max(100.0 * how.snap),
        };
        let (tree, mut pairs) = (Tree::new(self.points.iter().map(|&point| Bounds::of([point])).collect()), Vec::new());
        for k in loose {
            let near = tree.find(|bounds| box_distance(bounds, self.points[k]) <= slack + SHALLOW * gaps[k]);
            let near = near.into_iter().filter(|&other| other != k && degrees[other] > 0);
            pairs.extend(near.map(|other| (self.points[k].distance(self.points[other]), k, other)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for to_any in [false, true] {
            for &(distance, a, b) in &pairs {
                let fits = if to_any {
                    degrees[a] == 1 && distance <= slack + 0.2 * SHALLOW * gaps[a]
                } else {
                    degrees[a] % 2 == 1 && degrees[b] % 2 == 1
                };
                if !fits {
                    continue;
                }
                // The two ends of one short curve are not a gap; but a whisker on a longer chain is drawn in.
                let is_between = |&k: &usize| kept[k] == Some(k) && pieces[k].branch.length < 2.0 * distance;
                let piece =
                    around.get(&a).into_iter().flatten().copied().filter(is_between).find(|k| around[&b].contains(k));
                if piece.is_none() || (degrees[a] == 1 && degrees[b] > 1) {
                    piece.into_iter().for_each(|k| kept[k] = None);
                    self.classes.join(a, b);
                    (degrees[a], degrees[b]) = (degrees[a] + degrees[b], degrees[a] + degrees[b]);
                }
            }
        }
    }
}
