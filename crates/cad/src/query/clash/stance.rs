//! How much the tolerance should count between two parts.
//!
//! Files often state an accuracy close to the size of their smallest features. Taking all that comes so near as
//! contact would bend curves that are well defined, and drop some. So the edges are first met at the full tolerance,
//! to see how the parts stand. If they simply cross, whatever depended on the tolerance is found again, finely.

use secant_geometry::graph::Reason;

use super::edges::{ASTRAY, Met, SLOPPIEST};
use super::{Duel, Encounter};
use crate::query::each;
use crate::query::meeting::Hit;
use crate::query::sketch::Sketch;
use crate::shape::{extremes, lerp};

/// Between parts that simply cross, the tolerance is at most this many times the distance at which points are one.
pub(super) const GENERAL: f64 = 10.0;

/// An edge that keeps its distance from a face to this share of its length is meant to lie on it.
const LEVEL: f64 = 1e-4;

/// How two parts stand.
enum Stance {
    /// An edge lies along a face, or one operand has curves, whose every touch counts.
    Resting,
    /// An edge passes through a face, clear of its boundary.
    Crossing,
    /// They only come within the tolerance.
    Touching,
}

impl Duel<'_> {
    /// Finds the hits of all encounters, and settles the tolerances.
    pub(super) fn meet_all(&mut self, encounters: &[(Encounter, usize)], sketch: &mut Sketch) {
        let parallel = self.settings.parallel;
        let mut met = each(parallel, encounters, |&encounter| self.meet(encounter, self.tolerance));
        if self.fine < self.tolerance {
            match self.stance(encounters, &met) {
                Some(Stance::Crossing) => self.tolerance = self.tolerance.min(GENERAL * self.fine),
                Some(Stance::Touching) => self.fine = self.tolerance,
                Some(Stance::Resting) | None => {}
            }
        }
        if self.fine < self.settings.tolerance {
            let again: Vec<usize> =
                (0..met.len()).filter(|&k| !met[k].as_ref().is_ok_and(|met| met.is_plain)).collect();
            for (&k, found) in again.iter().zip(each(parallel, &again, |&k| self.meet(encounters[k], self.fine))) {
                met[k] = found;
            }
        }
        for (&(encounter, owner), found) in encounters.iter().zip(met) {
            match found {
                Ok(Met { hits, .. }) if hits.is_empty() => {}
                Ok(Met { hits, .. }) => drop(self.hits.insert(encounter, hits)),
                Err(reason) => sketch.add_unresolved(reason, encounter.faces(owner), [None; 2]),
            }
        }
    }

    /// None if no edge comes near a face.
    fn stance(&self, encounters: &[(Encounter, usize)], met: &[Result<Met, Reason>]) -> Option<Stance> {
        let all = || encounters.iter().zip(met).filter_map(|(&pair, met)| Some((pair, &met.as_ref().ok()?.hits[..])));
        let rests = |(pair, hits): ((Encounter, usize), &[Hit])| {
            hits.windows(2).any(|ends| ends[0].stays && self.is_meant(pair, [ends[0].t, ends[1].t]))
        };
        let crosses = |((encounter, _), hits): ((Encounter, usize), &[Hit])| {
            let face = self.face_of(encounter);
            let is_clear = |hit: &Hit| !face.borders(hit.point, self.slack(face)) && self.reaches(face, hit.point);
            hits.iter().any(|hit| hit.pierces() && is_clear(hit))
        };
        if self.parts.iter().any(|part| !part.wires.is_empty()) || all().any(rests) {
            Some(Stance::Resting)
        } else if all().any(crosses) {
            Some(Stance::Crossing)
        } else {
            all().any(|(_, hits)| !hits.is_empty()).then_some(Stance::Touching)
        }
    }

    /// Whether a stretch of an edge runs level with a face, rather than passing it closely.
    fn is_meant(&self, (encounter, owner): (Encounter, usize), range: [f64; 2]) -> bool {
        let (path, face) = (&self.parts[encounter.side].edges[encounter.edge].path, self.face_of(encounter));
        let (surface, length) = (face.surface().simplest(), path.length(range));
        let points = [0.0, 0.3, 0.6, 1.0].map(|share| path.point(lerp(range, share)));
        let [low, high] = extremes(points.map(|point| surface.height(point)));
        high - low <= (LEVEL * length + ASTRAY * self.gap(encounter, owner)).min(SLOPPIEST * length)
    }
}
