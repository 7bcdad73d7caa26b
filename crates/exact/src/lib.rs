//! Curves and surfaces over the rationals, and the matrices that represent them.

pub mod algebra;
mod error;
pub mod limits;
mod parameterization;
pub mod parse;

pub use algebra::number::{Integer, Natural, Rational};
pub use algebra::poly::{Monomial, Poly};
pub use algebra::quotient::Quotient;
pub use error::{Error, Result};
pub use parameterization::{Form, Parameterization};
