//! Times the kernels, and the engine on growing inputs: `cargo bench -p secant-intersect -- [PART OF A NAME]`.
//!
//! Each figure is the least of several runs, and includes preparing the shapes.

use std::hint::black_box;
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

/// Prints the time of a job and its note. Freeing what else it returns is not timed.
fn time<T>(name: &str, repeats: u32, mut job: impl FnMut() -> (String, T)) {
    if std::env::args().skip(1).any(|word| !word.starts_with('-') && !name.contains(&word)) {
        return;
    }
    let (begun, mut least, mut note) = (Instant::now(), Duration::MAX, String::new());
    for _ in (0..9).take_while(|&run| run < 3 || begun.elapsed().as_secs() < 2) {
        let start = Instant::now();
        let (said, _kept) = job();
        (least, note) = (least.min(start.elapsed()), said);
    }
    println!("{name:36}{:>12.2?}  {note}", least / repeats);
}

fn kernels() {
    const REPEATS: u32 = 100_000;
    let repeat = |mut kernel: Box<dyn FnMut() + '_>| {
        (0..REPEATS).for_each(|_| kernel());
        (String::new(), ())
    };
    let placement = kernel::Placement { start: [0.0; 2], scale: [1.0; 2], faint: [0.0; 2], is_rational: false };
    for order in [3, 4, 8] {
        let (size, count) = ([order; 2], order * order);
        let net: Vec<DVec4> =
            (0..count).map(|k| DVec4::new((k / order) as f64, (k % order) as f64, (k as f64).sin(), 1.0)).collect();
        let (mut room, name) = (net.repeat(2), |kernel: &str| format!("kernel {kernel}, degree {}", order - 1));
        time(&name("evaluate"), REPEATS, || {
            repeat(Box::new(|| _ = black_box(kernel::frame(&net, size, &placement, black_box([0.3, 0.6])))))
        });
        time(&name("halve"), REPEATS, || repeat(Box::new(|| kernel::halve(black_box(&net), size, 0, &mut room))));
        time(&name("bound"), REPEATS, || {
            repeat(Box::new(|| _ = black_box(kernel::bound(black_box(&net), size, kernel::Weights::Unit, &mut room))))
        });
    }
}

/// Times the preparation and a query: of two lists of shapes, or of one against itself.
fn query(name: &str, lists: &[Vec<Shape>], settings: &Settings) {
    time(name, 1, || {
        let prepared: Vec<_> = lists.iter().cloned().map(Prepared::new).collect();
        let graph = match &prepared[..] {
            [a, b] => intersect(a, b, settings),
            _ => self_intersect(&prepared[0], settings),
        };
        let points: usize = graph.curves.iter().map(|curve| curve.spline.points().len()).sum();
        let (curves, vertices, unresolved) = (graph.curves.len(), graph.vertices.len(), graph.unresolved.len());
        let note = format!("{curves} curves of {points} control points, {vertices} vertices, {unresolved} unresolved");
        (note, (prepared, graph))
    });
}

fn main() {
    kernels();
    for (threads, parallel) in [("one thread", false), ("all threads", true)] {
        let settings = Settings { tolerance: 1e-7, any: false, parallel, control: Control::default() };
        for count in [30, 100, 300] {
            let name = |job: &str| format!("{job} of {count} x {count}, {threads}");
            query(&name("sheets"), &[waves(count, 0.0), waves(count, 1.0)], &settings);
            query(&name("junctions"), &sheets::chessboard(count).map(|sheet| vec![sheet.into()]), &settings);
            query(&name("overlap"), &[waves(count, 0.0), waves(count, 0.0)], &settings);
            query(&name("tiles"), &[sheets::tiles(count)], &settings);
            query(&name("clear"), &[waves(count, 0.0)], &settings);
        }
        let (target, share) = (waves(100, 0.0), |k: usize| 0.0018 * k as f64 - 0.9);
        let ray = |k: usize| Ray {
            origin: DVec3::new(share(k / 1000), share(k % 1000), 0.0),
            direction: DVec3::new(0.1, 0.2, 1.0),
            range: [-1.0, 1.0],
        };
        time(&format!("a million rays, {threads}"), 1, || {
            let found = cast(&Prepared::new(target.clone()), &(0..1_000_000).map(ray).collect::<Vec<_>>(), &settings);
            (format!("{} hits", found.iter().map(|found| found.hits.len()).sum::<usize>()), found)
        });
    }
}
