//! Dense sheets, for the tests and the benchmark.

use secant_geometry::{DVec3, NurbsSurface, Shape};

/// A cubic sheet over `-1..1` of `count` by `count` points at the given heights.
pub fn sheet(count: usize, mut height: impl FnMut(f64, f64) -> f64) -> NurbsSurface {
    let knots: Vec<f64> = (0..count + 4).map(|k| (k.clamp(3, count) - 3) as f64 / (count - 3) as f64).collect();
    let place = |i: usize| 2.0 * knots[i + 1..i + 4].iter().sum::<f64>() / 3.0 - 1.0;
    let points = (0..count * count)
        .map(|k| (place(k / count), place(k % count)))
        .map(|(x, y)| DVec3::new(x, y, height(x, y)))
        .collect();
    NurbsSurface::new([3, 3], [knots.clone(), knots], [count; 2], points, None).unwrap()
}

/// A sheet and a level one that it cuts along the lines of a chessboard, with a junction for every 4 x 4 points.
pub fn chessboard(count: usize) -> [NurbsSurface; 2] {
    let rate = std::f64::consts::FRAC_PI_2 * (count / 4) as f64;
    let wave = |x: f64| (rate * (x + 1.0) + 1.3).sin();
    [sheet(count, |x, y| wave(x) * wave(y) / rate), sheet(4, |_, _| 0.0)]
}

/// `count` by `count` twisted faces that share their edges and nothing else.
pub fn tiles(count: usize) -> Vec<Shape> {
    let corner = |i: usize, j: usize| {
        let (x, y) = (i as f64, j as f64);
        DVec3::new(x, y, (0.4 * x).sin() * (0.3 * y).cos()) / count as f64
    };
    let tile = |k: usize| {
        let points = (0..4).map(|c| corner(k / count + c / 2, k % count + c % 2)).collect();
        let knots = vec![0.0, 0.0, 1.0, 1.0];
        NurbsSurface::new([1, 1], [knots.clone(), knots], [2, 2], points, None).unwrap().into()
    };
    (0..count * count).map(tile).collect()
}
