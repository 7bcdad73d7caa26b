//! A part that lies on a copy of itself, as when it is placed twice.
//!
//! Every face then grazes its twin and its twin's smooth neighbours, which is the hardest case for intersecting
//! surfaces. But the answer is known: each face overlaps its twin, and the parts meet as one does with itself.

use secant_geometry::DVec3;
use secant_geometry::graph::{Contact, Graph, Overlap};
use secant_intersect::Settings;

use super::Duel;
use crate::model::{Edge, Part, Trimmed};
use crate::query::finish::Finish;
use crate::query::operands::Operands;
use crate::query::sketch::{Key, Node, Sketch};
use crate::query::{area, each};
use crate::shape::{Path, Surface, lerp};

/// The answer, if the parts are one within the tolerance, item by item, and do not meet themselves.
pub(super) fn overlay(parts: [&Part; 2], settings: &Settings) -> Option<Graph> {
    let ([part, _], tolerance) = (parts, settings.tolerance);
    if !are_copies(parts, tolerance) || !Duel::alone(part, settings).graph().is_empty() {
        return None;
    }
    let faces: Vec<Trimmed> = (0..part.faces.len()).map(|index| part.face(index)).collect();
    let areas = each(settings.parallel, &faces, |&face| area::of_face(face, &settings.control));
    let (duel, mut sketch, mut pieces) = (Duel::new(parts, settings), Sketch::default(), vec![None; part.edges.len()]);
    for (face, area) in faces.into_iter().zip(areas) {
        let (area, index) = (area.ok()?, [face.index; 2]);
        let mut piece = |edge: usize| {
            *pieces[edge].get_or_insert_with(|| {
                let (Edge { path, ends }, number) = (&part.edges[edge], sketch.next());
                let ends =
                    ends.map(|vertex| Node { key: Key::Vertex { side: 0, vertex }, point: part.vertices[vertex] });
                sketch.add_edge(path, path.range(), Contact::Coincident, ends, duel.on(index, face.gap()));
                number
            })
        };
        let boundary = face.face.uses.iter().map(|used| piece(used.edge)).collect();
        sketch.overlaps.push(Overlap { area, boundary, index });
    }
    Some(sketch.finish(&Finish { operands: Operands::Alone, tolerance, snap: duel.fine }))
}

fn are_copies([a, b]: [&Part; 2], tolerance: f64) -> bool {
    let sizes = |part: &Part| [part.vertices.len(), part.edges.len(), part.faces.len(), part.wires.len()];
    let are_close =
        |p: &[DVec3], q: &[DVec3]| p.len() == q.len() && p.iter().zip(q).all(|(p, q)| p.distance(*q) <= tolerance);
    let same_edge = |(a, b): (&Edge, &Edge)| {
        a.ends == b.ends
            && match (&a.path, &b.path) {
                (Path::Spline(a), Path::Spline(b)) => {
                    (a.knots(), a.weights()) == (b.knots(), b.weights()) && are_close(a.points(), b.points())
                }
                (a, b) => are_close(&samples(a), &samples(b)),
            }
    };
    let same_face = |index: usize| {
        let (a, b) = (a.face(index), b.face(index));
        a.face.uses == b.face.uses
            && match (a.surface(), b.surface()) {
                (Surface::Free(a), Surface::Free(b)) => {
                    let [a, b] = [a, b].map(|free| &free.shape.nurbs);
                    (a.knots(0), a.knots(1), a.weights()) == (b.knots(0), b.knots(1), b.weights())
                        && are_close(a.points(), b.points())
                }
                (first, second) => first.kind() == second.kind() && are_close(&grid(first, a), &grid(second, a)),
            }
    };
    sizes(a) == sizes(b)
        && a.wires.is_empty()
        && are_close(&a.vertices, &b.vertices)
        && a.edges.iter().zip(&b.edges).all(same_edge)
        && (0..a.faces.len()).all(same_face)
}

/// Points that settle a line or an ellipse.
fn samples(path: &Path) -> [DVec3; 9] {
    std::array::from_fn(|i| path.at_share(i as f64 / 8.0))
}

/// Points that settle a surface with a closed form, over the parameters of `face`.
fn grid(surface: &Surface, face: Trimmed) -> [DVec3; 25] {
    let [u, v] = face.trim().ranges;
    std::array::from_fn(|k| surface.point([lerp(u, (k / 5) as f64 / 4.0), lerp(v, (k % 5) as f64 / 4.0)].into()))
}
