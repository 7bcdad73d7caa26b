//! Work done on all threads ahead of its turn.
//!
//! The resolver takes its steps one by one. Each result here is just what it would have computed, so the answer does
//! not depend on how much was done ahead.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use secant_geometry::parallel::{each, threads};

use super::{Owner, Resolver};
use crate::contact::curves::Run;
use crate::contact::disc::{Cause, Disc, Gate};
use crate::contact::start::start_of;
use crate::trace::{End, Rule, Trace, Tracer};

/// The most gates that are left at once.
const GATES: usize = 1024;

/// A curve with the seeds on it.
type Early = Box<(Run, Vec<usize>)>;

/// The disc around a seed, and that disc centred if it is known to be needed.
type Tangency = Option<(Disc, Option<Disc>)>;

#[derive(Default)]
pub(super) struct Ahead {
    from_seeds: Vec<Option<Early>>,
    from_gates: BTreeMap<[usize; 2], Trace>,
    /// How many gates have been left since the last disc was added.
    streak: usize,
    /// By seed.
    discs: BTreeMap<usize, Tangency>,
}

impl Ahead {
    /// The curve from a seed and the seeds on it, if it has been traced.
    pub(super) fn take_run(&mut self, seed: usize) -> Option<(Run, Vec<usize>)> {
        self.from_seeds.get_mut(seed)?.take().map(|early| *early)
    }

    /// Curves hold only until a disc is added.
    pub(super) fn forget_curves(&mut self) {
        self.from_seeds.clear();
        self.from_gates.clear();
        self.streak = 0;
    }
}

impl Resolver<'_> {
    /// Traces on all threads the curves that the loop is likely to ask for. A seed is skipped only when a curve from an
    /// earlier seed covers it, as it would be in the loop, and a trace depends on nothing but its seed.
    pub(super) fn trace_early(&mut self) {
        let covered: Vec<_> = self.owners.iter().map(|owner| AtomicBool::new(owner.0 != Owner::None)).collect();
        let ticket = AtomicUsize::new(0);
        let (pair, seeds, cover) = (self.pair, self.seeds, &self.cover);
        let tracer = self.tracer(Rule::Cross { sense: 1.0 });
        let trace = |k: usize| {
            let (rule, node) = start_of(pair, &seeds[k])?;
            let run = Run::trace(&Tracer { rule, ..tracer }, node);
            let mut on = Vec::new();
            cover.on(&run.pieces, |_| true, |k| on.push(k));
            on.iter().filter(|&&other| other > k).for_each(|&other| covered[other].store(true, Relaxed));
            Some((k, Box::new((run, on))))
        };
        let work = |_: &()| {
            let tickets = std::iter::repeat_with(|| ticket.fetch_add(1, Relaxed)).take_while(|&k| k < seeds.len());
            tickets.filter(|&k| !covered[k].load(Relaxed)).filter_map(trace).collect::<Vec<_>>()
        };
        let runs = each(true, &vec![(); threads()], work);
        self.ahead.from_seeds.resize_with(seeds.len(), || None);
        for (k, run) in runs.into_iter().flatten() {
            self.ahead.from_seeds[k] = Some(run);
        }
    }

    /// The disc of a seed, which depends on nothing else. Where there are many, the next ones are made with it on all
    /// threads, but no more than have been needed so far: one tangent curve may cover all the other seeds.
    pub(super) fn tangency(&mut self, k: usize) -> Tangency {
        let (pair, seeds, count) = (self.pair, self.seeds, self.network.discs_made().min(256));
        let around = |k: usize| Disc::around(pair, pair.frames(seeds[k].at), Cause::Singular, 0.0);
        if self.parallel && count >= 8 && !self.ahead.discs.contains_key(&k) {
            let mut next = vec![k];
            for other in (k + 1..seeds.len()).take_while(|&other| seeds[other].clue == seeds[k].clue).take(4 * count) {
                let is_apart = |&known: &usize| seeds[known].point.distance(seeds[other].point) > 32.0 * pair.tolerance;
                if self.owners[other].0 == Owner::None && next.len() < count && next.iter().all(is_apart) {
                    next.push(other);
                }
            }
            next.retain(|other| !self.ahead.discs.contains_key(other));
            let with_centred = |disc: Disc| (disc.clone(), disc.only_curve().is_none().then(|| disc.centred(pair)));
            let made = each(true, &next, |&other| around(other).map(with_centred));
            self.ahead.discs.extend(next.into_iter().zip(made));
        }
        self.ahead.discs.remove(&k).unwrap_or_else(|| Some((around(k)?, None)))
    }

    /// The curve that leaves by a gate. The next gates are left with it, but no more than have been since the last disc.
    pub(super) fn trace_from(&mut self, number: [usize; 2], gate: Gate) -> Trace {
        self.ahead.streak += 1;
        if let Some(trace) = self.ahead.from_gates.remove(&number) {
            return trace;
        }
        let leave = |Gate { rule, node }| self.tracer(rule).trace(node, false);
        let trace = leave(gate);
        if self.parallel && self.ahead.streak >= 16 {
            let mut next: Vec<_> = self.network.open_gates().take(self.ahead.streak.min(GATES)).collect();
            next.retain(|(other, _)| trace.end != End::Stop(*other) && !self.ahead.from_gates.contains_key(other));
            // A gate at which the curve from an earlier one arrives will not be asked for.
            let reached: BTreeMap<_, _> =
                next.iter().enumerate().map(|(turn, (other, _))| (*other, (turn, AtomicBool::new(false)))).collect();
            let traces = each(true, &next, |&(other, gate)| {
                let trace = (!reached[&other].1.load(Relaxed)).then(|| leave(gate))?;
                let arrival = if let End::Stop(arrival) = trace.end { reached.get(&arrival) } else { None };
                arrival.iter().filter(|(turn, _)| *turn > reached[&other].0).for_each(|at| at.1.store(true, Relaxed));
                Some((other, trace))
            });
            self.ahead.from_gates.extend(traces.into_iter().flatten());
        }
        trace
    }
}
