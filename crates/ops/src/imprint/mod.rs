//! The imprint: everything that two parts have in common, as one net of nodes and pieces that both are cut along.
//!
//! It rises by dimension: vertex and vertex, vertex and edge, edge and edge, then edges and vertices against faces, and
//! last face and face. Each stage takes the answers of the earlier ones as given, so no two can disagree.
//!
//! There is one merging rule. Every vertex and edge has a radius, which is how far its file leaves it from its faces,
//! and two things meet if they come within the tolerance and their radii. What stays that close all the way to a contact
//! that is already known, its *band*, is part of that contact.

mod approach;
mod band;
mod coincide;
mod cuts;
mod edges;
mod exits;
mod faces;
mod labels;
mod misfit;
mod nodes;
mod pair;
mod patches;
mod pieces;
mod pierce;
mod stops;
mod weld;

use rustc_hash::FxHashMap;
use secant_brep::{Part, Trimmed};
use secant_geometry::basis::Path;
use secant_geometry::graph::Reason;
use secant_geometry::{Bounds, DVec3, Stop};
use secant_intersect::Settings;
use smallvec::SmallVec;

pub(crate) use self::band::fringe;
pub(crate) use self::coincide::are_copies;
pub(crate) use self::labels::Label;
pub(crate) use self::nodes::Node;
use self::nodes::Nodes;
pub(crate) use self::patches::Patches;
pub(crate) use self::pieces::{Piece, Source};
use crate::track::{Track, Tracks};
use crate::{FINE, each};

/// An edge may stray this many times as far from its faces as it was seen to.
const STRAY: f64 = 2.0;

/// A spline only approximates the curve that was meant, so its radius is at least this share of the tolerance.
const APPROXIMATE: f64 = 0.25;

/// Two fits of one helix, or of one helicoid, wander about each other by as much as the tolerance. So free-form shapes
/// that meet at both ends of a stretch run together while they are within this many times the reach.
const WANDER: f64 = 2.0;

/// A result's curves may be this many times as far from their faces as the tolerance and the operands' own gaps together.
pub(crate) const GROWTH: f64 = 16.0;

/// Fewer jobs than this are done faster than they are handed to other threads.
const PARALLEL_JOBS: usize = 32;

/// Why two parts could not be imprinted, or combined.
#[derive(Clone, Debug, PartialEq)]
pub struct Undecided {
    /// The broad cause.
    pub reason: Reason,
    /// What went wrong, in words.
    pub cause: &'static str,
    /// Where, unless the work was stopped.
    pub point: Option<DVec3>,
}

impl Undecided {
    pub(crate) fn at(point: DVec3, cause: &'static str) -> Self {
        Self { reason: Reason::Accuracy, cause, point: Some(point) }
    }
}

impl From<Stop> for Undecided {
    fn from(stop: Stop) -> Self {
        Self { reason: stop.into(), cause: "the work was stopped", point: None }
    }
}

/// A place where the imprint may be incomplete.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub reason: Reason,
    pub cause: &'static str,
    /// A face or a wire of each operand.
    pub faces: [usize; 2],
    pub bounds: Bounds,
}

impl Doubt {
    pub fn at(point: DVec3, faces: [usize; 2], cause: &'static str) -> Self {
        Self { reason: Reason::Accuracy, cause, faces, bounds: Bounds::of([point]) }
    }
}

impl From<&Doubt> for Undecided {
    fn from(doubt: &Doubt) -> Self {
        Self { reason: doubt.reason, cause: doubt.cause, point: Some(doubt.bounds.centre()) }
    }
}

/// An edge of one operand.
#[derive(Clone, Default)]
struct EdgeState {
    /// The faces that it bounds, or the wire that it is.
    faces: SmallVec<[usize; 2]>,
    /// How far it may be from them.
    radius: f64,
    /// The nodes between its ends, each with the edge's parameter, in order.
    marks: Vec<(f64, usize)>,
    /// Its pieces in order, each with whether it runs the way that the edge does.
    pieces: SmallVec<[(usize, bool); 1]>,
}

/// One operand.
struct Operand<'a> {
    part: &'a Part,
    edges: Vec<EdgeState>,
    /// The node of each vertex.
    nodes: Vec<usize>,
    /// The edges that come near the other operand, each with its box and the other's faces and wires that it nears.
    near: Vec<(usize, Bounds, SmallVec<[usize; 4]>)>,
}

