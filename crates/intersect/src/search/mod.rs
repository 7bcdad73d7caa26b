//! The search: a seed on every feature of the intersection of two sheets.
//!
//! A feature is a closed crossing curve, or reaches an edge or a pole, or holds a point where the sheets are tangent.
//! A closed curve turns somewhere in the first parameter, unless it winds over a seam. So a pair of cells needs a seed
//! only for such a turn ([`surfaces`]), for an edge ([`edges`]) or for a tangency ([`gap`]), and all others are dropped.
//!
//! Invariant: every pair of cells leaves the search as apart, free of turns, seeded, or listed as unresolved.

mod coincide;
mod copies;
mod edges;
mod gap;
mod gap_area;
mod gap_line;
mod itself;
mod memo;
mod part;
mod surfaces;

use secant_geometry::graph::{Reason, Unresolved};
use secant_geometry::parallel::each;
use secant_geometry::{DVec3, DVec4};

use crate::pair::{Cursors, Pair, Probe};
use crate::shape::grid::Rect;
use crate::shape::layout::{self, Branch};
use crate::shape::sheet::Side;
use crate::shape::view::view;
pub use itself::plain_neighbours;
use memo::Memo;
use part::Part;

/// The most pairs of cells that one pair of patches may take.
const BUDGET: u32 = 1_000_000;

/// The most halvings that may lead to one pair of cells: more than `f64` has bits, for each of four parameters.
const DEPTH: u32 = 240;

/// Sheets with fewer spans than this between them are searched on one thread.
const PARALLEL_SPANS: usize = 400;

/// A patch counts as no narrower than its size over this. A sliver would otherwise be parallel to everything.
const SLENDER: f64 = 12.0;

/// What a seed is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clue {
    /// A pole lies on the other sheet.
    Pole,
    /// Two surfaces are tangent, to within the tolerance.
    Tangency,
    /// An edge or a curve stays on the other sheet for a while.
    Graze,
    /// An edge or a curve passes through the other sheet, or ends on it.
    Pierce,
    /// Two surfaces cross.
    Crossing,
}

/// A point of some feature.
#[derive(Clone, Copy, Debug)]
pub struct Seed {
    pub clue: Clue,
    pub at: Cursors,
    pub point: DVec3,
    /// How far from the feature's curve the point may be.
    pub reach: f64,
    /// The sine of the angle between the sheets.
    pub sine: f64,
    /// For a graze or a piercing, the side that the edge is on and the parameter that runs along it.
    pub edge: [usize; 2],
}

/// What the search found.
#[derive(Debug, Default)]
pub struct Found {
    pub seeds: Vec<Seed>,
    /// The spans of pairs of patches that lie on one surface.
    pub coincident: Vec<[[usize; 2]; 2]>,
    pub unresolved: Vec<Unresolved>,
}

/// The state of a search on one thread.
struct Search<'a> {
    pair: &'a Pair<'a>,
    /// Stop at the first seed.
    any: bool,
    /// A stack of control nets.
    nets: Vec<DVec4>,
    top: usize,
    local: Vec<DVec4>,
    memo: Memo,
    found: Found,
    stopped: Option<Reason>,
    /// For the current pair of patches: the work done, whether they coincide, and the regions whose gap is known.
    steps: u32,
    coincide: Option<bool>,
    /// Whether the current patches, of one sheet, lie on each other. Such an overlap is not traced.
    is_doubled: bool,
    studied: Vec<(usize, [Rect; 2])>,
    ticks: u32,
    /// The first seed of the current patches.
    first_seed: usize,
    /// The size of the smaller of the current patches.
    patch_size: f64,
    /// The width of the narrower of them.
    patch_width: f64,
    /// How many halvings led to the current pair of cells.
    depth: u32,
    /// The edge being searched, as in [`Seed::edge`].
    edge: [usize; 2],
}

