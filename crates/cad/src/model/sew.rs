//! Sewing: edges that only one face uses become shared where they run together.
//!
//! Rounds go from a fine distance to a coarse one, so that a narrow face finds its true neighbours before its own
//! opposite side comes within reach. In each round, edges are first split where others end on them.

use std::sync::Arc;

use secant_geometry::{Bounds, DAffine3};

use super::{Classes, Instance, Part, Tree, Use};
use crate::shape::{Path, box_distance, lerp, widened};

/// The first round's distance, as a share of the part's size.
const FINEST: f64 = 1e-8;

/// Edges this close, as a share of the part's size, are sewn in any case.
const SURE: f64 = 1e-4;

/// Edges this close are sewn only if that closes the part: otherwise the gap may be meant.
const DOUBTFUL: f64 = 1e-2;

/// No edge is compared with more others than this, so that a file of a million copies of one edge still ends.
const MAX_NEIGHBOURS: usize = 2000;

/// An edge that only one face uses.
#[derive(Clone, Copy)]
struct Free {
    edge: usize,
    face: usize,
}

pub(super) fn sew(part: &mut Part, accuracy: f64) {
    let mut free = free_edges(part);
    if free.is_empty() {
        return;
    }
    let size = Bounds::of(part.vertices.iter().copied()).union(boxes(part, &free).bounds()).diagonal();
    let sure = (SURE * size).max(accuracy.min(DOUBTFUL * size));
    let mut reach = FINEST * size;
    while !free.is_empty() && reach < 5.0 * sure {
        free = round(part, free, reach.min(sure));
        reach *= 10.0;
    }
    if !free.is_empty() && part.faces.len() > 2 {
        let mut trial = part.clone();
        for share in [0.04, 0.2, 1.0] {
            free = round(&mut trial, free, share * DOUBTFUL * size);
        }
        if free.is_empty() {
            *part = trial;
        }
    }
}

/// Makes one part of the open parts that are placed only once, if some of their edges then join. Exporters often
/// write each face of a solid as a product of its own.
pub(crate) fn sew_sheets(instances: &mut Vec<Instance>, accuracy: f64) {
    let is_sheet = |instance: &Instance| {
        Arc::strong_count(&instance.part) == 1 && instance.part.wires.is_empty() && !instance.part.is_closed()
    };
    if instances.iter().filter(|instance| is_sheet(instance)).nth(1).is_none() {
        return;
    }
    let mut all = Part::default();
    for instance in instances.iter().filter(|instance| is_sheet(instance)) {
        let (mut part, [vertices, edges]) =
            (instance.part.transformed(&instance.map), [all.vertices.len(), all.edges.len()]);
        part.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| end + vertices));
        for face in &mut part.faces {
            face.uses.iter_mut().map(|used| &mut used.edge).chain(&mut face.seams).for_each(|edge| *edge += edges);
            face.name = Some(Arc::clone(&instance.name));
        }
        all.vertices.append(&mut part.vertices);
        all.edges.append(&mut part.edges);
        all.faces.append(&mut part.faces);
    }
    let free_length =
        |part: &Part| free_edges(part).iter().map(|free| part.edges[free.edge].path.bounds().diagonal()).sum::<f64>();
    let (before, all) = (free_length(&all), all.finished(accuracy));
    if free_length(&all) < (1.0 - 1e-6) * before {
        instances.retain(|instance| !is_sheet(instance));
        instances.push(Instance { part: Arc::new(all), map: DAffine3::IDENTITY, name: "".into() });
    }
}

fn free_edges(part: &Part) -> Vec<Free> {
    let mut users = vec![(0u32, 0); part.edges.len()];
    for (index, face) in part.faces.iter().enumerate() {
        for used in &face.uses {
            users[used.edge] = (users[used.edge].0 + 1, index);
        }
    }
    users.into_iter().enumerate().filter(|user| user.1.0 == 1).map(|(edge, (_, face))| Free { edge, face }).collect()
}

fn boxes(part: &Part, free: &[Free]) -> Tree {
    Tree::new(free.iter().map(|free| part.edges[free.edge].path.bounds()).collect())
}

/// Merges whole edges, then splits and merges what is left. Returns the edges that are still free.
fn round(part: &mut Part, free: Vec<Free>, reach: f64) -> Vec<Free> {
    merge(part, &free, reach);
    split(part, &free_edges(part), reach);
    // Edges too short to be matched by distance are matched once their neighbours have joined their vertices.
    for _ in 0..2 {
        merge(part, &free_edges(part), reach);
    }
    free_edges(part)
}

/// Whether two free edges may be one: a face meets itself only across a seam.
fn may_join(part: &Part, a: Free, b: Free) -> bool {
    a.edge != b.edge && (a.face != b.face || part.faces[a.face].surface.domain().closed.contains(&true))
}

