//! Two parts against each other, or one against itself: first edges against faces, then faces against faces.

use rustc_hash::FxHashMap;
use secant_geometry::DVec3;
use secant_geometry::graph::Graph;
use secant_intersect::Settings;

use crate::model::{Part, Trimmed};
use crate::query::finish::Finish;
use crate::query::meeting::Hits;
use crate::query::operands::Operands;
use crate::query::sketch::{On, Sketch, Support};
use crate::query::{FINE, each};

/// An edge of the operand `side`, and a face of the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Encounter {
    pub side: usize,
    pub edge: usize,
    pub face: usize,
}

impl Encounter {
    /// The face of each operand, given one that the edge belongs to.
    pub fn faces(self, owner: usize) -> [usize; 2] {
        if self.side == 0 { [owner, self.face] } else { [self.face, owner] }
    }
}

/// Two parts in common coordinates, or one part twice.
pub(super) struct Duel<'a> {
    pub parts: [&'a Part; 2],
    /// Whether it is one part, so that contact along the faces' boundaries is expected.
    pub alone: bool,
    /// Faces and long edges this close are in contact.
    pub tolerance: f64,
    /// Elsewhere, points this close are one.
    pub fine: f64,
    /// The hits in or near the face, for each encounter that has some.
    pub hits: FxHashMap<Encounter, Hits>,
    pub settings: &'a Settings,
}

/// The size of the smaller part.
pub(super) fn size([a, b]: [&Part; 2]) -> f64 {
    a.tree().bounds().diagonal().min(b.tree().bounds().diagonal())
}

impl<'a> Duel<'a> {
    pub fn new(parts: [&'a Part; 2], settings: &'a Settings) -> Self {
        let fine = settings.tolerance.min(FINE * size(parts));
        Self { parts, alone: false, tolerance: settings.tolerance, fine, hits: FxHashMap::default(), settings }
    }

    pub fn alone(part: &'a Part, settings: &'a Settings) -> Self {
        Self { alone: true, fine: settings.tolerance, ..Self::new([part; 2], settings) }
    }

    /// The answer, in the parts' coordinates.
    pub fn graph(mut self) -> Graph {
        let (mut pairs, parallel, mut sketch) = (self.candidates(), self.settings.parallel, Sketch::default());
        let encounters = self.encounters(&pairs);
        self.meet_all(&encounters, &mut sketch);
        pairs.retain(|pair| (0..2).all(|side| pair[side] < self.parts[side].faces.len()));
        let mut coincident = Vec::new();
        for (&pair, (more, same)) in pairs.iter().zip(each(parallel, &pairs, |&pair| self.cross(pair))) {
            sketch.append(more);
            coincident.extend(same.then_some(pair));
        }
        let rims = self.add_edges(&mut sketch, &encounters);
        self.add_overlaps(&mut sketch, &coincident, &rims);
        if self.alone {
            let faces: Vec<usize> = (0..self.parts[0].faces.len()).collect();
            for more in each(parallel, &faces, |&face| self.folds(self.parts[0].face(face))) {
                sketch.append(more);
            }
        }
        let operands = if self.alone { Operands::Alone } else { Operands::Clash(self.parts) };
        sketch.finish(&Finish { operands, tolerance: self.settings.tolerance, snap: self.fine })
    }

    /// The pairs of faces, or of a face and a wire, whose boxes meet.
    fn candidates(&self) -> Vec<[usize; 2]> {
        let ([a, b], tolerance) = (self.parts, self.tolerance);
        // A closer box takes work, which is not begun once time is up.
        let close = |part: &Part, k: usize| {
            let face = part.get(k).filter(|face| face.is_ruled() || self.settings.control.check().is_ok());
            face.map_or(part.tree().boxes()[k], Trimmed::close_bounds)
        };
        let partners = |&first: &usize| {
            let others = b.tree().find(|bounds| bounds.meets(&a.tree().boxes()[first], tolerance)).into_iter();
            others
                .filter(|&second| (!self.alone || first < second) && (first < a.faces.len() || second < b.faces.len()))
                .filter(|&second| close(a, first).meets(&close(b, second), tolerance))
                .map(|second| [first, second])
                .collect::<Vec<_>>()
        };
        let firsts = a.tree().find(|bounds| bounds.meets(&b.tree().bounds(), tolerance));
        each(self.settings.parallel, &firsts, partners).concat()
    }

    /// One face of each operand, with the `gap` of their edges.
    pub fn on(&self, faces: [usize; 2], gap: f64) -> On<'a> {
        let supports = [0, 1].map(|side| Support::of(self.parts[side], faces[side]));
        On { faces, supports, tolerance: self.settings.tolerance, gap }
    }

    pub fn encounter(&self, side: usize, edge: usize, face: usize) -> Encounter {
        Encounter { side: if self.alone { 0 } else { side }, edge, face }
    }

    /// The face of an encounter.
    pub fn face_of(&self, encounter: Encounter) -> Trimmed<'a> {
        self.parts[1 - encounter.side].face(encounter.face)
    }

    /// How far a point may seem from a face's boundary, and yet be on it.
    pub fn slack(&self, face: Trimmed) -> f64 {
        face.slack(self.tolerance)
    }

    /// Whether a point of a face's surface is in the face or on its boundary.
    pub fn reaches(&self, face: Trimmed, point: DVec3) -> bool {
        let (at, distance) = face.surface().invert(point, None);
        distance <= 10.0 * self.slack(face) && (face.contains(at) || face.borders(point, self.slack(face) + distance))
    }

    /// The same, but for a part alone the boundary does not count.
    pub fn holds(&self, face: Trimmed, point: DVec3) -> bool {
        self.reaches(face, point) && !(self.alone && face.borders(point, 2.0 * self.slack(face)))
    }
}
