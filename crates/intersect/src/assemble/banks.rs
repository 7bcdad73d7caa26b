//! Edges and slivers that run in the band of a curve. Each is within the tolerance, but the band is one contact.

use secant_geometry::graph::Contact;
use secant_geometry::{Bounds, DVec3, Tree};

use super::stitch::{incidence, length};
use super::ways::Ways;
use super::{Arc, Fragment, Joint};
use crate::pair::Pair;
use crate::trace::Piece;

/// How many points of an edge are looked at.
const SAMPLES: u32 = 17;

/// Some of the arcs, by place.
struct Bands<'a> {
    all: &'a Fragment,
    pairs: &'a [Pair<'a>],
    numbers: Vec<usize>,
    tree: Tree,
    /// The joints as the pairs of sheets found them.
    found: &'a [Joint],
    places: Tree,
}

impl<'a> Bands<'a> {
    fn new(all: &'a Fragment, pairs: &'a [Pair<'a>], found: &'a [Joint], counts: impl Fn(&Arc) -> bool) -> Self {
        let numbers = Vec::from_iter((0..all.arcs.len()).filter(|&k| counts(&all.arcs[k])));
        let around = |&k: &usize| {
            let (Bounds { min, max }, reach) = (Piece::bounds_of(&all.arcs[k].pieces), reach(pairs, &all.arcs[k]));
            Bounds { min: min - reach, max: max + reach }
        };
        let places = Tree::of(found.iter().map(|joint| joint.ball(joint.radius)));
        Self { all, pairs, found, places, tree: Tree::of(numbers.iter().map(around)), numbers }
    }

    /// A share of the way along an arc, and the point beside it on one of the arcs that `count`, if one is in its band.
    fn beside(&self, arc: &Arc, share: f64, count: impl Fn(usize) -> bool) -> Option<[DVec3; 2]> {
        let (pair, (k, t)) = (&self.pairs[arc.source], Piece::locate(&arc.pieces, share));
        let (point, at) = (arc.pieces[k].point(t), arc.pieces[k].cursors(pair, t));
        let steep = (arc.contact == Contact::Crossing).then(|| pair.band(pair.frames(at).sine()));
        let own = steep.unwrap_or_else(|| reach(self.pairs, arc));
        let near = self.tree.near(&Bounds::of([point]), own).into_iter().map(|k| self.numbers[k]);
        near.filter(|&k| count(k)).map(|k| &self.all.arcs[k]).find_map(|other| {
            let reach = steep.unwrap_or_else(|| own.max(reach(self.pairs, other)));
            let (k, t, _) = Piece::nearest_of(&other.pieces, point, reach)?;
            let (beyond, piece) = (&self.pairs[other.source], &other.pieces[k]);
            // Faces that lie on each other each keep their own curve.
            let is_at_edge =
                |side: usize| arc.index[side] == other.index[side] || pair.sheets[side].is_on_border(at[side], reach);
            // A short link between two arcs is near their ends, but not abreast of them.
            let is_abreast = || piece.tangent(t).dot(point - piece.point(t)).abs() <= 0.1 * length(arc);
            let is_beside = (share != 0.5 || arc.rim.is_some() || is_abreast())
                && (0..2).all(is_at_edge)
                && pair.stay_close(at, point, piece.point(t))
                && beyond.stay_close(piece.cursors(beyond, t), piece.point(t), point);
            is_beside.then(|| [point, piece.point(t)])
        })
    }

    /// Whether all of an arc is in the bands of those that `count`.
    fn hold(&self, arc: &Arc, count: impl Fn(usize) -> bool) -> bool {
        let mut shares = (0..SAMPLES).map(|i| f64::from((i + SAMPLES / 2) % SAMPLES) / f64::from(SAMPLES - 1));
        // Two edges with an empty slot between them are two contacts. The joints at the ends tell which sheets are there.
        let is_filled = |[from, to]: [DVec3; 2]| {
            let near = self.places.near(&Bounds::of([from, to]), from.distance(to) + self.pairs[arc.source].flank());
            let own = arc.ends.iter().flatten().map(|&k| &self.all.joints[k]);
            Ways::new(self.pairs, near.into_iter().map(|k| &self.found[k]).chain(own)).stay_close(from, to)
        };
        shares.all(|share| self.beside(arc, share, &count).is_some())
            && (arc.ends.is_none()
                || [0.0, 1.0].into_iter().filter_map(|end| self.beside(arc, end, &count)).any(is_filled))
    }
}

/// How far from an arc the other side of its band may be, unless that changes along it with the angle of a crossing.
fn reach(pairs: &[Pair], arc: &Arc) -> f64 {
    if arc.contact == Contact::Crossing {
        return 0.0;
    }
    2.0 * arc.pieces.iter().map(|piece| piece.width).fold(pairs[arc.source].usual_width(), f64::max)
}

/// Drops each edge that other arcs of its kind or rims stand for, the shortest first. Its ends stay as points, which
/// reach as far as the band that they are in.
pub fn drop_banks(all: &mut Fragment, pairs: &[Pair], found: &[Joint]) {
    let is_edge = |arc: &Arc| arc.contact != Contact::Coincident && arc.on_edge;
    let mut edges = Vec::from_iter((0..all.arcs.len()).filter(|&k| is_edge(&all.arcs[k])));
    if edges.is_empty() {
        return;
    }
    edges.sort_by(|&a, &b| length(&all.arcs[a]).total_cmp(&length(&all.arcs[b])));
    let (bands, mut kept) = (
        Bands::new(all, pairs, found, |arc| arc.contact != Contact::Coincident || arc.rim.is_some()),
        vec![true; all.arcs.len()],
    );
    for k in edges {
        kept[k] = !bands.hold(&all.arcs[k], |other| {
            other != k
                && kept[other]
                && (all.arcs[other].contact == all.arcs[k].contact || all.arcs[other].rim.is_some())
        });
    }
    let crossings = (0..kept.len()).filter(|&k| !kept[k] && all.arcs[k].contact == Contact::Crossing);
    let ends = Vec::from_iter(crossings.flat_map(|k| all.arcs[k].ends).flatten());
    let mut flags = kept.iter();
    all.arcs.retain(|_| flags.next() == Some(&true));
    let arcs_at = incidence(all);
    for k in ends.into_iter().filter(|&k| arcs_at[k].is_empty()) {
        let (pair, sine) = (&pairs[all.joints[k].source], all.joints[k].probe(pairs).sine());
        all.joints[k].radius = all.joints[k].radius.max(pair.band(sine.max(pair.grazing())));
    }
}

/// Drops each overlap that is only a sliver of a sheet in the band of a tangent curve, and its rim.
pub fn drop_strips(all: &mut Fragment, pairs: &[Pair], found: &[Joint]) {
    if all.regions.is_empty() || all.arcs.iter().all(|arc| arc.contact != Contact::Tangent) {
        return;
    }
    let bands = Bands::new(all, pairs, found, |arc| arc.contact == Contact::Tangent);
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
