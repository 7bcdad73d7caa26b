//! Which points of a surface belong to a face.
//!
//! The edges are projected onto the surface as a coarse polygon, so no pcurves are needed. A point is classified by
//! the parity of the polygon's crossings with a ray, and sides that pass near the point are refined on the spot from
//! the edges themselves. Parameters that come round are compared modulo their period, so seams play no part, and
//! orientation is consulted only where both sides of the boundary are finite: on spheres and tori.

use rustc_hash::FxHashMap;
use secant_geometry::{Bounds, DVec2};

use super::{Tree, Trimmed, Use};
use crate::shape::{Domain, Path, Surface, lerp, spline};

/// A side of the polygon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub ends: [DVec2; 2],
    /// The edge that it follows. A side without one closes a gap, or runs along a pole.
    pub used: Option<Use>,
    /// The edge's parameters at the ends.
    pub range: [f64; 2],
    /// How far the edge may stray from the side, as a share of the side's length.
    bulge: f64,
}

/// A side is halved until its middle is within this share of its length from the edge.
const STRAIGHT: f64 = 0.12;

/// How often a side is halved at most: when the polygon is made, and when a point is classified.
const DEPTHS: [u32; 2] = [10, 26];

/// The sides of a polygon are put in a tree if there are more than this.
const MANY_SIDES: usize = 400;

/// An edge strays from a side by less than this share of the side's length, unless the side says that it is more.
const STRAY: f64 = 0.1;

/// The boundary of a face in the parameters of its surface.
#[derive(Clone, Debug)]
pub(crate) struct Trim {
    pub sides: Vec<Side>,
    pub domain: Domain,
    /// A box of parameters that holds the face. A parameter that comes round may run past the end of its range.
    pub ranges: [[f64; 2]; 2],
    /// How far the edges were found to be from the surface.
    pub gap: f64,
    /// Typical lengths of the two derivatives.
    pub scale: DVec2,
    /// The parameter along which rays run.
    ray: usize,
    /// Where rays end if both parameters come round. Otherwise they leave the domain at its high end.
    target: Option<DVec2>,
    /// Whether rays end within the face.
    ends_inside: bool,
    /// The surroundings of the sides, if there are many.
    tree: Option<Box<Tree>>,
}

impl Trim {
    pub fn new(face: Trimmed) -> Self {
        let domain = face.surface().domain();
        let rank = |axis: usize| (!domain.closed[axis], domain.pole[axis] != [true; 2]);
        let ray = usize::from(rank(1) >= rank(0));
        let (sides, scale) = (Vec::with_capacity(4 * face.face.uses.len()), DVec2::ZERO);
        let mut trim = Self {
            sides,
            domain,
            ranges: domain.range,
            gap: 0.0,
            scale,
            ray,
            target: None,
            ends_inside: true,
            tree: None,
        };
        let mut corners = FxHashMap::<usize, (DVec2, bool)>::default();
        for &used in &face.face.uses {
            let ends = trim.add_edge(face, used);
            for (vertex, at) in face.part.edges[used.edge].ends.into_iter().zip(ends) {
                let corner = corners.entry(vertex).or_insert((at, false));
                corner.1 ^= true;
                trim.add_side(Side { ends: [corner.0, at], used: None, range: [0.0; 2], bulge: 0.0 });
            }
        }
        let mut loose: Vec<DVec2> = corners.into_values().filter(|corner| corner.1).map(|corner| corner.0).collect();
        while let Some(from) = loose.pop() {
            let far = |&k: &usize| trim.span([from, loose[k]]).length_squared();
            let Some(k) = (0..loose.len()).min_by(|a, b| far(a).total_cmp(&far(b))) else { break };
            trim.add_side(Side { ends: [from, loose.swap_remove(k)], used: None, range: [0.0; 2], bulge: 0.0 });
        }
        if trim.sides.is_empty() {
            trim.measure(face.surface(), DVec2::from_array(domain.range.map(|range| lerp(range, 0.43))));
        } else {
            trim.arrange();
            trim.orient(face);
            trim.ranges = [0, 1].map(|axis| trim.extent(face, axis));
        }
        trim
    }

    fn measure(&mut self, surface: &Surface, at: DVec2) {
        let [_, du, dv] = surface.frame(at);
        self.scale = match *surface {
            Surface::Torus { major, minor, .. } => DVec2::new(major.max(minor), minor),
            _ => DVec2::new(du.length(), dv.length()),
        };
        if !(self.scale.is_finite() && self.scale.min_element() > 0.0) {
            self.scale = DVec2::ONE;
        }
    }

    /// The step between two points, in about the units of space.
    #[inline]
    fn span(&self, [from, to]: [DVec2; 2]) -> DVec2 {
        self.domain.step(from, to) * self.scale
    }

