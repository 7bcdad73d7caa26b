//! `secant info`.

use std::ffi::OsString;
use std::io::{self, Write};

use super::answer::fields_of;
use super::table::Table;
use super::{Answer, Flags, Outcome};
use crate::wording::{counted, number, point};
use crate::{Geometry, Summary};

/// Say what was read: shapes or faces by type, box, units, and anything skipped
#[derive(clap::Args)]
pub(super) struct Args {
    /// A file, - for standard input, or a formula
    a: OsString,
    #[command(flatten)]
    flags: Flags,
}

impl Answer for Summary {
    fn json(&self, out: &mut dyn Write, _: bool) -> io::Result<()> {
        fields_of(&self.to_json(), out)
    }

    fn table(&self) -> String {
        let mut text = counted(self.types.values().sum(), if self.units.is_some() { "face" } else { "shape" });
        text += &match self.bounds {
            Some([min, max]) => format!(" within {} to {}", point(&min, 0.0), point(&max, 0.0)),
            None => ", unbounded".into(),
        };
        text.extend(self.units.iter().map(|units| format!(", in {units}")));
        text.extend(self.accuracy.map(|accuracy| format!(", accurate to {}", number(accuracy))));
        let counts = |head, counts: &std::collections::BTreeMap<String, usize>| {
            Table::new(head, counts.iter(), |_, (name, count)| [name.clone(), count.to_string()])
        };
        let skipped = Table::new(["skipped"], self.skipped.iter(), |_, what| [what.clone()]);
        format!("{text}\n{}{}{skipped}", counts(["type", "count"], &self.types), counts(["part", "faces"], &self.parts))
    }

    fn missing(&self) -> Option<String> {
        (!self.skipped.is_empty()).then(|| format!("{} could not be read", counted(self.skipped.len(), "item")))
    }
}

impl Args {
    pub fn run(self) -> Outcome {
        self.flags.common.check::<Summary>(&[&self.a])?;
        let source = self.flags.source(&self.a)?;
        self.flags.answer(|options| {
            let geometry = Geometry::prepare(source);
            options.settings(&[geometry.extent()], geometry.accuracy())?;
            Ok(geometry.summary())
        })
    }
}
