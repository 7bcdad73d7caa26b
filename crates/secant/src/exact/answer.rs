//! What the exact tier answers with.

use std::fmt;

use secant_exact::algebra::number::to_f64;
use secant_exact::report::{Names, Report, Value};
use secant_exact::{Matrix, Poly};

/// The result of a [`Query`](super::Query): named fields. It displays as the command prints it.
#[derive(Clone, Debug)]
pub struct Answer(pub(super) Report);

impl Answer {
    /// A field, by its name in the JSON.
    pub fn get(&self, name: &str) -> Option<Field<'_>> {
        Field(Part::Value(&self.0.value)).get(name)
    }

    /// All the fields as one JSON object. Polynomials and exact numbers are strings.
    pub fn to_json(&self) -> String {
        self.0.value.to_json()
    }

    /// All the fields as LaTeX for math mode, with `amsmath`.
    pub fn to_latex(&self) -> String {
        self.0.value.to_latex()
    }

    /// A picture of the plane curve, if its topology was asked for.
    pub fn to_svg(&self) -> Option<String> {
        self.0.drawing.as_ref().map(|(graph, names)| graph.to_svg(names))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.value.fmt(f)
    }
}

/// A part of an [`Answer`]: a flag, a number, a polynomial, a matrix, a list or a record of more fields.
///
/// A polynomial displays in a form that SymPy, Singular and Macaulay2 read.
///
/// ```
/// use secant::exact::{Query, Verb};
///
/// let answer = Query::new(Verb::Implicitize).input("(s, t, s*t)".parse()?).run(&secant::Options::new())?;
/// let saddle = answer.get("implicit").unwrap();
/// assert_eq!(saddle.to_string(), "x*y - z*w");
/// assert_eq!(saddle.terms().unwrap(), [(vec![1, 1, 0, 0], "1".to_owned()), (vec![0, 0, 1, 1], "-1".to_owned())]);
/// # Ok::<(), secant::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(Part<'a>);

#[derive(Clone, Copy, Debug)]
enum Part<'a> {
    Value(&'a Value),
    Row(&'a Matrix, usize, &'a Names),
    Entry(&'a Poly, &'a Names),
}

impl<'a> Field<'a> {
    fn value(self) -> Option<&'a Value> {
        if let Part::Value(value) = self.0 { Some(value) } else { None }
    }

    fn owned(self) -> Value {
        match self.0 {
            Part::Value(value) => value.clone(),
            Part::Row(matrix, i, names) => matrix.row(i).iter().map(|f| (f.clone(), names)).collect(),
            Part::Entry(f, names) => (f.clone(), names).into(),
        }
    }

    /// A field of a record.
    pub fn get(self, name: &str) -> Option<Self> {
        self.value()?.get(name).map(|value| Self(Part::Value(value)))
    }

    /// The items of a list, the rows of a matrix or the entries of a row; none for anything else.
    pub fn items(self) -> Vec<Self> {
        match self.0 {
            Part::Value(Value::List(items)) => items.iter().map(|item| Self(Part::Value(item))).collect(),
            Part::Value(Value::Matrix(m, names)) => (0..m.rows()).map(|i| Self(Part::Row(m, i, names))).collect(),
            Part::Row(m, i, names) => m.row(i).iter().map(|f| Self(Part::Entry(f, names))).collect(),
            _ => Vec::new(),
        }
    }

    /// The value of a flag.
    pub fn to_bool(self) -> Option<bool> {
        if let Value::Flag(flag) = self.value()? { Some(*flag) } else { None }
    }

    /// The value of a size, a degree or an index.
    pub fn to_usize(self) -> Option<usize> {
        if let Value::Count(count) = self.value()? { Some(*count) } else { None }
    }

    /// The nearest double to a number, which may be infinite.
    pub fn to_f64(self) -> Option<f64> {
        match self.value()? {
            Value::Count(count) => Some(*count as f64),
            Value::Number(number) => Some(to_f64(number.value())),
            Value::Float(x) => Some(*x),
            Value::Word("infinity") => Some(f64::INFINITY),
            _ => None,
        }
    }

    fn polynomial(self) -> Option<(&'a Poly, &'a Names)> {
        match self.0 {
            Part::Value(Value::Polynomial(f, names)) | Part::Entry(f, names) => Some((f, names)),
            _ => None,
        }
    }

    /// The variables of a polynomial.
    pub fn variables(self) -> Option<&'a [String]> {
        self.polynomial().map(|pair| &pair.1[..])
    }

    /// The terms of a polynomial, leading one first: the exponents of its variables, and a coefficient such as `-3/2`.
    pub fn terms(self) -> Option<Vec<(Vec<usize>, String)>> {
        let (f, names) = self.polynomial()?;
        Some(f.terms().map(|(m, c)| ((0..names.len()).map(|v| m.exponent(v)).collect(), c.to_string())).collect())
    }

    /// LaTeX for math mode.
    pub fn to_latex(self) -> String {
        self.owned().to_latex()
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.owned().fmt(f)
    }
}
