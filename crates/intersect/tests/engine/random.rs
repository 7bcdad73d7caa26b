//! Seeded random numbers, and changes to a shape that leave its points alone.

use secant_geometry::{DAffine3, DVec3, NurbsSurface};

/// The seeds to try: `quick` of them, unless the environment asks for others.
pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    let read = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a whole number"));
    let first = read("SECANT_SEED").unwrap_or(0);
    first..first + read("SECANT_RUNS").unwrap_or(quick)
}

/// The SplitMix64 generator of Steele, Lea and Flood (2014).
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((z ^ (z >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A number whose logarithm is uniform.
    pub fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn vector(&mut self, size: f64) -> DVec3 {
        DVec3::from([0; 3].map(|_| self.between(-size, size)))
    }

    pub fn motion(&mut self) -> DAffine3 {
        DAffine3::from_translation(self.vector(2.0))
            * DAffine3::from_axis_angle(self.vector(1.0).normalize(), self.between(0.0, 6.3))
    }

    /// A Bézier patch under a Möbius change of each parameter.
    pub fn reparameterized(&mut self, patch: &NurbsSurface) -> NurbsSurface {
        self.reparameterized_by(patch, 5.0)
    }

    /// The same, where each change multiplies or divides the last weight by up to `most`.
    pub fn reparameterized_by(&mut self, patch: &NurbsSurface, most: f64) -> NurbsSurface {
        let [rows, columns] = patch.count();
        let ratios = patch.degree().map(|degree| self.scale(1.0 / most, most).powf(1.0 / degree.max(2) as f64));
        let weight = |k: usize| {
            patch.homogeneous(k / columns, k % columns).w
                * ratios[0].powi((k / columns) as i32)
                * ratios[1].powi((k % columns) as i32)
        };
        NurbsSurface::bezier(patch.degree(), patch.points().to_vec(), Some((0..rows * columns).map(weight).collect()))
            .unwrap()
    }

    /// The surface with each coordinate of each control point moved by up to `size`.
    pub fn shaken(&mut self, surface: &NurbsSurface, size: f64) -> NurbsSurface {
        let points = surface.points().iter().map(|&point| point + self.vector(size)).collect();
        let (knots, weights) = ([0, 1].map(|axis| surface.knots(axis).to_vec()), surface.weights().map(Vec::from));
        NurbsSurface::new(surface.degree(), knots, surface.count(), points, weights).unwrap()
    }

    /// The surface with up to `most` more knots.
    pub fn refined(&mut self, mut surface: NurbsSurface, most: usize) -> NurbsSurface {
        for _ in 0..self.below(most + 1) {
            let axis = self.below(2);
            let [low, high] = surface.domain()[axis];
            surface = surface.with_knot(axis, self.between(low, high));
        }
        surface
    }
}
