//! Takes typed text apart at its brackets and separators.
//!
//! Every `part` is a slice of the whole `text`, which places its faults.

use secant_exact::Error;

use super::node::Result;
use crate::ReadError;

pub(super) const OPENING: [char; 3] = ['(', '[', '{'];
const CLOSING: [char; 3] = [')', ']', '}'];

/// The quotation marks that may be left around a formula.
pub(super) const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

/// What may stand between the ends of a range, longest first.
pub(super) const DOTS: [&str; 4] = ["...", "..", "…", "‥"];

/// The change in the depth of brackets at a character.
fn step(c: char) -> isize {
    isize::from(OPENING.contains(&c)) - isize::from(CLOSING.contains(&c))
}

/// Splits at the separators that are outside all brackets.
pub(super) fn split(part: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let at_top = |c: char| {
        depth += step(c);
        depth == 0 && c == separator
    };
    part.split(at_top).map(str::trim).collect()
}

/// What lies between the bracket that starts `part` and the one that ends it.
pub(super) fn inside<'a>(text: &str, part: &'a str) -> Result<&'a str> {
    let mut depth = 0;
    for (i, c) in part.char_indices() {
        depth += step(c);
        if depth == 0 {
            let rest = part[i + c.len_utf8()..].trim_start();
            if !rest.is_empty() {
                return Err(ReadError::new("only `;` and ranges may follow the closing bracket").at_part(text, rest));
            }
            return Ok(part[..i].strip_prefix(OPENING).unwrap_or_default());
        }
    }
    Err(ReadError::new("this bracket is not closed").at_part(text, part))
}

/// A fault in the formula `part`, at its place in the text.
pub(super) fn placed(text: &str, part: &str, error: Error) -> ReadError {
    let Error::Syntax { position, message } = error else { return ReadError::from(error).at_part(text, part) };
    ReadError::new(message).at_part(text, &part[part.char_indices().nth(position).map_or(part.len(), |c| c.0)..])
}
