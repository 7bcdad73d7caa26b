//! Joining the features of all pairs of sheets into one graph in which each appears once.

mod banks;
mod chain;
mod gather;
mod parity;
mod spline;
mod stitch;
mod thin;
mod triple;
mod ways;

use secant_geometry::graph::{Contact, Graph, Kind, Place, Reason, Unresolved};
use secant_geometry::{Bounds, DVec3};

use crate::borders::Shared;
use crate::pair::{Cursors, Pair, Probe};
use crate::trace::Piece;

/// A vertex before merging.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub point: DVec3,
    pub kind: Kind,
    pub on: [Place; 2],
    /// How far the contact that it stands for reaches.
    pub radius: f64,
    /// Whether a curve ends here short of its vertex, or was missed. That is unresolved, unless other sheets have the rest.
    pub is_short: bool,
    /// The pair of sheets that it came from.
    source: usize,
}

impl Joint {
    /// The gap at the joint, on its own pair of sheets.
    fn probe(&self, pairs: &[Pair]) -> Probe {
        let pair = &pairs[self.source];
        pair.frames([0, 1].map(|side| pair.sheets[side].locate_own(self.on[side].at)))
    }

    /// The spans at the joint, as an undecided region.
    fn unresolved(&self, pairs: &[Pair], reason: Reason) -> Unresolved {
        pairs[self.source].unresolved_at(reason, self.probe(pairs).at)
    }

    /// The box of the ball of this radius around it.
    fn ball(&self, radius: f64) -> Bounds {
        Bounds::around(self.point, radius)
    }
}

/// A curve on one pair of sheets.
#[derive(Clone, Debug)]
pub struct Arc {
    pub pieces: Vec<Piece>,
    pub ends: Option<[usize; 2]>,
    pub contact: Contact,
    /// The region that it is the rim of.
    pub rim: Option<usize>,
    /// Whether it runs along an edge, or is a stretch of a curve, so that another pair of sheets may have it too.
    on_edge: bool,
    index: [usize; 2],
    source: usize,
}

/// An overlap of one pair of sheets.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// NaN once it has been dropped, or added to another.
    pub area: f64,
    /// A bound on the width of what each pair of its patches shares.
    pub width: f64,
    pub index: [usize; 2],
}

/// The features of one pair of sheets, or of several.
#[derive(Debug, Default)]
pub struct Fragment {
    pub joints: Vec<Joint>,
    pub arcs: Vec<Arc>,
    pub regions: Vec<Region>,
    pub unresolved: Vec<Unresolved>,
}

/// A place on each shape, in its own parameters.
pub fn places(pair: &Pair, at: Cursors) -> [Place; 2] {
    [0, 1].map(|side| {
        let sheet = &pair.sheets[side];
        let mut cursor = sheet.clamped(at[side]);
        sheet.settle(&mut cursor);
        let [u, v] = sheet.to_own(cursor, [0.0; 2]).0;
        Place {
            index: sheet.index,
            dimension: sheet.dimension(),
            at: [u, if sheet.dimension() == 2 { v } else { 0.0 }],
        }
    })
}

impl Fragment {
    pub fn is_empty(&self) -> bool {
        self.joints.is_empty() && self.arcs.is_empty() && self.regions.is_empty() && self.unresolved.is_empty()
    }

    pub fn add_joint(&mut self, pair: &Pair, at: Cursors, point: DVec3, kind: Kind, radius: f64) -> usize {
        self.joints.push(Joint { point, kind, on: places(pair, at), radius, is_short: false, source: 0 });
        self.joints.len() - 1
    }

    /// Adds a joint that only links two arcs, on pair number `source`.
    fn add_link(&mut self, pairs: &[Pair], source: usize, at: Cursors, point: DVec3) -> usize {
        let joint = self.add_joint(&pairs[source], at, point, Kind::Boundary, 0.0);
        self.joints[joint].source = source;
        joint
    }

    pub fn add_arc(
        &mut self,
        pair: &Pair,
        pieces: Vec<Piece>,
        ends: Option<[usize; 2]>,
        contact: Contact,
        on_edge: bool,
    ) -> &mut Arc {
        let (index, count) = (pair.sheets.map(|sheet| sheet.index), self.arcs.len());
        self.arcs.push(Arc { pieces, ends, contact, rim: None, on_edge, index, source: 0 });
        &mut self.arcs[count]
    }

