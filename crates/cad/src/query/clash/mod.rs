//! Where two models meet, and where one meets itself.

mod edges;
mod faces;
mod fold;
mod neighbours;

use rustc_hash::FxHashMap;
use secant_geometry::DAffine3;
use secant_geometry::graph::{Graph, Unresolved};
use secant_intersect::Settings;

use super::meeting::Hits;
use super::sketch::{Finish, On, Sketch, Support};
use super::{FINE, add_unread, each, whole};
use crate::Model;
use crate::model::Part;
use crate::shape::box_transformed;

/// The instances whose neighbours one thread looks for at a time.
const BATCH: usize = 256;

/// Where the faces of `a` meet those of `b`. Each pair of parts is an answer by itself.
pub fn intersect(a: &Model, b: &Model, settings: &Settings) -> Graph {
    let pairs = instance_pairs([a, b], settings, |_| true);
    let mut graph = between_instances([a, b], &pairs, settings);
    add_unread(&mut graph, a, 0);
    add_unread(&mut graph, b, 1);
    graph
}

/// Where the faces of a model meet other than along the edges and at the vertices that they share: a face with
/// itself, two faces of a part, and two parts.
pub fn self_intersect(model: &Model, settings: &Settings) -> Graph {
    let mut seen = FxHashMap::default();
    let firsts: Vec<usize> = (0..model.instances.len())
        .map(|k| *seen.entry(std::sync::Arc::as_ptr(&model.instances[k].part)).or_insert(k))
        .collect();
    let distinct: Vec<usize> = (0..firsts.len()).filter(|&k| firsts[k] == k).collect();
    let within = |k: usize| {
        let (instance, first) = (&model.instances[k], model.firsts[k]);
        Duel::new([&instance.part; 2], true, settings).graph(&instance.map, [first; 2])
    };
    settings.control.expect(distinct.len());
    let mut graphs = each(settings.parallel, &distinct, |&k| (within(k), settings.control.advance(1)).0);
    // Other instances of a part are looked at only if the first one has a fault.
    let is_faulty = |k: usize| distinct.binary_search(&firsts[k]).is_ok_and(|k| !graphs[k].is_empty());
    let repeats: Vec<usize> = (0..firsts.len()).filter(|&k| firsts[k] != k && is_faulty(k)).collect();
    graphs.extend(each(settings.parallel, &repeats, |&k| within(k)));
    graphs.push(between_instances([model; 2], &instance_pairs([model; 2], settings, |[a, b]| a < b), settings));
    let mut graph = Graph::concatenated(graphs, settings.tolerance, settings.parallel);
    add_unread(&mut graph, model, 0);
    graph
}

/// The pairs of instances whose boxes meet, in order.
fn instance_pairs(
    [a, b]: [&Model; 2],
    settings: &Settings,
    wanted: impl Fn([usize; 2]) -> bool + Sync,
) -> Vec<[usize; 2]> {
    let (boxes, others) = (a.tree().boxes(), b.tree());
    let near = |&first: &usize| -> Vec<_> {
        let partners = |k: usize| {
            let found = others.find(|bounds| bounds.meets(&boxes[k], settings.tolerance));
            found.into_iter().map(move |other| [k, other])
        };
        (first..boxes.len().min(first + BATCH)).flat_map(partners).filter(|&pair| wanted(pair)).collect()
    };
    each(settings.parallel, &(0..boxes.len()).step_by(BATCH).collect::<Vec<_>>(), near).concat()
}

fn between_instances(models: [&Model; 2], pairs: &[[usize; 2]], settings: &Settings) -> Graph {
    settings.control.expect(pairs.len());
    let of_pair = |pair: &[usize; 2]| {
        let (instances, firsts) = (
            [0, 1].map(|side| &models[side].instances[pair[side]]),
            [0, 1].map(|side| models[side].firsts[pair[side]]),
        );
        if let Err(stop) = settings.control.check() {
            return Graph {
                unresolved: vec![Unresolved { reason: stop.into(), on: firsts.map(whole) }],
                ..Graph::default()
            };
        }
        // The smaller part is copied into the coordinates of the larger, whose preparation then serves every pair.
        let host = usize::from(instances[1].part.len() > instances[0].part.len());
        let (guest, map) = (&instances[1 - host].part, instances[host].map.inverse() * instances[1 - host].map);
        let reach = box_transformed(&guest.tree().bounds(), &map);
        let mut graph = Graph::default();
        if !instances[host].part.tree().find(|bounds| bounds.meets(&reach, settings.tolerance)).is_empty() {
            let copy = (map != DAffine3::IDENTITY).then(|| guest.transformed(&map));
            let parts =
                [0, 1].map(|side| if side == host { &instances[host].part } else { copy.as_ref().unwrap_or(guest) });
            graph = Duel::new(parts, false, settings).graph(&instances[host].map, firsts);
        }
        settings.control.advance(1);
        graph
    };
    if !settings.any {
        return Graph::concatenated(each(settings.parallel, pairs, of_pair), settings.tolerance, settings.parallel);
    }
    let mut graph = Graph::empty(settings.tolerance);
    for mut found in pairs.iter().map(of_pair) {
        if let Some(vertex) = found.any_vertex() {
            return Graph { vertices: vec![vertex], unresolved: Vec::new(), ..graph };
        }
        graph.unresolved.append(&mut found.unresolved);
    }
    graph
}

