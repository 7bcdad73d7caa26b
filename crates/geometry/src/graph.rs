//! The result of an intersection: a graph in which each feature appears once.
//!
//! Every array of two, `on` and `at` alike, has the first operand first. Parameters are the shape's own.

use crate::{DVec3, NurbsCurve, Stop};

/// Everything that two shapes, or lists of shapes, have in common.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    /// The distance within which the result holds, in model units.
    pub tolerance: f64,
    /// Ends of curves, and isolated points.
    pub vertices: Vec<Vertex>,
    /// Curves.
    pub curves: Vec<Branch>,
    /// Shared regions.
    pub overlaps: Vec<Overlap>,
    /// What could not be decided.
    pub unresolved: Vec<Unresolved>,
}

/// A point of one shape in a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// The shape's position in its list.
    pub index: usize,
    /// How many parameters the shape has.
    pub dimension: usize,
    /// The parameters; on a curve the second is 0.
    pub at: [f64; 2],
}

/// What happens at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A curve passes through a shape.
    Crossing,
    /// The shapes touch without passing through each other.
    Touch,
    /// Three or more curve ends meet.
    Junction,
    /// A curve turns back on itself.
    Cusp,
    /// A double curve ends where its two preimages meet.
    Pinch,
    /// The point is on the boundary of a shape.
    Boundary,
}

/// An end of curves, or an isolated point.
#[derive(Clone, Debug, PartialEq)]
pub struct Vertex {
    /// Where it is.
    pub point: DVec3,
    /// What happens there.
    pub kind: Kind,
    /// Its preimage on each operand.
    pub on: [Place; 2],
    /// How far the inputs' own edges or faces are apart here, if that is more than the tolerance.
    pub gap: Option<f64>,
}

/// How the shapes meet along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    /// At an angle.
    Crossing,
    /// With parallel normals.
    Tangent,
    /// A curve lies on the other shape, or is the rim of an overlap.
    Coincident,
}

/// A curve in the parameters of one shape in a list.
#[derive(Clone, Debug, PartialEq)]
pub struct Preimage {
    /// The shape's position in its list.
    pub index: usize,
    /// How many parameters the shape has, and so how many coordinates of the pcurves count.
    pub dimension: usize,
    /// Pieces that cover the spline's range in order; a new one starts at a seam or a pole.
    pub pcurves: Vec<NurbsCurve>,
}

/// A curve of the intersection.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// The vertices at its start and end; none for a loop.
    pub ends: Option<[usize; 2]>,
    /// How the shapes meet along it.
    pub contact: Contact,
    /// Its arc length.
    pub length: f64,
    /// The curve in space.
    pub spline: NurbsCurve,
    /// The curve on each operand, with the parameter of `spline`.
    pub on: [Preimage; 2],
}

/// A region that two surfaces share.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlap {
    /// Its area.
    pub area: f64,
    /// The curves of its rim.
    pub boundary: Vec<usize>,
    /// The surface of each operand.
    pub index: [usize; 2],
}

/// A box in the parameters of one shape in a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// The shape's position in its list.
    pub index: usize,
    /// How many parameters the shape has.
    pub dimension: usize,
    /// The range of each parameter.
    pub ranges: [[f64; 2]; 2],
}

/// Why a region was left undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The deadline passed.
    Timeout,
    /// The caller cancelled the work.
    Cancelled,
    /// The search spent its budget of cells.
    Budget,
    /// The contact is of a kind that the engine could not classify.
    Singular,
    /// A curve could not be followed or fitted within the tolerance.
    Accuracy,
    /// The face could not be read from its file.
    Unread,
}

impl From<Stop> for Reason {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Timeout => Self::Timeout,
            Stop::Cancelled => Self::Cancelled,
        }
    }
}

/// A pair of regions in which the intersection is not known.
#[derive(Clone, Debug, PartialEq)]
pub struct Unresolved {
    /// Why not.
    pub reason: Reason,
    /// The region on each operand.
    pub on: [Region; 2],
}
