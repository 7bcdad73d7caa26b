//! Sections of a model by planes.

mod face;

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::Frame;
use secant_geometry::graph::{Contact, Graph, Kind, Overlap, Unresolved};
use secant_intersect::Settings;

use super::meeting::{self, Hit, Hits};
use super::sketch::{Finish, Key, Node, On, Sketch, Support};
use super::{FINE, add_unread, area, each, whole};
use crate::Model;
use crate::model::{Edge, Part, Trimmed};
use crate::shape::{Path, Surface, box_meets_plane, frame_transformed, lerp};

/// Fewer faces than this are cut faster than they are handed to other threads.
const PARALLEL_FACES: usize = 64;

/// Where the planes `z = 0` of some frames cut a model.
///
/// The second operand of the graph is the planes: its index is a plane's position, and its parameters are the
/// frame's `x` and `y`. Each part is cut by itself, so touching parts each report their own curves.
pub fn section(model: &Model, planes: &[Frame], settings: &Settings) -> Graph {
    settings.control.expect(planes.len());
    let numbers: Vec<usize> = (0..planes.len()).collect();
    let slice = |&number: &usize| {
        let instances = model.tree().find(|bounds| box_meets_plane(bounds, &planes[number], settings.tolerance));
        let graphs = each(settings.parallel && model.len() > PARALLEL_FACES, &instances, |&k| {
            let (instance, firsts) = (&model.instances[k], [model.firsts[k], number]);
            if let Err(stop) = settings.control.check() {
                return Graph {
                    unresolved: vec![Unresolved { reason: stop.into(), on: firsts.map(whole) }],
                    ..Graph::default()
                };
            }
            let plane = frame_transformed(&planes[number], &instance.map.inverse());
            let (sketch, snap) = cut_part(&instance.part, plane, settings);
            sketch.finish(&Finish {
                tolerance: settings.tolerance,
                snap,
                by_distance: false,
                map: &instance.map,
                firsts,
                is_closed: &|| instance.part.is_closed(),
            })
        });
        settings.control.advance(1);
        Graph::concatenated(graphs, settings.tolerance, settings.parallel)
    };
    let mut graph =
        Graph::concatenated(each(settings.parallel, &numbers, slice), settings.tolerance, settings.parallel);
    add_unread(&mut graph, model, 0);
    graph
}

/// A part and a plane, with the hits of the edges that may reach it.
struct Cutter<'a> {
    part: &'a Part,
    frame: Frame,
    plane: Surface,
    /// Points this near the plane are on it.
    snap: f64,
    /// How closely curves are fitted.
    accuracy: f64,
    hits: FxHashMap<usize, Hits>,
    settings: &'a Settings,
}

/// The section of a part, and the length below which its pieces are points.
fn cut_part(part: &Part, frame: Frame, settings: &Settings) -> (Sketch, f64) {
    let (tolerance, size) = (settings.tolerance, part.tree().bounds().diagonal());
    let (fine, accuracy) = (tolerance.min(FINE * size), tolerance.min(100.0 * FINE * size));
    let near = part.tree().find(|bounds| box_meets_plane(bounds, &frame, tolerance));
    let mut cutter = Cutter {
        part,
        frame,
        plane: Surface::Plane(frame),
        snap: fine,
        accuracy,
        hits: FxHashMap::default(),
        settings,
    };
    let lying: Vec<usize> =
        near.iter().copied().filter(|&k| k < part.faces.len() && cutter.holds_face(part.face(k))).collect();
    let holds_edge = || near.iter().flat_map(|&k| part.edges_of(k)).any(|edge| cutter.holds_edge(edge));
    if fine < tolerance && (!lying.is_empty() || holds_edge() || near.iter().any(|&k| cutter.touches(k))) {
        cutter.snap = tolerance;
    }
    let mut sketch = cutter.cut(&near, &lying);
    if sketch.is_empty() && cutter.snap < tolerance {
        // The plane may still touch the part within the tolerance.
        cutter.snap = tolerance;
        sketch = cutter.cut(&near, &lying);
    }
    (sketch, fine)
}

