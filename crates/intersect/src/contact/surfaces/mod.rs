//! Tracing every curve of two surfaces, from the gates of discs and from the seeds that nothing covers yet.
//!
//! A curve that cannot go on asks for a disc. The curves that pass through a new disc are dropped and traced again from
//! its gates. Invariant: every kept curve is closed, or ends at a gate, an edge or a pinch point at both ends.

mod ahead;

use ahead::Ahead;
use secant_geometry::graph::{Kind, Reason};
use secant_geometry::{Bounds, DVec3, Tree};

use super::cover::Cover;
use super::curves::Run;
use super::disc::{Cause, Disc, Gate};
use super::finish::finish;
use super::network::{Curve, Network, Tip};
use super::profile::branch_points;
use super::start::{may_be_alone, start_of};
use crate::assemble::{Arc, Fragment};
use crate::pair::{Cursors, Pair, Probe};
use crate::search::{Clue, Seed};
use crate::shape::foot::Roam;
use crate::shape::sheet::Side;
use crate::trace::{End, Node, Piece, Rule, Tracer};

/// How often one seed may be traced from, as discs come and take its curve away.
const TRIES: u8 = 16;

/// A seed is not part of the point at the centre of a disc if it is this many times its band away.
const FAR: f64 = 100.0;

/// With fewer seeds than this, curves are traced on one thread.
pub const PARALLEL_SEEDS: usize = 200;

/// What accounts for a seed.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    None,
    Curve(usize),
    /// It is a point by itself, unless a curve turns out to pass through it.
    Lone,
    Done,
}

struct Resolver<'a> {
    pair: &'a Pair<'a>,
    seeds: &'a [Seed],
    cover: Cover<'a>,
    overlaps: &'a [[[usize; 2]; 2]],
    fragment: &'a mut Fragment,
    owners: Vec<(Owner, u8)>,
    /// The first seed that may have no owner.
    next: usize,
    network: Network,
    /// The seeds that each curve took.
    claims: Vec<Vec<usize>>,
    /// The boxes of the fragment's arcs, which are all rims.
    rims: Tree,
    /// The seeds that discs took, though they are not part of the contact at the centre.
    far_in_discs: Vec<usize>,
    ahead: Ahead,
    parallel: bool,
}

pub fn trace_all(pair: &Pair, seeds: &[Seed], overlaps: &[[[usize; 2]; 2]], parallel: bool, fragment: &mut Fragment) {
    let is_shared = |seed: &Seed| {
        let is_overlap = |at: Cursors| overlaps.binary_search(&at.map(|cursor| cursor.span)).is_ok();
        // On the border of its spans, a seed also belongs to their neighbours.
        let beside = |k: u32| {
            let (x, y) = pair.sheets[0].frame(seed.at[0]).normal.any_orthonormal_pair();
            let (sine, cosine) = (0.3 + 1.25 * f64::from(k)).sin_cos();
            let probe =
                pair.probe(seed.at, seed.point + (x * cosine + y * sine) * 16.0 * pair.tolerance, 0, Roam::Within);
            probe.is_some_and(|probe| probe.distance() <= pair.limit() && is_overlap(probe.at))
        };
        !overlaps.is_empty()
            && (seed.sine < 0.01 || seed.clue == Clue::Pole)
            && (is_overlap(seed.at) || (0..5).any(beside))
    };
    let (cover, mut owners) = (Cover::new(pair, seeds, parallel), vec![(Owner::None, 0); seeds.len()]);
    for (k, seed) in seeds.iter().enumerate() {
        if owners[k].0 == Owner::None && is_shared(seed) {
            cover.around(seed.at, seed.point, pair.flank(), |k| owners[k].0 = Owner::Done);
        }
    }
    let mut resolver = Resolver {
        pair,
        seeds,
        cover,
        overlaps,
        rims: Tree::of(fragment.arcs.iter().map(|arc| Piece::bounds_of(&arc.pieces))),
        fragment,
        owners,
        next: 0,
        network: Network::default(),
        claims: Vec::new(),
        far_in_discs: Vec::new(),
        ahead: Ahead::default(),
        parallel: parallel && seeds.len() >= PARALLEL_SEEDS,
    };
    if let Err(reason) = resolver.run() {
        resolver.fragment.unresolved.push(pair.unresolved_whole(reason));
    }
    for (seed, _) in seeds.iter().zip(&resolver.owners).filter(|(_, owner)| owner.0 == Owner::Lone) {
        resolver.fragment.add_joint(pair, seed.at, seed.point, Kind::Boundary, pair.band(seed.sine));
    }
    let is_hidden = |&k: &usize| resolver.owners[k].0 == Owner::Done;
    let hidden: Vec<&Seed> =
        std::mem::take(&mut resolver.far_in_discs).into_iter().filter(is_hidden).map(|k| &seeds[k]).collect();
    let (discs, curves) = resolver.network.into_parts();
    finish(pair, discs, curves, parallel, fragment);
    // A disc that had to grow very large may hold a crossing curve that leaves by none of its gates.
    for seed in hidden {
        let reach = 4.0 * pair.band(seed.sine);
        let is_passed = |arc: &Arc| Piece::nearest_of(&arc.pieces, seed.point, reach).is_some();
        if !fragment.arcs.iter().any(is_passed) {
            let joint = fragment.add_joint(pair, seed.at, seed.point, Kind::Boundary, reach);
            fragment.joints[joint].is_short = true;
        }
    }
}

