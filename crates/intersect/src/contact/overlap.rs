//! Overlaps. Two patches on one surface share the region bounded by the parts of their own sides that lie on each
//! other. Its area follows from those sides by Green's theorem; a side with no such region beyond it is part of the rim.

use std::collections::BTreeSet;

use rayon::prelude::*;
use secant_geometry::graph::{Contact, Kind, Reason};
use secant_geometry::{DVec3, Shape};

use super::cover::Cover;
use super::curves::Run;
use crate::assemble::{Fragment, Groups, Region};
use crate::pair::Pair;
use crate::search::{Clue, search_edges};
use crate::shape::foot::Roam;
use crate::shape::sheet::{Cursor, Side};
use crate::trace::{End, Piece};

type Spans = [[usize; 2]; 2];

/// Overlaps thinner than this many tolerances are contacts along a curve.
const THIN: f64 = 4.0;

/// Half of the eight-point Gauss rule on `-1..1`.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

fn integral([low, high]: [f64; 2], parts: usize, f: impl Fn(f64) -> f64) -> f64 {
    let half = 0.5 * (high - low) / parts as f64;
    let part = |middle: f64| GAUSS.iter().map(|(x, w)| w * (f(middle - half * x) + f(middle + half * x))).sum::<f64>();
    half * (0..parts).map(|k| part(low + half * (2 * k + 1) as f64)).sum::<f64>()
}

/// What two patches share.
#[derive(Default)]
struct Shared {
    area: f64,
    /// The sides, each with the spans beyond it if both sheets go on there.
    sides: Vec<(Run, Option<Spans>)>,
    fault: Option<Reason>,
}

/// The area between a piece and one side of its patch on the first sheet, positive if the piece has it on its left.
fn swept(pair: &Pair, piece: &Piece) -> f64 {
    let sheet = &pair.sheets[0];
    // Sweeping around a pole, and not towards it, leaves the collapsed side nothing to add.
    let axis = sheet.sides_of(Side::Pole).next().map_or(0, |(axis, _)| 1 - axis);
    let rational = matches!(sheet.shape, Shape::Surface(surface) if surface.nurbs.weights().is_some());
    let parts = sheet.grid.size[0].max(sheet.grid.size[1]).div_ceil(4) + usize::from(rational);
    let at = |t: f64| piece.cursors(pair, t)[0];
    if [0.3, 0.7, 1.0]
        .iter()
        .all(|&t| (at(t).at[1 - axis] - at(0.0).at[1 - axis]).abs() <= 1e-3 * pair.tolerance * piece.scales[1 - axis])
    {
        return 0.0;
    }
    let sweep = |t: f64| {
        let (cursor, rate) = (at(t), (at(t + 1e-4).at[1 - axis] - at(t - 1e-4).at[1 - axis]) / 2e-4);
        let element = |x: f64| {
            let mut moved = cursor.at;
            moved[axis] = x;
            let [du, dv] = sheet.frame(Cursor { at: moved, ..cursor }).derivatives;
            du.cross(dv).length()
        };
        rate * integral([sheet.domain()[axis][0], cursor.at[axis]], parts, element)
    };
    integral([0.0, 1.0], parts - usize::from(rational), sweep) * if axis == 0 { 1.0 } else { -1.0 }
}

