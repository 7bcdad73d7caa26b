//! Sections of a model by planes.

mod face;
mod regions;

use rustc_hash::{FxHashMap, FxHashSet};
use secant_geometry::Frame;
use secant_geometry::graph::{Contact, Graph, Kind, Overlap};
use secant_intersect::Settings;

use super::finer::consistent;
use super::finish::{Finish, placed};
use super::meeting::{self, Hit, Hits};
use super::sketch::{Node, On, Sketch, Support, contact_along_edge};
use super::{FINE, FITTED, add_unread, area, contact, each, stopped};
use secant_brep::Model;
use secant_brep::{Edge, Part, Trimmed};
use secant_geometry::basis::{NEAR_MIDDLE, Path, Surface, box_meets_plane, frame_transformed, lerp};

/// Fewer faces than this are cut faster than they are handed to other threads.
const PARALLEL_FACES: usize = 64;

/// Where the planes `z = 0` of some frames cut a model.
///
/// The second operand of the graph is the planes: its index is a plane's position, and its parameters are the
/// frame's `x` and `y`. Each part is cut by itself, so touching parts each report their own curves.
/// Closed parts also give their regions: those of the material just above each plane.
pub fn section(model: &Model, planes: &[Frame], settings: &Settings) -> Graph {
    section_on_side(model, planes, Side::Above, settings)
}

/// The side of a plane whose material counts where the plane holds a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The side that the normal points to.
    Above,
    /// The other.
    Below,
}

