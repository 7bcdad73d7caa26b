//! The inputs that only the exact tier takes: polynomials, matrices of them, and semi-implicit families.

use secant_exact::limits::{MAX_MATRIX_BYTES, MAX_MATRIX_SIDE};
use secant_exact::verbs::Input;
use secant_exact::{Integer, Matrix, Monomial, Poly, parse};
use serde_json::Value;

use super::brackets::{QUOTES, inside, placed, split};
use super::json::{Numbers, value_of};
use super::node::{self, Fields, Result, list, normalized};
use super::patches;
use super::tidy::{tidied, without_comments};
use crate::ReadError;

const SPACE: [&str; 4] = ["x", "y", "z", "w"];

/// Fewer letters than this before a bracket are a product of variables, and not the name of a call.
const SHORTEST_CALL: usize = 4;

/// What some rows of formulas stand for.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Polynomial,
    Matrix,
    Equations,
    Determinantal,
}

impl Layout {
    fn is_family(self) -> bool {
        matches!(self, Self::Equations | Self::Determinantal)
    }
}

/// The polynomial, matrix or family in a text; `None` if the text is of another kind, such as a shape.
pub fn algebra(text: &str) -> Result<Option<Input>> {
    let text = &*tidied(text)?;
    if text.trim_start().starts_with('{') {
        return json(&value_of(text, Numbers::Exact)?).map_err(|error| node::located(text, error));
    }
    let text = &*without_comments(text);
    let bare = text.trim().trim_matches(QUOTES).trim_end_matches(';').trim_end();
    let word = bare.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let rest = bare[word.len()..].trim_start();
    let is_call = word.len() >= SHORTEST_CALL && rest.starts_with('(');
    let is_polynomial = !is_call && !bare.starts_with('[') && !bare.contains([',', ':', ';']) && !is_numbers(bare);
    let (layout, rows) = match word.to_lowercase().as_str() {
        "family" if is_call => {
            let inner = inside(text, rest)?.trim();
            (if is_rows(inner) { Layout::Determinantal } else { Layout::Equations }, cells(text, inner)?)
        }
        "matrix" if is_call => (Layout::Matrix, cells(text, inside(text, rest)?.trim())?),
        _ if is_rows(bare) => (Layout::Matrix, cells(text, bare)?),
        _ if is_polynomial => (Layout::Polynomial, vec![vec![bare]]),
        _ => return Ok(None),
    };
    Formulas { layout, rows, place: &|error, _, part| placed(text, part, error) }.read(None).map(Some)
}

/// Whether a text has no variable, as a list of patches has none.
fn is_numbers(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
        || text.split_whitespace().all(|word| patches::coordinate(word).is_some())
}

fn is_rows(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('['))
}

/// The formulas of `[[a, b], [c, d]]`, or of the one row `a, b`.
fn cells<'a>(text: &str, part: &'a str) -> Result<Vec<Vec<&'a str>>> {
    let row = |row| split(row, ',').into_iter().map(|cell| cell.trim_matches(QUOTES)).collect();
    if !is_rows(part) {
        return Ok(vec![row(part)]);
    }
    split(inside(text, part)?, ',').into_iter().map(|part| inside(text, part).map(row)).collect()
}

fn json(value: &Value) -> Result<Option<Input>> {
    let Ok(mut fields) = Fields::new(value) else { return Ok(None) };
    let Ok(kind) = fields.required(&["type"], node::text) else { return Ok(None) };
    let row = |value| list(value, node::formula);
    let rows = |value| list(value, row);
    let (layout, key, texts) = match normalized(kind).as_str() {
        "polynomial" => {
            (Layout::Polynomial, "polynomial", vec![vec![fields.required(&["polynomial"], node::formula)?]])
        }
        "matrix" => (Layout::Matrix, "rows", fields.required(&["rows"], rows)?),
        "semi_implicit" => match (fields.optional(&["equations"], row)?, fields.optional(&["matrix"], rows)?) {
            (_, Some(rows)) => (Layout::Determinantal, "matrix", rows),
            (Some(equations), None) => (Layout::Equations, "equations", vec![equations]),
            (None, None) => return Err(ReadError::new("a family needs `equations` or a `matrix`")),
        },
        _ => return Ok(None),
    };
    let name = |value| node::text(value).map(|name| name.trim().to_owned());
    let names = if layout.is_family() {
        fields.optional(&["parameter"], name)?.map(|parameter| vec![parameter])
    } else {
        fields.optional(&["vars"], |value| list(value, name))?
    };
    fields.optional(&["name"], node::text)?;
    fields.finish()?;
    let place = |error, [i, j]: [usize; 2], _: &str| {
        ReadError::from(error).within(&match layout {
            Layout::Polynomial => key.into(),
            Layout::Equations => format!("{key}[{j}]"),
            Layout::Matrix | Layout::Determinantal => format!("{key}[{i}][{j}]"),
        })
    };
    let rows = texts.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
    Formulas { layout, rows, place: &place }.read(names).map(Some)
}

