//! Dense sheets, for the tests and the benchmark.

use secant_geometry::{DVec3, NurbsSurface};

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
