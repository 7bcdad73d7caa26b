//! The bounds of pieces that the search has already halved.
//!
//! A piece meets several pieces of the other sheet, and is halved for each. Halving a net is cheap, but bounding the
//! halves is not, so their cells are kept as a tree. Nothing but the time depends on what is kept.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::shape::cell::Cell;

/// The most pairs of halves kept, which fit a processor's second cache.
const CAPACITY: usize = 1024;

/// The patches whose trees can be found again.
const ROOTS: usize = 64;

/// The two halves of a piece, each with its own.
pub type Halves = [(Cell, Splits); 2];

/// The halves of a piece along each index of its net, as far as they are known.
#[derive(Debug, Default)]
pub struct Splits(pub [OnceCell<Box<Halves>>; 2]);

/// The side and span of a patch, with its halvings.
type Root = (usize, [usize; 2], Rc<Splits>);

/// The trees of recent patches.
#[derive(Default)]
pub struct Memo {
    /// By a hash of their side and span.
    roots: Vec<Option<Root>>,
    kept: usize,
}

impl Memo {
    /// The tree of a whole patch. Everything is forgotten once half the room is used.
    pub fn root(&mut self, side: usize, span: [usize; 2]) -> Rc<Splits> {
        if self.kept > CAPACITY / 2 {
            *self = Self::default();
        }
        self.roots.resize(ROOTS, None);
        let slot = &mut self.roots[(side + 2 * span[0] + 12 * span[1]) % ROOTS];
        slot.take_if(|root| (root.0, root.1) != (side, span));
        Rc::clone(&slot.get_or_insert_with(|| (side, span, Rc::default())).2)
    }

    /// Takes room for one more pair of halves, if there is any.
    pub fn reserve(&mut self) -> bool {
        self.kept += 1;
        self.kept <= CAPACITY
    }
}
