//! What a subcommand answers with.

use secant_formats::write::printable;

use crate::Result;

/// A result that the command can print and save.
pub(super) trait Answer {
    /// The extensions that `-o` accepts.
    const EXTENSIONS: &'static [&'static str] = &["json"];

    /// One JSON object that is not empty, with no line end after it.
    fn json(&self) -> String;

    /// Lines for a person.
    fn table(&self) -> String;

    /// The text of a file with one of the other extensions than `json`.
    fn file(&self, _extension: &str) -> Result<String> {
        Ok(self.table())
    }

    /// What the answer lacks, if it is partial.
    fn missing(&self) -> Option<String> {
        None
    }
}

/// A JSON object with one more field at its end.
pub(super) fn with_field(mut object: String, name: &str, value: &str) -> String {
    object.pop();
    object + &format!(",\"{name}\":{value}}}")
}

/// The faces that could not be read, in a few words.
pub(super) fn skipped(list: &[String]) -> Option<String> {
    let more =
        if list.len() > 1 { format!(" (and {} more: see `secant info`)", list.len() - 1) } else { String::new() };
    list.first().map(|first| format!("skipped {}{more}", printable(first)))
}