fn split(part: &mut Part, free: &[Free], reach: f64) {
    let (tree, mut cuts) = (boxes(part, free), Vec::new());
    for &other in free {
        let path = &part.edges[other.edge].path;
        for (end, point) in path.ends().into_iter().enumerate() {
            for k in tree.find(|bounds| box_distance(bounds, point) <= reach).into_iter().take(MAX_NEIGHBOURS) {
                let target = &part.edges[free[k].edge].path;
                if !may_join(part, other, free[k]) || target.ends().iter().any(|end| end.distance(point) <= 2.0 * reach)
                {
                    continue;
                }
                let (t, distance) = target.nearest(point);
                let along = |share: f64| {
                    let inward = path.point(lerp(path.range(), if end == 0 { share } else { 1.0 - share }));
                    inward.distance(point) > 2.0 * reach && target.nearest(inward).1 <= reach
                };
                if distance <= reach && [0.5, 0.1, 0.02, 0.004].into_iter().any(along) {
                    cuts.push((k, t));
                }
            }
        }
    }
    cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for cuts in cuts.chunk_by(|a, b| a.0 == b.0) {
        let Free { edge, face } = free[cuts[0].0];
        let whole = part.edges[edge].clone();
        let forward = part.faces[face].uses.iter().any(|used| used.edge == edge && used.forward);
        let ([mut from, end], mut vertex) = (whole.path.range(), whole.ends[0]);
        for &(_, t) in cuts {
            let point = whole.path.point(t);
            if from < t && t < end && point.distance(whole.path.point(from)) > 2.0 * reach {
                let next = part.add_vertex(point);
                let piece = part.add_edge(whole.path.part([from, t]), [vertex, next]);
                part.faces[face].uses.push(Use { edge: piece, forward });
                (from, vertex) = (t, next);
            }
        }
        part.edges[edge].path = whole.path.part([from, end]);
        part.edges[edge].ends[0] = vertex;
    }
}

/// Whether `b` runs along `a` from end to end, and if so whether in the same direction.
fn matched(a: &Path, b: &Path, reach: f64) -> Option<bool> {
    let ([a0, a1], [b0, b1]) = (a.ends(), b.ends());
    let gaps = [a0.distance(b0).max(a1.distance(b1)), a0.distance(b1).max(a1.distance(b0))];
    if gaps[0].min(gaps[1]) > 3.0 * reach {
        return None;
    }
    let mut feet = [0.0; 3];
    for (foot, share) in feet.iter_mut().zip([0.25, 0.5, 0.75]) {
        let (t, distance) = a.nearest(b.point(lerp(b.range(), share)));
        *foot = (distance <= reach).then_some(t)?;
    }
    Some(if gaps[0].max(gaps[1]) <= 3.0 * reach { feet[0] <= feet[2] } else { gaps[0] < gaps[1] })
}

fn merge(part: &mut Part, free: &[Free], reach: f64) {
    let (tree, mut vertices) = (boxes(part, free), Classes::new(part.vertices.len()));
    let mut replaced: Vec<Option<Use>> = vec![None; part.edges.len()];
    let mut taken = vec![false; free.len()];
    for (i, &kept) in free.iter().enumerate() {
        if taken[i] {
            continue;
        }
        let (edge, own) = (&part.edges[kept.edge], tree.boxes()[i]);
        let start = edge.path.ends()[0];
        let (near, mut simplest) = (widened(Bounds::of([start]), 3.0 * reach), None);
        for k in tree.find(|bounds| bounds.meets(&near, 0.0)).into_iter().filter(|&k| k > i).take(MAX_NEIGHBOURS) {
            let other = &part.edges[free[k].edge];
            let same_vertices = other.ends == edge.ends || other.ends == [edge.ends[1], edge.ends[0]];
            if taken[k] || !may_join(part, kept, free[k]) || (own.diagonal() < 4.0 * reach && !same_vertices) {
                continue;
            }
            let Some(forward) = matched(&edge.path, &other.path, reach) else { continue };
            let forward = if same_vertices && edge.ends[0] != edge.ends[1] { other.ends == edge.ends } else { forward };
            vertices.join(edge.ends[0], other.ends[usize::from(!forward)]);
            vertices.join(edge.ends[1], other.ends[usize::from(forward)]);
            (taken[k], replaced[free[k].edge]) = (true, Some(Use { edge: kept.edge, forward }));
            if forward && matches!(edge.path, Path::Spline(_)) && !matches!(other.path, Path::Spline(_)) {
                simplest = Some(other.path.clone());
            }
        }
        if let Some(path) = simplest {
            part.edges[kept.edge].path = path;
        }
    }
    for edge in &mut part.edges {
        edge.ends = edge.ends.map(|end| vertices.of(end));
    }
    for used in part.faces.iter_mut().flat_map(|face| &mut face.uses) {
        if let Some(new) = replaced[used.edge] {
            *used = Use { edge: new.edge, forward: new.forward == used.forward };
        }
    }
    for (i, free) in free.iter().enumerate() {
        let [start, end] = part.edges[free.edge].ends;
        let uses = &mut part.faces[free.face].uses;
        if start == end && tree.boxes()[i].diagonal() < 4.0 * reach && uses.len() > 2 {
            uses.retain(|used| used.edge != free.edge);
        }
    }
}
