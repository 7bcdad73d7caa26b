//! The nearest point of a model.

use secant_geometry::graph::Place;
use secant_geometry::{DVec2, DVec3};

use super::sketch::Support;
use crate::Model;
use crate::model::Part;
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
    model.tree().approach(target, best, &mut |k| {
        let (part, map) = (&model.instances[k].part, model.instances[k].map);
        let local = map.inverse().transform_point3(target);
        part.tree().approach(local, best + tolerance, &mut |face| {
            let (point, at) = nearest_on(part, face, local);
            let place =
                Place { index: model.firsts[k] + face, dimension: Support::of(part, face).dimension(), at: at.into() };
            best = best.min(point.distance(local));
            found.push((point.distance(local), map.transform_point3(point), place));
            best + tolerance
        });
        best + tolerance
    });
    found.sort_by_key(|found| found.2.index);
    let &(distance, point, _) = found.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Nearest {
        point,
        distance,
        places: found.into_iter().filter(|found| found.1.distance(point) <= tolerance).map(|found| found.2).collect(),
    })
}

/// The nearest point of one face or wire, and its parameters: inside the face, or else on an edge.
fn nearest_on(part: &Part, index: usize, target: DVec3) -> (DVec3, DVec2) {
    let (support, mut best) = (Support::of(part, index), (f64::INFINITY, DVec3::INFINITY, None));
    if let Support::Surface(surface) = support {
        let feet: Vec<(DVec2, f64)> = match surface {
            Surface::Free(free) => free.seeds_near(target).map(|seed| surface.invert(target, Some(seed))).collect(),
            _ => vec![surface.invert(target, None)],
        };
        for (at, distance) in feet {
            if distance < best.0 && part.face(index).contains(at) {
                best = (distance, surface.point(at), Some(at));
            }
        }
    }
    for path in part.edges_of(index).map(|edge| &part.edges[edge].path) {
        if box_distance(&path.bounds(), target) < best.0 {
            let (t, distance) = path.nearest(target);
            best = if distance < best.0 { (distance, path.point(t), None) } else { best };
        }
    }
    (best.1, best.2.unwrap_or_else(|| support.at(best.1)))
}
