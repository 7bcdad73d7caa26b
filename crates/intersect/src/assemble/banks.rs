//! Edges and slivers that run in the band of a curve. Each is within the tolerance, but the band is one contact.

use secant_geometry::Bounds;
use secant_geometry::graph::Contact;

use super::stitch::length;
use super::{Arc, Fragment};
use crate::pair::Pair;
use crate::trace::Piece;
use crate::tree::Tree;

/// How many points of an edge are looked at.
const SAMPLES: u32 = 17;

/// Some of the arcs, by place.
struct Bands<'a> {
    all: &'a Fragment,
    pairs: &'a [Pair<'a>],
    numbers: Vec<usize>,
    tree: Tree,
}

impl<'a> Bands<'a> {
    fn new(all: &'a Fragment, pairs: &'a [Pair<'a>], counts: impl Fn(&Arc) -> bool) -> Self {
        let numbers = Vec::from_iter((0..all.arcs.len()).filter(|&k| counts(&all.arcs[k])));
        let around = |&k: &usize| {
            let (Bounds { min, max }, reach) = (Piece::bounds_of(&all.arcs[k].pieces), reach(pairs, &all.arcs[k]));
            Bounds { min: min - reach, max: max + reach }
        };
        Self { all, pairs, tree: Tree::new(numbers.iter().map(around)), numbers }
    }

    /// Whether all of an arc is in the bands of those that `count`.
    fn hold(&self, arc: &Arc, count: impl Fn(usize) -> bool) -> bool {
        let (pair, own) = (&self.pairs[arc.source], reach(self.pairs, arc));
        let mut shares = (0..SAMPLES).map(|i| f64::from((i + SAMPLES / 2) % SAMPLES) / f64::from(SAMPLES - 1));
        shares.all(|share| {
            let (k, t) = Piece::locate(&arc.pieces, share);
            let (point, at) = (arc.pieces[k].point(t), arc.pieces[k].cursors(pair, t));
            let own = if arc.contact == Contact::Crossing { pair.band(pair.frames(at).sine()) } else { own };
            let near = self.tree.near(&Bounds::of([point]), own).into_iter().map(|k| self.numbers[k]);
            near.filter(|&k| count(k)).map(|k| &self.all.arcs[k]).any(|other| {
                let reach = own.max(reach(self.pairs, other));
                // Faces that lie on each other each keep their own curve.
                let is_beside = |side: usize| {
                    arc.index[side] == other.index[side] || pair.sheets[side].is_on_border(at[side], reach)
                };
                Piece::nearest_of(&other.pieces, point, reach).is_some_and(|(k, t, _)| {
                    let (beyond, piece) = (&self.pairs[other.source], &other.pieces[k]);
                    // A short link between two arcs is near their ends, but not beside them.
                    let is_abreast = piece.tangent(t).dot(point - piece.point(t)).abs() <= 0.1 * length(arc);
                    (is_abreast || share != 0.5 || arc.rim.is_some())
                        && (0..2).all(is_beside)
                        && pair.stay_close(at, point, piece.point(t))
                        && beyond.stay_close(piece.cursors(beyond, t), piece.point(t), point)
                })
            })
        })
    }
}

/// How far from an arc the other side of its band may be, unless that changes along it with the angle of a crossing.
fn reach(pairs: &[Pair], arc: &Arc) -> f64 {
    if arc.contact == Contact::Crossing {
        return 0.0;
    }
    2.0 * arc.pieces.iter().map(|piece| piece.width).fold(pairs[arc.source].usual_width(), f64::max)
}

/// Drops each edge that other arcs of its kind or rims stand for, the shortest first. Its ends stay as points.
pub fn drop_banks(all: &mut Fragment, pairs: &[Pair]) {
    let is_edge = |arc: &Arc| arc.contact != Contact::Coincident && arc.on_edge;
    let mut edges = Vec::from_iter((0..all.arcs.len()).filter(|&k| is_edge(&all.arcs[k])));
    if edges.is_empty() {
        return;
    }
    edges.sort_by(|&a, &b| length(&all.arcs[a]).total_cmp(&length(&all.arcs[b])));
    let (bands, mut kept) = (
        Bands::new(all, pairs, |arc| arc.contact != Contact::Coincident || arc.rim.is_some()),
        vec![true; all.arcs.len()],
    );
    for k in edges {
        kept[k] = !bands.hold(&all.arcs[k], |other| {
            other != k
                && kept[other]
                && (all.arcs[other].contact == all.arcs[k].contact || all.arcs[other].rim.is_some())
        });
    }
    let mut flags = kept.iter();
    all.arcs.retain(|_| flags.next() == Some(&true));
}

/// Drops each overlap that is only a sliver of a sheet in the band of a tangent curve, and its rim.
pub fn drop_strips(all: &mut Fragment, pairs: &[Pair]) {
    if all.regions.is_empty() {
        return;
    }
    let bands = Bands::new(all, pairs, |arc| arc.contact == Contact::Tangent);
    let mut is_strip = vec![true; all.regions.len()];
    for (arc, k) in all.arcs.iter().filter_map(|arc| Some((arc, arc.rim?))) {
        let is_wider = |other: usize| pairs[all.arcs[other].source].usual_width() > all.regions[k].width;
        is_strip[k] = is_strip[k] && bands.hold(arc, is_wider);
    }
    for k in all.arcs.iter().filter_map(|arc| arc.rim).filter(|&k| is_strip[k]) {
        all.regions[k].area = f64::NAN;
    }
    all.arcs.retain(|arc| arc.rim.is_none_or(|k| !is_strip[k]));
}
