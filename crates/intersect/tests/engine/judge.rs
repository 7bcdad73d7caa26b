//! Running the engine, and comparing a result with what is known of it.

use secant_geometry::graph::{Contact, Graph};
use secant_geometry::{Control, DVec3, NurbsCurve, Shape, knots};
use secant_intersect::{Prepared, Settings, intersect, self_intersect};

use crate::random::seeds;

/// Settings for one thread, with no deadline unless `SECANT_SECONDS` gives one.
pub fn settings(tolerance: f64) -> Settings {
    let seconds = std::env::var("SECANT_SECONDS").ok().map(|text| text.parse().expect("a whole number"));
    let deadline = seconds.map(|seconds| std::time::Instant::now() + std::time::Duration::from_secs(seconds));
    Settings { tolerance, any: false, parallel: false, control: Control::default().with_deadline(deadline) }
}

/// A result with its inputs.
pub struct Run {
    pub graph: Graph,
    pub inputs: [Vec<Shape>; 2],
}

/// What a result should be. A count that is `None` is not checked.
#[derive(Clone, Debug, Default)]
pub struct Expected {
    /// The numbers of components and of independent cycles.
    pub topology: Option<[usize; 2]>,
    pub length: f64,
    pub tangent_length: f64,
    pub area: f64,
    pub points: Vec<DVec3>,
    pub junctions: Vec<DVec3>,
    pub witnesses: Vec<DVec3>,
    /// How far a point may be from where it is expected.
    pub reach: f64,
}

/// Parameters that sample every span of a curve.
fn parameters(curve: &NurbsCurve, count: usize) -> impl Iterator<Item = f64> {
    let (all, count) = (curve.knots(), count.max(4 * count / curve.points().len()));
    knots::spans(curve.degree(), all)
        .flat_map(move |k| (0..=count).map(move |i| all[k] + (all[k + 1] - all[k]) * i as f64 / count as f64))
}

fn distance_to(curve: &NurbsCurve, point: DVec3) -> f64 {
    let [start, end] = curve.domain();
    let mut samples: Vec<(f64, f64)> = parameters(curve, 6).map(|t| (curve.point(t).distance(point), t)).collect();
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let polish = |&(distance, mut t): &(f64, f64)| {
        for _ in 0..8 {
            let (at, slope) = curve.point_and_derivative(t);
            t = (t + (point - at).dot(slope) / slope.length_squared().max(1e-30)).clamp(start, end);
        }
        curve.point(t).distance(point).min(distance)
    };
    // The nearest samples may all be on another strand of the same curve.
    samples.iter().take(40).map(polish).fold(f64::INFINITY, f64::min)
}

impl Run {
    pub fn of(a: impl Into<Shape>, b: impl Into<Shape>, tolerance: f64) -> Self {
        Self::of_lists(vec![a.into()], vec![b.into()], tolerance)
    }

    pub fn of_lists(a: Vec<Shape>, b: Vec<Shape>, tolerance: f64) -> Self {
        let graph = intersect(&Prepared::new(a.clone()), &Prepared::new(b.clone()), &settings(tolerance));
        Self { graph, inputs: [a, b] }
    }

    pub fn of_itself(shapes: Vec<Shape>, tolerance: f64) -> Self {
        let graph = self_intersect(&Prepared::new(shapes.clone()), &settings(tolerance));
        Self { graph, inputs: [shapes.clone(), shapes] }
    }

    fn is_rim(&self, curve: usize) -> bool {
        self.graph.overlaps.iter().any(|overlap| overlap.boundary.contains(&curve))
    }

    /// The length of the curves that are not rims, or of those with one contact.
    pub fn length(&self, contact: Option<Contact>) -> f64 {
        let curves = self.graph.curves.iter().enumerate().filter(|(k, _)| !self.is_rim(*k));
        curves
            .filter(|(_, curve)| contact.is_none_or(|contact| curve.contact == contact))
            .map(|(_, curve)| curve.length)
            .sum()
    }

