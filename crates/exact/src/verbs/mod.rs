//! The operations as users ask for them: which inputs each takes, and the fields that it answers with.

mod families;
mod intersect;
mod matrices;
mod plane_curves;
mod points;
mod represent;

pub use families::{fibre, semi_implicitize};
pub use intersect::intersect;
pub use matrices::{delta_w, spectrum};
pub use plane_curves::{bezoutian, topology};
pub use points::{locate, singular_points};
pub use represent::{implicitize, mrep, mu_basis};

use crate::report::{Names, Record, Value};
use crate::semi_implicit::{Family, Route};
use crate::topology::Window;
use crate::{Error, Form, Matrix, Monomial, Parameterization, Poly, Rational, Result};

/// Something to compute with.
#[derive(Clone, Debug)]
pub enum Input {
    /// A curve or a surface, and the ranges of its parameters.
    Shape(Parameterization, Box<Window>),
    /// A polynomial.
    Polynomial(Poly, Names),
    /// A matrix of polynomials.
    Matrix(Matrix, Names),
    /// A family by its equations, in `x, y, z, w` and a named parameter.
    Equations(Vec<Poly>, String),
    /// A family by a matrix in those.
    Determinantal(Matrix, String),
}

/// The choices beside the inputs.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The degree of the matrix: one number, or two for a tensor product.
    pub nu: Option<Vec<usize>>,
    /// Whether its rows stand for Bernstein polynomials.
    pub bernstein: bool,
    /// Whether its rows come from the Newton polygon.
    pub toric: bool,
    /// Whether it may hold moving quadrics.
    pub quadrics: bool,
    /// Whether to multiply it by its transpose.
    pub squared: bool,
    /// Whether to give the regular pencil.
    pub pencil: bool,
    /// Whether to give the curve's irreducible factors.
    pub factors: bool,
    /// Whether to give the curve's graph.
    pub topology: bool,
    /// Whether to treat the first surface as a family of curves.
    pub semi_implicit: bool,
    /// Whether to write out the relations among a family's equations, however large.
    pub relations: bool,
    /// The box of the graph.
    pub window: Option<Window>,
    /// The way to a family's equation.
    pub route: Option<Route>,
    /// The points to locate.
    pub points: Vec<[Rational; 4]>,
    /// The parameters of the members wanted of a family; `None` is infinity.
    pub members: Vec<Option<Rational>>,
    /// The variables that a general Bezoutian eliminates.
    pub eliminate: Vec<String>,
}

impl Input {
    fn curve(&self) -> Option<&Parameterization> {
        if let Self::Shape(map, _) = self { (map.form() == Form::Curve).then_some(map) } else { None }
    }

    fn surface(&self) -> Option<&Parameterization> {
        if let Self::Shape(map, _) = self { (map.form() != Form::Curve).then_some(map) } else { None }
    }

    fn family(&self) -> Option<(Result<Family>, &str)> {
        match self {
            Self::Equations(equations, parameter) => Some((Family::from_equations(equations), parameter)),
            Self::Determinantal(matrix, parameter) => Some((Family::from_matrix(matrix), parameter)),
            _ => None,
        }
    }

    /// The range of one parameter: from 0 to 1 unless a shape says otherwise.
    fn range(&self, parameter: usize) -> [Rational; 2] {
        if let Self::Shape(_, domain) = self { domain[parameter].clone() } else { [Rational::ZERO, Rational::ONE] }
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Shape(..) if self.curve().is_some() => "a curve",
            Self::Shape(..) => "a surface",
            Self::Polynomial(..) => "a polynomial",
            Self::Matrix(..) => "a matrix",
            Self::Equations(..) | Self::Determinantal(..) => "a family",
        }
    }
}

/// The error for inputs of the wrong kind.
fn expected(wanted: &str, inputs: &[Input]) -> Error {
    let found: Vec<_> = inputs.iter().map(Input::kind).collect();
    Error::Invalid(format!(
        "this takes {wanted}, not {}",
        if found.is_empty() { "nothing".into() } else { found.join(" and ") }
    ))
}

/// Refuses those of some named settings that are given, since they would have no effect.
fn unused(settings: &[(&str, bool)], case: &str) -> Result<()> {
    settings
        .iter()
        .find(|pair| pair.1)
        .map_or(Ok(()), |pair| Err(Error::Invalid(format!("`{}` does not apply to {case}", pair.0))))
}

/// Names, of which any that repeats an earlier one is given an index.
fn names<'a>(wanted: impl IntoIterator<Item = &'a str>) -> Names {
    let mut all: Vec<String> = Vec::new();
    for name in wanted {
        let mut candidates = std::iter::once(name.to_owned()).chain((1..).map(|k| format!("{name}{k}")));
        let free = candidates.find(|candidate| !all.contains(candidate));
        all.extend(free);
    }
    all.into()
}

/// `x, y, z, w`, and then the given names.
fn space<'a>(others: impl IntoIterator<Item = &'a str>) -> Names {
    names(["x", "y", "z", "w"].into_iter().chain(others))
}

fn variables(names: &Names) -> Value {
    (0..names.len()).map(|v| (Poly::variable(v), names)).collect()
}

fn monomials(all: &[Monomial], names: &Names) -> Value {
    all.iter().map(|&m| (Poly::monomial(m), names)).collect()
}

fn factor_list(factors: Vec<(Poly, usize)>, names: &Names) -> Value {
    factors
        .into_iter()
        .map(|(f, power)| Record::default().with("factor", (f, names)).with("multiplicity", power))
        .collect()
}

fn size(rows: usize, cols: usize) -> Record {
    Record::default().with("rows", rows).with("cols", cols)
}
