//! The certified graph of a real plane curve in a box, by a sweep from left to right.
//!
//! The events are the abscissas at which the curve has a vertical tangent, a singular point, an asymptote or a point
//! on the box. Between two events it is a stack of disjoint arcs. Horizontal segments that miss the curve fence off the
//! points over an event, and so tell which arcs end in which. No change of coordinates is needed.

mod fibre;
pub mod lift;
mod svg;

use fibre::{FibrePoint, Fibres};

use crate::algebra::ball::Ball;
use crate::algebra::gcd::{content_in, squarefree};
use crate::algebra::number::{self, Integer, Rational};
use crate::algebra::roots::{Real, Root, roots_between};
use crate::limits::MAX_TOPOLOGY_DEGREE;
use crate::{Error, Poly, Result, budget};

/// The bits to which points of the curve are found, relative to the box.
const PRECISION: usize = 140;

/// About how many points of an arc are sampled across the whole box.
const SAMPLES: f64 = 48.0;

/// The ranges of the two variables.
pub type Window = [[Rational; 2]; 2];

/// What a vertex is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A singular point that no arc in the box reaches.
    Isolated,
    /// Any other point at which both derivatives vanish.
    Singular,
    /// A smooth point with a vertical tangent.
    Critical,
    /// Any other point on the box.
    Boundary,
}

/// A vertex.
#[derive(Clone, Debug)]
pub struct Vertex {
    /// Where it is.
    pub point: [Real; 2],
    /// What it is.
    pub kind: Kind,
    /// How many ends of edges meet in it.
    pub branches: usize,
}

/// A smooth arc between two vertices.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The vertices, from left to right, or upwards on a vertical line.
    pub ends: [usize; 2],
    /// Points along it, ends included.
    pub points: Vec<[Rational; 2]>,
}

/// A graph that the part of a curve inside a closed box can be deformed to.
#[derive(Clone, Debug)]
pub struct Graph {
    /// The box.
    pub window: Window,
    /// The vertices, from left to right.
    pub vertices: Vec<Vertex>,
    /// The edges.
    pub edges: Vec<Edge>,
}

impl Graph {
    /// The graph of `f = 0` in the variables 0 and 1. Repeated factors count once.
    pub fn new(f: &Poly, window: &Window) -> Result<Self> {
        if f.is_zero() {
            return Err(Error::OutsideTheory("the polynomial is zero, so it has no curve to draw".into()));
        } else if window.iter().any(|[low, high]| low >= high) {
            return Err(Error::Invalid("each range of the box must go from a lower number to a higher one".into()));
        } else if f.degree(0).max(f.degree(1)) > MAX_TOPOLOGY_DEGREE {
            return Err(Error::TooLarge(format!(
                "topology takes degrees up to {MAX_TOPOLOGY_DEGREE} in each variable"
            )));
        }
        let f = squarefree(f);
        let vertical = content_in(&f, 1);
        let curve = f.exactly_over(&vertical);
        let fibres = Fibres::new(&curve, vertical, window);
        let mut events = roots_between(&fibres.events, window[0].each_ref());
        separate(&mut events);
        let sweep = Sweep { curve: &curve, window, events: &events };
        let stations = budget::map(events.len(), true, |k| sweep.station(k, &fibres));
        let slabs = budget::map(events.len() - 1, true, |k| sweep.arcs(k, stations[k].right.len()));
        let mut graph = Self { window: window.clone(), vertices: Vec::new(), edges: Vec::new() };
        let mut open = Vec::new();
        for (station, arcs) in stations.into_iter().zip(slabs.into_iter().chain([Vec::new()])) {
            open = graph.pass(station, open);
            open.iter_mut().zip(arcs).for_each(|(edge, arc)| edge.points.extend(arc));
        }
        Ok(graph)
    }

    /// Ends or carries on the open edges at an event, and gives those that are open after it.
    fn pass(&mut self, station: Station, open: Vec<Edge>) -> Vec<Edge> {
        let (mut arriving, mut leaving) = (open.into_iter(), Vec::new());
        let first = self.vertices.len();
        for (j, found) in station.points.into_iter().enumerate() {
            let [left, right] =
                [&station.left, &station.right].map(|side| side.iter().filter(|&&end| end == j).count());
            let here = [station.x.value().clone(), found.y.value().clone()];
            let mut edges: Vec<Edge> = arriving.by_ref().take(left).collect();
            edges.iter_mut().for_each(|edge| edge.points.push(here.clone()));
            let Some(kind) = found.kind else {
                leaving.append(&mut edges);
                continue;
            };
            let (index, point) = (self.vertices.len(), [station.x.clone(), found.y]);
            let kind =
                if kind == Kind::Singular && left + right == 0 && !station.vertical { Kind::Isolated } else { kind };
            self.vertices.push(Vertex { point, kind, branches: left + right });
            self.edges.extend(edges.into_iter().map(|edge| Edge { ends: [edge.ends[0], index], ..edge }));
            leaving.extend((0..right).map(|_| Edge { ends: [index; 2], points: vec![here.clone()] }));
        }
        for upper in (first + 1..self.vertices.len()).filter(|_| station.vertical) {
            let [low, high] = [upper - 1, upper].map(|k| self.vertices[k].point[1].value());
            let point = |k: u32| [station.x.value().clone(), low + (high - low) * number::ratio(k, 16)];
            self.edges.push(Edge { ends: [upper - 1, upper], points: (0..=16).map(point).collect() });
            [upper - 1, upper].into_iter().for_each(|k| self.vertices[k].branches += 1);
        }
        leaving
    }

