//! Cutting the edges of both operands at their nodes, and finding the pieces that lie on the other operand.

use rustc_hash::FxHashMap;
use secant_geometry::basis::{NEAR_MIDDLE, Path, lerp};
use secant_geometry::graph::Contact;
use smallvec::SmallVec;

use super::edges::{PROBES, runs_along};
use super::pierce::lies_on;
use super::stops::telling_share;
use super::{Imprint, WANDER};

/// The curve that a piece was cut from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// An edge of an operand.
    Edge { side: usize, edge: usize },
    /// One of the curves of a pair of faces.
    Track { faces: [usize; 2], number: usize },
}

/// Edges of one operand that run together along a piece, as the two sides of a face do where it is a sliver.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bundle {
    pub edges: Vec<usize>,
    /// The faces that they bound.
    pub faces: Vec<usize>,
}

/// A curve between two nodes.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub path: Path,
    pub ends: [usize; 2],
    /// How far it may be from its faces.
    pub radius: f64,
    /// The edge of each operand that it is a part of.
    pub edges: [Option<usize>; 2],
    /// Otherwise, the face of each operand that it lies within.
    pub faces: [Option<usize>; 2],
    /// If an operand touches itself along it, the further faces that it lies within, each with its operand.
    pub further: Option<Vec<(usize, usize)>>,
    /// If it stands for several edges of an operand, all the edges of each.
    pub bundles: Option<Box<[Bundle; 2]>>,
    pub source: Source,
    /// The range of that curve that it covers.
    pub range: [f64; 2],
    /// How the faces meet along it, if it lies within both.
    pub contact: Option<Contact>,
}

impl Piece {
    /// Whether it is on both operands.
    pub fn is_shared(&self) -> bool {
        (0..2).all(|side| self.edges[side].is_some() || self.faces[side].is_some())
    }

    /// Its nodes, whichever way it runs.
    pub(super) fn key(&self) -> [usize; 2] {
        [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])]
    }

    /// All faces that it lies within, each with its operand.
    pub(super) fn within(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).filter_map(|side| Some((side, self.faces[side]?))).chain(self.further.iter().flatten().copied())
    }

    /// Whether a piece on the same curve, between the same nodes, runs the same way.
    pub(super) fn runs_with(&self, twin: &Self) -> bool {
        if self.ends[0] != self.ends[1] {
            return self.ends == twin.ends;
        }
        let (point, tangent) = twin.path.frame(lerp(twin.path.range(), NEAR_MIDDLE));
        self.path.frame(self.path.nearest(point).0).1.dot(tangent) > 0.0
    }

    /// Takes it off both operands, since another piece stands for it.
    pub(super) fn retire(&mut self) {
        (self.edges, self.faces, self.bundles) = Default::default();
    }

    /// All edges of an operand that it is a part of.
    pub fn edges_of(&self, side: usize) -> &[usize] {
        self.bundles.as_ref().map_or(self.edges[side].as_slice(), |bundles| &bundles[side].edges)
    }
}

fn distinct(mut numbers: Vec<usize>) -> Vec<usize> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

