//! The monomials on which a surface's moving planes are written.

use crate::{Form, Monomial, Parameterization};

/// A sequence of sets of monomials, indexed by a degree ν.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Supports {
    /// Those of total degree at most ν, for a patch of this degree.
    Triangular(usize),
    /// Those of bidegree at most ν, for a patch of this bidegree.
    Tensor([usize; 2]),
    /// Those in ν times the Newton polygon, whose corners these are, anticlockwise (Botbol, Dickenstein, Dohm 2009).
    Toric(Vec<[isize; 2]>),
}

/// Twice the signed area of a triangle.
fn turn(a: [isize; 2], b: [isize; 2], c: [isize; 2]) -> isize {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

impl Supports {
    /// Those of the surface's own form.
    pub fn of_form(map: &Parameterization) -> Self {
        if map.form() == Form::Tensor { Self::Tensor(map.degree()) } else { Self::Triangular(map.degree()[0]) }
    }

    /// Those of its Newton polygon.
    pub fn of_polygon(map: &Parameterization) -> Self {
        let exponents = map.coordinates().iter().flat_map(|f| f.numerators()).map(|term| term.0.exponents());
        let mut points: Vec<[isize; 2]> = exponents.map(|e| e.map(|e| e as isize)).collect();
        points.sort_unstable();
        let mut corners = Vec::new();
        for _ in 0..2 {
            let mut chain: Vec<[isize; 2]> = Vec::new();
            for &point in &points {
                while matches!(chain[..], [.., a, b] if turn(a, b, point) <= 0) {
                    chain.pop();
                }
                chain.push(point);
            }
            corners.extend(&chain[..chain.len() - 1]);
            points.reverse();
        }
        Self::Toric(corners)
    }

    /// Twice the area of the polygon: the degree of a surface that has no base points.
    pub fn volume(&self) -> usize {
        match self {
            Self::Triangular(d) => d * d,
            Self::Tensor([m, n]) => 2 * m * n,
            Self::Toric(corners) => corners.windows(2).map(|side| turn(corners[0], side[0], side[1]) as usize).sum(),
        }
    }

    /// The degree from which the theory says that the matrices represent the surface. One number is given twice.
    pub fn safe(&self) -> [usize; 2] {
        match self {
            Self::Triangular(d) => [2 * d - 2; 2],
            Self::Tensor([m, n]) => [2 * m - 1, n - 1],
            Self::Toric(_) => [2; 2],
        }
    }

    /// The degrees whose matrices have fewer rows than at the safe one, fewest first.
    pub fn smaller(&self) -> Vec<[usize; 2]> {
        let Self::Tensor([m, n]) = self else { return (0..self.safe()[0]).map(|nu| [nu; 2]).collect() };
        let rows = |&[a, b]: &[usize; 2]| (a + 1) * (b + 1);
        let all = (0..2 * n).flat_map(|b| (0..2 * m).map(move |a| [a, b]));
        let mut smaller: Vec<_> = all.filter(|nu| rows(nu) < 2 * m * n).collect();
        smaller.sort_by_key(rows);
        smaller
    }

    /// The monomials at one degree, from the leading one down.
    pub fn monomials(&self, nu: [usize; 2]) -> Vec<Monomial> {
        let sides = match self {
            Self::Toric(corners) => [0, 1].map(|v| corners.iter().map(|c| c[v] as usize * nu[0]).max().unwrap_or(0)),
            _ => nu,
        };
        let inside = |&[a, b]: &[usize; 2]| match self {
            Self::Triangular(_) => a + b <= nu[0],
            Self::Tensor(_) => true,
            Self::Toric(corners) => {
                let corner = |k: usize| corners[k % corners.len()].map(|c| c * nu[0] as isize);
                (0..corners.len()).all(|k| turn(corner(k), corner(k + 1), [a as isize, b as isize]) >= 0)
            }
        };
        let all = (0..=sides[0]).flat_map(|a| (0..=sides[1]).map(move |b| [a, b]));
        let mut monomials: Vec<_> = all.filter(inside).map(|e| Monomial::new(&e)).collect();
        monomials.sort_by(|a, b| b.cmp(a));
        monomials
    }
}