    /// Adds the sides that follow an edge, and returns the parameters of its ends.
    fn add_edge(&mut self, face: Trimmed, used: Use) -> [DVec2; 2] {
        let (surface, path) = (face.surface(), &face.part.edges[used.edge].path);
        let range = path.range();
        if let (Surface::Plane(_), Path::Line(ends)) = (surface, path) {
            let found = ends.map(|end| surface.invert(end, None));
            (self.scale, self.gap) = (DVec2::ONE, self.gap.max(found[0].1).max(found[1].1));
            self.sides.push(Side { ends: found.map(|found| found.0), used: Some(used), range, bulge: 0.0 });
            return found.map(|found| found.0);
        }
        let spans = if let Path::Spline(curve) = path { spline::straight_runs(curve) } else { path.spans(range) };
        let each = match path {
            Path::Spline(curve) if spans.len() < 4 && curve.points().len() < 4 * curve.degree() => {
                curve.degree().max(2)
            }
            _ => 1 + usize::from(spans.len() == 1),
        };
        let starts = spans.iter().flat_map(|&span| (0..each).map(move |i| lerp(span, i as f64 / each as f64)));
        let mut samples: Vec<(f64, DVec2)> = starts.chain([range[1]]).map(|t| (t, DVec2::ZERO)).collect();
        // Working outwards from the middle gives an end at a pole, or on a seam, the parameters that it is reached by.
        let (middle, slack) = (samples.len() / 2, 1e-5 * path.bounds().diagonal());
        let (at, gap) = surface.invert(path.point(samples[middle].0), None);
        (samples[middle].1, self.gap) = (at, self.gap.max(gap));
        for (i, from) in (0..middle).rev().map(|i| (i, i + 1)).chain((middle + 1..samples.len()).map(|i| (i, i - 1))) {
            let (at, gap) = surface.follow(path.point(samples[i].0), samples[from].1, 3.0 * self.gap + slack);
            (samples[i].1, self.gap) = (at, self.gap.max(gap));
        }
        if self.scale == DVec2::ZERO {
            self.measure(surface, at);
        }
        for pair in samples.windows(2) {
            let side =
                Side { ends: [pair[0].1, pair[1].1], used: Some(used), range: [pair[0].0, pair[1].0], bulge: 0.0 };
            self.add_curved(face, side, slack, 0);
        }
        [samples[0].1, samples[samples.len() - 1].1]
    }

    fn add_curved(&mut self, face: Trimmed, side: Side, slack: f64, depth: u32) {
        let (halves, gap) = self.halved(face, &side, 3.0 * self.gap + slack);
        self.gap = self.gap.max(gap);
        let (chord, first) = (self.span(side.ends), self.span(halves[0].ends));
        let stray = off_chord(first, chord) / chord.length();
        let long = (0..2).any(|k| self.domain.closed[k] && chord[k].abs() > 0.3 * self.domain.width(k) * self.scale[k]);
        if (stray > STRAIGHT || long) && depth < DEPTHS[0] && first.length() > 0.1 * slack {
            halves.into_iter().for_each(|half| self.add_curved(face, half, slack, depth + 1));
            return;
        }
        // A spline may swing to both sides of its chord, and pass through the middle.
        let spline = side.used.is_some_and(|used| matches!(face.part.edges[used.edge].path, Path::Spline(_)));
        let bulge = if stray < 1e-9 && !spline { 0.0 } else { stray.min(1.0) + if spline { 0.1 } else { 0.02 } };
        halves.into_iter().for_each(|half| self.add_side(Side { bulge, ..half }));
    }

    /// Adds a side, in pieces short enough to leave no doubt which way round they go.
    fn add_side(&mut self, side: Side) {
        let step = self.domain.step(side.ends[0], side.ends[1]);
        if (0..2).any(|k| self.domain.closed[k] && step[k].abs() > 0.4 * self.domain.width(k)) {
            let middle = self.domain.wrapped(side.ends[0] + 0.5 * step);
            let plain = |ends| Side { ends, used: None, bulge: 0.0, ..side };
            self.sides.extend([plain([side.ends[0], middle]), plain([middle, side.ends[1]])]);
        } else if side.ends[0] != side.ends[1] {
            self.sides.push(side);
        }
    }

    /// The two halves of a side, split on the edge, and how far the edge is from the surface there.
    pub fn halved(&self, face: Trimmed, side: &Side, slack: f64) -> ([Side; 2], f64) {
        let (t, guess) = (lerp(side.range, 0.5), side.ends[0] + 0.5 * self.domain.step(side.ends[0], side.ends[1]));
        let on_edge = |used: Use| face.surface().follow(face.part.edges[used.edge].path.point(t), guess, slack);
        let (at, gap) = side.used.map_or((guess, 0.0), on_edge);
        let first = Side { ends: [side.ends[0], at], range: [side.range[0], t], ..*side };
        ([first, Side { ends: [at, side.ends[1]], range: [t, side.range[1]], ..*side }], gap)
    }

