//! Where the edges of one operand pass through, or touch, the faces of the other.

use std::borrow::Cow;

use secant_brep::Trimmed;
use secant_geometry::basis::{PARALLEL, Path, Surface, box_distance, lerp};
use secant_geometry::graph::{Kind, Reason, Vertex};
use secant_geometry::{Bounds, DVec3, Shape, Stop};
use secant_intersect::Prepared;

use super::edges::PROBES;
use super::stops::OVERRUN;
use super::{Doubt, Imprint, WANDER};
use crate::finder::engine;
use crate::meeting;

/// A curve that touches a surface stays within a distance of it for a while. It lies on it only if that is longer than
/// this many times the geometric mean of the distance and the size of the part.
const GRAZE: f64 = 30.0;

/// A stretch of an edge between two nodes.
struct Segment<'a> {
    path: Cow<'a, Path>,
    bounds: Bounds,
    nodes: [usize; 2],
    /// How near a face must be to meet it.
    reach: f64,
}

/// The new contacts of an edge with some faces.
#[derive(Default)]
struct Pierced {
    /// The face, the point and its kind.
    hits: Vec<(usize, DVec3, Kind)>,
    doubts: Vec<Doubt>,
}

/// Whether a curve stays within `reach` of the surface under a face.
pub(super) fn lies_on(path: &Path, face: Trimmed, reach: f64) -> bool {
    PROBES.into_iter().all(|share| face.foot_near(path.at_share(share), reach).is_some())
        && match face.surface() {
            Surface::Free(_) => {
                let spans = path.spans(path.range()).into_iter();
                spans.map(|span| path.point(lerp(span, 0.5))).all(|point| face.foot_near(point, reach).is_some())
            }
            surface => meeting::turns(path, surface).iter().all(|turn| turn.1.abs() <= reach),
        }
}

