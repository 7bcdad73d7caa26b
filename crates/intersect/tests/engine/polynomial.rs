//! Polynomials in two variables, to build patches with known intersections.

use std::ops::{Add, Mul, Sub};

use secant_geometry::{DVec3, NurbsCurve, NurbsSurface};

const SIZE: usize = 10;

/// The coefficient of `x^i y^j` is at `[i][j]`.
#[derive(Clone, Copy)]
pub struct Polynomial(pub [[f64; SIZE]; SIZE]);

pub const X: Polynomial = Polynomial::term(1.0, 1, 0);
pub const Y: Polynomial = Polynomial::term(1.0, 0, 1);

impl Polynomial {
    pub const fn term(coefficient: f64, i: usize, j: usize) -> Self {
        let mut all = [[0.0; SIZE]; SIZE];
        all[i][j] = coefficient;
        Self(all)
    }

    fn terms(self) -> impl Iterator<Item = (f64, usize, usize)> {
        (0..SIZE * SIZE).map(move |k| (self.0[k / SIZE][k % SIZE], k / SIZE, k % SIZE)).filter(|term| term.0 != 0.0)
    }

    pub fn at(self, x: f64, y: f64) -> f64 {
        self.terms().map(|(c, i, j)| c * x.powi(i as i32) * y.powi(j as i32)).sum()
    }

    /// The polynomial with others put in for its variables.
    pub fn of(self, x: Self, y: Self) -> Self {
        let power = |base: Self, n: usize| (0..n).fold(Self::term(1.0, 0, 0), |product, _| product * base);
        self.terms().fold(Self::term(0.0, 0, 0), |sum, (c, i, j)| sum + power(x, i) * power(y, j) * c)
    }
}

impl Add for Polynomial {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        other.terms().for_each(|(c, i, j)| self.0[i][j] += c);
        self
    }
}

impl Mul for Polynomial {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let mut product = Self::term(0.0, 0, 0);
        self.terms().for_each(|(a, i, j)| other.terms().for_each(|(b, k, l)| product.0[i + k][j + l] += a * b));
        product
    }
}

impl Sub for Polynomial {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Add<f64> for Polynomial {
    type Output = Self;
    fn add(self, other: f64) -> Self {
        self + Self::term(other, 0, 0)
    }
}

impl Mul<f64> for Polynomial {
    type Output = Self;
    fn mul(self, other: f64) -> Self {
        self * Self::term(other, 0, 0)
    }
}

/// The Bézier patch of a polynomial map over a box.
pub fn patch(map: [Polynomial; 3], [u, v]: [[f64; 2]; 2]) -> NurbsSurface {
    let map = map.map(|p| p.of(X * (u[1] - u[0]) + u[0], Y * (v[1] - v[0]) + v[0]));
    let degree = map.iter().flat_map(|p| p.terms()).fold([1, 1], |[m, n], (_, i, j)| [m.max(i), n.max(j)]);
    let share = |k: usize, i: usize, n: usize| (0..i).map(|m| (k as f64 - m as f64) / (n - m) as f64).product::<f64>();
    let control = |k, l| {
        DVec3::from(
            map.map(|p| p.terms().map(|(c, i, j)| c * share(k, i, degree[0]) * share(l, j, degree[1])).sum::<f64>()),
        )
    };
    NurbsSurface::bezier(
        degree,
        (0..=degree[0]).flat_map(|k| (0..=degree[1]).map(move |l| control(k, l))).collect(),
        None,
    )
    .unwrap()
}

/// The Bézier curve of a polynomial map of `X` over a range.
pub fn curve(map: [Polynomial; 3], range: [f64; 2]) -> NurbsCurve {
    let patch = patch(map, [range, [0.0, 1.0]]);
    NurbsCurve::new(
        patch.degree()[0],
        patch.knots(0).to_vec(),
        patch.points().iter().step_by(2).copied().collect(),
        None,
    )
    .unwrap()
}
