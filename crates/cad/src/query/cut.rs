//! Dividing tracks at nodes.

use secant_geometry::{DVec2, DVec3};
use smallvec::SmallVec;

use super::sketch::{Key, Node};
use super::track::{Track, Tracks};
use crate::shape::{Path, Surface, lerp};

/// The part of a track between two stops, or the whole of a closed track that has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub track: usize,
    /// On a closed track the end may lie one lap further.
    pub range: [f64; 2],
    pub ends: Option<[usize; 2]>,
}

impl Segment {
    /// A parameter near the middle. The very middle is where symmetric parts touch.
    pub fn middle(&self) -> f64 {
        lerp(self.range, 0.463)
    }

    /// About how long it is.
    pub fn length(&self, track: &Track) -> f64 {
        let points = [0.0, 0.33, 0.67, 1.0].map(|share| track.path.point(track.wrapped(lerp(self.range, share))));
        points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }
}

/// Tracks divided into segments.
pub(super) struct Cuts {
    /// The nodes that were given, then the joints that are not among them, then the open ends of tracks.
    pub stops: Vec<Node>,
    /// Where the open ends begin.
    pub first_open: usize,
    /// Track by track, in order.
    pub segments: Vec<Segment>,
    /// The stops that are joints, each with its joint.
    pub joints: Vec<(usize, usize)>,
    /// How many of the nodes lie on exactly one track.
    pub plain: usize,
}

/// Divides the tracks of the pair `faces`. A node goes to its nearest track if `accepts` its position and distance,
/// and to others within `snap` of it.
pub(super) fn cut(
    found: &Tracks,
    nodes: Vec<Node>,
    faces: [usize; 2],
    snap: f64,
    accepts: impl Fn(usize, f64) -> bool,
) -> Cuts {
    let (count, mut stops, mut plain) = (nodes.len(), nodes, 0);
    let mut marks: Vec<(usize, f64, usize)> = Vec::with_capacity(count + 2 * found.tracks.len());
    let own = |number: usize, point: DVec3| Node { key: Key::Inner { faces, number }, point };
    let mut joints = Vec::new();
    for (joint, &(point, _)) in found.joints.iter().enumerate() {
        let stop =
            stops[..count].iter().position(|node| node.point.distance(point) <= 2.0 * snap).unwrap_or_else(|| {
                stops.push(own(joint, point));
                stops.len() - 1
            });
        joints.push((stop, joint));
    }
    for (stop, node) in stops[..count].iter().enumerate() {
        let feet: SmallVec<[(f64, f64); 4]> = found.tracks.iter().map(|track| track.path.nearest(node.point)).collect();
        let least = feet.iter().map(|foot| foot.1).fold(f64::INFINITY, f64::min);
        if least.is_finite() && accepts(stop, least) {
            let before = marks.len();
            let ends_here = |track: &Track| track.joints.iter().flatten().any(|&joint| joints[joint].0 == stop);
            let close =
                feet.iter().enumerate().filter(|&(k, foot)| foot.1 <= least.max(snap) && !ends_here(&found.tracks[k]));
            marks.extend(close.map(|(track, foot)| (track, foot.0, stop)));
            plain += usize::from(marks.len() == before + 1);
        }
    }
    marks.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let (first_open, mut segments) = (stops.len(), Vec::with_capacity(marks.len() + found.tracks.len()));
    for (index, track) in found.tracks.iter().enumerate() {
        let mut along: SmallVec<[(f64, usize); 8]> =
            marks.iter().filter(|mark| mark.0 == index).map(|mark| (mark.1, mark.2)).collect();
        let range = track.path.range();
        if !track.closed {
            let [first, last] = [0, 1].map(|end| {
                let stop = track.joints[end].map(|joint| joints[joint].0).unwrap_or_else(|| {
                    stops.push(own(found.joints.len() + 2 * index + end, track.path.point(range[end])));
                    stops.len() - 1
                });
                (range[end], stop)
            });
            along.insert(0, first);
            along.push(last);
        } else if let Some(&(t, stop)) = along.first() {
            along.push((t + (range[1] - range[0]), stop));
        } else {
            segments.push(Segment { track: index, range, ends: None });
        }
        segments.extend(along.windows(2).map(|pair| Segment {
            track: index,
            range: [pair[0].0, pair[1].0],
            ends: Some([pair[0].1, pair[1].1]),
        }));
    }
    Cuts { stops, first_open, segments, joints, plain }
}

/// Parts of edges, and single points, where two surfaces are already known to meet. What stays within the tolerance
/// all the way to one of them is part of the same contact, and is not reported again.
#[derive(Default)]
pub(super) struct Known<'a> {
    pub stretches: Vec<(&'a Path, [f64; 2])>,
    pub points: Vec<DVec3>,
    /// Whether an edge also passes right through the other surface.
    pub is_crossed: bool,
}

impl Known<'_> {
    /// Whether the point of `surface` at `at` is part of a known contact. `height` is the distance to the other surface.
    pub fn absorbs(&self, surface: &Surface, at: DVec2, reach: f64, height: &dyn Fn(DVec3) -> f64) -> bool {
        let point = surface.point(at);
        let foot = |(path, range): &(&Path, [f64; 2])| path.point(path.nearest(point).0.clamp(range[0], range[1]));
        let feet = self.stretches.iter().map(foot).chain(self.points.iter().copied());
        let Some(foot) = feet.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))) else {
            return false;
        };
        if foot.distance(point) <= reach {
            return true;
        }
        // Past the end of a known contact, the surfaces must be tangent: not merely close for a short way.
        let is_end = self.points.iter().any(|end| end.distance(foot) <= reach);
        let reach =
            if is_end && foot.distance(point) > 3.0 * reach { reach.min(0.01 * foot.distance(point)) } else { reach };
        // A curve that crosses at an angle stays on the other surface too, but a step to its side does not.
        let (way, normal) = (foot - point, surface.normal(at));
        let probes = [0.3 * way, 0.7 * way, 0.5 * way + 0.25 * way.cross(normal)];
        probes.into_iter().all(|step| {
            let (there, off) = surface.invert(point + step, Some(at));
            off <= 0.25 * way.length() && height(surface.point(there)).abs() <= reach
        })
    }

    /// Whether a whole segment is. It is on `surface`, that of operand `side`.
    pub fn absorbs_segment(
        &self,
        track: &Track,
        segment: &Segment,
        (side, surface): (usize, &Surface),
        reach: f64,
        height: &dyn Fn(DVec3) -> f64,
    ) -> bool {
        let absorbed =
            |share: f64| self.absorbs(surface, track.at(side, surface, lerp(segment.range, share)), reach, height);
        !(self.stretches.is_empty() && self.points.is_empty()) && [0.463, 0.15, 0.85].into_iter().all(absorbed)
    }
}
