//! Where the edges of one part meet the faces of another: points, stretches, and the overlaps that stretches bound.

use rustc_hash::FxHashMap;
use secant_geometry::graph::{Contact, Kind, Overlap, Reason, Vertex};
use secant_geometry::{DVec2, DVec3, Shape};
use secant_intersect::Prepared;

use super::{Duel, Encounter};
use crate::model::{Edge, Trimmed};
use crate::query::area;
use crate::query::finder::engine;
use crate::query::meeting::{self, Hit, Hits};
use crate::query::sketch::{Key, Node, Sketch};
use crate::shape::{Path, Surface, lerp};

impl Encounter {
    /// The face of each operand, given one that the edge belongs to.
    pub(super) fn faces(self, owner: usize) -> [usize; 2] {
        if self.side == 0 { [owner, self.face] } else { [self.face, owner] }
    }
}

/// Between the points at which its gap was measured, an edge may stray this many times as far from its face.
const ASTRAY: f64 = 9.0;

/// A piece of an edge that lies in a face of the other part.
struct Rim<'a> {
    path: &'a Path,
    range: [f64; 2],
    /// Its number in the sketch.
    piece: usize,
}

impl<'a> Duel<'a> {
    /// The boundary edges of a face, or a wire.
    pub(super) fn boundary(&self, side: usize, index: usize) -> impl Iterator<Item = usize> + use<'a> {
        let part = self.parts[side];
        part.edges_of(index).take(part.faces.get(index).map_or(1, |face| face.uses.len()))
    }

    pub(super) fn encounter(&self, side: usize, edge: usize, face: usize) -> Encounter {
        Encounter { side: if self.alone { 0 } else { side }, edge, face }
    }

    /// Each encounter that the pairs call for, once, with a face that its edge belongs to.
    pub(super) fn encounters(&self, pairs: &[[usize; 2]]) -> Vec<(Encounter, usize)> {
        let mut found = Vec::new();
        for (pair, side) in pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
            let (part, other) = (self.parts[side], self.parts[1 - side]);
            if pair[1 - side] < other.faces.len() {
                let (face, bounds) = (pair[1 - side], other.face(pair[1 - side]).close_bounds());
                let near = |&edge: &usize| part.edge_bounds(edge).meets(&bounds, self.settings.tolerance);
                let foreign = |edge: &usize| !self.alone || other.faces[face].edges().all(|own| own != *edge);
                found.extend(
                    self.boundary(side, pair[side])
                        .filter(near)
                        .filter(foreign)
                        .map(|edge| (self.encounter(side, edge, face), pair[side])),
                );
            }
        }
        found.sort_unstable();
        found.dedup_by_key(|found| found.0);
        found
    }

    /// How far a point may seem from a face's boundary, and yet be on it.
    pub(super) fn slack(&self, face: Trimmed) -> f64 {
        1.5 * self.settings.tolerance + 3.0 * face.trim().gap
    }

    /// Whether a point of a face's surface is in the face or on its boundary.
    pub(super) fn reaches(&self, face: Trimmed, point: DVec3) -> bool {
        let (at, distance) = face.surface().invert(point, None);
        distance <= 10.0 * self.slack(face) && (face.contains(at) || face.borders(point, self.slack(face) + distance))
    }

    /// The same, but for a part alone the boundary does not count.
    fn holds(&self, face: Trimmed, point: DVec3) -> bool {
        self.reaches(face, point) && !(self.alone && face.borders(point, 2.0 * self.slack(face)))
    }

    /// The hits of an edge in or near a face. `owner` is a face that the edge belongs to.
    pub(super) fn meet(&self, encounter: Encounter, owner: usize) -> Result<Hits, Reason> {
        self.settings.control.check()?;
        let (part, face) = (self.parts[encounter.side], self.parts[1 - encounter.side].face(encounter.face));
        let (Edge { path, ends }, tolerance) = (&part.edges[encounter.edge], self.settings.tolerance);
        let (vertices, flat) =
            (ends.map(|end| part.vertices[end]), face.surface().plane().map(|plane| Surface::Plane(*plane)));
        // An edge is no nearer to a surface that it lies on than it is to its own.
        let gap = || face.trim().gap + if owner < part.faces.len() { part.face(owner).trim().gap } else { 0.0 };
        let is_corner = |end: usize| face.face.edges().any(|edge| part.edges[edge].ends.contains(&ends[end]));
        let mut hits = match flat.as_ref().unwrap_or(face.surface()) {
            Surface::Free(_) if self.alone && (0..2).any(is_corner) => self.search_hits(path, face),
            Surface::Free(_) => return self.meet_by_engine(path, vertices, face, tolerance + 3.0 * gap()),
            surface => {
                let heights = vertices.map(|vertex| surface.height(vertex));
                let length = path.bounds().diagonal();
                let is_on = |height: f64| {
                    height.abs() <= tolerance
                        || (height.abs() <= 1e-3 * length && height.abs() <= tolerance + ASTRAY * gap())
                };
                let lies = heights.into_iter().all(is_on)
                    && length > 100.0 * tolerance
                    && meeting::turns(path, surface).iter().all(|turn| is_on(turn.1));
                if lies {
                    meeting::lying(path, vertices)
                } else {
                    meeting::hits(path, vertices, heights, surface, self.fine)
                }
            }
        };
        let (bounds, mut ends_stretch) = (face.bounds(), false);
        hits.retain(|hit| {
            let in_stretch = std::mem::replace(&mut ends_stretch, hit.stays) || hit.stays;
            let is_shared = |end: usize| vertices[end].distance(hit.point) <= 10.0 * self.slack(face) && is_corner(end);
            let near = || {
                !(self.alone && (0..2).any(is_shared))
                    && (self.holds(face, hit.point) || face.borders(hit.point, 10.0 * self.slack(face)))
            };
            in_stretch
                || (crate::shape::box_distance(&bounds, hit.point) <= 10.0 * tolerance + 1e-3 * bounds.diagonal()
                    && near())
        });
        Ok(hits)
    }

    fn meet_by_engine(&self, path: &Path, vertices: [DVec3; 2], face: Trimmed, reach: f64) -> Result<Hits, Reason> {
        let (Some(patch), Ok(curve)) = (face.prepared(), path.curve()) else { return Ok(Hits::new()) };
        let graph = engine(&Prepared::new(vec![Shape::Curve(curve)]), patch, reach, &self.settings.control);
        if let Some(region) = graph.unresolved.iter().find(|region| face.may_hold(&region.on[1])) {
            return Err(region.reason);
        }
        let (range, ends) = (path.range(), path.ends());
        let hit = |t: f64, flips: bool, stays: bool| {
            let end = usize::from(t > lerp(range, 0.5));
            let end = (path.point(t).distance(ends[end]) <= self.fine).then_some(end);
            Hit { t, point: end.map_or_else(|| path.point(t), |end| vertices[end]), end, flips, stays }
        };
        let used = |k: usize| graph.curves.iter().any(|curve| curve.ends.is_some_and(|ends| ends.contains(&k)));
        let is_near = |vertex: &Vertex| {
            face.contains(vertex.on[1].at.into()) || face.borders(vertex.point, 10.0 * self.slack(face))
        };
        let lone = graph.vertices.iter().enumerate().filter(|&(k, vertex)| !used(k) && is_near(vertex));
        let mut hits: Hits =
            lone.map(|(_, vertex)| hit(vertex.on[0].at[0], vertex.kind != Kind::Touch, false)).collect();
        for pcurve in graph.curves.iter().flat_map(|curve| &curve.on[0].pcurves) {
            let [from, to] = pcurve.domain().map(|t| pcurve.point(t).x.clamp(range[0], range[1]));
            hits.extend(
                [hit(from.min(to), false, true), hit(from.max(to), false, false)].into_iter().filter(|_| from != to),
            );
        }
        hits.sort_by(|a, b| a.t.total_cmp(&b.t).then(a.stays.cmp(&b.stays)));
        hits.last_mut().into_iter().for_each(|last| last.stays = false);
        Ok(hits)
    }

    pub(super) fn node(&self, Encounter { side, edge, face }: Encounter, number: usize, hit: &Hit) -> Node {
        let vertex = |end: usize| Key::Vertex { side: side as u8, vertex: self.parts[side].edges[edge].ends[end] };
        Node { key: hit.end.map_or(Key::Hit { side: side as u8, edge, face, number }, vertex), point: hit.point }
    }

    /// Adds the pieces of edges that lie in faces, the points where edges touch faces, and the overlaps of the
    /// `coincident` pairs. An edge is divided once for all the faces that it lies on, so each piece comes once.
    pub(super) fn add_edges(&self, sketch: &mut Sketch, encounters: &[(Encounter, usize)], coincident: &[[usize; 2]]) {
        let (mut rims, tolerance) = (FxHashMap::<Encounter, Vec<Rim>>::default(), self.settings.tolerance);
        for run in encounters.chunk_by(|a, b| (a.0.side, a.0.edge) == (b.0.side, b.0.edge)) {
            let (Encounter { side, edge, .. }, owner) = run[0];
            let (path, is_wire) = (&self.parts[side].edges[edge].path, owner >= self.parts[side].faces.len());
            let (mut stretches, mut cuts) = (Vec::new(), Vec::new());
            for (encounter, hits) in
                run.iter().filter_map(|(encounter, _)| Some((*encounter, self.hits.get(encounter)?)))
            {
                let face = self.parts[1 - side].face(encounter.face);
                for (number, hit) in hits.iter().enumerate() {
                    let node = self.node(encounter, number, hit);
                    if hit.stays {
                        stretches.push((encounter, [hit.t, hits[number + 1].t]));
                        cuts.extend([
                            (hit.t, node),
                            (hits[number + 1].t, self.node(encounter, number + 1, &hits[number + 1])),
                        ]);
                        let own_gap = if is_wire { 0.0 } else { self.parts[side].face(owner).trim().gap };
                        let reach = 1.5 * tolerance + ASTRAY * (face.trim().gap + own_gap);
                        let borders = face.face.uses.iter().map(|used| &face.part.edges[used.edge].path);
                        for t in borders.flat_map(|border| crossings(path, border, reach)) {
                            let key = Key::Hit {
                                side: side as u8,
                                edge,
                                face: encounter.face,
                                number: hits.len() + cuts.len(),
                            };
                            cuts.push((t, Node { key, point: path.point(t) }));
                        }
                    } else if (is_wire || !hit.flips || hit.end.is_some() || face.borders(hit.point, tolerance))
                        && self.holds(face, hit.point)
                    {
                        let kind = if is_wire && hit.end.is_some() {
                            Kind::Boundary
                        } else if is_wire && hit.flips {
                            Kind::Crossing
                        } else {
                            Kind::Touch
                        };
                        if number == 0 || !hits[number - 1].stays {
                            sketch.add_spot(node, kind, self.on(encounter.faces(owner)));
                        }
                    }
                }
            }
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.key.cmp(&b.1.key)));
            cuts.dedup_by(|next, kept| {
                let same = path.point(lerp([kept.0, next.0], 0.5)).distance(path.point(kept.0)) <= 0.5 * tolerance;
                *kept = if same && matches!(next.1.key, Key::Vertex { .. }) { *next } else { *kept };
                same
            });
            for &(t, node) in cuts.iter().filter(|_| !self.alone) {
                let touched = |(encounter, range): &&(Encounter, [f64; 2])| {
                    (range[0]..=range[1]).contains(&t)
                        && self.holds(self.parts[1 - side].face(encounter.face), node.point)
                };
                stretches
                    .iter()
                    .find(touched)
                    .into_iter()
                    .for_each(|found| sketch.add_spot(node, Kind::Touch, self.on(found.0.faces(owner))));
            }
            for pair in cuts.windows(2) {
                let (range, middle) = ([pair[0].0, pair[1].0], lerp([pair[0].0, pair[1].0], 0.463));
                let holds = |face: usize| {
                    [0.463, 0.21, 0.77]
                        .iter()
                        .filter(|&&share| self.holds(self.parts[1 - side].face(face), path.point(lerp(range, share))))
                        .count()
                        > 1
                };
                let within = stretches
                    .iter()
                    .filter(|(encounter, [from, to])| (*from..=*to).contains(&middle) && holds(encounter.face));
                let within: Vec<Encounter> = within.map(|stretch| stretch.0).collect();
                let Some(&first) = within.first() else { continue };
                let (on, point) = (self.on(first.faces(owner)), path.point(middle));
                let other = self.parts[1 - side].face(first.face);
                let (contact, gap) = if is_wire {
                    (Contact::Coincident, 0.0)
                } else {
                    let own = self.parts[side].face(owner);
                    let [a, b] = [own, other].map(|face| face.surface().normal(face.surface().invert(point, None).0));
                    (
                        if a.cross(b).length() < 1e-3 { Contact::Tangent } else { Contact::Crossing },
                        own.trim().gap.max(other.trim().gap),
                    )
                };
                let piece = sketch.next();
                sketch.gap = gap;
                sketch.add_edge((path, range), contact, [pair[0].1, pair[1].1], on, tolerance);
                within
                    .into_iter()
                    .for_each(|encounter| rims.entry(encounter).or_default().push(Rim { path, range, piece }));
            }
        }
        sketch.overlaps.extend(coincident.iter().filter_map(|&pair| self.overlap(pair, &rims)));
    }

    /// The region that two faces on one surface share, if it has an area.
    fn overlap(&self, pair: [usize; 2], rims: &FxHashMap<Encounter, Vec<Rim>>) -> Option<Overlap> {
        let [a, b] = [0, 1].map(|side| self.parts[side].face(pair[side]));
        let slack = self.slack(a).max(self.slack(b));
        let inside = |at: DVec2| {
            let (there, distance) = b.surface().invert(a.surface().point(at), None);
            a.contains(at) && distance <= slack && b.contains(there)
        };
        let (mut rim, mut boundary) = (Vec::new(), Vec::new());
        for side in 0..2 {
            let own = self
                .boundary(side, pair[side])
                .filter_map(|edge| rims.get(&self.encounter(side, edge, pair[1 - side])));
            for &Rim { path, range, piece } in own.flatten() {
                // Where both faces have an edge, the first face's counts.
                let repeated =
                    side == 1 && [0.3, 0.7].iter().all(|&share| a.borders(path.point(lerp(range, share)), slack));
                let turn = if repeated {
                    0.0
                } else {
                    area::side(a, path, range, slack.max(1e-6 * a.bounds().diagonal()), &inside)
                };
                if turn != 0.0 {
                    rim.push((path, range, turn));
                    boundary.push(piece);
                }
            }
        }
        let closed = a.face.uses.is_empty() && b.face.uses.is_empty();
        (closed || !rim.is_empty()).then(|| Overlap { area: area::area(a, &rim, &inside), boundary, index: pair })
    }
}

