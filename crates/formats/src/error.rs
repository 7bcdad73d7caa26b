//! Why an input was refused, and where.

use std::fmt;

use secant_geometry::ShapeError;

/// How many characters of the faulty line are shown on each side of the fault.
const CONTEXT: usize = 40;

/// A fault in an input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadError {
    /// The faulty field, as a path such as `[2].knots[0][5]`. It may be empty.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// The line and the column of the fault, both counted from 1.
    pub position: Option<[usize; 2]>,
    /// The text around the fault, and a second line that points at it.
    pub excerpt: Option<String>,
}

impl ReadError {
    /// A fault of the input as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..Self::default() }
    }

    /// The same fault, within the field or list item `outer`.
    pub fn within(mut self, outer: &str) -> Self {
        let dot = if outer.is_empty() || self.place.is_empty() || self.place.starts_with('[') { "" } else { "." };
        self.place = format!("{outer}{dot}{}", self.place);
        self
    }

    /// The same fault, at byte `offset` of `text`.
    pub fn at(mut self, text: &str, offset: usize) -> Self {
        let offset = (0..=offset.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let start = &before[before.rfind('\n').map_or(0, |i| i + 1)..];
        let column = start.chars().count();
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let lead: String = start.chars().skip(column.saturating_sub(CONTEXT)).map(shown).collect();
        let rest: String = after.chars().take_while(|&c| c != '\n').take(CONTEXT).map(shown).collect();
        self.position = Some([before.matches('\n').count() + 1, column + 1]);
        self.excerpt = Some(format!("{lead}{rest}\n{}^", " ".repeat(column.min(CONTEXT))));
        self
    }

    /// The same fault, at the start of `part`, which is a slice of `text`.
    pub(crate) fn at_part(self, text: &str, part: &str) -> Self {
        self.at(text, (part.as_ptr() as usize).saturating_sub(text.as_ptr() as usize))
    }
}

/// The start of a user's text, for a message.
pub(crate) fn abridged(text: &str) -> String {
    let start: String = text.chars().take(CONTEXT).filter(|c| !c.is_control()).collect();
    if text.chars().nth(CONTEXT).is_some() { format!("`{start}...`") } else { format!("`{start}`") }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([line, column]) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for ReadError {}

impl From<ShapeError> for ReadError {
    fn from(error: ShapeError) -> Self {
        Self::new(error.cause).within(&error.place)
    }
}

impl From<secant_exact::Error> for ReadError {
    fn from(error: secant_exact::Error) -> Self {
        Self::new(error.to_string())
    }
}