fn shared(whole: &Pair, spans: Spans) -> Shared {
    let pair = &Pair { sheets: [0, 1].map(|side| whole.sheets[side].only(spans[side])), same: false, ..*whole };
    let mut found = search_edges(pair);
    found.seeds.retain(|seed| seed.clue == Clue::Graze);
    let (seeds, thin) = (&found.seeds, THIN * pair.tolerance);
    let (cover, mut done) = (Cover::new(pair, seeds), vec![false; seeds.len()]);
    let mut shared = Shared { fault: found.unresolved.first().map(|region| region.reason), ..Shared::default() };
    for (k, seed) in seeds.iter().enumerate() {
        let [host, along] = seed.edge;
        let Some((_, run)) = (!done[k]).then(|| Run::through(pair, seed)).flatten() else { continue };
        cover.on(&run.pieces, |other| seeds[other].edge == seed.edge, |k| done[k] = true);
        if run.length() <= pair.tolerance {
            continue;
        }
        let probe_at = |share: f64| {
            let (k, t) = Piece::locate(&run.pieces, share);
            (pair.frames(run.pieces[k].cursors(pair, t)), run.pieces[k].tangent(t))
        };
        let (middle, tangent) = probe_at(0.47);
        let low = seed.at[host].at[1 - along] == pair.sheets[host].domain()[1 - along][0];
        let inward = middle.frames[host].duals[1 - along].normalize_or_zero() * if low { 1.0 } else { -1.0 };
        let lies_on = |pair: &Pair, shift: DVec3| {
            let probe = pair.probe(middle.at, middle.point() + shift, 0, Roam::Beyond)?;
            (0..2)
                .all(|side| pair.sheets[side].clamped(probe.at[side]) == probe.at[side])
                .then_some(probe.at.map(|at| at.span))
        };
        let is_twin = host == 1
            && [0.2, 0.47, 0.8].iter().all(|&share| pair.sheets[0].is_on_edge(probe_at(share).0.at[0], pair.limit()));
        if is_twin || lies_on(pair, inward * thin).is_none() {
            continue;
        }
        let fades = run.ends.iter().flatten().any(|(end, node)| {
            *end == End::Fade && run.length() > 100.0 * thin && pair.frames(node.at).gap().abs() > pair.tolerance
        });
        shared.fault = shared.fault.or(run.fault(pair)).or(fades.then_some(Reason::Singular));
        let sign = middle.frames[0].normal.cross(tangent).dot(inward).signum();
        shared.area += sign * run.pieces.iter().map(|piece| swept(pair, piece)).sum::<f64>();
        shared.sides.push((run, lies_on(whole, -inward * 2.0 * thin)));
    }
    shared
}

/// Adds the overlaps of two sheets with their rims, and returns the pairs of spans that take part, in order.
pub fn overlaps(pair: &Pair, mut coincident: Vec<Spans>, parallel: bool, fragment: &mut Fragment) -> Vec<Spans> {
    if coincident.is_empty() {
        return coincident;
    }
    coincident.sort_unstable();
    coincident.dedup();
    let study = |&spans: &Spans| (spans, shared(pair, spans));
    let study_all = |list: &[Spans]| -> Vec<_> {
        if parallel && list.len() > 16 {
            list.par_iter().map(study).collect()
        } else {
            list.iter().map(study).collect()
        }
    };
    let (mut all, mut seen, mut first) = (study_all(&coincident), BTreeSet::from_iter(coincident), 0);
    // The search may pass over two patches that share only a thin strip, so the overlap also spreads from its sides.
    while first < all.len() {
        let beyond = all[first..].iter().flat_map(|(_, shared)| &shared.sides).filter_map(|side| side.1);
        let more: Vec<Spans> =
            beyond.filter(|&spans| seen.insert(spans) && pair.compare_patches(spans).is_some()).collect();
        first = all.len();
        all.extend(study_all(&more).into_iter().filter(|(_, shared)| shared.fault.is_none()));
    }
    all.sort_by_key(|(spans, _)| *spans);
    for (spans, shared) in &all {
        let rects = [0, 1].map(|side| pair.sheets[side].rect(spans[side]));
        fragment.unresolved.extend(shared.fault.map(|reason| pair.unresolved(reason, rects)));
    }
    all.retain(|(_, shared)| shared.sides.len() > 1 && shared.fault.is_none());
    let kept: Vec<Spans> = all.iter().map(|(spans, _)| *spans).collect();
    let mut groups = Groups::new(all.len());
    let neighbour = |k: usize, beyond: &Option<Spans>| {
        beyond.and_then(|spans| kept.binary_search(&spans).ok()).filter(|&other| other != k)
    };
    for (k, (_, shared)) in all.iter().enumerate() {
        shared.sides.iter().filter_map(|(_, beyond)| neighbour(k, beyond)).for_each(|other| groups.join(k, other));
    }
    let mut regions = vec![0; all.len()];
    for (k, (_, shared)) in all.into_iter().enumerate() {
        if groups.leader(k) == k {
            regions[k] = fragment.regions.len();
            fragment.regions.push(Region { area: 0.0, index: pair.sheets.map(|sheet| sheet.index) });
        }
        let region = regions[groups.leader(k)];
        fragment.regions[region].area += shared.area;
        for (run, _) in shared.sides.into_iter().filter(|(_, beyond)| neighbour(k, beyond).is_none()) {
            let ends = run.ends.map(|ends| {
                ends.map(|(_, node)| {
                    fragment.add_joint(pair, node.at, node.point, Kind::Boundary, 3.0 * THIN * pair.tolerance)
                })
            });
            fragment.add_arc(pair, run.pieces, ends, Contact::Coincident, true).rim = Some(region);
        }
    }
    kept
}