/// An edge of the operand `side`, and a face of the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Encounter {
    side: usize,
    edge: usize,
    face: usize,
}

/// Two parts in common coordinates, or one part twice.
struct Duel<'a> {
    parts: [&'a Part; 2],
    /// Whether it is one part, so that contact along the faces' boundaries is expected.
    alone: bool,
    /// Where no contact is clearly meant, points this close are one.
    fine: f64,
    /// The hits in or near the face, for each encounter that has some.
    hits: FxHashMap<Encounter, Hits>,
    settings: &'a Settings,
}

impl<'a> Duel<'a> {
    fn new(parts: [&'a Part; 2], alone: bool, settings: &'a Settings) -> Self {
        let size = parts.map(|part| part.tree().bounds().diagonal());
        let fine = if alone { settings.tolerance } else { settings.tolerance.min(FINE * size[0].min(size[1])) };
        Self { parts, alone, fine, hits: FxHashMap::default(), settings }
    }

    fn on(&self, faces: [usize; 2]) -> On<'a> {
        On { faces, supports: [0, 1].map(|side| Support::of(self.parts[side], faces[side])) }
    }

    /// The pairs of faces, or of a face and a wire, whose boxes meet.
    fn candidates(&self) -> Vec<[usize; 2]> {
        let ([a, b], tolerance) = (self.parts, self.settings.tolerance);
        let close = |part: &Part, k: usize| {
            if k < part.faces.len() { part.face(k).close_bounds() } else { part.tree().boxes()[k] }
        };
        let firsts = a.tree().find(|bounds| bounds.meets(&b.tree().bounds(), tolerance));
        let partners = |&first: &usize| {
            let mut others = b.tree().find(|bounds| bounds.meets(&a.tree().boxes()[first], tolerance));
            others
                .retain(|&second| (!self.alone || first < second) && (first < a.faces.len() || second < b.faces.len()));
            others.retain(|&second| close(a, first).meets(&close(b, second), tolerance));
            others.into_iter().map(|second| [first, second]).collect::<Vec<_>>()
        };
        each(self.settings.parallel, &firsts, partners).concat()
    }

    fn graph(mut self, map: &DAffine3, firsts: [usize; 2]) -> Graph {
        let (pairs, settings) = (self.candidates(), self.settings);
        let (mut sketch, owners) = (Sketch::default(), self.encounters(&pairs));
        for (&(encounter, owner), found) in
            owners.iter().zip(each(settings.parallel, &owners, |&(encounter, owner)| self.meet(encounter, owner)))
        {
            match found {
                Ok(hits) if hits.is_empty() => {}
                Ok(hits) => drop(self.hits.insert(encounter, hits)),
                Err(reason) => sketch.add_unresolved(reason, encounter.faces(owner), [None; 2]),
            }
        }
        let face_pairs: Vec<[usize; 2]> =
            pairs.into_iter().filter(|pair| (0..2).all(|side| pair[side] < self.parts[side].faces.len())).collect();
        let mut coincident = Vec::new();
        for (&pair, (more, same)) in
            face_pairs.iter().zip(each(settings.parallel, &face_pairs, |&pair| self.cross(pair)))
        {
            sketch.append(more);
            coincident.extend(same.then_some(pair));
        }
        self.add_edges(&mut sketch, &owners, &coincident);
        if self.alone {
            let faces: Vec<usize> = (0..self.parts[0].faces.len()).collect();
            each(settings.parallel, &faces, |&face| self.folds(self.parts[0].face(face)))
                .into_iter()
                .for_each(|more| sketch.append(more));
        }
        let is_closed = || !self.alone && self.parts.iter().all(|part| part.is_closed());
        sketch.finish(&Finish {
            tolerance: settings.tolerance,
            snap: self.fine,
            by_distance: true,
            map,
            firsts,
            is_closed: &is_closed,
        })
    }
}
