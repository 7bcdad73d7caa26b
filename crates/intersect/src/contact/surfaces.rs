//! Tracing every curve of two surfaces, from the gates of discs and from the seeds that nothing covers yet.
//!
//! A curve that cannot go on asks for a disc. The curves that pass through a new disc are dropped and traced again from
//! its gates. Invariant: every kept curve is closed, or ends at a gate, an edge or a pinch point at both ends.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use secant_geometry::DVec3;
use secant_geometry::graph::{Kind, Reason};

use super::cover::Cover;
use super::curves::Run;
use super::finish::{self, Curve, Tip};
use super::profile::branch_points;
use super::ring::{Cause, Disc, Gate};
use super::start::{may_be_alone, start_of};
use crate::assemble::Fragment;

use crate::pair::{Cursors, Pair, Probe};
use crate::search::{Clue, Seed};
use crate::shape::foot::Roam;
use crate::shape::sheet::Side;
use crate::trace::{End, Piece, Rule, Stop, Tracer};

/// How often one seed may be traced from, as discs come and take its curve away.
const TRIES: u8 = 4;

/// The sine of an angle at which surfaces are plainly not tangent.
const SHARP: f64 = 0.1;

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

/// A curve with the seeds on it.
type Early = Box<(Run, Vec<usize>)>;

struct Resolver<'a> {
    pair: &'a Pair<'a>,
    seeds: &'a [Seed],
    cover: Cover<'a>,
    overlaps: &'a [[[usize; 2]; 2]],
    fragment: &'a mut Fragment,
    owners: Vec<(Owner, u8)>,
    /// The first seed that may have no owner.
    next: usize,
    discs: Vec<Option<Disc>>,
    /// The gates that no curve uses yet, as a disc and its gate.
    open: Vec<[usize; 2]>,
    curves: Vec<Option<Curve>>,
    /// Curves traced ahead of their turn, by seed. They hold until a disc is added.
    early: Vec<Option<Early>>,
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
    let (cover, early, mut owners) = (Cover::new(pair, seeds), Vec::new(), vec![(Owner::None, 0); seeds.len()]);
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
        fragment,
        owners,
        next: 0,
        discs: Vec::new(),
        open: Vec::new(),
        curves: Vec::new(),
        early,
    };
    if let Err(reason) = resolver.run(parallel && seeds.len() >= PARALLEL_SEEDS) {
        resolver.fragment.unresolved.push(pair.unresolved_whole(reason));
    }
    for (seed, _) in seeds.iter().zip(&resolver.owners).filter(|(_, owner)| owner.0 == Owner::Lone) {
        resolver.fragment.add_joint(pair, seed.at, seed.point, Kind::Boundary, pair.band(seed.sine));
    }
    finish::finish(pair, resolver.discs, resolver.curves.into_iter().flatten().collect(), fragment);
}

