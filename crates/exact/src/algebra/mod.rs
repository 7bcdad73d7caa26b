//! Numbers, polynomials and matrices over the rationals.

pub mod number;
pub mod poly;
pub mod quotient;