/// Searches two sheets, whose trees of boxes are given.
pub fn search(pair: &Pair, trees: [&[Branch]; 2], any: bool, parallel: bool) -> Found {
    let spans: usize = pair.sheets.iter().map(|sheet| layout::count(sheet.block)).sum();
    let run = |job: &dyn Fn(&mut Search)| {
        let mut search = Search::new(pair, any);
        job(&mut search);
        search.found
    };
    if pair.same {
        return run(&|search| search.itself());
    }
    if !parallel || any || spans < PARALLEL_SPANS {
        return run(&|search| descend(pair, trees, [0, 0], usize::MAX, &mut |nodes| search.leaves(trees, nodes)));
    }
    let mut jobs = Vec::new();
    descend(pair, trees, [0, 0], 12, &mut |nodes| jobs.push(nodes));
    pair.control.expect(jobs.len());
    let job = |&nodes: &[usize; 2]| {
        let found = run(&|search| descend(pair, trees, nodes, usize::MAX, &mut |nodes| search.leaves(trees, nodes)));
        pair.control.advance(1);
        found
    };
    let parts = each(true, &jobs, job);
    let seeds = Vec::with_capacity(parts.iter().map(|found| found.seeds.len()).sum());
    let mut all = Found { seeds, ..Found::default() };
    for found in parts {
        all.seeds.extend(found.seeds);
        all.coincident.extend(found.coincident);
        all.unresolved.extend(found.unresolved);
    }
    all
}

/// Searches only the edges of two sheets of one span each.
pub fn search_edges(pair: &Pair) -> Found {
    let mut search = Search::new(pair, false);
    search.with_patches(pair.sheets.map(|sheet| sheet.block.map(|range| range[0])), Search::all_edges);
    search.found
}

/// Visits the pairs of nodes whose boxes meet, `depth` levels down or at the leaves.
fn descend(pair: &Pair, trees: [&[Branch]; 2], nodes: [usize; 2], depth: usize, visit: &mut dyn FnMut([usize; 2])) {
    let branches = [0, 1].map(|side| &trees[side][nodes[side]]);
    if !branches[0].bounds.meets(&branches[1].bounds, pair.tolerance) {
        return;
    }
    let size = branches
        .map(|branch| if branch.second == 0 { -1.0 } else { (branch.bounds.max - branch.bounds.min).element_sum() });
    let side = usize::from(size[1] > size[0]);
    if size[side] < 0.0 || depth == 0 {
        return visit(nodes);
    }
    let other = branches[1 - side];
    let avoids = |span| pair.sheets[1 - side].patch(span).cell.avoids(&branches[side].bounds, pair.tolerance);
    if other.second == 0 && layout::spans(other.block).all(avoids) {
        return;
    }
    for child in [nodes[side] + 1, branches[side].second] {
        descend(pair, trees, if side == 0 { [child, nodes[1]] } else { [nodes[0], child] }, depth - 1, visit);
    }
}

impl<'a> Search<'a> {
    fn new(pair: &'a Pair<'a>, any: bool) -> Self {
        let longest = pair.sheets.iter().map(|sheet| sheet.grid.size[0] * sheet.grid.size[1]).fold(0, usize::max);
        let (nets, local, found) = (Vec::new(), vec![DVec4::ZERO; longest], Found::default());
        Self {
            pair,
            any,
            nets,
            local,
            memo: Memo::default(),
            found,
            stopped: None,
            steps: 0,
            coincide: None,
            is_doubled: false,
            studied: Vec::new(),
            ticks: 0,
            top: 0,
            first_seed: 0,
            patch_size: 0.0,
            patch_width: 0.0,
            depth: 0,
            edge: [0; 2],
        }
    }

    /// Counts one pair of cells, and says whether to go on.
    #[inline]
    fn tick(&mut self) -> bool {
        (self.steps, self.ticks) = (self.steps.saturating_add(1), self.ticks.wrapping_add(1));
        if self.ticks % 256 == 1 && self.stopped.is_none() {
            self.stopped = self.pair.control.check().err().map(Reason::from);
        }
        self.steps <= BUDGET && self.stopped.is_none() && (!self.any || self.found.seeds.is_empty())
    }

    /// Searches every pair of patches of two leaves.
    fn leaves(&mut self, trees: [&[Branch]; 2], nodes: [usize; 2]) {
        let (pair, [first, second]) = (self.pair, [0, 1].map(|side| &trees[side][nodes[side]]));
        if !self.tick() {
            if let Some(reason) =
                self.stopped.filter(|_| self.found.unresolved.last().is_none_or(|u| Some(u.reason) != self.stopped))
            {
                self.found.unresolved.push(pair.unresolved_whole(reason));
            }
            return;
        }
        for a in layout::spans(first.block) {
            let patch = pair.sheets[0].patch(a);
            if !patch.bounds.meets(&second.bounds, pair.tolerance) || patch.cell.avoids(&second.bounds, pair.tolerance)
            {
                continue;
            }
            for b in layout::spans(second.block) {
                let other = pair.sheets[1].patch(b);
                if patch.bounds.meets(&other.bounds, pair.tolerance)
                    && view(&patch.cell, &other.cell, pair.tolerance).is_some()
                {
                    self.patches([a, b]);
                }
            }
        }
    }

