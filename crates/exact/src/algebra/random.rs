//! Seeded random choices, so that the same input gives the same output.

use crate::Integer;
use crate::modular::field::Field;

/// The SplitMix64 generator of Steele, Lea and Flood (2014).
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// A stream that depends only on the seed.
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0xd134_2543_de82_ef95))
    }

    /// A number below `limit`.
    pub fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ z >> 31) % limit
    }

    /// An integer of magnitude at most `size`.
    pub fn integer(&mut self, size: u64) -> Integer {
        Integer::from(self.below(2 * size + 1)) - size
    }

    /// An element of a field.
    pub fn residue(&mut self, field: Field) -> u64 {
        self.below(field.p)
    }

    /// Several elements of a field.
    pub fn residues(&mut self, field: Field, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.residue(field)).collect()
    }
}
