//! What a verb computes with.

use crate::report::Names;
use crate::semi_implicit::Family;
use crate::topology::Window;
use crate::{Error, Form, Matrix, Parameterization, Poly, Rational, Result};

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

impl Input {
    pub(super) fn curve(&self) -> Option<&Parameterization> {
        if let Self::Shape(map, _) = self { (map.form() == Form::Curve).then_some(map) } else { None }
    }

    pub(super) fn surface(&self) -> Option<&Parameterization> {
        if let Self::Shape(map, _) = self { (map.form() != Form::Curve).then_some(map) } else { None }
    }

    /// The family, if it is one, and the name of its parameter.
    pub(super) fn family(&self) -> Option<(Result<Family>, &str)> {
        match self {
            Self::Equations(equations, parameter) => Some((Family::from_equations(equations), parameter)),
            Self::Determinantal(matrix, parameter) => Some((Family::from_matrix(matrix), parameter)),
            _ => None,
        }
    }

    /// The range of one parameter: from 0 to 1 unless a shape says otherwise.
    pub(super) fn range(&self, parameter: usize) -> [Rational; 2] {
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
pub(super) fn expected(wanted: &str, inputs: &[Input]) -> Error {
    let found: Vec<_> = inputs.iter().map(Input::kind).collect();
    Error::Invalid(format!(
        "this takes {wanted}, not {}",
        if found.is_empty() { "nothing".into() } else { found.join(" and ") }
    ))
}

/// The only input, as `pick` takes it; an error that says what is `wanted` if there is no such input.
pub(super) fn only<'a, T>(inputs: &'a [Input], wanted: &str, pick: impl FnOnce(&'a Input) -> Option<T>) -> Result<T> {
    if let [input] = inputs { pick(input) } else { None }.ok_or_else(|| expected(wanted, inputs))
}
