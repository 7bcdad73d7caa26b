//! The bounds of pieces that the search has already halved.
//!
//! A piece meets several pieces of the other sheet, and is halved for each. Halving a net is cheap, but bounding the
//! halves is not, so their cells are kept as a tree. Nothing but the time depends on what is kept.

use crate::shape::cell::Cell;

/// The most pieces kept, which fit a processor's second cache.
const CAPACITY: usize = 2048;

/// The patches whose trees can be found again.
const ROOTS: usize = 64;

/// A piece in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(u16);

impl Key {
    /// A piece for which there was no room.
    const NONE: Self = Self(u16::MAX);
}

/// The halves of a piece, with their cells.
#[derive(Clone, Copy)]
pub struct Halves {
    pub cells: [Cell; 2],
    pub keys: [Key; 2],
}

#[derive(Default)]
pub struct Memo {
    /// For each piece and each index of its net, the position of its halves.
    links: Vec<[Option<u16>; 2]>,
    halves: Vec<Halves>,
    /// The side, span and key of recent patches, by a hash of the first two.
    roots: Vec<Option<(usize, [usize; 2], Key)>>,
}

impl Memo {
    /// The key of a piece that has none yet.
    pub fn add(&mut self) -> Key {
        if self.links.len() >= CAPACITY {
            return Key::NONE;
        }
        self.links.push([None; 2]);
        Key(self.links.len() as u16 - 1)
    }

    /// The key of a whole patch.
    pub fn root(&mut self, side: usize, span: [usize; 2]) -> Key {
        self.roots.resize(ROOTS, None);
        let slot = (side + 2 * span[0] + 12 * span[1]) % ROOTS;
        match self.roots[slot] {
            Some(root) if (root.0, root.1) == (side, span) => root.2,
            _ => {
                let key = self.add();
                self.roots[slot] = Some((side, span, key));
                key
            }
        }
    }

    /// The halves of a piece along an index of its net. `bound` gives their cells if they are not known.
    #[inline(always)]
    pub fn halves(&mut self, key: Key, axis: usize, bound: impl FnOnce() -> [Cell; 2]) -> Halves {
        if let Some(known) = self.links.get(usize::from(key.0)).and_then(|links| links[axis]) {
            return self.halves[usize::from(known)];
        }
        let halves = Halves { cells: bound(), keys: [self.add(), self.add()] };
        if key != Key::NONE && halves.keys[1] != Key::NONE {
            self.links[usize::from(key.0)][axis] = Some(self.halves.len() as u16);
            self.halves.push(halves);
        }
        halves
    }

    /// Forgets everything once it is half full. No key may be in use.
    pub fn make_room(&mut self) {
        if self.links.len() > CAPACITY / 2 {
            self.links.clear();
            self.halves.clear();
            self.roots.clear();
        }
    }
}
