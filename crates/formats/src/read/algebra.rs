//! The inputs that only the exact tier takes: polynomials, matrices of them, and semi-implicit families.

use secant_exact::limits::{MAX_MATRIX_BYTES, MAX_MATRIX_SIDE};
use secant_exact::verbs::Input;
use secant_exact::{Integer, Matrix, Monomial, Poly, parse};
use serde_json::Value;

use super::node::{self, Fields, Result, list, normalized};
use super::typed::{inside, placed, split};
use crate::ReadError;
use crate::limits::MAX_SHAPE_BYTES;

const SPACE: [&str; 4] = ["x", "y", "z", "w"];

/// What some rows of formulas stand for.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Polynomial,
    Matrix,
    Equations,
    Determinantal,
}

/// The polynomial, matrix or family in a text; `None` if the text is of another kind, such as a shape.
pub fn algebra(text: &str) -> Option<Result<Input>> {
    let bare = text.trim().trim_matches(['"', '\'', '“', '”']);
    let word = bare.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let (rest, is_call) =
        (bare[word.len()..].trim_start(), word.len() > 3 && bare[word.len()..].trim_start().starts_with('('));
    if text.len() > MAX_SHAPE_BYTES {
        None
    } else if bare.starts_with('{') {
        let value: Value = serde_json::from_str(text).ok()?;
        let found = json(&value)?;
        Some(found.map_err(|error| {
            let part = node::follow(text, &error.place);
            error.at_part(text, part)
        }))
    } else if is_call && word.eq_ignore_ascii_case("family") {
        Some(inside(text, rest).and_then(|inner| typed(text, inner.trim(), true)))
    } else if is_call && word.eq_ignore_ascii_case("matrix") {
        Some(inside(text, rest).and_then(|inner| typed(text, inner.trim(), false)))
    } else if is_rows(bare) {
        Some(typed(text, bare, false))
    } else {
        let has_variable = bare.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
        let is_plain = !is_call && !bare.starts_with('[') && !bare.contains([',', ':', ';', '#', '，', '：']);
        (has_variable && is_plain)
            .then(|| build(Layout::Polynomial, &[vec![bare]], None, &|error, _, part| placed(text, part, error)))
    }
}

fn is_rows(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('['))
}

fn typed(text: &str, part: &str, family: bool) -> Result<Input> {
    let cells = |row| split(row, &[',']).into_iter().map(|cell: &str| cell.trim_matches('"')).collect();
    let (layout, rows) = if is_rows(part) {
        let rows = split(inside(text, part)?, &[',']).into_iter().map(|row| inside(text, row).map(cells));
        (if family { Layout::Determinantal } else { Layout::Matrix }, rows.collect::<Result<_>>()?)
    } else {
        (if family { Layout::Equations } else { Layout::Matrix }, vec![cells(part)])
    };
    build(layout, &rows, None, &|error, _, part| placed(text, part, error))
}

fn json(value: &Value) -> Option<Result<Input>> {
    let mut fields = Fields::new(value).ok()?;
    let kind = normalized(fields.required(&["type"], node::text).ok()?);
    let read = || {
        let formula =
            |value: &Value| if value.is_number() { Ok(value.to_string()) } else { node::text(value).map(String::from) };
        let rows = |value| list(value, |row| list(row, formula));
        let name = |value| node::text(value).map(|name| name.trim().to_owned());
        fields.optional(&["name"], node::text)?;
        let (layout, key, texts) = match kind.as_str() {
            "polynomial" => (Layout::Polynomial, "polynomial", vec![vec![fields.required(&["polynomial"], formula)?]]),
            "matrix" => (Layout::Matrix, "rows", fields.required(&["rows"], rows)?),
            _ => match (
                fields.optional(&["equations"], |value| list(value, formula))?,
                fields.optional(&["matrix"], rows)?,
            ) {
                (_, Some(rows)) => (Layout::Determinantal, "matrix", rows),
                (Some(equations), None) => (Layout::Equations, "equations", vec![equations]),
                (None, None) => return Err(ReadError::new("a family needs `equations` or a `matrix`")),
            },
        };
        let names = match layout {
            Layout::Polynomial | Layout::Matrix => fields.optional(&["vars"], |value| list(value, name))?,
            _ => fields.optional(&["parameter"], name)?.map(|parameter| vec![parameter]),
        };
        fields.finish()?;
        let place = |error, [i, j]: [usize; 2], _: &str| {
            ReadError::from(error).within(&match layout {
                Layout::Polynomial => key.into(),
                Layout::Equations => format!("{key}[{j}]"),
                _ => format!("{key}[{i}][{j}]"),
            })
        };
        build(
            layout,
            &texts.iter().map(|row| row.iter().map(String::as_str).collect()).collect::<Vec<_>>(),
            names,
            &place,
        )
    };
    ["polynomial", "matrix", "semi_implicit"].contains(&kind.as_str()).then(read)
}