    /// The region that a finer polygon bounds, with its sides taken as straight.
    pub fn with_sides(&self, sides: Vec<Side>) -> Self {
        let sides = sides.into_iter().map(|side| Side { bulge: 0.0, ..side }).collect();
        let mut finer = Self { sides, tree: None, ..*self };
        finer.arrange();
        finer
    }

    /// The middle and the half widths of a box of parameters that holds the edge along a side.
    pub fn surroundings(&self, side: &Side) -> (DVec2, DVec2) {
        let step = self.domain.step(side.ends[0], side.ends[1]);
        let stray = side.bulge.max(STRAY) * (step * self.scale).length() / self.scale;
        (side.ends[0] + 0.5 * step, 0.5 * step.abs() + stray)
    }

    fn arrange(&mut self) {
        let bounds = |side: &Side| {
            let (middle, reach) = self.surroundings(side);
            Bounds { min: (middle - reach).extend(0.0), max: (middle + reach).extend(0.0) }
        };
        if self.sides.len() <= MANY_SIDES {
            return;
        }
        let tree = Tree::new(self.sides.iter().map(bounds).collect());
        if self.domain.closed == [false; 2] && self.domain.pole == [[false; 2]; 2] {
            // Rays across the face pass fewer holes than rays along it.
            self.ray = ((tree.bounds().max - tree.bounds().min).truncate() * self.scale).min_position();
        }
        self.tree = Some(Box::new(tree));
    }

    pub fn contains(&self, face: Trimmed, at: DVec2) -> bool {
        at.is_finite() && self.parity(face, at) != self.ends_inside
    }

    /// Whether the way from `at` to the end of the rays crosses the boundary an odd number of times.
    fn parity(&self, face: Trimmed, at: DVec2) -> bool {
        let flip = |odd: bool, side: &Side| odd != self.crosses(face, side, at, 0);
        let Some(tree) = &self.tree else { return self.sides.iter().fold(false, flip) };
        let spans = |bounds: &Bounds, axis: usize, value: f64| {
            self.domain.shortest(axis, bounds.centre()[axis] - value).abs() <= 0.5 * (bounds.max - bounds.min)[axis]
        };
        let is_on_the_way = |bounds: &Bounds| match self.target {
            Some(target) => spans(bounds, 0, at.x) || spans(bounds, 1, target.y),
            None => bounds.max[self.ray] >= at[self.ray] && spans(bounds, 1 - self.ray, at[1 - self.ray]),
        };
        tree.find(is_on_the_way).into_iter().map(|k| &self.sides[k]).fold(false, flip)
    }

    fn crosses(&self, face: Trimmed, side: &Side, at: DVec2, depth: u32) -> bool {
        if side.bulge > 0.0 && depth < DEPTHS[1] {
            let (chord, offset) = (self.span(side.ends), self.span([side.ends[0], at]));
            let squared = chord.length_squared();
            if offset.length_squared() < 4.0 * squared && off_chord(offset, chord) < side.bulge * squared.sqrt() {
                let [first, second] = self.halved(face, side, f64::INFINITY).0;
                return self.crosses(face, &first, at, depth + 1) != self.crosses(face, &second, at, depth + 1);
            }
        }
        let Some(target) = self.target else { return self.ahead(side, at, self.ray).is_some_and(|way| way > 0.0) };
        let legs = self.domain.step(at, target);
        let meets = |from: DVec2, axis: usize| {
            self.ahead(side, from, axis).is_some_and(|way| (way > 0.0) != (way > legs[axis]))
        };
        meets(at, 1) != meets(DVec2::new(at.x, target.y), 0)
    }

    /// How far from `from` the side crosses the line along parameter `axis`, if it does.
    #[inline]
    fn ahead(&self, side: &Side, from: DVec2, axis: usize) -> Option<f64> {
        let (domain, across) = (&self.domain, 1 - axis);
        let [a, b] = side.ends.map(|end| domain.shortest(across, end[across] - from[across]));
        if (a > 0.0) == (b > 0.0) || (domain.closed[across] && (a - b).abs() > 0.5 * domain.width(across)) {
            return None;
        }
        let rise = domain.shortest(axis, side.ends[1][axis] - side.ends[0][axis]);
        Some(domain.shortest(axis, side.ends[0][axis] + rise * a / (a - b) - from[axis]))
    }

