//! `secant locate`.

use std::ffi::OsString;
use std::io::{self, Write};

use super::answer::{fields_of, skipped};
use super::table::Table;
use super::{Algorithm, Answer, Flags, Outcome, input};
use crate::wording::{PARAMETER_NOISE, label, number, point};
use crate::{Geometry, Location};

/// Find the nearest point of A, its distance, and every parameter that maps there
#[derive(clap::Args)]
#[command(after_help = "Example: the node of a cubic has two preimages.\n  \
                        secant locate \"(t^2 - 1, t^3 - t); t=-2..2\" --point=0,0,0")]
pub(super) struct Args {
    /// A file, - for standard input, or a formula
    a: OsString,
    /// The point to start from
    #[arg(long, value_name = "X,Y,Z", value_parser = input::numbers::<3>, allow_hyphen_values = true)]
    point: [f64; 3],
    /// How the parameters are found
    #[arg(long, default_value = "matrix", ignore_case = true)]
    method: Algorithm,
    #[command(flatten)]
    flags: Flags,
}

struct Located {
    location: Location,
    skipped: Vec<String>,
}

impl Answer for Located {
    fn json(&self, out: &mut dyn Write, _: bool) -> io::Result<()> {
        fields_of(&self.location.to_json(), out)?;
        if self.skipped.is_empty() { Ok(()) } else { write!(out, r#","skipped":{}"#, serde_json::json!(self.skipped)) }
    }

    fn table(&self) -> String {
        let found = &self.location;
        let preimages = Table::new(["A", "parameters", ""], found.preimages().iter(), |_, preimage| {
            let pole = preimage.free_parameter().map(|k| format!("a pole: the {} is free", ["first", "second"][k]));
            [label(preimage.face()), point(preimage.at(), PARAMETER_NOISE), pole.unwrap_or_default()]
        });
        let how = if found.is_on() { "on A".into() } else { format!("{} from A", number(found.distance())) };
        format!(
            "{how}, at {} (tolerance {:.1e})\n{preimages}",
            point(&found.point(), found.tolerance()),
            found.tolerance()
        )
    }

    fn missing(&self) -> Option<String> {
        skipped(&self.skipped)
    }
}

impl Args {
    pub fn run(self) -> Outcome {
        self.flags.common.check::<Located>(&[&self.a])?;
        let (source, mut operand) = (self.flags.source(&self.a)?, None);
        self.flags.answer(|options| {
            let geometry = operand.insert(Geometry::prepare(source));
            let location = geometry.locate(self.point, &self.method.apply(options))?;
            Ok(Located { location, skipped: geometry.skipped() })
        })
    }
}
