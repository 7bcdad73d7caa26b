//! The features of a curve and a curve or surface: points, and stretches along which they coincide.

use secant_geometry::graph::{Contact, Kind, Reason};

use super::cover::Cover;
use super::profile::{pinpoint, probe_along};
use crate::assemble::Fragment;
use crate::pair::{Pair, Probe};
use crate::search::{Clue, Seed};
use crate::shape::foot::Roam;
use crate::shape::sheet::Side;
use crate::trace::{End, Node, Piece, Rule, Tracer};

/// A stretch of an edge or curve that lies on the other sheet.
pub struct Run {
    pub pieces: Vec<Piece>,
    /// Its ends, with their nodes; none if it is closed.
    pub ends: Option<[(End, Node); 2]>,
}

impl Run {
    /// Traces both ways from a node.
    pub fn trace(tracer: &Tracer, start: Node) -> Self {
        let (forward, backward) = tracer.both_ways(start);
        let Some(mut backward) = backward else { return Self { pieces: forward.pieces, ends: None } };
        let ends = Some([(backward.end, backward.last), (forward.end, forward.last)]);
        if backward.pieces.is_empty() {
            return Self { pieces: forward.pieces, ends };
        }
        Piece::reverse(&mut backward.pieces);
        backward.pieces.extend(forward.pieces);
        Self { pieces: backward.pieces, ends }
    }

    /// The run of a seed's edge through the seed, and its rule.
    pub fn through(pair: &Pair, seed: &Seed) -> Option<(Rule, Self)> {
        let [host, along] = seed.edge;
        let heading = pair.sheets[host].frame(seed.at[host]).derivatives[along];
        let (rule, node) = (Rule::Edge { host, along }, pair.edge_node(seed.at, seed.edge, heading, Roam::Span)?);
        Some((rule, Self::trace(&Tracer::new(pair, rule), node)))
    }

    pub fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.step).sum()
    }

    /// Why the run is not to be trusted, if it is not. Its rule is bound to fail at a pole, which it may end at.
    pub fn fault(&self, pair: &Pair) -> Option<Reason> {
        self.ends.iter().flatten().find_map(|(end, node)| match end {
            End::Abandoned(reason) => Some(*reason),
            End::Stall
                if node.gap < 0.9 * pair.tolerance
                    && !is_at_pole(pair, node)
                    && self.length() > 4.0 * pair.tolerance =>
            {
                Some(Reason::Accuracy)
            }
            _ => None,
        })
    }

    /// Cuts a fading end back to the knot after which the sheets part.
    fn trim(&mut self, pair: &Pair) {
        for k in [0, 1] {
            Piece::reverse(&mut self.pieces);
            let Some(ends) = &mut self.ends else { continue };
            if ends[k].0 == End::Boundary {
                continue;
            }
            let half = 0.5 * self.pieces.iter().map(|piece| piece.step).sum::<f64>();
            let (mut cut, mut gone) = (None, 0.0);
            for i in (1..self.pieces.len()).rev() {
                gone += self.pieces[i].step;
                let probe = pair.frames(self.pieces[i - 1].cursors(pair, 1.0));
                if gone < half
                    && self.pieces[i - 1].spans != self.pieces[i].spans
                    && probe.distance() < 0.1 * pair.tolerance
                {
                    cut = Some((i, Node::new(&probe, self.pieces[i - 1].tangent(1.0), probe.sine())));
                    break;
                }
            }
            if let Some((count, node)) = cut {
                self.pieces.truncate(count);
                ends[k].1 = Node { point: self.pieces[count - 1].point(1.0), ..node };
            }
        }
    }
}

fn is_at_pole(pair: &Pair, node: &Node) -> bool {
    pair.sheets.iter().zip(node.at).any(|(sheet, cursor)| {
        sheet.sides_of(Side::Pole).any(|(axis, end)| {
            let mut at = cursor.at;
            at[axis] = sheet.domain()[axis][end];
            sheet.point(sheet.cursor(at)).distance(node.point) <= 4.0 * pair.tolerance
        })
    })
}

fn add_point(pair: &Pair, probe: &Probe, kind: Kind, radius: f64, fragment: &mut Fragment) {
    let at_edge = (0..2).any(|side| pair.sheets[side].is_on_edge(probe.at[side], pair.tolerance));
    fragment.add_joint(pair, probe.at, probe.point(), if at_edge { Kind::Boundary } else { kind }, radius);
}

pub fn trace_all(pair: &Pair, seeds: &[Seed], fragment: &mut Fragment) {
    let (cover, mut done) = (Cover::new(pair, seeds, false), vec![false; seeds.len()]);
    for (k, seed) in seeds.iter().enumerate() {
        if done[k] {
            continue;
        }
        let run = (seed.clue == Clue::Graze).then(|| Run::through(pair, seed)).flatten();
        let Some((rule, mut run)) = run.filter(|(_, run)| !run.pieces.is_empty()) else {
            let radius = (2.0 * pair.tolerance / seed.sine).min(pair.band(seed.sine));
            cover.around(seed.at, seed.point, radius, |k| done[k] = true);
            add_point(pair, &pair.frames(seed.at), Kind::Crossing, radius, fragment);
            continue;
        };
        cover.on(&run.pieces, |_| true, |k| done[k] = true);
        if let Some(reason) = run.fault(pair) {
            fragment.unresolved.push(pair.unresolved_whole(reason));
        }
        let fades =
            run.ends.iter().flatten().any(|(end, node)| *end != End::Boundary && node.gap >= 0.9 * pair.tolerance);
        if let Some(share) =
            (fades || run.length() <= 4.0 * pair.tolerance).then(|| pinpoint(pair, &rule, &run.pieces)).flatten()
        {
            let probe = probe_along(pair, &rule, &run.pieces, share);
            let kind = if probe.sine() * run.length() < pair.tolerance { Kind::Touch } else { Kind::Crossing };
            add_point(pair, &probe, kind, run.length(), fragment);
            continue;
        }
        run.trim(pair);
        let ends = run.ends.map(|ends| {
            ends.map(|(_, node)| fragment.add_joint(pair, node.at, node.point, Kind::Boundary, pair.flank()))
        });
        fragment.add_arc(pair, run.pieces, ends, Contact::Coincident, true);
    }
}
