//! Tests of the engine through its public functions.
//!
//! `SECANT_RUNS` sets how many random cases each seeded test tries, and `SECANT_SEED` the first seed.

mod cases;
mod degenerate;
mod dense;
mod extremes;
mod folds;
mod invariance;
mod judge;
mod planted;
mod polynomial;
mod quadrics;
mod random;
mod shapes;
mod sheets;
mod sweeps;
mod witnesses;
