//! Bounding hierarchies over any list of boxes.

use secant_geometry::parallel::both;
use secant_geometry::{Bounds, DVec3};

/// The most items in a leaf.
const LEAF: usize = 4;

/// Fewer items than this are sorted on one thread.
const PARALLEL_ITEMS: usize = 4096;

/// Items in median-split order. Each node is followed by the nodes of its first half, and as many of its second.
#[derive(Debug, Default)]
pub struct Tree {
    items: Vec<(Bounds, usize)>,
    nodes: Vec<Bounds>,
}

impl Tree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        Self::on_threads(boxes, false)
    }

    /// The same tree, built on all threads if `parallel`.
    pub fn on_threads(boxes: impl IntoIterator<Item = Bounds>, parallel: bool) -> Self {
        Self::of(boxes.into_iter().zip(0..).collect(), parallel)
    }

    fn of(mut items: Vec<(Bounds, usize)>, parallel: bool) -> Self {
        fn build(items: &mut [(Bounds, usize)], nodes: &mut [Bounds], parallel: bool) {
            let Some((node, below)) = nodes.split_first_mut().filter(|_| items.len() > LEAF) else { return };
            *node = items.iter().fold(Bounds::EMPTY, |all, item| all.union(item.0));
            let parallel = parallel && items.len() >= PARALLEL_ITEMS;
            let (low, high) = Bounds::halve(items, |item| item.0);
            let (first, second) = below.split_at_mut(below.len() / 2);
            both(parallel, || build(low, first, parallel), || build(high, second, parallel));
        }

        let mut nodes = vec![Bounds::EMPTY; items.len().div_ceil(LEAF).next_power_of_two() - 1];
        build(&mut items, &mut nodes, parallel);
        Self { items, nodes }
    }

    /// Calls `visit` with the index of each box that passes `test`, which must also pass any box around such a box.
    pub fn search(&self, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        descend(&self.items, &self.nodes, test, visit);
    }

    /// The indices, in order, of the boxes within `margin` of `bounds`.
    pub fn near(&self, bounds: &Bounds, margin: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.search(&|other| other.meets(bounds, margin), &mut |index| found.push(index));
        found.sort_unstable();
        found
    }
}

fn descend(
    items: &[(Bounds, usize)],
    nodes: &[Bounds],
    test: &impl Fn(&Bounds) -> bool,
    visit: &mut impl FnMut(usize),
) {
    if items.len() <= LEAF {
        items.iter().filter(|item| test(&item.0)).for_each(|item| visit(item.1));
    } else if test(&nodes[0]) {
        let ((low, high), (first, second)) = (items.split_at(items.len() / 2), nodes[1..].split_at(nodes.len() / 2));
        descend(low, first, test, visit);
        descend(high, second, test, visit);
    }
}

/// Numbered boxes that can be added to between searches: trees that are merged whenever two are of one size, so that
/// there are only logarithmically many (Bentley and Saxe's method).
#[derive(Debug, Default)]
pub struct Forest {
    trees: Vec<Tree>,
    loose: Vec<(Bounds, usize)>,
}

impl Forest {
    /// Adds a box. Several may have one number.
    pub fn add(&mut self, bounds: Bounds, number: usize) {
        self.loose.push((bounds, number));
        if self.loose.len() == 4 * LEAF {
            let mut items = std::mem::take(&mut self.loose);
            while let Some(tree) = self.trees.pop_if(|tree| tree.items.len() == items.len()) {
                items.extend(tree.items);
            }
            self.trees.push(Tree::of(items, false));
        }
    }

    /// Calls `visit` with the number of each box within `margin` of a point.
    pub fn around(&self, point: DVec3, margin: f64, mut visit: impl FnMut(usize)) {
        let test = |bounds: &Bounds| bounds.meets(&Bounds { min: point, max: point }, margin);
        self.trees.iter().for_each(|tree| tree.search(&test, &mut visit));
        self.loose.iter().filter(|item| test(&item.0)).for_each(|item| visit(item.1));
    }

    /// The same numbers in order, each once.
    pub fn near(&self, point: DVec3, margin: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.around(point, margin, |number| found.push(number));
        found.sort_unstable();
        found.dedup();
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_build_the_same_tree() {
        let place = |k: usize| DVec3::new((k * 37 % 1009) as f64, (k * 53 % 89) as f64, (k % 7) as f64);
        let [one, all] = [false, true]
            .map(|parallel| Tree::on_threads((0..5 * PARALLEL_ITEMS).map(|k| Bounds::of([place(k)])), parallel));
        assert!(one.items == all.items && one.nodes == all.nodes);
    }

    #[test]
    fn a_forest_finds_what_a_scan_finds_at_every_size() {
        let place = |k: usize| DVec3::new((k * 37 % 101) as f64, (k * 53 % 89) as f64, (k % 7) as f64);
        let mut forest = Forest::default();
        for count in 1..400 {
            forest.add(Bounds::of([place(count - 1)]), count - 1);
            let centre = place(count / 2);
            let scan: Vec<_> = (0..count).filter(|&k| (place(k) - centre).abs().max_element() <= 20.0).collect();
            assert_eq!(forest.near(centre, 20.0), scan);
        }
    }
}