    fn patches(&mut self, spans: [[usize; 2]; 2]) {
        if !self.any && self.pair.copies_around(spans).is_some() {
            self.found.coincident.push(spans);
        } else if !self.pair.are_copied_neighbours(spans) {
            self.with_patches(spans, Self::parts);
        }
    }

    /// Searches two parts that are whole patches, or that do not touch on one sheet.
    fn parts(&mut self, parts: [&Part; 2]) {
        match self.pair.sheets.map(|sheet| sheet.dimension()) {
            [2, 2] => {
                let [a, b] = [0, 1].map(|side| &self.pair.sheets[side].patch(parts[side].span).cell);
                self.patch_size = a.size().min(b.size());
                let width = 2.0 * a.chords.into_iter().chain(b.chords).fold(f64::INFINITY, f64::min);
                self.patch_width = width.clamp(self.patch_size / SLENDER, self.patch_size);
                self.surfaces(parts);
                self.all_edges(parts);
            }
            [1, _] => self.edge(0, parts[0], parts[1]),
            _ => self.edge(1, parts[1], parts[0]),
        }
    }

    /// Searches each edge and pole of one part against the other part.
    fn all_edges(&mut self, parts: [&Part; 2]) {
        for host in 0..2 {
            let (sheet, part) = (&self.pair.sheets[host], parts[host]);
            for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                if sheet.ends(part.span, axis, end) && part.rect[axis][end] == sheet.domain()[axis][end] {
                    let (other, pole) = (parts[1 - host], sheet.sides[axis][end] == Side::Pole);
                    self.with_side(part, (axis, end), pole, other.cell, |search, edge| search.edge(host, edge, other));
                }
            }
        }
    }

    /// Records what became of a pair of patches, and gets ready for the next.
    fn close_patches(&mut self, parts: [&Part; 2]) {
        let doubled = std::mem::take(&mut self.is_doubled).then_some(Reason::Singular);
        if let Some(reason) = self.stopped.or(doubled).or((self.steps > BUDGET).then_some(Reason::Budget)) {
            let rects = [parts[0].rect, parts[1].rect];
            let stopped = self.stopped.is_some();
            self.found.unresolved.push(if stopped {
                self.pair.unresolved_whole(reason)
            } else {
                self.pair.unresolved(reason, rects)
            });
        }
        if self.coincide == Some(true) {
            self.found.coincident.push([parts[0].span, parts[1].span]);
        }
        (self.steps, self.coincide, self.first_seed) = (0, None, self.found.seeds.len());
        self.studied.clear();
        self.top = 0;
    }

    /// Keeps a seed, unless it is only a point meeting itself.
    fn sow(&mut self, clue: Clue, probe: &Probe) {
        let pair = self.pair;
        if pair.same && !self.is_doubled {
            self.is_doubled = itself::lies_on_itself(pair, probe);
        }
        if pair.same
            && (pair.is_near_on(0, probe.at[0], probe.at[1], 16.0 * pair.tolerance)
                || (clue <= Clue::Graze && pair.is_folded(probe.at)))
        {
            return;
        }
        let sine = probe.sine().max(1e-12);
        // At a shallow angle, a point that is well within the tolerance may still be far from the curve.
        let is_rough = clue == Clue::Pierce && pair.are_surfaces() && probe.distance() > 0.01 * sine * pair.tolerance;
        let exact = is_rough.then(|| pair.cross_edge(probe.at, self.edge)).flatten().filter(|exact| {
            exact.point().distance(probe.point()) <= pair.band(sine)
                && (0..2).all(|side| pair.sheets[side].clamped(exact.at[side]) == exact.at[side])
        });
        let probe = exact.as_ref().unwrap_or(probe);
        let off = if clue == Clue::Crossing { 0.0 } else { 2.0 * probe.distance() / sine.max(pair.grazing()) };
        let reach = pair.tolerance * (2.0 + sine.recip().min(30.0)) + 20.0 * pair.noise / sine.max(1e-8) + off;
        self.found.seeds.push(Seed { clue, at: probe.at, point: probe.point(), reach, sine, edge: self.edge });
    }

    /// Keeps a seed where the host's point at `at` is within the tolerance of the other sheet.
    fn sow_if_near(&mut self, clue: Clue, at: Cursors, host: usize, share: f64) -> bool {
        let probe = self.pair.across(at, host, crate::shape::foot::Roam::Within);
        let near = probe.filter(|probe| probe.distance() <= share * self.pair.tolerance);
        near.inspect(|probe| self.sow(clue, probe)).is_some()
    }
}