/// Places a fault in the formula of a row and a column, of which a part is given.
type Place<'a> = &'a dyn Fn(secant_exact::Error, [usize; 2], &str) -> ReadError;

/// Reads the formulas, of which each may be an equation `left = right`. The names are a family's parameter, or else
/// all.
fn build(layout: Layout, rows: &[Vec<&str>], names: Option<Vec<String>>, place: Place) -> Result<Input> {
    let width = rows.first().map_or(0, Vec::len);
    if width == 0 || width.max(rows.len()) > MAX_MATRIX_SIDE {
        return Err(ReadError::new(format!("there must be from 1 to {MAX_MATRIX_SIDE} rows, columns or equations")));
    } else if let Some(i) = rows.iter().position(|row| row.len() != width) {
        return Err(ReadError::new(format!("row {} has {} entries, but the first has {width}", i + 1, rows[i].len())));
    }
    let cells = || (0..rows.len()).flat_map(|i| (0..width).map(move |j| ([i, j], rows[i][j].splitn(2, '='))));
    let mut names = match names {
        Some(names) => names,
        None => {
            let sides = cells().flat_map(|(at, sides)| sides.map(move |side| (at, side)));
            let found = sides.map(|(at, side)| parse::variables([side]).map_err(|error| place(error, at, side)));
            let mut found = found.collect::<Result<Vec<_>>>()?.concat();
            found.retain(|name| {
                matches!(layout, Layout::Polynomial | Layout::Matrix) || !SPACE.contains(&name.as_str())
            });
            found.sort();
            found.dedup();
            found
        }
    };
    if matches!(layout, Layout::Equations | Layout::Determinantal) {
        if names.len() != 1 {
            return Err(ReadError::new(format!("a family has one variable beside x, y, z and w, not {}", names.len())));
        }
        names.splice(0..0, SPACE.map(String::from));
    }
    parse::check_names(&names)?;
    let mut bytes = 0;
    let read = |(at, mut sides): ([usize; 2], std::str::SplitN<'_, char>)| {
        let mut side = || {
            sides
                .next()
                .map_or(Ok(Poly::ZERO), |side| parse::polynomial(side, &names).map_err(|error| place(error, at, side)))
        };
        let entry = &side()? - &side()?;
        bytes += entry.numerators().len() * (size_of::<(Monomial, Integer)>() + entry.bits() / 8);
        let too_large =
            || ReadError::new(format!("the expanded formulas may take at most {} MiB", MAX_MATRIX_BYTES >> 20));
        (bytes <= MAX_MATRIX_BYTES).then_some(entry).ok_or_else(too_large)
    };
    let mut entries = cells().map(read).collect::<Result<Vec<_>>>()?;
    let mut matrix = || Matrix::from_fn(rows.len(), width, |i, j| std::mem::take(&mut entries[i * width + j]));
    Ok(match layout {
        Layout::Matrix => Input::Matrix(matrix(), names.into()),
        Layout::Determinantal => Input::Determinantal(matrix(), names.swap_remove(4)),
        Layout::Polynomial => Input::Polynomial(entries.swap_remove(0), names.into()),
        Layout::Equations => Input::Equations(entries, names.swap_remove(4)),
    })
}
