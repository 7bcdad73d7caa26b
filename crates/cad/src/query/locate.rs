//! The nearest point of a model.

use secant_geometry::graph::Place;
use secant_geometry::{DVec2, DVec3};

use super::sketch::Support;
use crate::Model;
use crate::model::{Part, Tree};
use crate::shape::{Surface, box_distance};

/// The point of a model that is nearest to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Nearest {
    /// The point.
    pub point: DVec3,
    /// How far away it is.
    pub distance: f64,
    /// Its parameters on each face that holds it.
    pub places: Vec<Place>,
}

/// The nearest point of the model's trimmed faces; none if it has no faces.
pub fn locate(model: &Model, target: DVec3, tolerance: f64) -> Option<Nearest> {
    let (mut found, mut best) = (Vec::new(), f64::INFINITY);
    for (reach, k) in by_distance(model.tree(), target) {
        if reach > best + tolerance {
            break;
        }
        let (part, map) = (&model.instances[k].part, model.instances[k].map);
        let local = map.inverse().transform_point3(target);
        for (reach, face) in by_distance(part.tree(), local) {
            if reach > best + tolerance {
                break;
            }
            let (point, at) = nearest_on(part, face, local);
            let place =
                Place { index: model.firsts[k] + face, dimension: Support::of(part, face).dimension(), at: at.into() };
            best = best.min(point.distance(local));
            found.push((point.distance(local), map.transform_point3(point), place));
        }
    }
    found.sort_by_key(|found| found.2.index);
    let &(distance, point, _) = found.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Nearest {
        point,
        distance,
        places: found.into_iter().filter(|found| found.1.distance(point) <= tolerance).map(|found| found.2).collect(),
    })
}

fn by_distance(tree: &Tree, target: DVec3) -> Vec<(f64, usize)> {
    // Nothing further than the far corner of the closest box can be the nearest.
    let far = |bounds: &secant_geometry::Bounds| (bounds.min - target).abs().max((bounds.max - target).abs()).length();
    let limit = 1.001 * tree.boxes().iter().map(far).fold(f64::INFINITY, f64::min);
    let mut order: Vec<_> = tree
        .find(|bounds| box_distance(bounds, target) <= limit)
        .into_iter()
        .map(|k| (box_distance(&tree.boxes()[k], target), k))
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    order
}

/// The nearest point of one face or wire, and its parameters: inside the face, or else on an edge.
fn nearest_on(part: &Part, index: usize, target: DVec3) -> (DVec3, DVec2) {
    let closer = |a: &DVec3, b: &DVec3| a.distance_squared(target).total_cmp(&b.distance_squared(target));
    let support = Support::of(part, index);
    let on_edges =
        part.edges_of(index).map(|edge| &part.edges[edge].path).map(|path| path.point(path.nearest(target).0));
    let mut candidates: Vec<(DVec3, DVec2)> =
        on_edges.min_by(closer).map(|point| (point, support.at(point))).into_iter().collect();
    if let Support::Surface(surface) = support {
        let feet: Vec<DVec2> = match surface {
            Surface::Free(free) => free.seeds_near(target).map(|seed| surface.invert(target, Some(seed)).0).collect(),
            _ => vec![surface.invert(target, None).0],
        };
        let face = part.face(index);
        candidates.extend(feet.into_iter().filter(|&at| face.contains(at)).map(|at| (surface.point(at), at)));
    }
    candidates.into_iter().rev().min_by(|a, b| closer(&a.0, &b.0)).unwrap_or((DVec3::INFINITY, DVec2::ZERO))
}
