//! Measures the accuracy and the speed of the matrix methods on seeded random rational Bézier shapes.
//!
//! Run it with `cargo bench -p secant-matrix --features faer`. Times include making the matrix, but for the column "again".

#[path = "../tests/random/mod.rs"]
mod random;

use std::slice::from_ref;
use std::time::Instant;

use random::Random;
use secant_geometry::{Control, Shape};
use secant_intersect::{Prepared, Settings};
use secant_matrix::{Index, Inversion};

const TRIALS: usize = 200;
const TOLERANCE: f64 = 1e-9;

/// Adds the least time of five runs, in microseconds.
fn timed<T>(times: &mut Vec<f64>, work: impl Fn() -> T) -> T {
    let run = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        1e6 * start.elapsed().as_secs_f64()
    };
    times.push((0..5).map(run).fold(f64::INFINITY, f64::min));
    work()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// How many trials came within 1e-6 of the planted parameters, and the largest error among them.
fn verdict(errors: &[f64]) -> String {
    let found = || errors.iter().copied().filter(|&error| error < 1e-6);
    format!("{}/{} | {:.0e}", found().count(), errors.len(), found().fold(0.0, f64::max))
}

/// The distance from `wanted` to the nearest of `found`, in the parameters of `shape`.
fn error(shape: &Shape, wanted: [f64; 2], found: impl Iterator<Item = [f64; 2]>) -> f64 {
    let distance = |at: [f64; 2]| (0..shape.dimension()).map(|k| (at[k] - wanted[k]).abs()).fold(0.0, f64::max);
    found.map(distance).fold(f64::INFINITY, f64::min)
}

fn double_points(random: &mut Random, degree: [usize; 2]) {
    let (mut errors, mut times) = (Vec::new(), [const { Vec::new() }; 3]);
    for _ in 0..TRIALS {
        let at = [[0.25 * random.unit(), random.unit()], [1.0 - 0.25 * random.unit(), random.unit()]];
        let shape = random.folded(degree, at);
        let (index, point) = (Index::new(from_ref(&shape)), shape.point(at[0]));
        let locate = |index: &Index, how| {
            secant_matrix::locate(from_ref(&shape), index, point, TOLERANCE, how, &Control::default()).ok().flatten()
        };
        let found = timed(&mut times[0], || locate(&Index::new(from_ref(&shape)), Inversion::Matrix));
        timed(&mut times[1], || locate(&index, Inversion::Matrix));
        timed(&mut times[2], || locate(&index, Inversion::Subdivision));
        let places = || found.iter().flat_map(|found| &found.preimages).map(|preimage| preimage.place.at);
        errors.push(error(&shape, at[0], places()).max(error(&shape, at[1], places())));
    }
    let [first, again, subdivision] = times.map(median);
    println!("| {degree:?} | {} | {first:.0} | {again:.0} | {subdivision:.0} |", verdict(&errors));
}

fn crossings(random: &mut Random, degree: [usize; 2]) {
    let (mut errors, mut times) = (Vec::new(), [const { Vec::new() }; 2]);
    let settings = Settings { tolerance: TOLERANCE, any: false, parallel: false, control: Control::default() };
    let mut agreed = 0;
    for _ in 0..TRIALS {
        let (shape, at, t) = (random.shape(degree), [random.unit(), random.unit()], random.unit());
        let curve = random.curve_through(3, t, shape.point(at));
        let [a, b] = [&curve, &shape].map(from_ref);
        let intersect =
            || secant_matrix::intersect([(a, &Index::new(a)), (b, &Index::new(b))], TOLERANCE, &Control::default());
        let found = timed(&mut times[0], intersect).ok().flatten().unwrap_or_default();
        let subdivide = || secant_intersect::intersect(&Prepared::new(a.into()), &Prepared::new(b.into()), &settings);
        agreed += usize::from(timed(&mut times[1], subdivide).vertices.len() == found.vertices.len());
        errors.push(error(&curve, [t, 0.0], found.vertices.iter().map(|vertex| vertex.on[0].at)));
    }
    let [matrix, subdivision] = times.map(median);
    println!("| {degree:?} | {} | {agreed}/{TRIALS} | {matrix:.0} | {subdivision:.0} |", verdict(&errors));
}

fn main() {
    let (mut random, degrees) = (Random(7), [[3, 0], [9, 0], [2, 2], [3, 3]]);
    println!("| Degree | Both preimages found | Largest error | Matrix, µs | Again, µs | Subdivision, µs |");
    degrees.into_iter().for_each(|degree| double_points(&mut random, degree));
    println!("\n| Cubic curve against | Crossing found | Largest error | Same count | Matrix, µs | Subdivision, µs |");
    degrees.into_iter().for_each(|degree| crossings(&mut random, degree));
}
