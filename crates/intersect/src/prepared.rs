//! Shapes with everything about them that does not depend on the query.

use std::sync::OnceLock;

use secant_geometry::{Bounds, Shape};

use crate::shape::grid::Grid;
use crate::shape::layout::{Branch, Layout};
use crate::shape::sheet::Sheet;
use crate::tree::Tree;

/// A list of shapes, ready for any number of queries from any number of threads.
#[derive(Debug)]
pub struct Prepared {
    shapes: Vec<Shape>,
    sheets: OnceLock<Sheets>,
}

#[derive(Debug)]
struct Sheets {
    grids: Vec<Grid>,
    layouts: Vec<Layout>,
    tree: Tree,
}

impl Prepared {
    /// Prepares the shapes. Most of the work is put off until a query needs it.
    pub fn new(shapes: Vec<Shape>) -> Self {
        Self { shapes, sheets: OnceLock::new() }
    }

    /// The shapes, in order.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// A box that holds them all.
    pub fn bounds(&self) -> Bounds {
        self.shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()))
    }

    fn sheets(&self) -> &Sheets {
        self.sheets.get_or_init(|| {
            let grids: Vec<Grid> = self.shapes.iter().map(Grid::new).collect();
            let mut layouts = Vec::with_capacity(grids.len());
            for (index, (shape, grid)) in self.shapes.iter().zip(&grids).enumerate() {
                Layout::cut(shape, index, grid, &mut layouts);
            }
            let tree = Tree::new(layouts.iter().map(|layout| layout.bounds));
            Sheets { grids, layouts, tree }
        })
    }

    /// The smooth sheets of all the shapes.
    pub(crate) fn layouts(&self) -> &[Layout] {
        &self.sheets().layouts
    }

    /// The hierarchy over the sheets.
    pub(crate) fn tree(&self) -> &Tree {
        &self.sheets().tree
    }

    /// One sheet, with the tree of boxes over its spans.
    pub(crate) fn sheet(&self, number: usize) -> (Sheet<'_>, &[Branch]) {
        let layout = &self.layouts()[number];
        let sheet = layout.sheet(&self.shapes[layout.index], &self.sheets().grids[layout.index]);
        (sheet, layout.tree(&sheet))
    }
}