/// As [`section`], with the regions of the material on either side.
pub fn section_on_side(model: &Model, planes: &[Frame], side: Side, settings: &Settings) -> Graph {
    settings.control.expect(planes.len());
    let numbers: Vec<usize> = (0..planes.len()).collect();
    let slice = |&number: &usize| {
        let instances = model.tree().find(|bounds| box_meets_plane(bounds, &planes[number], settings.tolerance));
        let graphs = each(settings.parallel && model.len() > PARALLEL_FACES, &instances, |&k| {
            let (instance, firsts) = (&model.instances[k], [model.firsts[k], number]);
            if let Err(stop) = settings.control.check() {
                return stopped(stop, firsts);
            }
            let (part, plane) = (&instance.part, frame_transformed(&planes[number], &instance.map.inverse()));
            let size = part.tree().bounds().diagonal();
            placed(consistent(settings, size, |settings| cut_part(part, plane, side, settings)), &instance.map, firsts)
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

/// The section of a part, in its own coordinates.
fn cut_part(part: &Part, frame: Frame, side: Side, settings: &Settings) -> Graph {
    let (tolerance, size) = (settings.tolerance, part.tree().bounds().diagonal());
    let (fine, accuracy) = (tolerance.min(FINE * size), tolerance.min(FITTED * FINE * size));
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
    let is_plain = !sketch.is_singular && sketch.pieces.iter().all(|piece| !piece.on_edge);
    let mut graph = match sketch.is_singular {
        true => contact::with_plane(part, &frame, settings),
        false => sketch.finish(&Finish { section: Some((part, &frame)), tolerance, snap: fine }),
    };
    if !graph.curves.is_empty() && graph.unresolved.is_empty() && part.is_closed() {
        let lift = if side == Side::Above { cutter.snap } else { -cutter.snap };
        regions::add(&mut graph, part, &frame, lift, is_plain);
    }
    graph
}

impl<'a> Cutter<'a> {
    /// Whether a face lies in the plane, within the tolerance.
    fn holds_face(&self, face: Trimmed) -> bool {
        let within = |point| self.plane.height(point).abs() <= self.settings.tolerance;
        match face.surface() {
            Surface::Plane(own) if own.z.cross(self.frame.z).length_squared() < 1e-4 => {
                // The face's own plane counts, not its edges, which may be off it.
                let paths = face.face.edges().map(|edge| &self.part.edges[edge].path);
                let points = paths.flat_map(|path| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| path.at_share(share)));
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
            && path.bounds().diagonal() > meeting::LONG * tolerance
            && meeting::turns(path, &self.plane).iter().all(|turn| turn.1.abs() <= tolerance)
    }

    /// The edges whose hits count for a face. A seam of a closed-form surface plays no part.
    fn edges_of(&self, index: usize) -> impl Iterator<Item = usize> + use<'a> {
        let face = self.part.faces.get(index).filter(|face| !matches!(face.surface, Surface::Free(_)));
        self.part.edges_of(index).take(face.map_or(usize::MAX, |face| face.coedges.len()))
    }

    fn node(&self, edge: usize, number: usize, hit: &Hit) -> Node {
        Node::of_hit(self.part, [edge, 0, number], hit)
    }

    fn on(&self, index: usize) -> On<'_> {
        let supports = [Support::of(self.part, index), Support::Surface(&self.plane)];
        On { faces: [index, 0], supports, tolerance: self.settings.tolerance, gap: 0.0 }
    }

    /// The section of the faces and wires `near` the plane, of which some are `lying` in it.
    fn cut(&mut self, near: &[usize], lying: &[usize]) -> Sketch {
        let mut sketch = self.cut_edges(near, lying);
        let is_crossed = |k: &usize| *k < self.part.faces.len() && lying.binary_search(k).is_err();
        let crossed: Vec<usize> = near.iter().copied().filter(is_crossed).collect();
        if !self.settings.parallel || crossed.len() <= PARALLEL_FACES {
            return self.cut_faces(&crossed, sketch);
        }
        let runs: Vec<&[usize]> = crossed.chunks(PARALLEL_FACES / 4).collect();
        for more in each(true, &runs, |run| self.cut_faces(run, Sketch::default())) {
            sketch.append(more);
        }
        sketch
    }

    /// Finds the hits of the edges, and what of them and of the faces lies in the plane.
    fn cut_edges(&mut self, near: &[usize], lying: &[usize]) -> Sketch {
        let part = self.part;
        let rims: FxHashSet<usize> =
            lying.iter().flat_map(|&k| part.faces[k].coedges.iter().map(|used| used.edge)).collect();
        let corners: FxHashSet<usize> = rims.iter().flat_map(|&edge| part.edges[edge].ends).collect();
        // Each edge is owned by a face in the plane if it has one, and else by its first.
        let mut edges = Vec::with_capacity(4 * near.len());
        for (rank, faces) in [lying, near].into_iter().enumerate() {
            edges.extend(faces.iter().flat_map(|&k| self.edges_of(k).map(move |edge| (edge, rank, k))));
        }
        edges.sort_unstable();
        edges.dedup_by_key(|edge| edge.0);
        self.hits.clear();
        let (mut sketch, mut pieces) = (Sketch::default(), FxHashMap::default());
        for (edge, _, owner) in edges {
            let is_rim = rims.contains(&edge);
            let hits = self.meet(&part.edges[edge], is_rim, &corners);
            if is_rim {
                pieces.insert(edge, sketch.next());
            }
            if !hits.is_empty() {
                self.add_hits(&mut sketch, (edge, owner), &hits, is_rim);
                self.hits.insert(edge, hits);
            }
        }
        for face in lying.iter().map(|&k| part.face(k)) {
            let boundary = face.face.coedges.iter().map(|used| pieces[&used.edge]).collect();
            match area::of_face(face, &self.settings.control) {
                Ok(area) => sketch.overlaps.push(Overlap { area, boundary, index: [face.index, 0] }),
                Err(stop) => sketch.add_unresolved(stop.into(), [face.index, 0], [None; 2]),
            }
        }
        sketch
    }

    /// The hits of an edge. The rim of a face in the plane, and its `corners`, are in the plane whatever the file says.
    fn meet(&self, Edge { path, ends }: &Edge, is_rim: bool, corners: &FxHashSet<usize>) -> Hits {
        let vertices = ends.map(|end| self.part.vertices[end]);
        let heights = [0, 1].map(|k| if corners.contains(&ends[k]) { 0.0 } else { self.plane.height(vertices[k]) });
        let is_clear = |height: f64| height * heights[0].signum() > self.snap;
        let stays_clear = heights.into_iter().all(is_clear)
            && match path {
                Path::Line(_) => true,
                Path::Arc { .. } => false,
                Path::Spline(curve) => curve.points().iter().all(|&point| is_clear(self.plane.height(point))),
            };
        match (is_rim, stays_clear) {
            (true, _) => meeting::lying(path, vertices),
            (false, true) => Hits::new(),
            (false, false) => meeting::hits(path, vertices, heights, &self.plane, self.snap),
        }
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
        let face = self.part.get(owner);
        for (number, hit) in hits.iter().enumerate() {
            let node = self.node(edge, number, hit);
            if hit.stays {
                let (next, range) = (self.node(edge, number + 1, &hits[number + 1]), [hit.t, hits[number + 1].t]);
                let contact = face.filter(|_| !is_rim).map_or(Contact::Coincident, |face| {
                    contact_along_edge([face.surface().normal_near(path.point(lerp(range, NEAR_MIDDLE))), self.frame.z])
                });
                sketch.add_edge(path, range, contact, [node, next], on);
            } else if face.is_none() {
                sketch.add_spot(node, hit.kind(), on);
            } else if !hit.pierces() && !is_rim {
                sketch.add_spot(node, Kind::Touch, on);
            }
        }
    }
}
