//! Typed access to JSON values, with errors that carry the path of the field.

use std::collections::HashMap;

use secant_exact::algebra::number::from_f64;
use secant_exact::{Rational, parse};
use secant_geometry::DVec3;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::number;
use crate::ReadError;
use crate::error::abridged;

pub(super) type Result<T> = std::result::Result<T, ReadError>;

/// Fields that any shape may have, for people to read. So may those that start with `_` or `$`.
const REMARKS: [&str; 5] = ["comment", "description", "id", "note", "source"];

fn unexpected(wanted: &str, value: &Value) -> ReadError {
    let found = match value {
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(_) => "an object".into(),
        _ => abridged(&value.to_string()),
    };
    ReadError::new(format!("{wanted} is expected, not {found}"))
}

pub(super) fn float(value: &Value) -> Result<f64> {
    value.as_str().map_or_else(|| value.as_f64().ok_or_else(|| unexpected("a number", value)), number)
}

pub(super) fn rational(value: &Value) -> Result<Rational> {
    match value.as_str().map(parse::number) {
        Some(Ok(exact)) => Ok(exact),
        _ => Ok(from_f64(float(value)?).unwrap_or_default()),
    }
}

pub(super) fn count(value: &Value) -> Result<usize> {
    let whole = float(value).ok().filter(|x| x.fract() == 0.0 && (0.0..1e9).contains(x));
    whole.map(|x| x as usize).ok_or_else(|| unexpected("a whole number from 0 to a billion", value))
}

pub(super) fn text(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| unexpected("a string", value))
}

/// A formula, or a number in its place.
pub(super) fn formula(value: &Value) -> Result<String> {
    if value.is_number() { Ok(value.to_string()) } else { text(value).map(String::from) }
}

pub(super) fn list<'a, T>(value: &'a Value, mut read: impl FnMut(&'a Value) -> Result<T>) -> Result<Vec<T>> {
    let items = value.as_array().ok_or_else(|| unexpected("a list", value))?;
    items.iter().enumerate().map(|(i, item)| read(item).map_err(|error| error.within(&format!("[{i}]")))).collect()
}

pub(super) fn array<'a, T, const N: usize>(value: &'a Value, read: impl Fn(&'a Value) -> Result<T>) -> Result<[T; N]> {
    let wrong = || unexpected(&format!("a list of {N}"), value);
    if value.as_array().is_none_or(|items| items.len() != N) {
        return Err(wrong());
    }
    list(value, read)?.try_into().map_err(|_| wrong())
}

pub(super) fn floats(value: &Value) -> Result<Vec<f64>> {
    list(value, float)
}

/// Three coordinates, or two in the plane z = 0.
pub(super) fn point(value: &Value) -> Result<DVec3> {
    match value.as_array().map(Vec::len) {
        Some(2) => array(value, float).map(|[x, y]| DVec3::new(x, y, 0.0)),
        Some(3) => array(value, float).map(DVec3::from),
        Some(4) => Err(ReadError::new("a point has 2 or 3 coordinates, not 4: weights go in `weights`")),
        _ => Err(unexpected("a point of 2 or 3 coordinates", value)),
    }
}

/// A key or a type without the differences of spelling that carry no meaning.
pub(super) fn normalized(word: &str) -> String {
    parse::plain_text(word).trim().to_lowercase().replace(['-', ' '], "_").replace('é', "e")
}

/// An object whose fields are taken one by one, so that those left over can be refused.
pub(super) struct Fields<'a> {
    left: Vec<(String, &'a str, &'a Value)>,
    known: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub fn new(value: &'a Value) -> Result<Self> {
        let object: &Map<_, _> = value.as_object().ok_or_else(|| unexpected("an object", value))?;
        let left = object.iter().map(|(key, value)| (normalized(key), key.as_str(), value)).collect();
        Ok(Self { left, known: Vec::new() })
    }

    /// The field with one of the `names`, of which the first is the usual one. `null` counts as absent.
    pub fn optional<T>(
        &mut self,
        names: &[&'static str],
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.known.push(names[0]);
        let mut found = self.left.extract_if(.., |field| names.contains(&field.0.as_str())).filter(|f| !f.2.is_null());
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(ReadError::new(format!("it repeats `{}`", first.1)).within(second.1)),
            (Some((_, key, value)), None) => read(value).map(Some).map_err(|error| error.within(key)),
            _ => Ok(None),
        }
    }

    pub fn required<T>(&mut self, names: &[&'static str], read: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        self.optional(names, read)?.ok_or_else(|| ReadError::new(format!("the field `{}` is missing", names[0])))
    }

    /// Passes over the remaining flags and words, which other programs add and which cannot be a shape's data.
    pub fn skip_labels(&mut self) {
        self.left.retain(|field| !(field.2.is_boolean() || field.2.as_str().is_some_and(|text| number(text).is_err())));
    }

    /// Refuses fields that nothing took: a misspelt `weights` must not give another shape.
    pub fn finish(self) -> Result<()> {
        let is_remark = |key: &str| key.starts_with(['_', '$']) || REMARKS.contains(&key);
        let Some((_, key, _)) = self.left.iter().find(|field| !is_remark(&field.0)) else { return Ok(()) };
        Err(ReadError::new(format!(
            "unknown field {}; this shape has {}, and a remark's key starts with `_`",
            abridged(key),
            self.known.join(", ")
        )))
    }
}

/// A fault in a JSON text, at the part that the longest valid start of its path, such as `[2].knots[0]`, leads to.
pub(super) fn located(text: &str, error: ReadError) -> ReadError {
    let mut part = text.trim_start();
    for step in error.place.split(['.', '[', ']']).filter(|step| !step.is_empty()) {
        let next = match step.parse::<usize>() {
            Ok(i) => serde_json::from_str::<Vec<&RawValue>>(part).ok().and_then(|items| items.get(i).copied()),
            Err(_) => {
                serde_json::from_str::<HashMap<String, &RawValue>>(part).ok().and_then(|mut map| map.remove(step))
            }
        };
        let Some(next) = next else { break };
        part = next.get();
    }
    error.at_part(text, part)
}