    /// The number of connected parts, isolated points included.
    pub fn components(&self) -> usize {
        let mut parent: Vec<usize> = (0..self.vertices.len()).collect();
        for edge in &self.edges {
            let [a, b] =
                edge.ends.map(|v| std::iter::successors(Some(v), |&v| (parent[v] != v).then(|| parent[v])).last());
            parent[a.max(b).unwrap_or(0)] = a.min(b).unwrap_or(0);
        }
        parent.iter().enumerate().filter(|(v, parent)| v == *parent).count()
    }

    /// The number of independent closed cycles.
    pub fn cycles(&self) -> usize {
        self.edges.len() + self.components() - self.vertices.len()
    }
}

/// Refines the roots until each is far narrower than its distance from the others.
fn separate(roots: &mut [Root]) {
    for k in 1..roots.len() {
        let mut accuracy = 16;
        while {
            let ([a, b], [c, d]) = (roots[k - 1].ends(), roots[k].ends());
            (c - b) <= (b - a + d - c) * Rational::from(1 << 12)
        } {
            roots[k - 1..=k].iter_mut().for_each(|root| root.refine(accuracy));
            accuracy *= 2;
        }
    }
}

/// A short binary fraction in the middle half of an interval.
fn between(low: &Rational, high: &Rational) -> Rational {
    let unit = Integer::ONE << (3 - number::magnitude(&(high - low))).max(0) as usize;
    number::ratio(((low + high) * number::ratio(unit.clone(), 2)).round(), unit)
}

/// The curve over one event.
struct Station {
    x: Real,
    /// Whether the curve holds the whole vertical line.
    vertical: bool,
    points: Vec<FibrePoint>,
    /// For each arc on the left, from the lowest up, the point in which it ends.
    left: Vec<usize>,
    right: Vec<usize>,
}

struct Sweep<'a> {
    curve: &'a Poly,
    window: &'a Window,
    events: &'a [Root],
}

impl Sweep<'_> {
    /// The curve's points over a number that is not an event.
    fn ordinates(&self, x: &Rational) -> Vec<Root> {
        roots_between(&self.curve.at(0, x), self.window[1].each_ref())
    }

    /// The bits after the point to which one variable is found.
    fn accuracy(&self, variable: usize) -> usize {
        PRECISION + (-number::magnitude(&(&self.window[variable][1] - &self.window[variable][0]))).max(0) as usize
    }

    fn station(&self, k: usize, fibres: &Fibres) -> Station {
        let mut event = self.events[k].clone();
        event.recognize(64);
        let (points, vertical) = fibres.over(&mut event, self.accuracy(1));
        event.refine(self.accuracy(0));
        let x = event.exact().cloned().map_or_else(|| Real::Near(event.ends()[0].clone()), Real::Exact);
        let fences: Vec<Rational> =
            points.windows(2).map(|pair| between(&pair[0].range[1], &pair[1].range[0])).collect();
        let walls: Vec<_> = fences.iter().map(|y| self.curve.at(1, y).dense()).collect();
        let mut side = |neighbour: Option<&Root>, end: usize| {
            let Some(neighbour) = neighbour else { return Vec::new() };
            let mut bits = (5 - number::magnitude(&(&neighbour.ends()[1 - end] - &event.ends()[end]))).max(0) as usize;
            loop {
                event.refine(bits + 2);
                let unit = Integer::ONE << bits;
                let near = (&event.ends()[end] * Rational::from(unit.clone())).round() + [-1, 1][end];
                let mut span = event.ends().clone();
                span[end] = number::ratio(near, unit);
                let stretch = Ball::between(&span[0], &span[1], 2 * bits + 64);
                if walls.iter().all(|wall| stretch.value_of(wall).sign().is_some()) {
                    let cell = |mut y: Root| fences.partition_point(|fence| y.compare(fence).is_gt());
                    return self.ordinates(&span[end]).into_iter().map(cell).collect();
                }
                bits += 2 + bits / 4;
            }
        };
        let (left, right) = (side(k.checked_sub(1).map(|k| &self.events[k]), 0), side(self.events.get(k + 1), 1));
        Station { x, vertical, points, left, right }
    }

    /// Points on each of the arcs after one event, closer together towards the ends, where arcs may turn.
    fn arcs(&self, k: usize, count: usize) -> Vec<Vec<[Rational; 2]>> {
        let (start, width) = (&self.events[k].ends()[1], &self.events[k + 1].ends()[0] - &self.events[k].ends()[1]);
        let share = number::to_f64(&(&width / (&self.window[0][1] - &self.window[0][0])));
        let (steps, mut arcs) = (4 + (SAMPLES * share.sqrt()) as u32, vec![Vec::new(); count]);
        for step in (1..steps).filter(|_| count > 0) {
            let along = start + &width * number::ratio(step * step * (3 * steps - 2 * step), steps.pow(3));
            let x = between(&along, &(&along + &width / Rational::from(8 * steps * steps)));
            for (arc, mut y) in arcs.iter_mut().zip(self.ordinates(&x)) {
                y.refine(self.accuracy(1));
                arc.push([x.clone(), y.ends()[0].clone()]);
            }
        }
        arcs
    }
}