/// Places a fault in the formula of a row and a column, of which a part is given.
type Place<'a> = &'a dyn Fn(secant_exact::Error, [usize; 2], &str) -> ReadError;

/// Rows of formulas, of which each may be an equation `left = right`.
struct Formulas<'a> {
    layout: Layout,
    rows: Vec<Vec<&'a str>>,
    place: Place<'a>,
}

impl Formulas<'_> {
    /// The formulas with their rows and columns, row by row.
    fn cells(&self) -> impl Iterator<Item = ([usize; 2], &str)> {
        self.rows.iter().enumerate().flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &cell)| ([i, j], cell)))
    }

    fn width(&self) -> Result<usize> {
        let (rows, width) = (&self.rows, self.rows.first().map_or(0, Vec::len));
        if width == 0 || width.max(rows.len()) > MAX_MATRIX_SIDE {
            return Err(ReadError::new(format!(
                "there must be from 1 to {MAX_MATRIX_SIDE} rows, columns or equations"
            )));
        }
        match rows.iter().position(|row| row.len() != width) {
            Some(i) => {
                Err(ReadError::new(format!("row {} has {} entries, but the first has {width}", i + 1, rows[i].len())))
            }
            None => Ok(width),
        }
    }

    /// The variables that occur, in alphabetical order; in a family, without those of space.
    fn variables(&self) -> Result<Vec<String>> {
        let mut found = std::collections::BTreeSet::new();
        for (at, cell) in self.cells() {
            for side in cell.splitn(2, '=') {
                found.extend(parse::variables([side]).map_err(|error| (self.place)(error, at, side))?);
            }
        }
        Ok(found.into_iter().filter(|name| !(self.layout.is_family() && SPACE.contains(&name.as_str()))).collect())
    }

    fn expanded(&self, names: &[String]) -> Result<Vec<Poly>> {
        let (mut entries, mut bytes) = (Vec::new(), 0);
        for (at, cell) in self.cells() {
            let side = |side| parse::polynomial(side, names).map_err(|error| (self.place)(error, at, side));
            let entry = match cell.split_once('=') {
                Some((left, right)) => &side(left)? - &side(right)?,
                None => side(cell)?,
            };
            bytes += entry.numerators().len() * (size_of::<(Monomial, Integer)>() + entry.bits() / 8);
            if bytes > MAX_MATRIX_BYTES {
                let limit = MAX_MATRIX_BYTES >> 20;
                return Err(ReadError::new(format!("the expanded formulas may take at most {limit} MiB")));
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// The input. The `given` names are a family's parameter, or else all the variables.
    fn read(&self, given: Option<Vec<String>>) -> Result<Input> {
        let width = self.width()?;
        let mut names = given.map_or_else(|| self.variables(), Ok)?;
        if self.layout.is_family() {
            if names.len() != 1 {
                let found = if names.is_empty() { "none".into() } else { crate::error::abridged(&names.join(", ")) };
                return Err(ReadError::new(format!("a family has one variable beside x, y, z and w, not {found}")));
            }
            names.splice(0..0, SPACE.map(String::from));
        }
        parse::check_names(&names)?;
        let mut entries = self.expanded(&names)?;
        let mut matrix = || Matrix::from_fn(self.rows.len(), width, |i, j| std::mem::take(&mut entries[i * width + j]));
        Ok(match self.layout {
            Layout::Matrix => Input::Matrix(matrix(), names.into()),
            Layout::Determinantal => Input::Determinantal(matrix(), names.swap_remove(SPACE.len())),
            Layout::Polynomial => Input::Polynomial(entries.swap_remove(0), names.into()),
            Layout::Equations => Input::Equations(entries, names.swap_remove(SPACE.len())),
        })
    }
}
