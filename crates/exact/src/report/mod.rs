//! Results as a tree of named values, which is written as JSON, as plain text or as LaTeX.

mod json;
mod latex;
mod text;

use std::sync::Arc;

use crate::algebra::roots::Real;
use crate::topology::Graph;
use crate::{Matrix, Poly};

/// The names of some variables. Like the words in a report, they hold only letters, digits and `_`.
pub type Names = Arc<[String]>;

/// One value of a result.
#[derive(Clone, Debug)]
pub enum Value {
    /// Yes or no.
    Flag(bool),
    /// A size, a degree or an index.
    Count(usize),
    /// An exact or 30-digit number.
    Number(Real),
    /// A coordinate of a sampled point.
    Float(f64),
    /// One of a few words.
    Word(&'static str),
    /// A polynomial.
    Polynomial(Poly, Names),
    /// A matrix of polynomials.
    Matrix(Matrix, Names),
    /// Values in order.
    List(Vec<Value>),
    /// Named values.
    Record(Record),
}

/// Named values, in the order in which they are written.
#[derive(Clone, Debug, Default)]
pub struct Record(pub Vec<(&'static str, Value)>);

impl Record {
    /// The same with one more field.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.0.push((name, value.into()));
        self
    }

    /// The same with one more field, if there is a value for it.
    #[must_use]
    pub fn with_some(self, name: &'static str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |record, value| record.with(name, value))
    }

    /// The fields that are for people too: not the samples, of which there are thousands.
    fn readable(&self) -> impl Iterator<Item = &(&'static str, Value)> {
        self.0.iter().filter(|field| field.0 != "samples")
    }
}

/// A whole result.
#[derive(Clone, Debug)]
pub struct Report {
    /// Its fields.
    pub value: Value,
    /// The plane curve whose topology was found, and the names of its variables.
    pub drawing: Option<(Graph, Names)>,
}

impl From<Record> for Report {
    fn from(record: Record) -> Self {
        Self { value: record.into(), drawing: None }
    }
}

macro_rules! variants {
    ($($variant:ident($kind:ty)),*) => {$(
        impl From<$kind> for Value {
            fn from(value: $kind) -> Self {
                Self::$variant(value)
            }
        }
    )*};
}

variants!(Flag(bool), Count(usize), Number(Real), Float(f64), Word(&'static str), Record(Record));

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl From<(Poly, &Names)> for Value {
    fn from((f, names): (Poly, &Names)) -> Self {
        Self::Polynomial(f, Arc::clone(names))
    }
}

impl From<(Matrix, &Names)> for Value {
    fn from((m, names): (Matrix, &Names)) -> Self {
        Self::Matrix(m, Arc::clone(names))
    }
}

/// A number, or infinity.
impl From<Option<Real>> for Value {
    fn from(number: Option<Real>) -> Self {
        number.map_or(Self::Word("infinity"), Self::Number)
    }
}

fn joined(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

impl Value {
    /// The field of a record.
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Record(record) = self else { return None };
        record.0.iter().find(|field| field.0 == name).map(|field| &field.1)
    }
}