impl Resolver<'_> {
    fn run(&mut self) -> Result<(), Reason> {
        let mut parallel = self.parallel;
        loop {
            self.pair.control.check()?;
            if self.network.discs_made() > 64 + 8 * self.seeds.len() {
                return Err(Reason::Singular);
            }
            while self.owners.get(self.next).is_some_and(|owner| owner.0 != Owner::None) {
                self.next += 1;
            }
            // Contacts go first, since they make the discs at which crossing curves end.
            let clue = self.seeds.get(self.next).map_or(Clue::Crossing, |seed| seed.clue);
            if let Some((number, gate)) =
                (clue > Clue::Pole).then(|| self.network.take_gate(clue > Clue::Graze)).flatten()
            {
                self.leave(number, gate);
            } else if self.next == self.seeds.len() {
                return Ok(());
            } else {
                if clue > Clue::Graze && std::mem::take(&mut parallel) {
                    self.trace_early();
                }
                self.start(self.next);
            }
        }
    }

    /// A tracer that knows the discs and the overlaps.
    fn tracer(&self, rule: Rule) -> Tracer<'_> {
        Tracer { pair: self.pair, rule, sites: Some(self.network.sites()), overlaps: self.overlaps }
    }

    /// Traces the curve that leaves by a gate.
    fn leave(&mut self, number: [usize; 2], gate @ Gate { rule, node }: Gate) {
        let trace = self.trace_from(number, gate);
        let ends = Some([(End::Stop(number), node.reversed()), (trace.end, trace.last)]);
        self.keep(rule, Run { pieces: trace.pieces, ends }, None);
    }

    fn start(&mut self, k: usize) {
        let (pair, seed) = (self.pair, &self.seeds[k]);
        self.owners[k] = (Owner::Done, self.owners[k].1 + 1);
        if self.owners[k].1 > TRIES {
            return self.fragment.unresolved.push(pair.unresolved_at(Reason::Singular, seed.at));
        }
        if self.is_part_of_contact(seed) {
            return;
        }
        let centre = pair.frames(seed.at);
        let start = match seed.clue {
            Clue::Pole => {
                let is_here = |side: usize, (axis, end): (usize, usize)| {
                    seed.at[side].at[axis] == pair.sheets[side].domain()[axis][end]
                };
                let side = seed.edge[0];
                let pole = pair.sheets[side].sides_of(Side::Pole).find(|&pole| is_here(side, pole));
                return self.add_disc(
                    centre,
                    pole.map_or(Cause::Singular, |(axis, end)| Cause::Pole(side, axis, end)),
                    0.0,
                );
            }
            Clue::Tangency | Clue::Graze => {
                let Some((disc, centred)) = self.tangency(k) else { return };
                let Some(gate) = disc.only_curve().filter(|_| self.network.met_by(pair, &disc).is_none()) else {
                    return self.insert(centred.unwrap_or_else(|| disc.centred(pair)));
                };
                Some((gate.rule, gate.node))
            }
            _ => start_of(pair, seed),
        };
        let Some((rule, node)) = start else {
            return if seed.clue == Clue::Pierce && may_be_alone(pair, seed) {
                self.owners[k].0 = Owner::Lone
            } else {
                self.add_disc(centre, Cause::Singular, 0.0)
            };
        };
        let (early, on) = self.ahead.take_run(k).unzip();
        let run = early.unwrap_or_else(|| Run::trace(&self.tracer(rule), node));
        if run.pieces.is_empty() && run.ends.iter().flatten().all(|(end, _)| *end == End::Boundary) {
            self.owners[k].0 = Owner::Lone;
            return;
        }
        self.owners[k].0 = Owner::Curve(self.claims.len());
        self.keep(rule, run, Some((k, on)));
    }

    /// The nearest point, within `reach`, of the curves of contact and of the rims.
    fn nearest_contact(&self, at: Cursors, point: DVec3, reach: f64, rims_only: bool) -> Option<DVec3> {
        let soft = self.network.contacts_near(point, reach).filter(|curve| !curve.rule.is_cross() && !rims_only);
        let rims = self.rims.near(&Bounds::of([point]), reach).into_iter().map(|k| &self.fragment.arcs[k].pieces);
        let nearest = |pieces: &Vec<Piece>| {
            let (k, t, distance) = Piece::nearest_of(pieces, point, reach)?;
            self.pair.is_same_place(at, pieces[k].cursors(self.pair, t), reach).then(|| (distance, pieces[k].point(t)))
        };
        let all = soft.map(|curve| &curve.pieces).chain(rims).filter_map(nearest);
        all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
    }

    /// Whether a seed is in the band of a contact that is already known.
    fn is_part_of_contact(&self, seed: &Seed) -> bool {
        let (rims_only, band) = (seed.clue == Clue::Pole, self.pair.band(seed.sine));
        // A pinch point is placed only as well as its two sheets can be told apart.
        let is_here =
            |node: &Node| node.point.distance(seed.point) <= band && self.pair.is_same_place(node.at, seed.at, band);
        if self.pair.same && self.network.contacts_near(seed.point, band).flat_map(Curve::pinches).any(is_here) {
            return true;
        }
        let nearest = self.nearest_contact(seed.at, seed.point, band, rims_only);
        nearest.is_some_and(|point| self.pair.stay_close(seed.at, seed.point, point))
    }

    /// Keeps a traced curve, or puts discs where it could not go on. `from` has the seed that it was traced from,
    /// and the seeds on it if they are known.
    fn keep(&mut self, rule: Rule, run: Run, from: Option<(usize, Option<Vec<usize>>)>) {
        let (pair, id, (first, on)) = (self.pair, self.claims.len(), from.unzip());
        let mut wanted = Vec::new();
        let tips = run.ends.map(|ends| {
            ends.map(|(end, node)| match end {
                End::Stop(gate) => Tip::Gate(gate, node),
                End::Pinch => Tip::Free(Kind::Pinch, node),
                End::Boundary | End::Closed => Tip::Free(Kind::Boundary, node),
                End::Abandoned(reason) => {
                    self.fragment.unresolved.push(pair.unresolved_whole(reason));
                    Tip::Free(Kind::Boundary, node)
                }
                End::Fade | End::Stall => {
                    let rim = self.nearest_contact(node.at, node.point, pair.band(node.sine), true);
                    match rim.filter(|&rim| pair.stay_close(node.at, node.point, rim)) {
                        Some(point) => Tip::Rim(point, node),
                        None => {
                            wanted.push((node, if end == End::Fade { Cause::Fade } else { Cause::Singular }));
                            Tip::Free(Kind::Boundary, node)
                        }
                    }
                }
            })
        });
        if let Rule::Edge { host, along } = rule {
            let is_free = run.ends.map_or([false; 2], |ends| ends.map(|(end, _)| end == End::Boundary));
            let branches = branch_points(pair, &run.pieces, [host, along], is_free);
            wanted.extend(branches.into_iter().map(|node| (node, Cause::Singular)));
        }
        let (owners, seeds) = (std::cell::Cell::from_mut(&mut self.owners[..]).as_slice_of_cells(), self.seeds);
        let is_free = |k: usize| {
            matches!(owners[k].get().0, Owner::None | Owner::Lone) && (seeds[k].clue > Clue::Graze || !rule.is_cross())
        };
        let mut claims = Vec::from_iter(first);
        let claim = |k: usize| {
            owners[k].set((Owner::Curve(id), owners[k].get().1));
            claims.push(k);
        };
        match on.flatten() {
            Some(on) => on.into_iter().filter(|&k| is_free(k)).for_each(claim),
            None => self.cover.on(&run.pieces, is_free, claim),
        }
        self.claims.push(claims);
        self.network.add_curve(Curve { rule, pieces: run.pieces, tips });
        if !wanted.is_empty() {
            self.drop_curve(id);
        }
        for (node, cause) in wanted {
            let centre = pair.nearest(node.at, node.point).unwrap_or_else(|| pair.frames(node.at));
            self.add_disc(centre, cause, node.width);
        }
    }

    fn drop_curve(&mut self, id: usize) {
        self.network.drop_curve(id);
        for k in std::mem::take(&mut self.claims[id]) {
            if self.owners[k].0 == Owner::Curve(id) {
                (self.owners[k].0, self.next) = (Owner::None, self.next.min(k));
            }
        }
    }

    fn add_disc(&mut self, centre: Probe, cause: Cause, radius: f64) {
        if let Some(disc) = Disc::around(self.pair, centre, cause, radius) {
            let has_vertex = cause == Cause::Singular || (cause == Cause::Fade && disc.branches_off_valley());
            self.insert(if has_vertex { disc.centred(self.pair) } else { disc });
        }
    }

    /// Adds a disc, or merges it with one that it meets.
    fn insert(&mut self, disc: Disc) {
        let (pair, point) = (self.pair, disc.centre.point());
        self.ahead.forget_curves();
        if let Some((other, users)) = self.network.met_by(pair, &disc).and_then(|d| self.network.take_disc(d)) {
            users.into_iter().for_each(|id| self.drop_curve(id));
            let (lesser, greater) = if disc.cause > other.cause { (other, disc) } else { (disc, other) };
            let middle = lesser.centre.point().midpoint(greater.centre.point());
            let between = pair.nearest(greater.centre.at, middle).filter(|probe| {
                lesser.cause == Cause::Fade && greater.cause == Cause::Fade && probe.distance() <= pair.limit()
            });
            let centre = between.unwrap_or(greater.centre);
            let radius = (1.25 * greater.radius)
                .max(1.25 * centre.point().distance(lesser.centre.point()) + 0.5 * lesser.radius);
            if let Some(merged) = Disc::around(pair, centre, greater.cause, radius) {
                self.insert(merged);
            }
            return;
        }
        self.network.curves_through(pair, &disc).into_iter().for_each(|id| self.drop_curve(id));
        // A ring that has grown past a whole sheet has no gates, whatever is inside it.
        let is_blind = disc.gates.is_empty() && disc.radius > 0.5 * pair.size();
        self.cover.around(disc.centre.at, point, 1.02 * disc.radius, |k| {
            let seed = &self.seeds[k];
            self.owners[k].0 = Owner::Done;
            let is_far = seed.sine > pair.steep() && seed.point.distance(point) > FAR * pair.band(seed.sine);
            let is_apart = || is_blind && !pair.stay_close(seed.at, seed.point, point);
            self.far_in_discs.extend((is_far || is_apart()).then_some(k));
        });
        self.network.add_disc(pair, disc);
    }
}
