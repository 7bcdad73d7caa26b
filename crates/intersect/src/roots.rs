//! Searches along one variable.

/// A root of `f` between two points with their values, which differ in sign: the Illinois method. It stops when the
/// value is at most `small`.
pub fn bracketed(
    mut a: (f64, f64),
    mut b: (f64, f64),
    small: f64,
    mut f: impl FnMut(f64) -> Option<f64>,
) -> Option<f64> {
    let precision = 1e-14 * (a.0.abs() + b.0.abs());
    for _ in 0..60 {
        let x = if a.1 == b.1 { b.0 } else { b.0 - b.1 * (b.0 - a.0) / (b.1 - a.1) };
        let value = f(x)?;
        if value.abs() <= small || (b.0 - a.0).abs() <= precision {
            return Some(x);
        }
        a = if (value > 0.0) == (b.1 > 0.0) { (a.0, 0.5 * a.1) } else { b };
        b = (x, value);
    }
    Some(b.0)
}

/// Where `f` is least between `low` and `high`: golden section search.
pub fn least(mut low: f64, mut high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + SHARE * (high - low);
    let mut value = f(best);
    for _ in 0..36 {
        let right = high - best > best - low;
        let x = if right { best + SHARE * (high - best) } else { best - SHARE * (best - low) };
        let found = f(x);
        match (found < value, right) {
            (true, true) => (low, best, value) = (best, x, found),
            (true, false) => (high, best, value) = (best, x, found),
            (false, true) => high = x,
            (false, false) => low = x,
        }
    }
    best
}
