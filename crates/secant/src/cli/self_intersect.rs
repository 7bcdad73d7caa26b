//! `secant self-intersect`.

use std::ffi::OsString;

use super::{Common, Outcome, Tolerance, input};
use crate::{Geometry, Intersection};

/// Find where A meets itself, but for seams, poles and shared edges
#[derive(clap::Args)]
#[command(after_help = "Example: Whitney's umbrella has one double line.\n  \
                        secant self-intersect \"(s*t, s, t^2); s=-1..1, t=-1..1\"")]
pub(super) struct Args {
    /// A file, - for standard input, or a formula
    a: OsString,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(self) -> Outcome {
        self.common.check::<Intersection>(&[&self.a])?;
        let (source, mut operand) = (input::source(&self.a)?, None);
        self.common
            .answer(|options| operand.insert(Geometry::prepare(source)).self_intersect(&self.tolerance.apply(options)))
    }
}
