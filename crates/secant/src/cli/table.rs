//! Short aligned tables.

use std::fmt;

use secant_formats::write::printable;

/// The most rows that a table shows.
const MAX_ROWS: usize = 40;

/// The widest that a column is padded to.
const WIDEST: usize = 120;

/// A table that follows a blank line, or nothing if it has no rows.
pub(super) struct Table<const N: usize> {
    rows: Vec<[String; N]>,
    hidden: usize,
}

impl<const N: usize> Table<N> {
    /// `row` gets the position of each item as text, and the item.
    pub fn new<T>(
        head: [&str; N],
        items: impl ExactSizeIterator<Item = T>,
        row: impl Fn(String, T) -> [String; N],
    ) -> Self {
        let hidden = items.len().saturating_sub(MAX_ROWS);
        let rows =
            items.take(MAX_ROWS).enumerate().map(|(i, item)| row(i.to_string(), item).map(|cell| printable(&cell)));
        Self { rows: [head.map(String::from)].into_iter().chain(rows).collect(), hidden }
    }
}

impl<const N: usize> fmt::Display for Table<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rows.len() == 1 {
            return Ok(());
        }
        let width = |k: usize| self.rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0).min(WIDEST);
        let widths: [usize; N] = std::array::from_fn(width);
        writeln!(f)?;
        for row in &self.rows {
            let cells: Vec<_> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
            writeln!(f, "{}", cells.join("  ").trim_end())?;
        }
        if self.hidden > 0 {
            writeln!(f, "... and {} more (--json lists them all)", self.hidden)?;
        }
        Ok(())
    }
}
