//! The curve over each event, and its arcs between two events.

use super::Window;
use super::fibre::{FibrePoint, Fibres, SHORT_FRACTION};
use crate::Poly;
use crate::algebra::ball::Ball;
use crate::algebra::number::{self, Integer, Rational};
use crate::algebra::roots::{Real, Root, roots_between};

/// The bits to which points of the curve are found, relative to the box.
const PRECISION: usize = 140;

/// About how many points of an arc are sampled across the whole box.
const SAMPLES: f64 = 48.0;

/// Two events are this many times further apart than their intervals are wide.
const SEPARATION: u32 = 1 << 12;

/// Refines the roots until each is far narrower than its distance from the others.
pub(super) fn separate(roots: &mut [Root]) {
    let are_close = |low: &Root, high: &Root| {
        let ([a, b], [c, d]) = (low.ends(), high.ends());
        (c - b) <= (b - a + d - c) * Rational::from(SEPARATION)
    };
    for k in 1..roots.len() {
        let mut accuracy = 16;
        while are_close(&roots[k - 1], &roots[k]) {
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
pub(super) struct Station {
    pub x: Real,
    /// Whether the curve holds the whole vertical line.
    pub vertical: bool,
    pub points: Vec<FibrePoint>,
    /// For each arc on the left, from the lowest up, the point in which it ends.
    pub left: Vec<usize>,
    /// The same for the arcs on the right.
    pub right: Vec<usize>,
}

pub(super) struct Sweep<'a> {
    pub curve: &'a Poly,
    pub window: &'a Window,
    pub events: &'a [Root],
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

    /// The curve over event `k`.
    pub fn station(&self, k: usize, fibres: &Fibres) -> Station {
        let mut event = self.events[k].clone();
        event.recognize(SHORT_FRACTION);
        let (points, vertical) = fibres.over(&mut event, self.accuracy(1));
        event.refine(self.accuracy(0));
        let x = event.exact().cloned().map_or_else(|| Real::Near(event.ends()[0].clone()), Real::Exact);
        let fences: Vec<Rational> =
            points.windows(2).map(|pair| between(&pair[0].range[1], &pair[1].range[0])).collect();
        let walls: Vec<_> = fences.iter().map(|y| self.curve.at(1, y).dense()).collect();
        let mut side = |neighbour: Option<&Root>, end: usize| {
            let Some(neighbour) = neighbour else { return Vec::new() };
            // The event is approached until the curve provably crosses no fence on the rest of the way.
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
    pub fn arcs(&self, k: usize, count: usize) -> Vec<Vec<[Rational; 2]>> {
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
