//! The nodes of an imprint, and the stages that put vertices on the other operand.

use secant_brep::{Classes, Trimmed};
use secant_geometry::graph::Kind;
use secant_geometry::{Bounds, DVec3, Forest, Tree};
use smallvec::SmallVec;

use super::Imprint;

/// A point at which pieces end.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub point: DVec3,
    /// How far the edges and faces that meet here may be from it.
    pub radius: f64,
    /// The faces and wires of each operand that hold it.
    pub faces: [SmallVec<[usize; 4]>; 2],
    /// What happens here, if it is a singular point of two faces or where an edge passes through one.
    pub kind: Option<Kind>,
}

impl Node {
    /// Whether it is on both operands.
    pub fn is_shared(&self) -> bool {
        self.faces.iter().all(|faces| !faces.is_empty())
    }
}

/// All nodes. Those that may be on both operands can be found by their place.
pub(crate) struct Nodes {
    pub list: Vec<Node>,
    /// The nodes that may be on both operands.
    near: Vec<usize>,
    index: Forest,
    tolerance: f64,
}

impl std::ops::Index<usize> for Nodes {
    type Output = Node;

    fn index(&self, node: usize) -> &Node {
        &self.list[node]
    }
}

impl Nodes {
    pub(super) fn new(tolerance: f64) -> Self {
        Self { list: Vec::new(), near: Vec::new(), index: Forest::default(), tolerance }
    }

    fn push(&mut self, point: DVec3, radius: f64) -> usize {
        self.list.push(Node { point, radius, faces: Default::default(), kind: None });
        self.list.len() - 1
    }

    fn enter(&mut self, node: usize) {
        self.near.push(node);
        self.index.add(Bounds::around(self.list[node].point, self.list[node].radius), node);
    }

    /// The node at a point: the nearest one that it meets, or else a new one.
    pub(super) fn at(&mut self, point: DVec3, radius: f64) -> usize {
        let (reach, far) = (self.tolerance + radius, |&node: &usize| self.list[node].point.distance(point));
        let met = self.index.near(point, reach).into_iter().filter(|node| far(node) <= reach + self.list[*node].radius);
        met.min_by(|a, b| far(a).total_cmp(&far(b))).unwrap_or_else(|| {
            let node = self.push(point, radius);
            self.enter(node);
            node
        })
    }

    /// Notes that some faces of an operand hold a node.
    pub(super) fn put_on(&mut self, node: usize, side: usize, faces: &[usize]) {
        let known = &mut self.list[node].faces[side];
        for face in faces {
            if !known.contains(face) {
                known.push(*face);
            }
        }
    }
}

/// The poles of a sphere are turned aside when a curve comes near them.
fn has_fixed_poles(face: Trimmed) -> bool {
    face.surface().kind() != "sphere"
}