    /// How far a point is from the nearest curve or vertex.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        let curves = self.graph.curves.iter().map(|curve| distance_to(&curve.spline, point));
        curves
            .chain(self.graph.vertices.iter().map(|vertex| vertex.point.distance(point)))
            .fold(f64::INFINITY, f64::min)
    }

    /// The points of the vertices whose number of curve ends passes a test.
    pub fn vertices(&self, test: impl Fn(usize) -> bool) -> Vec<DVec3> {
        let degree =
            |k: usize| self.graph.curves.iter().flat_map(|curve| curve.ends).flatten().filter(|&end| end == k).count();
        self.graph
            .vertices
            .iter()
            .enumerate()
            .filter(|(k, _)| test(degree(*k)))
            .map(|(_, vertex)| vertex.point)
            .collect()
    }

    /// The numbers of components and of independent cycles.
    pub fn topology(&self) -> [usize; 2] {
        let mut labels: Vec<usize> = (0..self.graph.vertices.len()).collect();
        let (mut components, mut cycles) = (labels.len(), 0);
        for curve in &self.graph.curves {
            match curve.ends.map(|ends| ends.map(|end| labels[end])) {
                None => (components, cycles) = (components + 1, cycles + 1),
                Some([a, b]) if a == b => cycles += 1,
                Some([a, b]) => {
                    labels.iter_mut().filter(|label| **label == b).for_each(|label| *label = a);
                    components -= 1;
                }
            }
        }
        [components, cycles]
    }

    /// The greatest distance between a spline or vertex and what it stands for; infinite if the pcurves leave a hole.
    pub fn error(&self) -> f64 {
        let mut worst: f64 = 0.0;
        for (side, shapes) in self.inputs.iter().enumerate() {
            let image = |index: usize, at: [f64; 2]| {
                let domain = match &shapes[index] {
                    Shape::Curve(curve) => [curve.nurbs.domain(), [0.0; 2]],
                    Shape::Surface(surface) => surface.nurbs.domain(),
                };
                shapes[index].point([0, 1].map(|k| at[k].clamp(domain[k][0], domain[k][1])))
            };
            for vertex in &self.graph.vertices {
                worst = worst.max(image(vertex.on[side].index, vertex.on[side].at).distance(vertex.point));
            }
            for curve in &self.graph.curves {
                let [mut reached, end] = curve.spline.domain();
                for pcurve in &curve.on[side].pcurves {
                    if std::mem::replace(&mut reached, pcurve.domain()[1]) != pcurve.domain()[0] {
                        return f64::INFINITY;
                    }
                    for t in parameters(pcurve, 11) {
                        let at = pcurve.point(t);
                        worst = worst.max(image(curve.on[side].index, [at.x, at.y]).distance(curve.spline.point(t)));
                    }
                }
                let [first, last] = curve.spline.domain().map(|t| curve.spline.point(t));
                let [from, to] =
                    curve.ends.map_or([last, first], |ends| ends.map(|end| self.graph.vertices[end].point));
                worst = worst.max(first.distance(from)).max(last.distance(to)).max(if reached == end {
                    0.0
                } else {
                    f64::INFINITY
                });
            }
        }
        worst
    }

    /// Everything wrong with the result, but for undecided regions.
    pub fn faults(&self, expected: &Expected) -> Vec<String> {
        let mut faults = Vec::new();
        let area: f64 = self.graph.overlaps.iter().map(|overlap| overlap.area).sum();
        let measures = [
            ("length", self.length(None), expected.length, 7.0 * expected.reach),
            ("tangent length", self.length(Some(Contact::Tangent)), expected.tangent_length, 7.0 * expected.reach),
            ("area", area, expected.area, 0.0),
        ];
        for (name, found, wanted, slack) in measures {
            if (found - wanted).abs() > 1e-4 * wanted + slack || found.is_nan() {
                faults.push(format!("{name} {found}, not {wanted}"));
            }
        }
        for (name, found, wanted) in [
            ("points", self.vertices(|n| n == 0), &expected.points),
            ("junctions", self.vertices(|n| n > 2), &expected.junctions),
        ] {
            if found.len() != wanted.len()
                || !wanted.iter().all(|p| found.iter().any(|q| p.distance(*q) <= expected.reach))
            {
                faults.push(format!("{name} {found:?}, not {wanted:?}"));
            }
        }
        let is_met = |point: DVec3| {
            self.graph.curves.iter().any(|curve| {
                curve.spline.bounds().meets(&secant_geometry::Bounds::of([point]), expected.reach)
                    && distance_to(&curve.spline, point) <= expected.reach
            })
        };
        if let Some(missed) = expected.witnesses.iter().find(|&&point| !is_met(point)) {
            faults.push(format!("no curve passes {missed}"));
        }
        if let Some(wanted) = expected.topology.filter(|&wanted| wanted != self.topology()) {
            faults.push(format!("components and cycles {:?}, not {wanted:?}", self.topology()));
        }
        if self.error() > self.graph.tolerance {
            faults.push(format!("off its inputs by {:.3} tolerances", self.error() / self.graph.tolerance));
        }
        faults
    }

    /// Everything wrong with the result, or undecided in it.
    pub fn complaints(&self, expected: &Expected) -> Vec<String> {
        let undecided = self.graph.unresolved.first().map(|region| format!("unresolved: {:?}", region.reason));
        self.faults(expected).into_iter().chain(undecided).collect()
    }

    #[track_caller]
    pub fn check(&self, expected: &Expected) {
        assert_eq!(self.complaints(expected), [""; 0]);
    }
}

impl Expected {
    /// Curves of a known topology and length, placed to 1e-5.
    pub fn curves(components: usize, cycles: usize, length: f64) -> Self {
        Self { topology: Some([components, cycles]), length, reach: 1e-5, ..Self::default() }
    }

    /// Isolated points, placed to `reach`.
    pub fn points(points: &[DVec3], reach: f64) -> Self {
        Self { topology: Some([points.len(), 0]), points: points.to_vec(), reach, ..Self::default() }
    }
}

/// No answer may be wrong, and at most one in a hundred undecided.
pub fn judge_all(quick: u64, case: impl Fn(u64) -> Option<(&'static str, Run, Expected)>) {
    let (mut count, mut wrong, mut undecided) = (0, 0, 0);
    for (seed, (name, run, expected)) in seeds(quick).filter_map(|seed| Some((seed, case(seed)?))) {
        let complaints = run.complaints(&expected);
        count += 1;
        if !complaints.is_empty() {
            println!("seed {seed}, {name}: {complaints:?}");
            *if run.graph.unresolved.is_empty() { &mut wrong } else { &mut undecided } += 1;
        }
    }
    println!("{count} cases: {wrong} wrong, {undecided} with something unresolved");
    assert!(count > 0 && wrong == 0 && 100 * undecided <= count);
}