/// The parameters on `path` where `border`, a curve on the same surface, crosses it or ends on it.
fn crossings(path: &Path, border: &Path, reach: f64) -> Vec<f64> {
    if !path.bounds().meets(&border.bounds(), reach) {
        return Vec::new();
    }
    let mut found: Vec<f64> =
        border.ends().map(|end| path.nearest(end)).iter().filter(|foot| foot.1 <= reach).map(|foot| foot.0).collect();
    let pieces = |path: &Path| -> Vec<([f64; 2], DVec3, f64)> {
        let count = if matches!(path, Path::Line(_)) { 8 } else { 4 };
        let ranges = path
            .spans(path.range())
            .into_iter()
            .flat_map(|span| (0..count).map(move |i| [i, i + 1].map(|k| lerp(span, f64::from(k) / f64::from(count)))));
        let ball = |range: [f64; 2]| {
            let middle = path.point(lerp(range, 0.5));
            (range, middle, 1.2 * middle.distance(path.point(range[0])).max(middle.distance(path.point(range[1]))))
        };
        ranges.map(ball).collect()
    };
    let (own, others, ranges) = (pieces(path), pieces(border), [path.range(), border.range()]);
    for (a, b) in own
        .iter()
        .flat_map(|a| others.iter().map(move |b| (a, b)))
        .filter(|(a, b)| a.1.distance(b.1) <= a.2 + b.2 + reach)
    {
        let (mut s, mut t) = (lerp(a.0, 0.5), lerp(b.0, 0.5));
        for _ in 0..20 {
            let ((p, dp), (q, dq)) = (path.frame(s), border.frame(t));
            let normal = dp.cross(dq);
            if normal.length_squared() <= 1e-8 * dp.length_squared() * dq.length_squared() {
                break;
            }
            let [ds, dt] = [dq, dp].map(|along| (q - p).cross(along).dot(normal) / normal.length_squared());
            if (dp * ds).length() + (dq * dt).length() <= 1e-6 * reach {
                found.extend((p.distance(q) <= reach).then_some(s));
                break;
            }
            (s, t) = ((s + ds).clamp(ranges[0][0], ranges[0][1]), (t + dt).clamp(ranges[1][0], ranges[1][1]));
        }
    }
    found
}