impl Imprint<'_> {
    /// Whether a node is at an apex or a pole of a face that holds it.
    pub fn is_at_pole(&self, node: usize) -> bool {
        let Node { point, radius, faces, .. } = &self.nodes[node];
        let faces = (0..2).flat_map(|side| faces[side].iter().filter_map(move |&index| self.part(side).get(index)));
        let mut poles = faces.filter(|&face| has_fixed_poles(face)).flat_map(|face| face.surface().poles());
        poles.any(|pole| pole.0.distance(*point) <= self.tolerance() + radius)
    }

    /// Gives every vertex a node, and one node to vertices that meet. An apex or a pole within a face counts as a vertex.
    pub(super) fn merge_vertices(&mut self) {
        let firsts = [0, self.part(0).vertices.len()];
        let mut balls: Vec<(DVec3, f64)> =
            (0..2).flat_map(|side| &self.part(side).vertices).map(|&point| (point, 0.0)).collect();
        let mut near = [Vec::new(), Vec::new()];
        for (side, operand) in self.operands.iter().enumerate() {
            for &(edge, ..) in &operand.near {
                let whole = &operand.part.edges[edge];
                for (vertex, point) in whole.ends.into_iter().zip(whole.path.ends()) {
                    let ball = &mut balls[firsts[side] + vertex];
                    ball.1 = ball.1.max(operand.edges[edge].radius + ball.0.distance(point));
                    near[side].push(firsts[side] + vertex);
                }
            }
            near[side].sort_unstable();
            near[side].dedup();
        }
        let (near, mut classes) = (near.concat(), Classes::new(balls.len()));
        let tree = Tree::of(near.iter().map(|&k| Bounds::around(balls[k].0, balls[k].1)));
        for &second in &near {
            let (point, reach) = (balls[second].0, self.tolerance() + balls[second].1);
            for first in tree.near(&Bounds::of([point]), reach).into_iter().map(|k| near[k]) {
                // Two vertices of one operand are one only where it touches itself, not along a short edge.
                let is_own = (first < firsts[1]) == (second < firsts[1]);
                let reach = if is_own { self.tolerance() } else { reach + balls[first].1 };
                if balls[first].0.distance(point) <= reach {
                    classes.join(first, second);
                }
            }
        }
        let mut nodes: Vec<usize> = Vec::with_capacity(balls.len());
        for (k, &(point, radius)) in balls.iter().enumerate() {
            let node = nodes.get(classes.of(k)).copied().unwrap_or_else(|| self.nodes.push(point, radius));
            let merged = &mut self.nodes.list[node];
            merged.radius = merged.radius.max(radius).max(merged.point.distance(point));
            nodes.push(node);
        }
        near.into_iter().filter(|&k| classes.of(k) == k).for_each(|k| self.nodes.enter(nodes[k]));
        self.operands[1].nodes = nodes.split_off(firsts[1]);
        self.operands[0].nodes = nodes;
        for (side, operand) in self.operands.iter().enumerate() {
            for (edge, state) in operand.part.edges.iter().zip(&operand.edges) {
                edge.ends.iter().for_each(|&end| self.nodes.put_on(operand.nodes[end], side, &state.faces));
            }
        }
        (0..2).for_each(|side| self.add_poles(side));
    }

    fn add_poles(&mut self, side: usize) {
        let mut faces: Vec<usize> = self.pairs.iter().map(|pair| pair[side]).collect();
        faces.sort_unstable();
        faces.dedup();
        for face in faces.into_iter().filter_map(|index| self.operands[side].part.get(index)) {
            for pole in face.poles().filter(|_| has_fixed_poles(face)) {
                if !face.borders(pole, face.slack(self.tolerance())) {
                    let node = self.nodes.at(pole, 0.0);
                    self.nodes.put_on(node, side, &[face.index]);
                }
            }
        }
    }

    /// Notes that an edge passes through a node.
    pub(super) fn mark(&mut self, side: usize, edge: usize, t: f64, node: usize) {
        let operand = &mut self.operands[side];
        if !operand.passes(edge, node) {
            let state = &mut operand.edges[edge];
            state.marks.insert(state.marks.partition_point(|mark| mark.0 < t), (t, node));
            self.nodes.put_on(node, side, &state.faces);
        }
    }

    /// Puts the nodes from number `first` on, which are on one operand, on the edges of the other that they meet.
    pub(super) fn put_nodes_on_edges(&mut self, first: usize) {
        let is_wanted = |&k: &usize| k >= first && self.nodes[k].kind != Some(Kind::Crossing);
        let near: Vec<usize> = self.nodes.near.iter().copied().filter(is_wanted).collect();
        if near.is_empty() {
            return;
        }
        let tree = Tree::new(near.iter().map(|&k| Bounds::around(self.nodes[k].point, self.nodes[k].radius)).collect());
        // A node that has come to lie on the second operand may be where the first touches itself.
        for side in [0, 1, 0] {
            let operand = &self.operands[side];
            let found = self.each(&operand.near, |&(edge, bounds, _)| {
                let (path, reach) = (&operand.part.edges[edge].path, self.tolerance() + operand.edges[edge].radius);
                let nodes = tree.near(&bounds, reach).into_iter().map(|k| near[k]);
                let others =
                    nodes.filter(|&node| !self.nodes[node].faces[1 - side].is_empty() && !operand.passes(edge, node));
                let foot = |node: usize| {
                    let Node { point, radius, ref faces, .. } = self.nodes[node];
                    // A vertex that both have is on no further edge, unless its part touches itself there.
                    let reach = if faces[side].is_empty() { reach + radius } else { self.tolerance() };
                    Some((edge, node, path.nearest_within(point, reach)?))
                };
                others.filter_map(foot).collect::<Vec<_>>()
            });
            if side == 1 && found.iter().all(Vec::is_empty) {
                return;
            }
            for (edge, node, (t, distance)) in found.into_iter().flatten() {
                self.mark(side, edge, t, node);
                let radius = &mut self.nodes.list[node].radius;
                *radius = radius.max(distance).max(self.operands[side].edges[edge].radius);
            }
        }
    }

    /// Puts the vertices that are on no edge of the other operand in its faces that they meet.
    pub(super) fn put_nodes_on_faces(&mut self) {
        let found = self.each(&self.nodes.near, |&k| {
            let node = &self.nodes[k];
            let side = node.faces.iter().position(SmallVec::is_empty)?;
            let (part, reach) = (self.part(side), self.tolerance() + node.radius);
            let faces =
                part.tree().near(&Bounds::of([node.point]), reach).into_iter().filter_map(|index| part.get(index));
            let held = faces.filter(|face| face.foot_near(node.point, reach).is_some_and(|at| face.contains(at)));
            Some((k, side, held.map(|face| face.index).collect::<Vec<_>>()))
        });
        found.into_iter().flatten().for_each(|(node, side, faces)| self.nodes.put_on(node, side, &faces));
    }

    /// Where a part touches itself, a node on one of its faces or edges is within a further face too.
    pub(super) fn put_nodes_on_further_faces(&mut self) {
        let is_wanted = |&k: &usize| self.nodes[k].is_shared() && self.nodes[k].kind != Some(Kind::Crossing);
        let wanted: Vec<(usize, usize)> =
            self.nodes.near.iter().copied().filter(is_wanted).flat_map(|k| [(k, 0), (k, 1)]).collect();
        let found = self.each(&wanted, |&(k, side)| {
            let (Node { point, radius, faces, .. }, part) = (&self.nodes[k], self.part(side));
            let near = part.tree().near(&Bounds::of([*point]), self.tolerance()).into_iter();
            let holds = |face: &Trimmed| {
                face.foot_near(*point, self.tolerance()).is_some_and(|at| face.contains(at))
                    && !face.borders(*point, face.slack(self.tolerance() + radius))
            };
            let further = near.filter(|index| !faces[side].contains(index)).filter_map(|index| part.get(index));
            further.filter(holds).map(|face| face.index).collect::<Vec<_>>()
        });
        wanted.into_iter().zip(found).for_each(|((node, side), faces)| self.nodes.put_on(node, side, &faces));
    }
}
