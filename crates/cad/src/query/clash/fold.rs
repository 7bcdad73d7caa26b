//! Where a face passes through itself.

use secant_geometry::graph::{Kind, Place, Reason};

use super::Duel;
use crate::model::Trimmed;
use crate::query::finder::{engine_settings, within};
use crate::query::sketch::{Key, Node, Sketch};
use crate::query::track::Track;
use crate::shape::{Surface, lerp};

/// A double curve is tested against the face's boundary this many times in each span.
const SAMPLES: u32 = 8;

impl Duel<'_> {
    /// The double curves of a face's surface, as far as both their preimages are in the face.
    pub(super) fn folds(&self, face: Trimmed) -> Sketch {
        let (mut sketch, pair, tolerance) = (Sketch::default(), [face.index; 2], self.settings.tolerance);
        let may_fold = matches!(face.surface(), Surface::Free(free) if free.plane().is_none());
        let Some(patch) = may_fold.then(|| face.prepared()).flatten() else { return sketch };
        let graph = secant_intersect::self_intersect(patch, &engine_settings(patch, tolerance, &self.settings.control));
        let inside_at = |at: [f64; 2]| face.contains(at.into());
        for (number, vertex) in graph.vertices.iter().enumerate() {
            if vertex.on.iter().all(|place| inside_at(place.at))
                && !face.borders(vertex.point, self.slack(face))
                && vertex.kind != Kind::Boundary
            {
                sketch.add_vertex(
                    Node { key: Key::Inner { faces: pair, number }, point: vertex.point },
                    vertex.kind,
                    vertex.on.map(|place| Place { index: face.index, ..place }),
                );
            }
        }
        let mut number = graph.vertices.len();
        let found = within(graph, &[face; 2]);
        // A surface may cover itself outside the face, or degenerate at its corners: a search tells if that matters.
        let doubt = found.unresolved.or(found.coincident.then_some(Reason::Singular));
        if let Some(reason) =
            doubt.filter(|&reason| reason != Reason::Singular || self.search_from(face, face).is_some())
        {
            sketch.add_unresolved(reason, pair, [Some(face.trim().ranges); 2]);
        }
        for track in &found.tracks {
            let inside = |t: f64| (0..2).all(|side| track.is_in(side, face, t));
            for range in inside_ranges(track, inside) {
                let on_boundary = |share: f64| face.borders(track.path.point(lerp(range, share)), self.slack(face));
                let on_seam = |share: f64| {
                    face.face.seams.iter().any(|&seam| {
                        face.part.edges[seam].path.nearest(track.path.point(lerp(range, share))).1 <= self.slack(face)
                    })
                };
                if [0.2, 0.463, 0.8].into_iter().all(|share| on_boundary(share) || on_seam(share)) {
                    continue;
                }
                let ends = (!track.closed || range != track.path.range()).then(|| {
                    number += 2;
                    [0, 1].map(|end| Node {
                        key: Key::Inner { faces: pair, number: number + end },
                        point: track.path.point(range[end]),
                    })
                });
                sketch.add_track(track, range, ends, self.on(pair), tolerance);
            }
        }
        sketch
    }
}

/// The ranges of a track on which `inside` holds, found by sampling and bisection.
fn inside_ranges(track: &Track, inside: impl Fn(f64) -> bool) -> Vec<[f64; 2]> {
    let whole = track.path.range();
    let samples = track
        .path
        .spans(whole)
        .into_iter()
        .flat_map(|span| (0..SAMPLES).map(move |i| lerp(span, (f64::from(i) + 0.5) / f64::from(SAMPLES))));
    let samples: Vec<(f64, bool)> = samples.map(|t| (t, inside(t))).collect();
    let mut ends: Vec<f64> = samples.first().filter(|first| first.1).map(|_| whole[0]).into_iter().collect();
    for pair in samples.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let halve = |[low, high]: [f64; 2], _| {
            let middle = 0.5 * (low + high);
            if inside(middle) == pair[0].1 { [middle, high] } else { [low, middle] }
        };
        ends.push((0..32).fold([pair[0].0, pair[1].0], halve)[0]);
    }
    ends.push(whole[1]);
    ends.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect()
}
