//! The edges that the sheets of one operand share.
//!
//! Two sheets that share an edge are neighbours, and three make a T. Where four do, two surfaces pass through each other
//! along it, and have only been cut there: the edge is a double curve.

use secant_geometry::basis::lerp;

use crate::pair::{Cursors, Pair};
use crate::shape::sheet::{Sheet, Side};
use crate::trace::Piece;

/// An edge is a double curve where a sheet has this many neighbours along it.
const CROWD: usize = 3;

/// A side of a sheet: the parameter that is constant on it, and the end of that parameter's range.
pub type Border = (usize, usize);

/// A stretch of a border of one sheet of a pair, which is on a border of the other too.
#[derive(Clone, Copy, Debug)]
pub struct Shared {
    /// Which sheet of the pair.
    pub side: usize,
    pub border: Border,
    /// The range of the other parameter.
    pub range: [f64; 2],
}

impl Shared {
    pub fn whole(side: usize, sheet: &Sheet, border: Border) -> Self {
        Self { side, border, range: sheet.domain()[1 - border.0] }
    }

    /// The stretches that a curve on the borders of both sheets covers.
    pub fn along(pair: &Pair, pieces: &[Piece]) -> impl Iterator<Item = Self> {
        let [first, middle, last]: [Cursors; 3] = [0.0, 0.5, 1.0].map(|share| {
            let (k, t) = Piece::locate(pieces, share);
            pieces[k].cursors(pair, t)
        });
        (0..2).filter(|_| pair.are_surfaces()).filter_map(move |side| {
            let border = pair.sheets[side].side_at(Side::Edge, middle[side], pair.flank())?;
            let ends = [first, middle, last].map(|at| at[side].at[1 - border.0]);
            let range = [f64::min, f64::max].map(|pick| ends.into_iter().fold(ends[0], pick));
            Some(Self { side, border, range })
        })
    }
}

/// Of some stretches, each with the numbers of its pair of sheets, those that are double curves. They are in the order
/// of their pairs.
pub fn double_curves(mut all: Vec<([usize; 2], Shared)>) -> Vec<([usize; 2], Shared)> {
    let key = |(numbers, shared): &([usize; 2], Shared)| (numbers[shared.side], shared.border);
    all.sort_by_key(key);
    let mut found = Vec::new();
    for group in all.chunk_by(|a, b| key(a) == key(b)).filter(|group| group.len() >= CROWD) {
        let [starts, ends] = [0, 1].map(|end| {
            let mut places = Vec::from_iter(group.iter().map(|(_, shared)| shared.range[end]));
            places.sort_by(f64::total_cmp);
            places
        });
        let count = |t: f64| starts.partition_point(|&start| start <= t) - ends.partition_point(|&end| end < t);
        found.extend(group.iter().filter(|(_, shared)| count(lerp(shared.range, 0.5)) >= CROWD));
    }
    found.sort_by_key(|(numbers, _)| *numbers);
    found
}
