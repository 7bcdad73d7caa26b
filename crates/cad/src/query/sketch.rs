//! Pieces of an answer, and the graph that they make.

use secant_geometry::graph::{
    Branch, Contact, Graph, Kind, Overlap, Place, Preimage, Reason, Region, Unresolved, Vertex,
};
use secant_geometry::{DAffine3, DVec2, DVec3, NurbsCurve, ShapeError};

use super::joints::Joints;
use super::pcurve;
use super::track::Track;
use crate::model::{Part, Tree};
use crate::shape::{Path, Surface, box_distance, spline};

/// What makes a node the same node wherever it turns up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Key {
    /// A vertex of the operand `side`.
    Vertex { side: u8, vertex: usize },
    /// One of the points where an edge of the operand `side` meets a face of the other.
    Hit { side: u8, edge: usize, face: usize, number: usize },
    /// A point that only one pair of faces knows.
    Inner { faces: [usize; 2], number: usize },
}

/// A point where pieces end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub key: Key,
    pub point: DVec3,
}

/// What a piece lies on: a face's surface, or a wire.
#[derive(Clone, Copy)]
pub(super) enum Support<'a> {
    Surface(&'a Surface),
    Wire(&'a Path),
}

/// One face of each operand, by its position in its part.
#[derive(Clone, Copy)]
pub(super) struct On<'a> {
    pub faces: [usize; 2],
    pub supports: [Support<'a>; 2],
}

impl<'a> Support<'a> {
    /// What face or wire `index` of a part lies on.
    pub fn of(part: &'a Part, index: usize) -> Self {
        match part.faces.get(index) {
            Some(face) => Self::Surface(&face.surface),
            None => Self::Wire(&part.edges[part.wires[index - part.faces.len()].0].path),
        }
    }

    pub fn dimension(self) -> usize {
        1 + usize::from(matches!(self, Self::Surface(_)))
    }

    /// The parameters of a point.
    pub fn at(self, point: DVec3) -> DVec2 {
        match self {
            Self::Surface(surface) => surface.invert(point, None).0,
            Self::Wire(path) => DVec2::X * path.nearest(point).0,
        }
    }
}

/// A curve of the answer, before its ends are numbered.
pub(super) struct Piece {
    pub branch: Branch,
    pub ends: Option<[Node; 2]>,
    /// How far the piece is from its faces.
    off: f64,
    /// How far its faces' edges are from them, and so how far from its ends the next pieces may end.
    pub gap: f64,
    /// Whether it follows an edge. Another piece may then be the same curve.
    pub on_edge: bool,
}

/// An answer in the making, for one or two parts in common coordinates.
#[derive(Default)]
pub(super) struct Sketch {
    /// How far from their faces the edges are that bound the next pieces, where that matters.
    pub gap: f64,
    pieces: Vec<Piece>,
    /// Points that are reported by themselves unless a piece ends there.
    spots: Vec<(Node, Kind, [Place; 2])>,
    /// With the pieces of their rims.
    pub overlaps: Vec<Overlap>,
    unresolved: Vec<Unresolved>,
}

/// How a sketch becomes a graph.
pub(super) struct Finish<'a> {
    pub tolerance: f64,
    /// Pieces shorter than this are drawn together into a point.
    pub snap: f64,
    /// Whether nodes are also matched by distance, as those of two parts must be.
    pub by_distance: bool,
    /// From the common coordinates to the model's.
    pub map: &'a DAffine3,
    /// The number of each operand's first face.
    pub firsts: [usize; 2],
    /// Whether the parts have no free edge, so that a curve in which they cross cannot just end.
    pub is_closed: &'a dyn Fn() -> bool,
}

