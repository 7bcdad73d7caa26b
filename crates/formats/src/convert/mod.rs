//! Conversions between the two tiers.

mod to_nurbs;
mod to_polynomials;

pub(crate) use to_nurbs::to_nurbs;
pub(crate) use to_polynomials::to_polynomials;
