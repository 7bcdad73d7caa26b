//! Where two models meet, and where one meets itself.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use secant_geometry::DAffine3;
use secant_geometry::graph::Graph;
use secant_geometry::pairing::batches;
use secant_geometry::parallel::threads;
use secant_intersect::Settings;

use super::finer::consistent;
use super::finish::placed;
use super::imprint::size_of;
use super::{add_unread, contact, each, self_contact, stopped};
use secant_brep::Model;
use secant_geometry::basis::box_transformed;

/// With this many parts or pairs of parts for each thread, small ones are not worth dividing further.
const JOBS_PER_THREAD: usize = 64;

/// The most faces in a small part.
const SMALL_PART: usize = 64;

/// The settings for one of `count` jobs, whose largest part has so many `faces`.
fn for_job(settings: &Settings, count: usize, faces: usize) -> Settings {
    let parallel = settings.parallel && (faces > SMALL_PART || count < JOBS_PER_THREAD * threads());
    Settings { parallel, ..settings.clone() }
}

/// Where the faces of `a` meet those of `b`. Each pair of parts is an answer by itself.
pub fn intersect(a: &Model, b: &Model, settings: &Settings) -> Graph {
    let mut graph = between_instances([a, b], settings, |_| true);
    add_unread(&mut graph, a, 0);
    add_unread(&mut graph, b, 1);
    graph
}

/// Where the faces of a model meet other than along the edges and at the vertices that they share: a face with
/// itself, two faces of a part, and two parts.
pub fn self_intersect(model: &Model, settings: &Settings) -> Graph {
    let mut seen = FxHashMap::default();
    let firsts: Vec<usize> =
        (0..model.instances.len()).map(|k| *seen.entry(Arc::as_ptr(&model.instances[k].part)).or_insert(k)).collect();
    let distinct: Vec<usize> = (0..firsts.len()).filter(|&k| firsts[k] == k).collect();
    let within = |k: usize, count: usize| {
        let (instance, first) = (&model.instances[k], model.firsts[k]);
        let settings = &for_job(settings, count, instance.part.len());
        match settings.control.check() {
            Ok(()) => placed(self_contact::within(&instance.part, settings), &instance.map, [first; 2]),
            Err(stop) => stopped(stop, [first; 2]),
        }
    };
    settings.control.expect(distinct.len());
    let mut graphs =
        each(settings.parallel, &distinct, |&k| (within(k, distinct.len()), settings.control.advance(1)).0);
    // Other instances of a part are looked at only if the first one has a fault.
    let is_faulty = |k: usize| distinct.binary_search(&firsts[k]).is_ok_and(|k| !graphs[k].is_empty());
    let repeats: Vec<usize> = (0..firsts.len()).filter(|&k| firsts[k] != k && is_faulty(k)).collect();
    graphs.extend(each(settings.parallel, &repeats, |&k| within(k, repeats.len())));
    graphs.push(between_instances([model; 2], settings, |[a, b]| a < b));
    let mut graph = Graph::concatenated(graphs, settings.tolerance, settings.parallel);
    add_unread(&mut graph, model, 0);
    graph
}

/// Where the wanted pairs of instances meet.
fn between_instances(models: [&Model; 2], settings: &Settings, wanted: impl Fn([usize; 2]) -> bool + Sync) -> Graph {
    let Settings { tolerance, parallel, ref control, .. } = *settings;
    let (boxes, others) = (models[0].tree().boxes(), models[1].tree());
    let partners = |k: usize| {
        let mut near = others.find(|bounds| bounds.meets(&boxes[k], tolerance));
        near.retain(|&other| wanted([k, other]));
        near
    };
    let of_pair = |pair: [usize; 2], count: usize| {
        let [a, b] = [0, 1].map(|side| models[side].instances[pair[side]].part.len());
        (between_pair(models, pair, &for_job(settings, count, a.max(b))), control.advance(1)).0
    };
    let mut graphs = Vec::new();
    for batch in batches(boxes.len(), parallel, control, partners) {
        let pairs = batch.unwrap_or_else(|(stop, rest)| {
            graphs.extend(rest.map(|k| stopped(stop, [models[0].firsts[k], 0])));
            Vec::new()
        });
        control.expect(pairs.len());
        if !settings.any {
            let found = each(parallel, &pairs, |&pair| of_pair(pair, pairs.len()));
            graphs.extend(found.into_iter().filter(|graph| !graph.is_empty()));
            continue;
        }
        for found in pairs.iter().map(|&pair| of_pair(pair, 1)).filter(|graph| !graph.is_empty()) {
            if let Some(vertex) = found.any_vertex() {
                return Graph { vertices: vec![vertex], ..Graph::empty(tolerance) };
            }
            graphs.push(Graph { unresolved: found.unresolved, ..Graph::default() });
        }
    }
    Graph::concatenated(graphs, tolerance, parallel)
}

/// Where an instance of each model meets the other.
fn between_pair(models: [&Model; 2], pair: [usize; 2], settings: &Settings) -> Graph {
    let instances = [0, 1].map(|side| &models[side].instances[pair[side]]);
    let firsts = [0, 1].map(|side| models[side].firsts[pair[side]]);
    if let Err(stop) = settings.control.check() {
        return stopped(stop, firsts);
    }
    // The smaller part is copied into the coordinates of the larger, whose preparation then serves every pair.
    let side = usize::from(instances[1].part.len() > instances[0].part.len());
    let (host, guest) = (instances[side], instances[1 - side]);
    let map = host.map.inverse() * guest.map;
    let reach = box_transformed(&guest.part.tree().bounds(), &map);
    if host.part.tree().find(|bounds| bounds.meets(&reach, settings.tolerance)).is_empty() {
        return Graph::default();
    }
    let mut maps = [map; 2];
    maps[side] = DAffine3::IDENTITY;
    let parts = instances.map(|instance| &*instance.part);
    placed(consistent(settings, size_of(parts), |settings| contact::between(parts, maps, settings)), &host.map, firsts)
}