impl Resolver<'_> {
    fn run(&mut self, mut parallel: bool) -> Result<(), Reason> {
        loop {
            self.pair.control.check()?;
            if self.discs.len() > 64 + 8 * self.seeds.len() {
                return Err(Reason::Singular);
            }
            while self.owners.get(self.next).is_some_and(|owner| owner.0 != Owner::None) {
                self.next += 1;
            }
            // Contacts go first, since they make the discs at which crossing curves end.
            let clue = self.seeds.get(self.next).map_or(Clue::Crossing, |seed| seed.clue);
            let gate = self.open.iter().rposition(|&gate| !self.gate(gate).rule.is_cross());
            let gate = gate.or(self.open.len().checked_sub(1).filter(|_| clue > Clue::Graze));
            if let Some(k) = gate.filter(|_| clue > Clue::Pole) {
                let gate = self.open.remove(k);
                self.leave(gate);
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

    fn gate(&self, [disc, gate]: [usize; 2]) -> &Gate {
        &self.discs[disc].as_ref().expect("the gates of a dropped disc are dropped with it").gates[gate]
    }

    /// Calls `job` with a tracer that knows the discs, and gives the gate that each of its stops stands for.
    fn with_tracer<T>(&self, rule: Rule, job: impl FnOnce(&Tracer) -> T) -> (T, Vec<[usize; 2]>) {
        let (mut gates, mut stops, mut balls) = (Vec::new(), Vec::new(), Vec::new());
        let tracer = Tracer { overlaps: self.overlaps, ..Tracer::new(self.pair, rule) };
        for (d, disc) in self.discs.iter().enumerate().filter_map(|(d, disc)| Some((d, disc.as_ref()?))) {
            balls.push((disc.centre.point(), disc.radius));
            for (g, gate) in disc.gates.iter().enumerate().filter(|(_, gate)| gate.rule.is_like(&rule)) {
                gates.push([d, g]);
                stops.push(Stop { node: gate.node.reversed(), reach: tracer.reach(&gate.node) });
            }
        }
        (job(&Tracer { stops: &stops, balls: &balls, ..tracer }), gates)
    }

    /// Traces on all threads the curves that the loop is likely to ask for. A seed is skipped only when a curve from an
    /// earlier seed covers it, as it would be in the loop, and a trace depends on nothing but its seed.
    fn trace_early(&mut self) {
        let covered: Vec<_> = self.owners.iter().map(|owner| AtomicBool::new(owner.0 != Owner::None)).collect();
        let ticket = std::sync::atomic::AtomicUsize::new(0);
        let (pair, seeds, cover) = (self.pair, self.seeds, &self.cover);
        let (runs, _) = self.with_tracer(Rule::Cross { sense: 1.0 }, |tracer| {
            let work = |_| {
                let tickets = std::iter::repeat_with(|| ticket.fetch_add(1, Relaxed)).take_while(|&k| k < seeds.len());
                let trace = |k: usize| {
                    let (rule, node) = start_of(pair, &seeds[k])?;
                    let run = Run::trace(&Tracer { rule, ..*tracer }, node);
                    let mut on = Vec::new();
                    cover.on(&run.pieces, |_| true, |k| on.push(k));
                    on.iter().filter(|&&other| other > k).for_each(|&other| covered[other].store(true, Relaxed));
                    Some((k, Box::new((run, on))))
                };
                tickets.filter(|&k| !covered[k].load(Relaxed)).filter_map(trace).collect::<Vec<_>>()
            };
            (0..rayon::current_num_threads()).into_par_iter().flat_map_iter(work).collect::<Vec<_>>()
        });
        self.early.resize_with(seeds.len(), || None);
        for (k, run) in runs {
            self.early[k] = Some(run);
        }
    }

    /// Traces the curve that leaves by a gate.
    fn leave(&mut self, gate: [usize; 2]) {
        let Gate { rule, node } = *self.gate(gate);
        let (trace, gates) = self.with_tracer(rule, |tracer| tracer.trace(node, false));
        let run = Run {
            pieces: trace.pieces,
            ends: Some([(End::Stop(gates.len()), node.reversed()), (trace.end, trace.last)]),
        };
        self.keep(rule, run, &[gates, vec![gate]].concat(), None);
    }

    fn start(&mut self, k: usize) {
        let (pair, seed) = (self.pair, &self.seeds[k]);
        self.owners[k] = (Owner::Done, self.owners[k].1 + 1);
        if self.owners[k].1 > TRIES {
            return self.fragment.unresolved.push(pair.unresolved_at(Reason::Singular, seed.at));
        }
        if self.is_part_of_contact(seed) || self.follow_edge(k) {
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
                let Some(disc) = Disc::around(pair, centre, Cause::Singular, 0.0) else { return };
                let Some(gate) = disc.only_curve().filter(|_| !self.meets_disc(&disc)) else {
                    return self.insert(disc.centred(pair));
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
        let (early, on) = self.early.get_mut(k).and_then(Option::take).map(|early| *early).unzip();
        let (run, gates) = self.with_tracer(rule, |tracer| early.unwrap_or_else(|| Run::trace(tracer, node)));
        if run.pieces.is_empty() && run.ends.iter().flatten().all(|(end, _)| *end == End::Boundary) {
            self.owners[k].0 = Owner::Lone;
            return;
        }
        self.owners[k].0 = Owner::Curve(self.curves.len());
        self.keep(rule, run, &gates, on);
    }

    /// Keeps the edge through a seed without reading a ring, if it lies on the other surface at a clear angle there, and
    /// stays on it up to a boundary both ways.
    fn follow_edge(&mut self, k: usize) -> bool {
        let (pair, seed) = (self.pair, &self.seeds[k]);
        let is_sharp = seed.clue == Clue::Graze && seed.sine > SHARP && self.discs.is_empty() && !pair.same;
        let is_whole = |(_, run): &(Rule, Run)| {
            run.length() > 1e3 * pair.tolerance && run.ends.iter().flatten().all(|(end, _)| *end == End::Boundary)
        };
        let found = (is_sharp && self.overlaps.is_empty()).then(|| Run::through(pair, seed)).flatten();
        let Some((rule, run)) = found.filter(is_whole) else { return false };
        self.owners[k].0 = Owner::Curve(self.curves.len());
        self.keep(rule, run, &[], None);
        true
    }

    /// The nearest point, within `reach`, of the curves of contact and of the rims.
    fn nearest_contact(&self, at: Cursors, point: DVec3, reach: f64, rims_only: bool) -> Option<DVec3> {
        let soft = self
            .curves
            .iter()
            .flatten()
            .filter(|curve| !curve.rule.is_cross() && !rims_only)
            .map(|curve| &curve.pieces);
        let nearest = |pieces: &Vec<Piece>| {
            let (k, t, distance) = Piece::nearest_of(pieces, point, reach)?;
            self.pair.is_same_place(at, pieces[k].cursors(self.pair, t), reach).then(|| (distance, pieces[k].point(t)))
        };
        let all = soft.chain(self.fragment.arcs.iter().map(|arc| &arc.pieces)).filter_map(nearest);
        all.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
    }

    /// Whether a seed is in the band of a contact that is already known.
    fn is_part_of_contact(&self, seed: &Seed) -> bool {
        let (rims_only, band) = (seed.clue == Clue::Pole, self.pair.band(seed.sine));
        // A pinch point is placed only as well as its two sheets can be told apart.
        let is_pinch_here = |tip: &Tip| matches!(tip, Tip::Free(Kind::Pinch, node) if node.point.distance(seed.point) <= band && self.pair.is_same_place(node.at, seed.at, band));
        if self.pair.same
            && self.curves.iter().flatten().flat_map(|curve| curve.tips.iter().flatten()).any(is_pinch_here)
        {
            return true;
        }
        let nearest = self.nearest_contact(seed.at, seed.point, band, rims_only);
        nearest.is_some_and(|point| self.pair.stay_close(seed.at, seed.point, point))
    }

    /// Keeps a traced curve, or puts discs where it could not go on. `on` has the seeds on it, if they are known.
    fn keep(&mut self, rule: Rule, run: Run, gates: &[[usize; 2]], on: Option<Vec<usize>>) {
        let (pair, id) = (self.pair, self.curves.len());
        let mut wanted = Vec::new();
        let tips = run.ends.map(|ends| {
            ends.map(|(end, node)| match end {
                End::Stop(k) => {
                    self.open.retain(|gate| *gate != gates[k]);
                    Tip::Gate(gates[k], node)
                }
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
            wanted.extend(
                branch_points(pair, &run.pieces, [host, along]).into_iter().map(|node| (node, Cause::Singular)),
            );
        }
        let (owners, seeds) = (std::cell::Cell::from_mut(&mut self.owners[..]).as_slice_of_cells(), self.seeds);
        let is_free = |k: usize| {
            matches!(owners[k].get().0, Owner::None | Owner::Lone) && (seeds[k].clue > Clue::Graze || !rule.is_cross())
        };
        let claim = |k: usize| owners[k].set((Owner::Curve(id), owners[k].get().1));
        match on {
            Some(on) => on.into_iter().filter(|&k| is_free(k)).for_each(claim),
            None => self.cover.on(&run.pieces, is_free, claim),
        }
        self.curves.push(Some(Curve { rule, pieces: run.pieces, tips }));
        if !wanted.is_empty() {
            self.drop_curve(id);
        }
        for (node, cause) in wanted {
            let centre = pair.nearest(node.at, node.point).unwrap_or_else(|| pair.frames(node.at));
            self.add_disc(centre, cause, node.width);
        }
    }

    fn drop_curve(&mut self, id: usize) {
        let Some(curve) = self.curves[id].take() else { return };
        for tip in curve.tips.into_iter().flatten() {
            if let Tip::Gate(gate, _) = tip
                && self.discs[gate[0]].is_some()
                && !self.open.contains(&gate)
            {
                self.open.push(gate);
            }
        }
        for (k, owner) in self.owners.iter_mut().enumerate().filter(|(_, owner)| owner.0 == Owner::Curve(id)) {
            (owner.0, self.next) = (Owner::None, self.next.min(k));
        }
    }

    fn add_disc(&mut self, centre: Probe, cause: Cause, radius: f64) {
        if let Some(disc) = Disc::around(self.pair, centre, cause, radius) {
            self.insert(if cause == Cause::Singular { disc.centred(self.pair) } else { disc });
        }
    }

    fn collides(&self, disc: &Disc, other: &Disc) -> bool {
        let reach = disc.radius + other.radius;
        disc.centre.point().distance(other.centre.point()) < reach
            && self.pair.is_same_place(disc.centre.at, other.centre.at, reach)
    }

    fn meets_disc(&self, disc: &Disc) -> bool {
        self.discs.iter().flatten().any(|other| self.collides(disc, other))
    }

    /// Adds a disc, or merges it with one that it meets.
    fn insert(&mut self, disc: Disc) {
        let (pair, point) = (self.pair, disc.centre.point());
        self.early.clear();
        let met = self.discs.iter().position(|other| other.as_ref().is_some_and(|other| self.collides(&disc, other)));
        if let Some((d, other)) = met.and_then(|d| Some((d, self.discs[d].take()?))) {
            self.open.retain(|gate| gate[0] != d);
            for id in 0..self.curves.len() {
                let uses = |curve: &Curve| {
                    curve.tips.iter().flatten().any(|tip| matches!(tip, Tip::Gate(gate, _) if gate[0] == d))
                };
                if self.curves[id].as_ref().is_some_and(uses) {
                    self.drop_curve(id);
                }
            }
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
        for id in 0..self.curves.len() {
            let enters = |curve: &Curve| {
                let nearest = Piece::nearest_of(&curve.pieces, point, 0.95 * disc.radius);
                nearest.is_some_and(|(k, t, _)| {
                    pair.is_same_place(curve.pieces[k].cursors(pair, t), disc.centre.at, disc.radius)
                })
            };
            if self.curves[id].as_ref().is_some_and(enters) {
                self.drop_curve(id);
            }
        }
        self.cover.around(disc.centre.at, point, 1.02 * disc.radius, |k| self.owners[k].0 = Owner::Done);
        self.open.extend((0..disc.gates.len()).map(|gate| [self.discs.len(), gate]));
        self.discs.push(Some(disc));
    }
}