    /// Point `i` of a sequence that fills a bounded domain evenly: steps by the powers of the plastic number.
    fn scattered(&self, i: u32) -> DVec2 {
        let at = |axis: usize, step: f64| lerp(self.domain.range[axis], (step * f64::from(i)).fract());
        DVec2::new(at(0, 0.754_877_666), at(1, 0.569_840_291))
    }

    /// Finds whether the rays end within the face.
    fn orient(&mut self, face: Trimmed) {
        let (domain, ray) = (self.domain, self.ray);
        if domain.closed[ray] {
            let clearance = |at: &DVec2| {
                let to = |side: &Side| off_chord(self.span([side.ends[0], *at]), self.span(side.ends));
                self.sides.iter().map(to).fold(f64::INFINITY, f64::min)
            };
            let candidates = (1..6).map(|i| self.scattered(i));
            self.target =
                candidates.map(|at| (clearance(&at), at)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1);
        } else if domain.pole[ray] != [true; 2] {
            let mut below = self.scattered(1);
            below[ray] = -f64::MAX;
            self.ends_inside = domain.pole[ray][1] && self.parity(face, below);
            return;
        }
        let (surface, mut votes) = (face.surface(), 0.0);
        if let Some(&seam) = face.face.seams.first() {
            let path = &face.part.edges[seam].path;
            self.ends_inside = !self.parity(face, surface.invert(path.point(lerp(path.range(), 0.47)), None).0);
            return;
        }
        for side in self.sides.iter().filter(|_| face.face.oriented).step_by(self.sides.len().div_ceil(5)) {
            let Some(used) = side.used else { continue };
            let middle = self.halved(face, side, f64::INFINITY).0[0].ends[1];
            let left = self.span(side.ends).perp() / self.scale * if used.forward { 0.05 } else { -0.05 };
            let [inner, outer] = [middle + left, middle - left].map(|at| self.parity(face, at));
            if inner != outer {
                votes += self.span(side.ends).length() * if inner { -1.0 } else { 1.0 };
            }
        }
        if votes == 0.0 {
            // With no orientation to go by, the face is the smaller of the two regions.
            let mut total = 0.0;
            for i in 1..=144 {
                let at = self.scattered(i);
                let [_, du, dv] = surface.frame(at);
                let weight = du.cross(dv).length();
                (votes, total) = (votes + if self.parity(face, at) { weight } else { -weight }, total + weight);
                if i >= 8 && votes.abs() > 2.0 * total / f64::from(i).sqrt() {
                    break;
                }
            }
        }
        self.ends_inside = votes > 0.0;
    }

    /// A range of parameter `axis` that covers the face, with a margin.
    fn extent(&self, face: Trimmed, axis: usize) -> [f64; 2] {
        let (domain, whole) = (&self.domain, self.domain.range[axis]);
        let covered = |side: &Side| {
            let (start, chord) = (side.ends[0][axis], self.span(side.ends));
            let (end, stray) = (start + chord[axis] / self.scale[axis], side.bulge * chord.length() / self.scale[axis]);
            [start.min(end) - stray, start.max(end) + stray]
        };
        let inside = |value: f64| {
            let mut at = self.sides[0].ends[0];
            at[axis] = value;
            self.contains(face, at)
        };
        let padded = |[low, high]: [f64; 2]| {
            let margin = 0.01 * (high - low) + 3.0 * self.gap / self.scale[axis];
            [low - margin, high + margin]
        };
        if !domain.closed[axis] {
            let hull = |[low, high]: [f64; 2], [from, to]: [f64; 2]| [low.min(from), high.max(to)];
            let mut range = padded(self.sides.iter().map(covered).fold([f64::INFINITY, f64::NEG_INFINITY], hull));
            range = [range[0].max(whole[0]), range[1].min(whole[1])];
            return [0, 1].map(|end| {
                if domain.pole[axis][end] && inside(0.5 * (range[end] + whole[end])) { whole[end] } else { range[end] }
            });
        }
        let (period, mut covers) = (domain.width(axis), self.sides.iter().map(covered).collect::<Vec<_>>());
        covers.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let mut reached = covers.iter().map(|cover| cover[1]).fold(f64::NEG_INFINITY, f64::max) - period;
        let mut best = whole;
        for [from, to] in covers {
            let range = padded([from, reached + period]);
            if range[1] - range[0] < best[1] - best[0] && !inside(0.5 * (reached + from)) {
                best = range;
            }
            reached = reached.max(to);
        }
        best
    }
}

/// The distance from `offset` to the segment from 0 to `chord`.
#[inline]
fn off_chord(offset: DVec2, chord: DVec2) -> f64 {
    let share = offset.dot(chord) / chord.length_squared();
    offset.distance(chord * if share > 0.0 { share.min(1.0) } else { 0.0 })
}
