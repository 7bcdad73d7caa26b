//! Triangular Bézier patches, as tensor-product patches with one side collapsed.
//!
//! With `(s, t) = (u, (1 - u) v)`, the Bernstein polynomial `B(n; i, j)(s, t)` is `B(n; i)(u) B(n - i; j)(v)`.
//! So row `i` of the triangle is a curve of degree `n - i` in `v`, and raising each row to degree `n` gives the net.

use crate::curve::split_weights;
use crate::error::{check_degree, check_net};
use crate::{Chart, DVec3, DVec4, NurbsSurface, ShapeError, Surface};

fn elevated(row: &[DVec4]) -> Vec<DVec4> {
    let inner = (1..row.len()).map(|j| row[j] + (row[j - 1] - row[j]) * (j as f64 / row.len() as f64));
    [row[0]].into_iter().chain(inner).chain([row[row.len() - 1]]).collect()
}

impl Surface {
    /// The patch over `s, t >= 0, s + t <= 1` in which point `j` of row `i` weighs `s^i t^j (1 - s - t)^(n - i - j)`.
    ///
    /// `points` lists the rows one after another; row `i` has `degree + 1 - i` points.
    pub fn bezier_triangle(degree: usize, points: &[DVec3], weights: Option<&[f64]>) -> Result<Self, ShapeError> {
        check_degree("degree", degree)?;
        let indices: Vec<_> = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))).collect();
        if points.len() != indices.len() {
            let cause = format!("degree {degree} needs {} points, but there are {}", indices.len(), points.len());
            return Err(ShapeError::new("points", cause));
        }
        check_net(points, weights, |k| format!("[{}][{}]", indices[k].0, indices[k].1))?;
        let mut controls = points.iter().enumerate().map(|(k, p)| p.extend(1.0) * weights.map_or(1.0, |w| w[k]));
        let mut net = Vec::new();
        for i in 0..=degree {
            let row: Vec<_> = controls.by_ref().take(degree + 1 - i).collect();
            net.extend((0..i).fold(row, |row, _| elevated(&row)));
        }
        let (points, weights) = split_weights(&net, weights.is_some());
        Ok(Self { nurbs: NurbsSurface::bezier([degree; 2], points, weights)?, chart: Chart::Triangle })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rational_quadratic_matches_its_bernstein_sum() {
        let points: Vec<_> = (0..6).map(|k| DVec3::new(f64::from(k), f64::from(k * k % 5), f64::from(k % 2))).collect();
        let weights = [1.0, 2.0, 0.5, 3.0, 1.5, 1.0];
        let patch = Surface::bezier_triangle(2, &points, Some(&weights)).unwrap();
        let (s, t, r) = (0.2, 0.5, 0.3);
        let basis = [r * r, 2.0 * t * r, t * t, 2.0 * s * r, 2.0 * s * t, s * s];
        let sum: DVec4 = (0..6).map(|k| points[k].extend(1.0) * weights[k] * basis[k]).sum();
        assert!(patch.point([s, t]).distance(sum.truncate() / sum.w) < 1e-14);
        assert!(patch.nurbs.points()[6..].iter().all(|&corner| corner == points[5]));
    }
}
