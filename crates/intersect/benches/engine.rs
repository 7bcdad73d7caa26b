//! Times the kernels, and the engine on growing inputs: `cargo bench -p secant-intersect -- [PART OF A NAME]`.
//!
//! Each figure is the median of several runs, and includes preparing the shapes. Runs on one thread and on two take turns,
//! so that a change in the machine's speed hits both. Least times would favour one thread, which needs only one quiet core.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use secant_geometry::{Control, DVec3, DVec4, Shape};
use secant_intersect::{Prepared, Ray, Settings, cast, intersect, self_intersect};

#[allow(dead_code, reason = "only the kernels are timed")]
#[path = "../src/shape/cell.rs"]
mod cell;
#[allow(dead_code, unused_imports, reason = "only the kernels are timed, and their tests are left out")]
#[path = "../src/shape/kernel.rs"]
mod kernel;
#[allow(dead_code, reason = "only the kernels are timed")]
#[path = "../src/shape/lanes.rs"]
mod lanes;
#[path = "../tests/engine/sheets.rs"]
mod sheets;

/// A sheet with a wave for about every eight points, so that its intersections grow with its size.
fn waves(count: usize, phase: f64) -> Vec<Shape> {
    let rate = 0.4 * count as f64;
    let height = |x: f64, y: f64| {
        ((rate * x + phase + (0.3 * rate * y).sin()).sin() * (rate * y * 0.9 + 2.0 * phase).cos() + 0.1 * phase) / rate
    };
    vec![sheets::sheet(count, height).into()]
}

fn is_wanted(name: &str) -> bool {
    std::env::args().skip(1).all(|word| word.starts_with('-') || name.contains(&word))
}

/// The median time of each of `N` ways to do a job, and what the last run gave. Freeing that is not timed.
fn medians<const N: usize, T>(mut job: impl FnMut(usize) -> T) -> ([Duration; N], T) {
    let (begun, mut times, mut last) = (Instant::now(), [const { Vec::new() }; N], None);
    for _ in (0..51).take_while(|&round| round < 11 || begun.elapsed().as_secs() < 4) {
        for (way, times) in times.iter_mut().enumerate() {
            drop(last.take());
            let start = Instant::now();
            last = Some(job(way));
            times.push(start.elapsed());
        }
    }
    times.iter_mut().for_each(|times| times.sort());
    (times.map(|times| times[times.len() / 2]), last.expect("the job ran"))
}

fn time_kernel(name: &str, mut kernel: impl FnMut()) {
    const REPEATS: u32 = 100_000;
    if is_wanted(name) {
        let ([time], ()) = medians(|_| (0..REPEATS).for_each(|_| kernel()));
        println!("{name:28}{:>10.2?}", time / REPEATS);
    }
}

/// Prints the time of a job on one thread, the gain from a second, and a note on its answer. Between them stands what
/// the machine allows: the gain from running two whole jobs side by side.
fn time_job<T: Send>(name: &str, job: impl Fn(&Settings) -> T + Sync, note: impl Fn(&T) -> String) {
    if is_wanted(name) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("two threads start");
        let run = |parallel| job(&Settings { tolerance: 1e-7, any: false, parallel, control: Control::default() });
        let ([one, two, twice], answers) = medians(|way| match way {
            0 | 1 => vec![pool.install(|| run(way == 1))],
            _ => pool.broadcast(|_| run(false)),
        });
        let (gain, allowed) = (one.div_duration_f64(two), 2.0 * one.div_duration_f64(twice));
        println!("{name:28}{one:>10.2?}{gain:7.2}x{allowed:7.2}x  {}", note(&answers[0]));
    }
}

fn kernels() {
    let placement = kernel::Placement { start: [0.0; 2], scale: [1.0; 2], faint: [0.0; 2], is_rational: false };
    for order in [3, 4, 8] {
        let (size, count) = ([order; 2], order * order);
        let net: Vec<DVec4> =
            (0..count).map(|k| DVec4::new((k / order) as f64, (k % order) as f64, (k as f64).sin(), 1.0)).collect();
        let (mut room, name) = (net.repeat(2), |kernel: &str| format!("kernel {kernel}, degree {}", order - 1));
        time_kernel(&name("evaluate"), || _ = black_box(kernel::frame(&net, size, &placement, black_box([0.3, 0.6]))));
        time_kernel(&name("halve"), || kernel::halve(black_box(&net), size, 0, &mut room));
        time_kernel(&name("bound"), || {
            _ = black_box(kernel::bound(black_box(&net), size, kernel::Weights::Unit, &mut room))
        });
    }
}

/// Times the preparation and a query: of two lists of shapes, or of one against itself.
fn query(name: &str, lists: &[Vec<Shape>]) {
    let job = |settings: &Settings| {
        let prepared: Vec<_> = lists.iter().cloned().map(Prepared::new).collect();
        let graph = match &prepared[..] {
            [a, b] => intersect(a, b, settings),
            _ => self_intersect(&prepared[0], settings),
        };
        (graph, prepared)
    };
    time_job(name, job, |(graph, _)| {
        let points: usize = graph.curves.iter().map(|curve| curve.spline.points().len()).sum();
        let (curves, vertices, unresolved) = (graph.curves.len(), graph.vertices.len(), graph.unresolved.len());
        format!("{curves} curves of {points} control points, {vertices} vertices, {unresolved} unresolved")
    });
}

fn rays() {
    let (target, share) = (waves(100, 0.0), |k: usize| 0.0018 * k as f64 - 0.9);
    let ray = |k: usize| Ray {
        origin: DVec3::new(share(k / 1000), share(k % 1000), 0.0),
        direction: DVec3::new(0.1, 0.2, 1.0),
        range: [-1.0, 1.0],
    };
    let rays = LazyLock::new(|| (0..1_000_000).map(ray).collect::<Vec<_>>());
    time_job(
        "a million rays",
        |settings| cast(&Prepared::new(target.clone()), &rays, settings),
        |found| format!("{} hits", found.iter().map(|found| found.hits.len()).sum::<usize>()),
    );
}

fn main() {
    kernels();
    println!("{:28}{:>10}{:>8}{:>8}", "", "one thread", "gain", "allowed");
    for count in [30, 100, 300] {
        let name = |job: &str| format!("{job} of {count} x {count}");
        query(&name("sheets"), &[waves(count, 0.0), waves(count, 1.0)]);
        query(&name("junctions"), &sheets::chessboard(count).map(|sheet| vec![sheet.into()]));
        query(&name("overlap"), &[waves(count, 0.0), waves(count, 0.0)]);
        query(&name("tiles"), &[sheets::tiles(count)]);
        query(&name("clear"), &[waves(count, 0.0)]);
    }
    rays();
}