impl<'a> Cutter<'a> {
    /// Whether a face lies in the plane, within the tolerance.
    fn holds_face(&self, face: Trimmed) -> bool {
        let within = |point| self.plane.height(point).abs() <= self.settings.tolerance;
        match face.surface() {
            Surface::Plane(own) if own.z.cross(self.frame.z).length_squared() < 1e-4 => {
                // The face's own plane counts, not its edges, which may be off it.
                let paths = face.face.edges().map(|edge| &self.part.edges[edge].path);
                let points = paths
                    .flat_map(|path| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| path.point(lerp(path.range(), share))));
                points.map(|point| point - own.z * own.local(point).z).all(within)
            }
            Surface::Free(free) => free.shape.nurbs.points().iter().copied().all(within),
            _ => false,
        }
    }

    /// Whether the plane is tangent, within the tolerance, to the closed-form surface of a face.
    fn touches(&self, index: usize) -> bool {
        let Some(face) = self.part.faces.get(index) else { return false };
        let (height, tolerance) = (|frame: &Frame| self.plane.height(frame.origin).abs(), self.settings.tolerance);
        match &face.surface {
            Surface::Cone { frame, radius, slope: 0.0 } => {
                frame.z.dot(self.frame.z).abs() < 1e-6 && (height(frame) - radius).abs() <= tolerance
            }
            Surface::Torus { frame, major, minor } => {
                (height(frame) - minor).abs() + major.abs() * frame.z.cross(self.frame.z).length() <= tolerance
            }
            _ => false,
        }
    }

    /// Whether an edge lies in the plane, and is too long for that to be chance.
    fn holds_edge(&self, edge: usize) -> bool {
        let (Edge { path, ends }, tolerance) = (&self.part.edges[edge], self.settings.tolerance);
        ends.iter().all(|&end| self.plane.height(self.part.vertices[end]).abs() <= tolerance)
            && path.bounds().diagonal() > 100.0 * tolerance
            && meeting::turns(path, &self.plane).iter().all(|turn| turn.1.abs() <= tolerance)
    }

    /// The edges whose hits count for a face. A seam of a closed-form surface plays no part.
    fn edges_of(&self, index: usize) -> impl Iterator<Item = usize> + use<'a> {
        let face = self.part.faces.get(index).filter(|face| !matches!(face.surface, Surface::Free(_)));
        self.part.edges_of(index).take(face.map_or(usize::MAX, |face| face.uses.len()))
    }

    fn node(&self, edge: usize, number: usize, hit: &Hit) -> Node {
        let key = hit.end.map_or(Key::Hit { side: 0, edge, face: 0, number }, |end| Key::Vertex {
            side: 0,
            vertex: self.part.edges[edge].ends[end],
        });
        Node { key, point: hit.point }
    }

    fn on(&self, index: usize) -> On<'_> {
        On { faces: [index, 0], supports: [Support::of(self.part, index), Support::Surface(&self.plane)] }
    }

    fn cut(&mut self, near: &[usize], lying: &[usize]) -> Sketch {
        let part = self.part;
        let rims: FxHashSet<usize> =
            lying.iter().flat_map(|&k| part.faces[k].uses.iter().map(|used| used.edge)).collect();
        let corners: FxHashSet<usize> = rims.iter().flat_map(|&edge| part.edges[edge].ends).collect();
        // Each edge is owned by a face in the plane if it has one, and else by its first.
        let owned = |faces: &[usize], rank: usize| {
            faces.iter().flat_map(|&k| self.edges_of(k).map(move |edge| (edge, rank, k))).collect::<Vec<_>>()
        };
        let mut edges = owned(near, 1);
        edges.extend(owned(lying, 0));
        edges.sort_unstable();
        edges.dedup_by_key(|edge| edge.0);
        self.hits.clear();
        let (mut sketch, mut pieces) = (Sketch::default(), FxHashMap::default());
        for (edge, _, owner) in edges {
            let Edge { path, ends } = &part.edges[edge];
            let vertices = ends.map(|end| part.vertices[end]);
            let heights =
                [0, 1].map(|end| if corners.contains(&ends[end]) { 0.0 } else { self.plane.height(vertices[end]) });
            let one_sided =
                heights.iter().all(|&height| height > self.snap) || heights.iter().all(|&height| height < -self.snap);
            let hits = match path {
                _ if rims.contains(&edge) => meeting::lying(path, vertices),
                Path::Line(_) if one_sided => continue,
                Path::Spline(curve)
                    if one_sided
                        && curve
                            .points()
                            .iter()
                            .all(|&point| self.plane.height(point) * heights[0].signum() > self.snap) =>
                {
                    continue;
                }
                _ => meeting::hits(path, vertices, heights, &self.plane, self.snap),
            };
            if hits.iter().any(|hit| hit.stays) {
                pieces.insert(edge, sketch.next());
            }
            self.add_hits(&mut sketch, (edge, owner), &hits, rims.contains(&edge));
            if !hits.is_empty() {
                self.hits.insert(edge, hits);
            }
        }
        for face in lying.iter().map(|&k| part.face(k)) {
            let boundary = face.face.uses.iter().filter_map(|used| pieces.get(&used.edge).copied()).collect();
            sketch.overlaps.push(Overlap { area: face_area(face), boundary, index: [face.index, 0] });
        }
        let crossed: Vec<usize> =
            near.iter().copied().filter(|k| *k < part.faces.len() && lying.binary_search(k).is_err()).collect();
        if self.settings.parallel && crossed.len() > PARALLEL_FACES {
            let runs: Vec<&[usize]> = crossed.chunks(PARALLEL_FACES / 4).collect();
            each(true, &runs, |run| self.cut_faces(run, Sketch::default()))
                .into_iter()
                .for_each(|more| sketch.append(more));
            return sketch;
        }
        self.cut_faces(&crossed, sketch)
    }

    fn cut_faces(&self, faces: &[usize], mut sketch: Sketch) -> Sketch {
        for &k in faces {
            match self.settings.control.check() {
                Ok(()) => self.cut_face(self.part.face(k), &mut sketch),
                Err(stop) => sketch.add_unresolved(stop.into(), [k, 0], [None; 2]),
            }
        }
        sketch
    }

    /// Adds the stretches of an edge that lie in the plane, and the points where it only touches.
    fn add_hits(&self, sketch: &mut Sketch, (edge, owner): (usize, usize), hits: &Hits, is_rim: bool) {
        let (path, on) = (&self.part.edges[edge].path, self.on(owner));
        let face = self.part.faces.get(owner).map(|_| self.part.face(owner));
        for (number, hit) in hits.iter().enumerate() {
            let node = self.node(edge, number, hit);
            if hit.stays {
                let (next, range) = (self.node(edge, number + 1, &hits[number + 1]), [hit.t, hits[number + 1].t]);
                let contact = face.filter(|_| !is_rim).map_or(Contact::Coincident, |face| {
                    let normal = face.surface().normal(face.surface().invert(path.point(lerp(range, 0.463)), None).0);
                    if normal.cross(self.frame.z).length() < 1e-3 { Contact::Tangent } else { Contact::Crossing }
                });
                sketch.add_edge((path, range), contact, [node, next], on, self.settings.tolerance);
            } else if face.is_none() || ((hit.end.is_some() || !hit.flips) && !is_rim) {
                let kind = if face.is_some() {
                    Kind::Touch
                } else if hit.end.is_some() {
                    Kind::Boundary
                } else if hit.flips {
                    Kind::Crossing
                } else {
                    Kind::Touch
                };
                sketch.add_spot(node, kind, on);
            }
        }
    }
}

/// The area of a whole face.
fn face_area(face: Trimmed) -> f64 {
    let (inside, clearance) = (|at| face.contains(at), 1e-6 * face.bounds().diagonal());
    let paths = face.face.uses.iter().map(|used| &face.part.edges[used.edge].path);
    let rim: Vec<_> =
        paths.map(|path| (path, path.range(), area::side(face, path, path.range(), clearance, &inside))).collect();
    area::area(face, &rim, &inside)
}
