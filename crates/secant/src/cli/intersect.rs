//! `secant intersect`.

use std::ffi::OsString;
use std::io::{self, Write};

use super::{Algorithm, Answer, Flags, Found, Outcome, input};
use crate::source::Source;
use crate::wording::point;
use crate::{Geometry, Result};

/// Find where A meets B
#[derive(clap::Args)]
#[command(after_help = "Example: the unit sphere and the plane z = 0.6 meet in one circle of radius 0.8.\n  \
                        secant intersect \"sphere(1)\" \"plane(z=0.6)\"")]
pub(super) struct Args {
    /// A file, - for standard input, or a formula
    a: OsString,
    /// The same for the second operand
    b: OsString,
    #[command(flatten)]
    placement: Placement,
    /// Only answer whether they meet, with one point of contact
    #[arg(long)]
    any: bool,
    /// The algorithm; `matrix` needs one operand to be all curves
    #[arg(long, default_value = "subdivision", ignore_case = true)]
    method: Algorithm,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
pub(super) struct Placement {
    /// Place B by a row-major 4x4 matrix: 16 numbers with commas
    #[arg(long, value_name = "M", value_parser = input::numbers::<16>, allow_hyphen_values = true, requires = "b")]
    move_b: Option<[f64; 16]>,
}

impl Placement {
    /// Places and prepares the second operand.
    pub fn prepare(&self, b: Source) -> Result<Geometry> {
        let Some(matrix) = self.move_b else { return Ok(Geometry::prepare(b)) };
        let rows = std::array::from_fn(|i| std::array::from_fn(|j| matrix[4 * i + j]));
        b.transformed(&rows).map(Geometry::prepare).map_err(|error| error.within("--move-b"))
    }
}

/// The answer of `--any`.
struct Any(Found);

impl Answer for Any {
    const EXTENSIONS: &'static [&'static str] = Found::EXTENSIONS;

    fn json(&self, out: &mut dyn Write, parallel: bool) -> io::Result<()> {
        self.0.json(out, parallel)?;
        write!(out, r#","meets":{}"#, serde_json::json!(self.0.intersection.meets()))
    }

    fn table(&self) -> String {
        match (self.0.intersection.meets(), self.0.intersection.vertices().next()) {
            (_, Some(vertex)) => {
                format!("yes, they meet at {}\n", point(&vertex.point(), self.0.intersection.tolerance()))
            }
            (Some(true), None) => "yes, they meet\n".into(),
            (Some(false), None) => "no, they do not meet\n".into(),
            (None, None) => "undecided\n".into(),
        }
    }

    fn file(&self, extension: &str) -> Result<String> {
        self.0.file(extension)
    }

    fn missing(&self) -> Option<String> {
        self.0.missing().filter(|_| self.0.intersection.meets().is_none())
    }
}

impl Args {
    pub fn run(self) -> Outcome {
        self.flags.common.check::<Found>(&[&self.a, &self.b])?;
        let (a, b) = (self.flags.source(&self.a)?, self.flags.source(&self.b)?);
        let query = |options| {
            let (a, b) = (Geometry::prepare(a), self.placement.prepare(b)?);
            let options = self.method.apply(options);
            let intersection = if self.any { a.intersect_any(&b, &options) } else { a.intersect(&b, &options) }?;
            Ok(Found { intersection, operands: vec![a, b], words: vec![self.a, self.b] })
        };
        if self.any { self.flags.answer(|options| query(options).map(Any)) } else { self.flags.answer(query) }
    }
}