impl Sketch {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.spots.is_empty() && self.overlaps.is_empty()
    }

    /// The number that the next piece gets.
    pub fn next(&self) -> usize {
        self.pieces.len()
    }

    pub fn append(&mut self, mut other: Self) {
        other
            .overlaps
            .iter_mut()
            .flat_map(|overlap| &mut overlap.boundary)
            .for_each(|piece| *piece += self.pieces.len());
        self.pieces.append(&mut other.pieces);
        self.spots.append(&mut other.spots);
        self.overlaps.append(&mut other.overlaps);
        self.unresolved.append(&mut other.unresolved);
    }

    pub fn add_spot(&mut self, node: Node, kind: Kind, on: On) {
        let place = |side: usize| Place {
            index: on.faces[side],
            dimension: on.supports[side].dimension(),
            at: on.supports[side].at(node.point).into(),
        };
        self.add_vertex(node, kind, [place(0), place(1)]);
    }

    /// Adds a spot whose parameters are known.
    pub fn add_vertex(&mut self, node: Node, kind: Kind, on: [Place; 2]) {
        self.spots.push((node, kind, on));
    }

    pub fn add_unresolved(&mut self, reason: Reason, faces: [usize; 2], ranges: [Option<[[f64; 2]; 2]>; 2]) {
        let region = |side: usize| {
            ranges[side].map_or(super::whole(faces[side]), |ranges| Region { index: faces[side], dimension: 2, ranges })
        };
        self.unresolved.push(Unresolved { reason, on: [region(0), region(1)] });
    }

    /// Adds the part of a track over `range`. If that has no length, a straight piece joins its nodes.
    pub fn add_track(&mut self, track: &Track, range: [f64; 2], ends: Option<[Node; 2]>, on: On, tolerance: f64) {
        let [start, end] = track.path.range();
        let branch = match (&track.path, ends) {
            (_, Some(ends)) if range[1] - range[0] <= 1e-12 * (end - start) => {
                branch(&Path::Line(ends.map(|end| end.point)), [0.0, 1.0], [Vec::new(), Vec::new()], on, tolerance)
            }
            (path, _) => [0, 1]
                .map(|side| pcurve::over(&track.pcurves[side], range))
                .into_iter()
                .collect::<Result<Vec<_>, _>>()
                .and_then(|mut known| {
                    let known = [known.swap_remove(0), known.swap_remove(0)];
                    match path {
                        Path::Spline(curve) if range[1] > end => {
                            let parts = pcurve::over(std::slice::from_ref(curve), range)?;
                            branch(
                                &Path::Spline(spline::reparameterized(&spline::joined(&parts)?, range)?),
                                range,
                                known,
                                on,
                                tolerance,
                            )
                        }
                        _ => branch(path, range, known, on, tolerance),
                    }
                }),
        };
        self.add(branch, track.contact, ends, on, false);
    }

    /// Adds the part of an edge over `range`.
    pub fn add_edge(
        &mut self,
        (path, range): (&Path, [f64; 2]),
        contact: Contact,
        ends: [Node; 2],
        on: On,
        tolerance: f64,
    ) {
        self.add(branch(path, range, [Vec::new(), Vec::new()], on, tolerance), contact, Some(ends), on, true);
    }

    /// A piece that cannot be built leaves its faces unresolved.
    fn add(
        &mut self,
        branch: Result<(Branch, f64), ShapeError>,
        contact: Contact,
        ends: Option<[Node; 2]>,
        on: On,
        on_edge: bool,
    ) {
        match branch {
            Ok((branch, off)) => {
                self.pieces.push(Piece { branch: Branch { contact, ..branch }, ends, off, gap: self.gap, on_edge })
            }
            Err(_) => self.add_unresolved(Reason::Accuracy, on.faces, [None; 2]),
        }
    }

    pub fn finish(self, how: &Finish) -> Graph {
        let Self { pieces, spots, mut overlaps, mut unresolved, .. } = self;
        let mut joints = Joints::new(&pieces, &spots);
        let kept = joints.settle(&pieces, how);
        let mut graph = Graph { tolerance: how.tolerance, ..Graph::default() };
        graph.curves.reserve_exact(pieces.len());
        graph.vertices.reserve_exact(joints.points.len());
        let (mut vertices, mut numbers) = (vec![None; joints.points.len()], vec![None; pieces.len()]);
        let mut degrees = Vec::with_capacity(joints.points.len());
        let mut vertex = |graph: &mut Graph, class: usize, kind: Kind, on: &dyn Fn() -> [Place; 2]| {
            *vertices[class].get_or_insert_with(|| {
                graph.vertices.push(Vertex { point: joints.points[class], kind, on: on(), gap: None });
                graph.vertices.len() - 1
            })
        };
        let mut classes = joints.classes;
        let mut drawn_in = Vec::new();
        for (k, Piece { mut branch, off, on_edge, .. }) in pieces.into_iter().enumerate() {
            if kept[k] != Some(k) {
                drawn_in.extend(
                    joints.ends[k].filter(|_| kept[k].is_none()).map(|ends| (classes.of(ends[0]), branch.places(0))),
                );
                continue;
            }
            branch.ends = joints.ends[k].map(|ends| {
                [0, 1].map(|end| vertex(&mut graph, classes.of(ends[end]), Kind::Boundary, &|| branch.places(end)))
            });
            degrees.resize(graph.vertices.len(), (0, false));
            for (end, number) in branch.ends.into_iter().flatten().enumerate() {
                let (vertex, points) = (&mut graph.vertices[number], branch.spline.points());
                let off = vertex.point.distance(points[end * (points.len() - 1)]).max(off);
                vertex.gap = if off > how.tolerance { Some(off.max(vertex.gap.unwrap_or(0.0))) } else { vertex.gap };
                degrees[number] = (degrees[number].0 + 1, !on_edge && branch.contact == Contact::Crossing);
            }
            numbers[k] = Some(graph.curves.len());
            graph.curves.push(branch);
        }
        let curves =
            Tree::new(graph.curves.iter().filter(|_| !spots.is_empty()).map(|curve| curve.spline.bounds()).collect());
        for (&(node, kind, on), &number) in spots.iter().zip(&joints.spots) {
            let reach = 2.0 * how.tolerance;
            let near = || curves.find(|bounds| box_distance(bounds, node.point) <= reach);
            let names_end = matches!(kind, Kind::Cusp | Kind::Pinch);
            if names_end || !near().into_iter().any(|k| spline::nearest(&graph.curves[k].spline, node.point).1 <= reach)
            {
                let number = vertex(&mut graph, classes.of(number), kind, &|| on);
                graph.vertices[number].kind = if names_end { kind } else { graph.vertices[number].kind };
            }
        }
        for (class, on) in drawn_in {
            vertex(&mut graph, class, Kind::Touch, &|| on);
        }
        let mut loose = Vec::new();
        for (vertex, (degree, crosses)) in graph.vertices.iter_mut().zip(degrees) {
            vertex.kind = if degree > 2 { Kind::Junction } else { vertex.kind };
            let point = |Place { index, dimension, at }| Region { index, dimension, ranges: at.map(|at| [at; 2]) };
            loose.extend(
                (degree == 1 && crosses).then(|| Unresolved { reason: Reason::Accuracy, on: vertex.on.map(point) }),
            );
        }
        if !loose.is_empty() && unresolved.is_empty() && (how.is_closed)() {
            unresolved = loose;
        }
        for overlap in &mut overlaps {
            overlap.boundary = overlap.boundary.iter().filter_map(|&piece| numbers[(*kept.get(piece)?)?]).collect();
            overlap.boundary.sort_unstable();
            overlap.boundary.dedup();
            overlap.boundary.iter().for_each(|&curve| graph.curves[curve].contact = Contact::Coincident);
        }
        unresolved.dedup();
        (graph.overlaps, graph.unresolved) = (overlaps, unresolved);
        place(&mut graph, how);
        graph
    }
}

