//! A hierarchy of boxes.

use secant_geometry::parallel::both;
use secant_geometry::{Bounds, DVec3};

use crate::shape::box_distance;

/// A scan of this many boxes costs less than sorting them.
const FLAT: usize = 400;

const LEAF: usize = 8;

/// Boxes, arranged for finding those that pass a test.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    boxes: Vec<Bounds>,
    /// The boxes in the order of the leaves. Each node halves its parent's share.
    order: Vec<u32>,
    /// The box of each node; the children of node `i` are `2 i + 1` and `2 i + 2`.
    nodes: Vec<Bounds>,
    leaf: usize,
}

/// Orders boxes so that each half, down to the leaves, lies on one side of the other along their widest spread.
fn arrange(boxes: &[Bounds], order: &mut [u32], leaf: usize, parallel: bool) {
    if order.len() <= leaf {
        return;
    }
    let (first, second) = Bounds::halve(order, |&i| boxes[i as usize]);
    let parallel = parallel && first.len() > FLAT;
    both(parallel, || arrange(boxes, first, leaf, parallel), || arrange(boxes, second, leaf, parallel));
}

impl Tree {
    pub fn new(boxes: Vec<Bounds>) -> Self {
        Self::on_threads(boxes, false)
    }

    /// The same tree, sorted on the current rayon pool if `parallel`.
    pub fn on_threads(boxes: Vec<Bounds>, parallel: bool) -> Self {
        let count = boxes.len();
        let leaf = if count <= FLAT { FLAT } else { LEAF };
        let nodes = vec![Bounds::EMPTY; 2 * count.div_ceil(leaf).next_power_of_two() - 1];
        let mut tree = Self { boxes, order: (0..count as u32).collect(), nodes, leaf };
        arrange(&tree.boxes, &mut tree.order, leaf, parallel);
        tree.enclose(0, 0, count);
        tree
    }

    /// Finds the boxes of a node and those below it.
    fn enclose(&mut self, node: usize, start: usize, end: usize) -> Bounds {
        let middle = start.midpoint(end);
        self.nodes[node] = if end - start <= self.leaf {
            self.order[start..end].iter().fold(Bounds::EMPTY, |all, &i| all.union(self.boxes[i as usize]))
        } else {
            self.enclose(2 * node + 1, start, middle).union(self.enclose(2 * node + 2, middle, end))
        };
        self.nodes[node]
    }

    /// The box of all boxes.
    pub fn bounds(&self) -> Bounds {
        self.nodes[0]
    }

    /// The boxes, in the order given.
    pub fn boxes(&self) -> &[Bounds] {
        &self.boxes
    }

    /// The positions, in order, of the boxes that pass `test`. A box that holds one that passes must pass too.
    pub fn find(&self, test: impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit(0, &self.order, &test, &mut found);
        if self.nodes.len() > 1 {
            found.sort_unstable();
        }
        found
    }

    /// Calls `found` on the boxes near `target`, about the nearest first. It returns how far from `target` to go on.
    pub fn approach(&self, target: DVec3, mut reach: f64, found: &mut impl FnMut(usize) -> f64) {
        let mut stack = vec![(0, &self.order[..])];
        while let Some((node, order)) = stack.pop() {
            if box_distance(&self.nodes[node], target) > reach {
                continue;
            }
            if order.len() > self.leaf {
                let (first, second) = order.split_at(order.len() / 2);
                let mut children = [(2 * node + 1, first), (2 * node + 2, second)];
                children.sort_by(|a, b| {
                    box_distance(&self.nodes[b.0], target).total_cmp(&box_distance(&self.nodes[a.0], target))
                });
                stack.extend(children);
                continue;
            }
            let mut leaves: Vec<_> =
                order.iter().map(|&i| (box_distance(&self.boxes[i as usize], target), i as usize)).collect();
            leaves.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (distance, i) in leaves {
                reach = if distance <= reach { found(i) } else { reach };
            }
        }
    }

    fn visit(&self, node: usize, order: &[u32], test: &impl Fn(&Bounds) -> bool, found: &mut Vec<usize>) {
        if order.is_empty() || !test(&self.nodes[node]) {
            return;
        }
        if order.len() <= self.leaf {
            found.extend(order.iter().map(|&i| i as usize).filter(|&i| test(&self.boxes[i])));
        } else {
            let (first, second) = order.split_at(order.len() / 2);
            self.visit(2 * node + 1, first, test, found);
            self.visit(2 * node + 2, second, test, found);
        }
    }
}