/// What two parts in common coordinates share.
pub(crate) struct Imprint<'a> {
    operands: [Operand<'a>; 2],
    settings: &'a Settings,
    /// Things this near, with their radii, meet.
    tolerance: f64,
    /// The size of the smaller part.
    size: f64,
    /// The pairs of faces or wires whose boxes meet.
    pairs: Vec<[usize; 2]>,
    pub nodes: Nodes,
    /// All edges of both parts, cut at the nodes, and then the curves in which faces meet.
    pub pieces: Vec<Piece>,
    /// The pairs of faces that lie on one surface.
    pub coincident: Vec<[usize; 2]>,
    /// The curves of the whole surfaces of each pair of faces that has pieces of its own.
    tracks: FxHashMap<[usize; 2], Tracks>,
    pub doubts: Vec<Doubt>,
}

impl<'a> Imprint<'a> {
    /// The imprint in which all that comes within the tolerance meets.
    pub fn new(parts: [&'a Part; 2], settings: &'a Settings) -> Result<Self, Stop> {
        Self::within(parts, settings.tolerance, settings)
    }

    /// The imprint for making solids, in which only flush faces are sure to meet within the whole tolerance.
    pub fn finest(parts: [&'a Part; 2], settings: &'a Settings) -> Result<Self, Stop> {
        let mut imprint = Self::within(parts, misfit::merging_distance(size_of(parts), settings.tolerance), settings)?;
        imprint.weld();
        Ok(imprint)
    }

    fn within(parts: [&'a Part; 2], tolerance: f64, settings: &'a Settings) -> Result<Self, Stop> {
        let pairs = near_pairs(parts, settings)?;
        let mut operands = [0, 1].map(|side| Operand::new(parts, side, &pairs, [tolerance, settings.tolerance]));
        let faces = pairs.iter().filter_map(|pair| Some([parts[0].get(pair[0])?, parts[1].get(pair[1])?]));
        for faces in faces.filter(|_| tolerance < settings.tolerance) {
            settings.control.check()?;
            if let Some(more) = misfit::misfit(faces, tolerance, settings.tolerance) {
                (0..2).for_each(|side| operands[side].widen(faces[side], more));
            }
        }
        let (nodes, size) = (Nodes::new(tolerance), size_of(parts));
        let (pieces, coincident, tracks, doubts) = Default::default();
        let mut imprint =
            Self { operands, settings, tolerance, size, pairs, nodes, pieces, coincident, tracks, doubts };
        imprint.merge_vertices();
        imprint.put_nodes_on_edges(0);
        let vertices = imprint.nodes.list.len();
        imprint.cross_edges()?;
        imprint.put_nodes_on_faces();
        imprint.pierce_faces()?;
        // Where a part touches itself, a new node on one of its edges is on another too.
        imprint.put_nodes_on_edges(vertices);
        imprint.put_nodes_on_further_faces();
        imprint.cut_edges();
        imprint.cross_faces()?;
        Ok(imprint)
    }

    pub fn part(&self, side: usize) -> &'a Part {
        self.operands[side].part
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// How closely the curves of two surfaces are traced.
    fn accuracy(&self) -> f64 {
        self.tolerance.min(FINE * self.size)
    }

    /// The size of the smaller part.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The faces of an operand that a piece lies in or bounds.
    pub fn faces_of<'s>(&'s self, piece: &'s Piece, side: usize) -> &'s [usize] {
        match (&piece.bundles, piece.edges[side]) {
            (Some(bundles), _) => &bundles[side].faces,
            (None, Some(edge)) => &self.operands[side].edges[edge].faces,
            (None, None) => piece.faces[side].as_slice(),
        }
    }

    /// The curve of two surfaces that a piece was cut from, and its range on that.
    pub fn track_of(&self, piece: &Piece) -> Option<(&Track, [f64; 2])> {
        let Source::Track { faces, number } = piece.source else { return None };
        Some((&self.tracks.get(&faces)?.tracks[number], piece.range))
    }

    /// The pieces of an edge in order, each with whether it runs the way that the edge does.
    pub fn pieces_of(&self, side: usize, edge: usize) -> &[(usize, bool)] {
        &self.operands[side].edges[edge].pieces
    }

    /// Adds a piece to a part, whose vertex for each node is in `vertices`.
    pub fn copy_piece(&self, piece: usize, part: &mut Part, vertices: &mut FxHashMap<usize, usize>) -> usize {
        let piece = &self.pieces[piece];
        let ends =
            piece.ends.map(|node| *vertices.entry(node).or_insert_with(|| part.add_vertex(self.nodes[node].point)));
        part.add_edge(piece.path.clone(), ends)
    }

    /// `job` on every item, on all threads if there are many.
    pub fn each<T: Sync, R: Send>(&self, items: &[T], job: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
        each(self.settings.parallel && items.len() >= PARALLEL_JOBS, items, job)
    }
}

/// The size of the smaller part.
pub(crate) fn size_of(parts: [&Part; 2]) -> f64 {
    parts.map(|part| part.tree().bounds().diagonal()).into_iter().fold(f64::INFINITY, f64::min)
}

/// A box that holds a face or a wire, with the room that its edges' gaps need.
fn reach_of(part: &Part, index: usize) -> Bounds {
    let widened = |face: Trimmed| secant_geometry::basis::widened(face.close_bounds(), STRAY * face.gap());
    part.get(index).map_or(part.tree().boxes()[index], widened)
}

fn near_pairs([a, b]: [&Part; 2], settings: &Settings) -> Result<Vec<[usize; 2]>, Stop> {
    let tolerance = settings.tolerance;
    let partners = |&first: &usize| {
        settings.control.check()?;
        let mut others = b.tree().near(&a.tree().boxes()[first], tolerance);
        if !others.is_empty() {
            let own = reach_of(a, first);
            others = b.tree().near(&own, tolerance);
            others.retain(|&second| own.meets(&reach_of(b, second), tolerance));
        }
        Ok(others.into_iter().map(|second| [first, second]).collect::<Vec<_>>())
    };
    let firsts = a.tree().near(&b.tree().bounds(), tolerance);
    let found = each(settings.parallel && firsts.len() >= PARALLEL_JOBS, &firsts, partners);
    Ok(found.into_iter().collect::<Result<Vec<_>, Stop>>()?.concat())
}

impl<'a> Operand<'a> {
    /// Things merge within `fine`, and no radius that is added later takes them further than `tolerance`.
    fn new(parts: [&'a Part; 2], side: usize, pairs: &[[usize; 2]], [fine, tolerance]: [f64; 2]) -> Self {
        let (part, other) = (parts[side], parts[1 - side]);
        let mut edges = vec![EdgeState::default(); part.edges.len()];
        for (index, face) in part.faces.iter().enumerate() {
            face.coedges.iter().for_each(|coedge| edges[coedge.edge].faces.push(index));
        }
        part.wires.iter().enumerate().for_each(|(k, wire)| edges[wire.0].faces.push(part.faces.len() + k));
        let mut is_measured = vec![false; part.len()];
        for face in pairs.iter().filter_map(|pair| part.get(pair[side])) {
            if !std::mem::replace(&mut is_measured[face.index], true) {
                for (coedge, gap) in face.face.coedges.iter().zip(&face.trim().gaps) {
                    edges[coedge.edge].radius = edges[coedge.edge].radius.max(STRAY * gap);
                }
            }
        }
        let mut near = FxHashMap::<usize, SmallVec<[usize; 4]>>::default();
        for pair in pairs {
            let (own, bounds) = (part.get(pair[side]), reach_of(other, pair[1 - side]));
            let of_face = own.map(|face| face.edges_near(&bounds, tolerance + STRAY * face.gap()));
            let of_wire = own.is_none().then(|| part.edges_of(pair[side]));
            for edge in of_face.into_iter().flatten().chain(of_wire.into_iter().flatten()) {
                if part.edge_bounds(edge).meets(&bounds, tolerance + edges[edge].radius) {
                    near.entry(edge).or_default().push(pair[1 - side]);
                }
            }
        }
        let mut near: Vec<_> = near.into_iter().map(|(edge, faces)| (edge, part.edge_bounds(edge), faces)).collect();
        near.sort_unstable_by_key(|near| near.0);
        for (edge, _, faces) in &mut near {
            let state = &mut edges[*edge];
            let gaps = state.faces.iter().filter_map(|&face| Some(part.get(face)?.gap_along(*edge)));
            state.radius = gaps.map(|gap| STRAY * gap).fold(state.radius, f64::max);
            if let Path::Spline(_) = part.edges[*edge].path {
                state.radius = state.radius.max(APPROXIMATE * fine);
            }
            faces.sort_unstable();
            faces.dedup();
        }
        Self { part, edges, nodes: Vec::new(), near }
    }

    /// Gives the edges of a face at least this radius.
    fn widen(&mut self, face: Trimmed, radius: f64) {
        face.face.edges().for_each(|edge| self.edges[edge].radius = self.edges[edge].radius.max(radius));
    }

    /// The stretches of an edge between its nodes: the range of each, and the nodes at its ends.
    fn segments(&self, edge: usize) -> impl Iterator<Item = ([f64; 2], [usize; 2])> + Clone {
        let whole = &self.part.edges[edge];
        let [first, last] = [0, 1].map(|end| (whole.path.range()[end], self.nodes[whole.ends[end]]));
        let marks = self.edges[edge].marks.iter().copied();
        [first].into_iter().chain(marks.clone()).zip(marks.chain([last])).map(|(a, b)| ([a.0, b.0], [a.1, b.1]))
    }

    /// Whether a node is on an edge, or at one of its ends.
    fn passes(&self, edge: usize, node: usize) -> bool {
        self.part.edges[edge].ends.iter().any(|&end| self.nodes[end] == node)
            || self.edges[edge].marks.iter().any(|mark| mark.1 == node)
    }
}