/// Moves a graph into the model's coordinates and numbers.
fn place(graph: &mut Graph, how: &Finish) {
    if *how.map != DAffine3::IDENTITY {
        graph.vertices.iter_mut().for_each(|vertex| vertex.point = how.map.transform_point3(vertex.point));
        graph.curves.iter_mut().for_each(|curve| curve.spline = curve.spline.transformed(how.map));
    }
    for (side, first) in how.firsts.into_iter().enumerate() {
        graph.renumber(side, first);
    }
}

/// The part of a path over `range`, with the pcurves that are not `known` found by projection, and its
/// distance from those surfaces.
fn branch(
    path: &Path,
    range: [f64; 2],
    known: [Vec<NurbsCurve>; 2],
    on: On,
    tolerance: f64,
) -> Result<(Branch, f64), ShapeError> {
    let spline = path.nurbs(range)?;
    let length = if let Path::Spline(_) = path { spline::length(&spline) } else { path.length(range) };
    let mut off = 0.0;
    let mut preimage = |side: usize, known: Vec<NurbsCurve>| {
        let pcurves = match on.supports[side] {
            _ if !known.is_empty() => known,
            Support::Surface(surface) => pcurve::project(&spline, surface, tolerance, &mut off)?,
            Support::Wire(_) => vec![spline::segment(range.map(|t| DVec3::X * t), range)?],
        };
        Ok(Preimage { index: on.faces[side], dimension: on.supports[side].dimension(), pcurves })
    };
    let [first, second] = known;
    let on = [preimage(0, first)?, preimage(1, second)?];
    Ok((Branch { ends: None, contact: Contact::Crossing, length, spline, on }, off))
}
