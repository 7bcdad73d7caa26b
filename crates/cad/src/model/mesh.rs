//! Triangles for looking at a face. No answer is computed from them.

use secant_geometry::{DVec2, DVec3, knots};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::trim::Side;
use super::{Instance, Model, Trimmed};
use crate::shape::{Surface, lerp};

/// Triangles that cover a face, or segments that follow a curve.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The corners.
    pub points: Vec<DVec3>,
    /// The surface's unit normal at each corner; zero on a curve and at a pole.
    pub normals: Vec<DVec3>,
    /// The parameters of each corner.
    pub at: Vec<[f64; 2]>,
    /// The corners of each triangle.
    pub triangles: Vec<[u32; 3]>,
    /// The corners of each segment of the boundary.
    pub edges: Vec<[u32; 2]>,
}

/// About the angle that one segment or triangle may turn through.
const TURN: f64 = 0.2;

impl Model {
    /// A mesh of face `index`, trimmed and in its place.
    pub fn mesh(&self, index: usize) -> Mesh {
        let Some((Instance { part, map, .. }, k)) = self.find(index) else { return Mesh::default() };
        let mut mesh = Mesh::default();
        if k < part.faces.len() {
            mesh = triangulate(part.face(k));
        } else {
            let path = part.wire(k);
            let steps = path
                .spans(path.range())
                .into_iter()
                .flat_map(|span| (0..8).map(move |i| lerp(span, f64::from(i) / 8.0)));
            mesh.at = steps.chain([path.range()[1]]).map(|t| [t, 0.0]).collect();
            mesh.points = mesh.at.iter().map(|at| path.point(at[0])).collect();
            mesh.normals = vec![DVec3::ZERO; mesh.at.len()];
            mesh.edges = (1..mesh.at.len() as u32).map(|i| [i - 1, i]).collect();
        }
        mesh.points.iter_mut().for_each(|point| *point = map.transform_point3(*point));
        mesh.normals.iter_mut().for_each(|normal| *normal = map.transform_vector3(*normal));
        mesh
    }
}

/// The number of rows of triangles along each parameter.
fn rows(face: Trimmed) -> [usize; 2] {
    let ranges = face.trim().ranges;
    let turns = ranges.map(|[low, high]| ((high - low) / TURN).ceil().min(40.0) as usize);
    match (face.surface(), face.patch()) {
        (Surface::Cone { .. }, _) => [turns[0], 2],
        (Surface::Torus { .. }, _) => turns,
        (surface @ Surface::Free(_), Some(patch)) if surface.plane().is_none() => [0, 1].map(|axis| {
            let degree = patch.nurbs.degree()[axis];
            (knots::spans(degree, patch.nurbs.knots(axis)).count() * if degree == 1 { 1 } else { 8 }).clamp(2, 64)
        }),
        _ => [1, 1],
    }
}

/// Cuts a side into pieces that follow its edge closely, and are no longer than a cell of the grid.
fn refine(face: Trimmed, side: Side, cell: DVec2, depth: u32, pieces: &mut Vec<Side>) {
    let (halves, _) = face.trim().halved(face, &side, f64::INFINITY);
    let [a, middle, b] = [side.ends[0], halves[0].ends[1], side.ends[1]].map(|at| face.surface().point(at));
    let long = face.trim().domain.step(side.ends[0], side.ends[1]).abs().cmpgt(cell).any();
    if depth < 6 && (long || (middle - a).angle_between(b - middle) > 0.5 * TURN) {
        halves.into_iter().for_each(|half| refine(face, half, cell, depth + 1, pieces));
    } else {
        pieces.push(side);
    }
}

/// The part of the segment from `start` to `start + step` within the unit square.
fn clipped(start: DVec2, step: DVec2) -> Option<[DVec2; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let [a, b] = [-1e-9, 1.0 + 1e-9].map(|side| (side - start[axis]) / step[axis]);
        (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
    }
    (first < last).then(|| [first, last].map(|share| (start + step * share).clamp(DVec2::ZERO, DVec2::ONE)))
}

/// A constrained Delaunay triangulation of the face's box of parameters, less the triangles outside the face.
fn triangulate(face: Trimmed) -> Mesh {
    let (trim, rows) = (face.trim(), rows(face).map(|count| count.max(1)));
    let low = DVec2::new(trim.ranges[0][0], trim.ranges[1][0]);
    let (size, counts) =
        (DVec2::new(trim.ranges[0][1], trim.ranges[1][1]) - low, DVec2::new(rows[0] as f64, rows[1] as f64));
    let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    // Rounding makes one corner of points that differ only by noise.
    let corner = |share: DVec2| <[f64; 2]>::from((share * 1e7).round() * counts / 1e7).into();
    let mut pieces = Vec::new();
    trim.sides.iter().for_each(|&side| refine(face, side, size / counts, 0, &mut pieces));
    let periods =
        DVec2::from_array([0, 1].map(|axis| if trim.domain.closed[axis] { trim.domain.width(axis) } else { 0.0 }));
    let polygon = trim.with_sides(pieces);
    for side in &polygon.sides {
        let step = trim.domain.step(side.ends[0], side.ends[1]) / size;
        for turn in (0..9).map(|i| DVec2::new(f64::from(i / 3 - 1), f64::from(i % 3 - 1))) {
            let needed = (0..2).all(|axis| turn[axis] == 0.0 || trim.domain.closed[axis]);
            let Some(ends) = clipped((side.ends[0] + turn * periods - low) / size, step).filter(|_| needed) else {
                continue;
            };
            if let [Ok(from), Ok(to)] = ends.map(|end| plane.insert(corner(end)))
                && from != to
            {
                plane.try_add_constraint(from, to);
            }
        }
    }
    for k in 0..(rows[0] + 1) * (rows[1] + 1) {
        let share = DVec2::new((k / (rows[1] + 1)) as f64, (k % (rows[1] + 1)) as f64) / counts;
        if plane.insert(corner(share)).is_err() {
            return Mesh::default();
        }
    }
    let parameters = |point: Point2<f64>| low + DVec2::new(point.x, point.y) / counts * size;
    let (mut mesh, mut numbers) = (Mesh::default(), vec![None; plane.num_vertices()]);
    for triangle in plane.inner_faces().filter(|triangle| polygon.contains(face, parameters(triangle.center()))) {
        let corners = triangle.vertices().map(|vertex| {
            *numbers[vertex.fix().index()].get_or_insert_with(|| {
                let at = parameters(vertex.position());
                mesh.points.push(face.surface().point(at));
                mesh.normals.push(face.surface().normal(at));
                mesh.at.push(at.to_array());
                mesh.at.len() as u32 - 1
            })
        });
        mesh.triangles.push(corners);
    }
    for edge in plane.undirected_edges().filter(|edge| edge.is_constraint_edge()) {
        if let [Some(from), Some(to)] = edge.vertices().map(|vertex| numbers[vertex.fix().index()]) {
            mesh.edges.push([from, to]);
        }
    }
    mesh
}