    /// Drops what two neighbouring sheets share by being neighbours: whatever is on an edge or a pole of both. Returns
    /// the stretches of edges that it has dropped. Those on a border that `is_double` stay.
    pub fn drop_shared_edges(&mut self, pair: &Pair, is_double: impl Fn(&Shared) -> bool) -> Vec<Shared> {
        let is_shared = |at: Cursors| (0..2).all(|side| pair.sheets[side].is_on_border(at[side], pair.flank()));
        let along = |arc: &Arc, share: f64| {
            let (k, t) = Piece::locate(&arc.pieces, share);
            arc.pieces[k].cursors(pair, t)
        };
        let mut dropped = Vec::new();
        self.arcs.retain(|arc| {
            let is_kept = arc.rim.is_some()
                || ![0.15, 0.5, 0.85].iter().all(|&share| is_shared(along(arc, share)))
                || Shared::along(pair, &arc.pieces).any(|shared| is_double(&shared));
            if !is_kept {
                dropped.extend(Shared::along(pair, &arc.pieces));
            }
            is_kept
        });
        let mut used = vec![false; self.joints.len()];
        self.arcs.iter().flat_map(|arc| arc.ends).flatten().for_each(|joint| used[joint] = true);
        let cursors = |joint: &Joint| [0, 1].map(|side| pair.sheets[side].locate_own(joint.on[side].at));
        let keep: Vec<bool> =
            self.joints.iter().zip(used).map(|(joint, used)| used || !is_shared(cursors(joint))).collect();
        self.retain_joints(&keep);
        dropped
    }

    /// Keeps some of the joints, among them all that arcs use.
    fn retain_joints(&mut self, keep: &[bool]) {
        let mut count = 0;
        let numbers: Vec<usize> = keep.iter().map(|&kept| (count, count += usize::from(kept)).0).collect();
        let mut flags = keep.iter();
        self.joints.retain(|_| flags.next() == Some(&true));
        self.arcs.iter_mut().for_each(|arc| arc.ends = arc.ends.map(|ends| ends.map(|joint| numbers[joint])));
    }

    fn append(&mut self, other: Self, source: usize) {
        let (joints, regions) = (self.joints.len(), self.regions.len());
        let moved = |arc: Arc| Arc {
            ends: arc.ends.map(|ends| ends.map(|k| k + joints)),
            rim: arc.rim.map(|k| k + regions),
            source,
            ..arc
        };
        self.joints.extend(other.joints.into_iter().map(|joint| Joint { source, ..joint }));
        self.arcs.extend(other.arcs.into_iter().map(moved));
        self.regions.extend(other.regions);
        for region in other.unresolved {
            if self.unresolved.last() != Some(&region) {
                self.unresolved.push(region);
            }
        }
    }
}

/// The graph of the features of some pairs of sheets. Where `itself`, curves that cross in space meet at a vertex.
pub fn assemble(pairs: &[Pair], fragments: Vec<Fragment>, tolerance: f64, itself: bool, parallel: bool) -> Graph {
    let mut all = Fragment::default();
    for (source, fragment) in fragments.into_iter().enumerate() {
        all.append(fragment, source);
    }
    if itself {
        triple::split_at_triple_points(&mut all, pairs, tolerance);
    }
    let found = (pairs.len() > 1).then(|| all.joints.clone());
    stitch::stitch(&mut all, pairs, found.as_deref(), tolerance);
    if let Some(found) = found.filter(|_| !itself && all.unresolved.is_empty()) {
        all.unresolved = parity::odd_joints(&all, pairs, &found);
    }
    let short = all.joints.iter().filter(|joint| joint.is_short);
    all.unresolved.extend(short.map(|joint| joint.unresolved(pairs, Reason::Singular)));
    chain::graph(all, pairs, tolerance, parallel)
}

/// Disjoint sets of numbers, each led by its least.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn leader(&mut self, mut k: usize) -> usize {
        while self.0[k] != k {
            self.0[k] = self.0[self.0[k]];
            k = self.0[k];
        }
        k
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}
