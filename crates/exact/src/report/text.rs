//! Results as indented text with aligned matrices. Lists and matrices are bracketed, so they can be pasted as input.

use std::fmt;

use super::{Value, joined};

/// The widest that a column of a matrix is padded to.
const WIDEST: usize = 60;

/// A list of polynomials stands on one line if none has more terms than this.
const FEW_TERMS: usize = 3;

impl Value {
    fn fits_a_line(&self) -> bool {
        match self {
            Self::Matrix(m, _) => m.entries().is_empty(),
            Self::List(items) => items.iter().all(|item| {
                item.fits_a_line() && !matches!(item, Self::Polynomial(f, _) if f.numerators().len() > FEW_TERMS)
            }),
            Self::Record(_) => false,
            _ => true,
        }
    }

    fn lines(&self) -> Vec<String> {
        let marked = |mark: &str, lines: Vec<String>| {
            let lead = |k: usize| if k == 0 { mark } else { "  " };
            lines.iter().enumerate().map(|(k, line)| format!("{}{line}", lead(k))).collect::<Vec<_>>()
        };
        match self {
            Self::Flag(flag) => vec![flag.to_string()],
            Self::Count(count) => vec![count.to_string()],
            Self::Number(number) => vec![number.to_string()],
            Self::Float(x) => vec![format!("{x:?}")],
            Self::Word(word) => vec![(*word).into()],
            Self::Polynomial(f, names) => vec![f.format(names)],
            Self::Matrix(m, _) if m.entries().is_empty() => vec!["[]".into()],
            Self::Matrix(m, names) => {
                let cells = m.map(|f| f.format(names));
                let width = |j| cells.column(j).map(|cell| cell.chars().count()).max().unwrap_or(0).min(WIDEST);
                let widths: Vec<_> = (0..m.cols()).map(width).collect();
                let line = |i: usize| {
                    let row =
                        joined(cells.row(i).iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")), ", ");
                    format!("{}[{row}]{}", if i == 0 { "[" } else { " " }, if i + 1 == m.rows() { "]" } else { "," })
                };
                (0..m.rows()).map(line).collect()
            }
            Self::List(items) if self.fits_a_line() => {
                vec![format!("[{}]", joined(items.iter().map(Self::to_string), ", "))]
            }
            Self::List(items) => items.iter().flat_map(|item| marked("- ", item.lines())).collect(),
            Self::Record(record) => {
                let field = |(name, value): &(&str, Self)| match value.fits_a_line() {
                    true => vec![format!("{name}: {value}")],
                    false => [vec![format!("{name}:")], marked("  ", value.lines())].concat(),
                };
                record.readable().flat_map(field).collect()
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines().join("\n"))
    }
}