impl Imprint<'_> {
    /// Adds a node wherever an edge meets the inside of a face away from the nodes that it has.
    pub(super) fn pierce_faces(&mut self) -> Result<(), Stop> {
        let found = [0, 1].map(|side| self.each(&self.operands[side].near, |near| self.pierce(side, near.0, &near.2)));
        for (side, found) in found.into_iter().enumerate() {
            for (k, hits) in found.into_iter().enumerate() {
                let edge = self.operands[side].near[k].0;
                let Pierced { hits, mut doubts } = hits?;
                self.doubts.append(&mut doubts);
                for (face, point, kind) in hits {
                    let node = self.nodes.at(point, self.operands[side].edges[edge].radius);
                    self.mark(side, edge, self.part(side).edges[edge].path.nearest(point).0, node);
                    self.put_on_boundary(node, 1 - side, face, self.operands[side].edges[edge].radius);
                    let met = &mut self.nodes.list[node];
                    met.radius = met.radius.max(met.point.distance(point));
                    self.nodes.put_on(node, 1 - side, &[face]);
                    self.nodes.list[node].kind.get_or_insert(kind);
                }
            }
        }
        Ok(())
    }

    /// Puts the node of an edge of this `radius` on those edges of the face that it pierces which run with it there.
    fn put_on_boundary(&mut self, node: usize, side: usize, face: usize, radius: f64) {
        let (face, point) = (self.part(side).face(face), self.nodes[node].point);
        for edge in face.edges_near(&Bounds::of([point]), face.slack(self.tolerance() + radius)) {
            let reach = self.tolerance() + radius + self.operands[side].edges[edge].radius;
            if let Some((t, distance)) = face.part.edges[edge].path.nearest_within(point, reach) {
                self.mark(side, edge, t, node);
                self.nodes.list[node].radius = self.nodes[node].radius.max(distance);
            }
        }
    }

    fn pierce(&self, side: usize, edge: usize, faces: &[usize]) -> Result<Pierced, Stop> {
        self.settings.control.check()?;
        let (operand, other, mut found) = (&self.operands[side], self.part(1 - side), Pierced::default());
        let (whole, reach) = (&operand.part.edges[edge].path, self.tolerance() + operand.edges[edge].radius);
        for (range, nodes) in operand.segments(edge).filter(|segment| segment.0[0] < segment.0[1]) {
            let path = if range == whole.range() { Cow::Borrowed(whole) } else { Cow::Owned(whole.part(range)) };
            let (bounds, mut prepared) = (path.bounds(), None);
            let segment = Segment { path, bounds, nodes, reach };
            for face in faces.iter().filter_map(|&index| other.get(index)) {
                if !face.close_bounds().meets(&bounds, reach) {
                    continue;
                }
                let held = nodes.map(|node| self.nodes[node].faces[1 - side].contains(&face.index));
                if held == [true; 2]
                    && lies_on(&segment.path, face, self.lying_reach(nodes, operand.edges[edge].radius, face))
                {
                    continue;
                }
                let hits = match face.surface() {
                    Surface::Free(_) => {
                        self.hits_by_engine(&segment, &mut prepared, face, held).unwrap_or_else(|(reason, bounds)| {
                            let mut faces = [operand.edges[edge].faces[0], face.index];
                            faces.rotate_left(side);
                            found.doubts.push(Doubt {
                                reason,
                                cause: "it is not clear where an edge meets a face",
                                faces,
                                bounds,
                            });
                            Vec::new()
                        })
                    }
                    _ => self.hits_in_closed_form(&segment, face, held),
                };
                let is_inside = |point: DVec3| {
                    box_distance(&face.bounds(), point) <= 2.0 * reach
                        && face.foot_near(point, 2.0 * reach).is_some_and(|at| face.contains(at))
                };
                found.hits.extend(
                    hits.into_iter().filter(|hit| is_inside(hit.0)).map(|(point, kind)| (face.index, point, kind)),
                );
            }
        }
        Ok(found)
    }

    /// How near a stretch between two nodes of a face must stay to lie on it.
    pub(super) fn lying_reach(&self, nodes: [usize; 2], radius: f64, face: Trimmed) -> f64 {
        // The face is not known more closely than its own edges lie on it.
        let reach = self.reach_between(nodes, radius + if face.is_ruled() { 0.0 } else { face.gap() });
        if let Surface::Free(_) = face.surface() { WANDER * reach } else { reach }
    }

    fn hits_in_closed_form(&self, segment: &Segment, face: Trimmed, held: [bool; 2]) -> Vec<(DVec3, Kind)> {
        let (surface, ends) = (face.surface(), segment.path.ends());
        // A height changes no faster than the place does.
        if surface.height(segment.bounds.centre()).abs() > 0.5 * segment.bounds.diagonal() + segment.reach
            && held == [false; 2]
        {
            return Vec::new();
        }
        let heights = [0, 1].map(|end| if held[end] { 0.0 } else { surface.height(ends[end]) });
        let hits = meeting::hits(&segment.path, ends, heights, surface, segment.reach);
        hits.iter().filter(|hit| hit.end.is_none()).map(|hit| (hit.point, hit.kind())).collect()
    }

    fn hits_by_engine(
        &self,
        segment: &Segment,
        prepared: &mut Option<Prepared>,
        face: Trimmed,
        held: [bool; 2],
    ) -> Result<Vec<(DVec3, Kind)>, (Reason, Bounds)> {
        let (path, range) = (&*segment.path, segment.path.range());
        let (Some(patch), Ok(curve)) = (face.prepared(), path.curve()) else { return Ok(Vec::new()) };
        let prepared = prepared.get_or_insert_with(|| Prepared::new(vec![Shape::Curve(curve)]));
        let graph = engine(prepared, patch, segment.reach, &self.settings.control);
        if let Some(doubt) = graph.unresolved.iter().find(|doubt| face.may_hold(&doubt.on[1])) {
            return Err((
                doubt.reason,
                Bounds::of([0.0, 0.5, 1.0].map(|share| path.point(lerp(doubt.on[0].ranges[0], share)))),
            ));
        }
        let is_known = |t: f64| {
            (0..2).filter(|&end| held[end]).any(|end| {
                let reach = 2.0 * (segment.reach + self.nodes[segment.nodes[end]].radius);
                path.point(t).distance(path.point(range[end])) <= reach
                    || PROBES
                        .into_iter()
                        .all(|share| face.foot_near(path.point(lerp([range[end], t], share)), reach).is_some())
            })
        };
        let is_used = |k: usize| graph.curves.iter().any(|curve| curve.ends.is_some_and(|ends| ends.contains(&k)));
        let lone = graph.vertices.iter().enumerate().filter(|vertex| !is_used(vertex.0));
        // An edge that is tangent may change sides at a knot line of the face, though the faces only touch there.
        let kind = |vertex: &Vertex| {
            let sine =
                path.frame(vertex.on[0].at[0]).1.normalize_or_zero().dot(face.surface().normal(vertex.on[1].at.into()));
            if vertex.kind == Kind::Crossing && sine.abs() < PARALLEL { Kind::Touch } else { vertex.kind }
        };
        // A curve of the faces passes where the edge crosses. It needs a node there, unless it can be drawn to a near one.
        let is_remote = |t: f64| {
            let far = |node: usize| OVERRUN * (segment.reach + self.nodes[node].radius);
            (0..2).all(|end| path.point(t).distance(path.point(range[end])) > far(segment.nodes[end]))
        };
        let is_new = |&(t, kind): &(f64, Kind)| (kind == Kind::Crossing && is_remote(t)) || !is_known(t);
        let mut hits: Vec<_> = lone.map(|(_, vertex)| (vertex.on[0].at[0], kind(vertex))).filter(is_new).collect();
        for curve in &graph.curves {
            let ends = [0, 1].map(|end| curve.places(end)[0].at[0]);
            if curve.length > GRAZE * (segment.reach * self.size).sqrt() {
                hits.extend(ends.map(|t| (t, Kind::Boundary)));
            } else {
                hits.extend(Some((lerp(ends, 0.5), Kind::Touch)).filter(|hit| !is_known(hit.0)));
            }
        }
        let is_inner = |point: &DVec3| {
            segment
                .nodes
                .iter()
                .all(|&node| self.nodes[node].point.distance(*point) > segment.reach + self.nodes[node].radius)
        };
        Ok(hits.into_iter().map(|(t, kind)| (path.point(t), kind)).filter(|hit| is_inner(&hit.0)).collect())
    }
}