impl Imprint<'_> {
    /// Makes the pieces of all edges. Those of the two operands that run together between the same nodes are one.
    pub(super) fn cut_edges(&mut self) {
        self.pieces.clear();
        let mut between = FxHashMap::<[usize; 2], SmallVec<[usize; 2]>>::default();
        for side in 0..2 {
            for edge in 0..self.operands[side].edges.len() {
                let mut own = SmallVec::new();
                for piece in self.cut_edge(side, edge) {
                    let key = piece.key();
                    let others = between.get(&key).into_iter().flatten().copied().filter(|_| side == 1);
                    let is_twin =
                        |&k: &usize| self.pieces[k].edges[0].is_some() && self.are_one(&self.pieces[k], &piece);
                    if let [twin, ref further @ ..] = others.filter(is_twin).collect::<SmallVec<[usize; 2]>>()[..] {
                        own.push((twin, self.absorb(twin, &piece)));
                        further.iter().for_each(|&k| self.replace(k, twin, &mut own));
                        continue;
                    }
                    if side == 0 && key.iter().all(|&node| self.nodes[node].is_shared()) {
                        between.entry(key).or_default().push(self.pieces.len());
                    }
                    own.push((self.pieces.len(), true));
                    self.pieces.push(piece);
                }
                self.operands[side].edges[edge].pieces = own;
            }
        }
        let is_open = |piece: &Piece| {
            piece.edges.iter().flatten().count() == 1 && piece.ends.iter().all(|&node| self.nodes[node].is_shared())
        };
        let open: Vec<usize> = (0..self.pieces.len()).filter(|&k| is_open(&self.pieces[k])).collect();
        for (k, (side, face)) in open.iter().zip(self.each(&open, |&k| self.face_under(&self.pieces[k]))) {
            self.pieces[*k].faces[side] = face;
        }
    }

    /// Makes a piece stand for the edges of its twin too. Returns whether they run the same way.
    fn absorb(&mut self, k: usize, twin: &Piece) -> bool {
        let piece = &mut self.pieces[k];
        if (0..2).any(|side| piece.edges[side].and(twin.edges[side]).is_some()) {
            piece.bundles = Some(Box::new([0, 1].map(|side| {
                let edges = distinct([piece.edges_of(side), twin.edges_of(side)].concat());
                let faces = edges.iter().flat_map(|&edge| self.operands[side].edges[edge].faces.iter().copied());
                Bundle { faces: distinct(faces.collect()), edges }
            })));
        }
        piece.edges = [0, 1].map(|side| piece.edges[side].or(twin.edges[side]));
        // The faces of the twin end where it runs, which may be further off than either radius.
        let apart = PROBES.map(|share| piece.path.nearest(twin.path.at_share(share)).1);
        piece.radius = apart.into_iter().map(|apart| apart / WANDER).fold(piece.radius.max(twin.radius), f64::max);
        piece.runs_with(twin)
    }

    /// Puts `twin` in the place of piece `k`, in its edges and among the `pending` pieces of one that is being cut.
    fn replace(&mut self, k: usize, twin: usize, pending: &mut [(usize, bool)]) {
        let piece = self.pieces[k].clone();
        let runs_with = self.absorb(twin, &piece);
        let redirect = |uses: &mut [(usize, bool)]| {
            uses.iter_mut().filter(|used| used.0 == k).for_each(|used| *used = (twin, used.1 == runs_with));
        };
        for (side, operand) in self.operands.iter_mut().enumerate() {
            piece.edges_of(side).iter().for_each(|&edge| redirect(&mut operand.edges[edge].pieces));
        }
        redirect(pending);
        self.pieces[k].retire();
    }

    /// The pieces of an edge, without any that has shrunk into its node.
    fn cut_edge(&self, side: usize, edge: usize) -> SmallVec<[Piece; 1]> {
        let (operand, mut edges) = (&self.operands[side], [None; 2]);
        let (whole, state) = (&operand.part.edges[edge], &operand.edges[edge]);
        edges[side] = Some(edge);
        let piece = |(range, ends): ([f64; 2], [usize; 2])| {
            let path = match range {
                _ if range == whole.path.range() => whole.path.clone(),
                [from, to] if from < to => whole.path.part(range),
                _ => Path::Line(ends.map(|end| self.nodes[end].point)),
            };
            let is_shrunk = ends[0] == ends[1] && path.bounds().diagonal() <= 4.0 * self.reach_between(ends, 0.0);
            let source = Source::Edge { side, edge };
            (!is_shrunk).then_some(Piece {
                path,
                ends,
                radius: state.radius,
                edges,
                faces: [None; 2],
                further: None,
                bundles: None,
                source,
                range,
                contact: None,
            })
        };
        operand.segments(edge).filter(|_| !state.faces.is_empty()).filter_map(piece).collect()
    }

    fn are_one(&self, a: &Piece, b: &Piece) -> bool {
        let reach = self.reach_between(a.ends, a.radius + b.radius);
        [[a, b], [b, a]]
            .into_iter()
            .all(|[a, b]| runs_along((&a.path, a.path.range()), (&b.path, b.path.range()), reach))
    }

    /// The other operand of a piece of an edge, and its face that the piece lies within.
    fn face_under(&self, piece: &Piece) -> (usize, Option<usize>) {
        let side = usize::from(piece.edges[0].is_some());
        let [first, last] = piece.ends.map(|node| &self.nodes[node].faces[side]);
        let faces = first.iter().filter(|face| last.contains(face)).filter_map(|&index| self.part(side).get(index));
        let holding = faces.filter_map(|face| {
            let reach = self.lying_reach(piece.ends, piece.radius, face);
            let middle = piece.path.at_share(telling_share(|share| piece.path.at_share(share), face, reach));
            let at =
                face.foot_near(middle, reach).filter(|&at| face.contains(at) && lies_on(&piece.path, face, reach))?;
            Some((face.surface().point(at).distance(middle), face.index))
        });
        (side, holding.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1))
    }
}
