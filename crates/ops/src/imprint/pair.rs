//! A face of each operand, and what the edges have shown them to share.

use rustc_hash::FxHashMap;
use secant_brep::Trimmed;
use secant_geometry::DVec3;
use secant_geometry::basis::PARALLEL;

use super::Imprint;
use super::band::{Bands, fringe};

/// A face of each operand, with the nodes and the pieces that are on both.
#[derive(Default)]
pub(super) struct Pair {
    pub faces: [usize; 2],
    pub nodes: Vec<usize>,
    pub pieces: Vec<usize>,
    /// If the faces overlap, and part again away from their edges, the fringe of that rim.
    pub fringe: Option<f64>,
    /// Whether they [graze](Imprint::graze). An edge's radius holds only beside the edge, so their bands end at its fringe.
    pub graze: bool,
}

impl Imprint<'_> {
    pub(super) fn faces(&self, pair: &Pair) -> [Trimmed<'_>; 2] {
        [0, 1].map(|side| self.part(side).face(pair.faces[side]))
    }

    /// The bands of the pair's pieces and curves.
    pub(super) fn bands(&self, pair: &Pair) -> Bands<'_> {
        self.bands_within(pair, pair.graze.then_some(0.0))
    }

    /// The bands in which a node may be. Past the fringe, the band of an edge on both faces is not that of its ends.
    pub(super) fn bands_at(&self, pair: &Pair, node: usize) -> Bands<'_> {
        let is_end = pair.pieces.iter().any(|&k| self.pieces[k].ends.contains(&node));
        self.bands_within(pair, (is_end || pair.graze).then_some(self.nodes[node].radius))
    }

    /// Bands that end at the fringe of something with this `radius`, if there is one.
    fn bands_within(&self, pair: &Pair, radius: Option<f64>) -> Bands<'_> {
        let limit = || radius.map(|radius| fringe(self.faces(pair), self.snap(pair) + radius));
        Bands::new(self.faces(pair), pair.fringe.or_else(limit))
    }

    pub(super) fn face_pairs(&self) -> Vec<Pair> {
        let of_faces = self.pairs.iter().filter(|pair| (0..2).all(|side| pair[side] < self.part(side).faces.len()));
        let mut pairs: Vec<Pair> = of_faces.map(|&faces| Pair { faces, ..Pair::default() }).collect();
        let places: FxHashMap<[usize; 2], usize> = pairs.iter().enumerate().map(|(k, pair)| (pair.faces, k)).collect();
        let mut visit = |[firsts, seconds]: [&[usize]; 2], add: &dyn Fn(&mut Pair)| {
            let keys = firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second]));
            keys.filter_map(|key| places.get(&key)).for_each(|&k| add(&mut pairs[k]));
        };
        for (k, node) in self.nodes.list.iter().enumerate() {
            visit([&node.faces[0], &node.faces[1]], &|pair| pair.nodes.push(k));
        }
        for (k, piece) in self.pieces.iter().enumerate() {
            visit([self.faces_of(piece, 0), self.faces_of(piece, 1)], &|pair| pair.pieces.push(k));
        }
        pairs
    }

    /// How near the faces of a pair must be to meet. An edge that lies on both vouches for its own radius.
    pub(super) fn snap(&self, pair: &Pair) -> f64 {
        let radius = |&k: &usize| self.reach_between(self.pieces[k].ends, self.pieces[k].radius);
        pair.pieces.iter().map(radius).fold(self.tolerance(), f64::max)
    }

    /// The nodes at which a chain of the pieces on both faces ends.
    pub(super) fn loose_ends(&self, pair: &Pair) -> Vec<usize> {
        let mut ends: Vec<usize> = pair.pieces.iter().flat_map(|&k| self.pieces[k].ends).collect();
        ends.sort_unstable();
        ends.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0]).collect()
    }

    /// Whether a chain of the pieces on both faces leads from one node to the other.
    pub(super) fn are_linked(&self, pair: &Pair, [from, to]: [usize; 2]) -> bool {
        let (mut reached, mut next) = (vec![from], 0);
        while let Some(&node) = reached.get(next) {
            for ends in pair.pieces.iter().map(|&k| self.pieces[k].ends).filter(|ends| ends.contains(&node)) {
                if ends.contains(&to) {
                    return true;
                }
                reached.extend(ends.into_iter().find(|end| !reached.contains(end)));
            }
            next += 1;
        }
        false
    }

    /// The sine of the angle between the faces at a point.
    pub(super) fn sine(&self, pair: &Pair, point: DVec3) -> f64 {
        let [a, b] = self.faces(pair).map(|face| face.surface().normal_near(point));
        a.cross(b).length()
    }

    pub(super) fn is_tangent(&self, pair: &Pair, point: DVec3) -> bool {
        self.sine(pair, point) < PARALLEL
    }

    /// The node of the pair whose band a point is in.
    pub(super) fn node_near(&self, pair: &Pair, point: DVec3) -> Option<usize> {
        let far = |&node: &usize| self.nodes[node].point.distance(point);
        let node = pair.nodes.iter().copied().min_by(|a, b| far(a).total_cmp(&far(b)))?;
        self.bands_at(pair, node)
            .join([point, self.nodes[node].point], self.snap(pair) + self.nodes[node].radius)
            .then_some(node)
    }

    /// The piece on both faces whose band a point is in, and its nearest point.
    pub(super) fn piece_near(&self, pair: &Pair, point: DVec3) -> Option<(usize, DVec3)> {
        let feet = pair.pieces.iter().map(|&k| (k, self.pieces[k].path.nearest(point)));
        let (k, (t, _)) = feet.min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        let foot = self.pieces[k].path.point(t);
        self.bands(pair).join([point, foot], self.snap(pair)).then_some((k, foot))
    }
}
