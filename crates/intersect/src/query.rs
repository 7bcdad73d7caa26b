//! A query from start to end: pair up the sheets, find each pair's features, and join them.

use std::collections::BTreeMap;
use std::ops::Range;

use secant_geometry::Stop;
use secant_geometry::graph::{Graph, Kind, Unresolved, Vertex};
use secant_geometry::pairing::{Batch, batches};
use secant_geometry::parallel::each;

use crate::assemble::{Fragment, assemble, places};
use crate::borders::{Shared, double_curves};
use crate::contact::features;
use crate::pair::Pair;
use crate::search::{Clue, plain_neighbours, search};
use crate::shape::layout::Branch;
use crate::{Prepared, Settings};

/// With fewer pairs of sheets than this, the threads are kept for the work within a pair.
const PARALLEL_PAIRS: usize = 64;

/// A pair of sheets with its features.
type Features<'a> = Box<(Pair<'a>, Fragment)>;

/// What a pair of sheets has in common.
struct Meeting<'a> {
    features: Option<Features<'a>>,
    /// In a self-intersection, the edges along which they are neighbours.
    shared: Vec<Shared>,
}

/// Two lists of shapes, or one against itself.
struct Query<'a> {
    operands: [&'a Prepared; 2],
    itself: bool,
    settings: &'a Settings,
}

/// The graph of two lists of shapes, or of one against itself.
pub fn run(operands: [&Prepared; 2], itself: bool, settings: &Settings) -> Graph {
    if settings.parallel {
        operands.iter().for_each(|operand| operand.cut_on_threads());
    }
    let query = Query { operands, itself, settings };
    if settings.any { query.any_contact() } else { query.every_contact() }
}

impl<'a> Query<'a> {
    /// The numbers of the pairs of sheets whose boxes meet.
    fn near_sheets(&self) -> impl Iterator<Item = Batch> {
        let (layouts, others) = (self.operands[0].layouts(), self.operands[1].tree());
        let near = move |a: usize| {
            let mut near = others.near(&layouts[a].bounds, self.settings.tolerance);
            near.retain(|&b| !self.itself || a <= b);
            near
        };
        let Settings { parallel, control, .. } = self.settings;
        batches(layouts.len(), *parallel, control, near)
            .inspect(|batch| control.expect(batch.as_ref().map_or(0, Vec::len)))
    }

    /// The sheets of the first operand that were never paired, each against the first sheet of the other.
    fn unpaired(&self, (stop, rest): (Stop, Range<usize>)) -> impl Iterator<Item = Unresolved> {
        rest.map(move |a| self.pair([a, 0]).0.unresolved_whole(stop.into()))
    }

