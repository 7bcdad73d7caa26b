//! A query from start to end: pair up the sheets, find each pair's features, and join them.

use rayon::prelude::*;
use secant_geometry::graph::{Graph, Kind, Vertex};

use crate::assemble::{Fragment, assemble, places};
use crate::contact::features;
use crate::pair::Pair;
use crate::search::{Clue, search};
use crate::shape::layout::Branch;
use crate::{Prepared, Settings};

/// With fewer pairs of sheets than this, the threads are kept for the work within a pair.
const PARALLEL_PAIRS: usize = 64;

/// A pair of sheets with their trees.
fn pair<'a>(
    operands: [&'a Prepared; 2],
    numbers: [usize; 2],
    itself: bool,
    settings: &'a Settings,
) -> (Pair<'a>, [&'a [Branch]; 2]) {
    let [(a, first), (b, second)] = [0, 1].map(|side| operands[side].sheet(numbers[side]));
    let bounds = operands[0].layouts()[numbers[0]].bounds.union(operands[1].layouts()[numbers[1]].bounds);
    let noise = 2.0 * f64::EPSILON * bounds.min.abs().max(bounds.max.abs()).max_element();
    let same = itself && numbers[0] == numbers[1];
    (Pair { sheets: [a, b], tolerance: settings.tolerance, noise, same, control: &settings.control }, [first, second])
}

/// The graph of two lists of shapes, or of one against itself.
pub fn run(operands: [&Prepared; 2], itself: bool, settings: &Settings) -> Graph {
    let tolerance = settings.tolerance;
    let mut jobs = Vec::new();
    for (a, layout) in operands[0].layouts().iter().enumerate() {
        jobs.extend(
            operands[1]
                .tree()
                .near(&layout.bounds, tolerance)
                .into_iter()
                .filter(|&b| !itself || a <= b)
                .map(|b| [a, b]),
        );
    }
    settings.control.expect(jobs.len());
    let spread = settings.parallel && jobs.len() >= PARALLEL_PAIRS;
    let job = |&numbers: &[usize; 2]| {
        let (pair, trees) = pair(operands, numbers, itself, settings);
        let fragment = if itself && !pair.same && crate::search::are_plain_neighbours(&pair) {
            Fragment::default()
        } else {
            let mut fragment = features(&pair, search(&pair, trees, false, settings.parallel), settings.parallel);
            if itself {
                fragment.drop_shared_edges(&pair);
            }
            fragment
        };
        settings.control.advance(1);
        (!fragment.is_empty()).then_some((pair, fragment))
    };
    if settings.any {
        let mut graph = Graph { tolerance, ..Graph::default() };
        for numbers in &jobs {
            // A seed is a contact, unless it may be on an edge that neighbours share.
            if itself {
                let Some((pair, fragment)) = job(numbers) else { continue };
                let found = assemble(&[pair], vec![fragment], tolerance, true, false);
                graph.vertices.extend(any_vertex(&found));
                graph.unresolved.extend(found.unresolved);
            } else {
                let (pair, trees) = pair(operands, *numbers, false, settings);
                let found = search(&pair, trees, true, false);
                graph.unresolved.extend(found.unresolved);
                graph.vertices.extend(found.seeds.first().map(|seed| {
                    let kind = if seed.clue > Clue::Graze { Kind::Crossing } else { Kind::Touch };
                    Vertex { point: seed.point, kind, on: places(&pair, seed.at), gap: None }
                }));
            }
            if !graph.vertices.is_empty() {
                graph.unresolved.clear();
                break;
            }
        }
        return graph;
    }
    let (pairs, fragments): (Vec<_>, Vec<_>) =
        if spread { jobs.par_iter().filter_map(job).unzip() } else { jobs.iter().filter_map(job).unzip() };
    assemble(&pairs, fragments, tolerance, itself, settings.parallel)
}

/// Some point of a graph.
fn any_vertex(graph: &Graph) -> Option<Vertex> {
    graph.vertices.first().cloned().or_else(|| {
        let curve = graph.curves.first()?;
        let on = curve.on.each_ref().map(|on| {
            let at = on.pcurves[0].points()[0];
            secant_geometry::graph::Place { index: on.index, dimension: on.dimension, at: [at.x, at.y] }
        });
        Some(Vertex { point: curve.spline.points()[0], kind: Kind::Crossing, on, gap: None })
    })
}
