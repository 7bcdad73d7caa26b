//! Seeded random rational Bézier shapes, for the tests and the benchmark.

use secant_geometry::{DAffine3, DVec3, NurbsCurve, NurbsSurface, Shape, knots};

/// The state of a SplitMix64 generator.
pub struct Random(pub u64);

/// A curve if the second degree is 0, and otherwise a patch.
fn bezier(degree: [usize; 2], points: Vec<DVec3>, weights: Vec<f64>) -> Shape {
    match degree {
        [degree, 0] => {
            NurbsCurve::new(degree, knots::bezier(degree, [0.0, 1.0]), points, Some(weights)).unwrap().into()
        }
        _ => NurbsSurface::bezier(degree, points, Some(weights)).unwrap().into(),
    }
}

impl Random {
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn vector(&mut self) -> DVec3 {
        DVec3::new(self.unit(), self.unit(), self.unit()) * 2.0 - 1.0
    }

    fn net(&mut self, degree: [usize; 2]) -> (Vec<DVec3>, Vec<f64>) {
        (0..(degree[0] + 1) * (degree[1] + 1)).map(|_| (self.vector(), 0.5 + self.unit())).unzip()
    }

    pub fn shape(&mut self, degree: [usize; 2]) -> Shape {
        let (points, weights) = self.net(degree);
        bezier(degree, points, weights)
    }

    /// A shape that has the same point at both parameters: one control point is moved to close the gap.
    pub fn folded(&mut self, degree: [usize; 2], at: [[f64; 2]; 2]) -> Shape {
        let (mut points, weights) = self.net(degree);
        let gap = |points: Vec<DVec3>| {
            let shape = bezier(degree, points, weights.clone());
            shape.point(at[0]) - shape.point(at[1])
        };
        let share = |k: usize| gap((0..points.len()).map(|i| DVec3::X * f64::from(i == k)).collect()).x;
        let strongest = (0..points.len()).max_by(|&i, &j| share(i).abs().total_cmp(&share(j).abs())).unwrap();
        let shift = gap(points.clone()) / share(strongest);
        points[strongest] -= shift;
        bezier(degree, points, weights)
    }

    /// A curve that is at `point` when its parameter is `t`.
    pub fn curve_through(&mut self, degree: usize, t: f64, point: DVec3) -> Shape {
        let curve = self.shape([degree, 0]);
        curve.transformed(&DAffine3::from_translation(point - curve.point([t, 0.0])))
    }
}