    /// A pair of sheets with their trees.
    fn pair(&self, numbers: [usize; 2]) -> (Pair<'a>, [&'a [Branch]; 2]) {
        let Self { operands, itself, settings } = *self;
        let [(a, first), (b, second)] = [0, 1].map(|side| operands[side].sheet(numbers[side]));
        let bounds = operands[0].layouts()[numbers[0]].bounds.union(operands[1].layouts()[numbers[1]].bounds);
        let noise = 2.0 * f64::EPSILON * bounds.min.abs().max(bounds.max.abs()).max_element();
        let same = itself && numbers[0] == numbers[1];
        (
            Pair { sheets: [a, b], tolerance: settings.tolerance, noise, same, control: &settings.control },
            [first, second],
        )
    }

    /// What a pair of sheets has in common. Of the edges that neighbours share, only the `double` curves are features.
    fn meeting(&self, numbers: [usize; 2], double: &[([usize; 2], Shared)]) -> Meeting<'a> {
        let (pair, trees) = self.pair(numbers);
        if let Some(shared) =
            (self.itself && !pair.same && double.is_empty()).then(|| plain_neighbours(&pair)).flatten()
        {
            return Meeting { features: None, shared };
        }
        let mut fragment = features(&pair, trees, self.settings.parallel);
        let is_double = |own: &Shared| double.iter().any(|(_, it)| (it.side, it.border) == (own.side, own.border));
        let shared = if self.itself { fragment.drop_shared_edges(&pair, is_double) } else { Vec::new() };
        Meeting { features: (!fragment.is_empty()).then(|| Box::new((pair, fragment))), shared }
    }

    /// The features of the pairs whose `shared` edges include a double curve.
    fn along_edges(&self, shared: Vec<([usize; 2], Shared)>) -> BTreeMap<[usize; 2], Features<'a>> {
        let double = double_curves(shared);
        let jobs = Vec::from_iter(double.chunk_by(|a, b| a.0 == b.0));
        let parallel = self.settings.parallel && jobs.len() >= PARALLEL_PAIRS;
        let found = each(parallel, &jobs, |job| Some((job[0].0, self.meeting(job[0].0, job).features?)));
        found.into_iter().flatten().collect()
    }

    fn every_contact(&self) -> Graph {
        let (mut found, mut shared, mut unpaired) = (Vec::new(), Vec::new(), Vec::new());
        for batch in self.near_sheets() {
            let jobs = batch.map_err(|rest| unpaired.extend(self.unpaired(rest))).unwrap_or_default();
            let parallel = self.settings.parallel && jobs.len() >= PARALLEL_PAIRS;
            let meet = |&numbers: &[usize; 2]| (self.meeting(numbers, &[]), self.settings.control.advance(1)).0;
            for (&numbers, meeting) in jobs.iter().zip(each(parallel, &jobs, meet)) {
                found.extend(meeting.features.map(|features| (numbers, features)));
                shared.extend(meeting.shared.into_iter().map(|stretch| (numbers, stretch)));
            }
        }
        let along_edges = self.along_edges(shared);
        found.retain(|(numbers, _)| !along_edges.contains_key(numbers));
        let mut graph = self.joined(found.into_iter().chain(along_edges).map(|(_, features)| features));
        graph.unresolved.extend(unpaired);
        graph
    }

    fn joined(&self, found: impl IntoIterator<Item = Features<'a>>) -> Graph {
        let (pairs, fragments): (Vec<_>, Vec<_>) = found.into_iter().map(|found| *found).unzip();
        assemble(&pairs, fragments, self.settings.tolerance, self.itself, self.settings.parallel)
    }

    /// A graph of one vertex, or of all that is unresolved if none is found.
    fn any_contact(&self) -> Graph {
        let mut graph = Graph { tolerance: self.settings.tolerance, ..Graph::default() };
        let mut shared = Vec::new();
        for batch in self.near_sheets() {
            for numbers in batch.map_err(|rest| graph.unresolved.extend(self.unpaired(rest))).unwrap_or_default() {
                let (vertex, unresolved) = self.any_vertex(numbers, &mut shared);
                if let Some(vertex) = vertex {
                    return Graph { vertices: vec![vertex], unresolved: Vec::new(), ..graph };
                }
                graph.unresolved.extend(unresolved);
            }
        }
        match self.joined(self.along_edges(shared).into_values()).any_vertex() {
            Some(vertex) => Graph { vertices: vec![vertex], unresolved: Vec::new(), ..graph },
            None => graph,
        }
    }

    /// A seed is a contact, unless it may be on an edge that neighbours share. Those edges are added to `shared`.
    fn any_vertex(
        &self,
        numbers: [usize; 2],
        shared: &mut Vec<([usize; 2], Shared)>,
    ) -> (Option<Vertex>, Vec<Unresolved>) {
        if self.itself {
            let meeting = self.meeting(numbers, &[]);
            self.settings.control.advance(1);
            shared.extend(meeting.shared.into_iter().map(|stretch| (numbers, stretch)));
            let graph = self.joined(meeting.features);
            return (graph.any_vertex(), graph.unresolved);
        }
        let (pair, trees) = self.pair(numbers);
        let found = search(&pair, trees, true, false);
        let vertex = found.seeds.first().map(|seed| {
            let kind = if seed.clue > Clue::Graze { Kind::Crossing } else { Kind::Touch };
            Vertex { point: seed.point, kind, on: places(&pair, seed.at), gap: None }
        });
        (vertex, found.unresolved)
    }
}
