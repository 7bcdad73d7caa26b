//! From the seeds of two sheets to their features.
//!
//! Wherever the intersection is not one plain curve, a small [`disc::Disc`] is put around the trouble, and only the
//! curves that leave it are traced. Inside, the sheets are within the tolerance on the way from each gate to the
//! centre, so how the curves meet there is ours to choose, and they are made to meet at one vertex.

mod area;
mod cover;
mod curves;
mod disc;
mod finish;
mod network;
mod overlap;
mod profile;
mod ring;
mod start;
mod surfaces;

pub use profile::is_width_of_point;

use crate::assemble::{Fragment, Joint};
use crate::pair::Pair;
use crate::search::Found;

/// A gap that hovers at the limit cannot be read, so surfaces that are not resolved are traced again at this share of the
/// tolerance. The limit is then still over the tolerance that was asked for.
const SECOND_TRY: f64 = 0.9;

/// The features of two sheets.
pub fn features(pair: &Pair, mut found: Found, parallel: bool) -> Fragment {
    let mut fragment = Fragment { unresolved: std::mem::take(&mut found.unresolved), ..Fragment::default() };
    if found.seeds.is_empty() && found.coincident.is_empty() {
        return fragment;
    }
    if found.seeds.len() >= surfaces::PARALLEL_SEEDS {
        // Seeds that were found together lie on one curve, which two threads would then both trace. The scattering is
        // the same on one thread, so that the result is too.
        let count = found.seeds.len();
        (0..count).for_each(|k| {
            found.seeds.swap(k, k + ((k as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize % (count - k))
        });
    }
    found.seeds.sort_by_key(|seed| seed.clue);
    if !pair.are_surfaces() {
        curves::trace_all(pair, &found.seeds, &mut fragment);
        return fragment;
    }
    let traced = |pair: &Pair| {
        let mut fragment = Fragment { unresolved: fragment.unresolved.clone(), ..Fragment::default() };
        let overlaps = overlap::overlaps(pair, found.coincident.clone(), parallel, &mut fragment);
        surfaces::trace_all(pair, &found.seeds, &overlaps, parallel, &mut fragment);
        fragment
    };
    // A disc that grew until it could be read may hide a whole curve.
    let is_sure = |joint: &Joint| !joint.is_short && joint.radius <= 4.0 * pair.band(0.0);
    let is_whole = |all: &Fragment| all.unresolved.is_empty() && all.joints.iter().all(is_sure);
    let first = traced(pair);
    let is_worth = !is_whole(&first) && fragment.unresolved.is_empty() && pair.control.check().is_ok();
    let second = is_worth.then(|| traced(&Pair { tolerance: SECOND_TRY * pair.tolerance, ..*pair }));
    second.filter(is_whole).unwrap_or(first)
}
