//! Results as LaTeX mathematics, for use with `amsmath`.

use super::{Value, joined};
use crate::algebra::roots::Real;
use crate::{Monomial, Poly, Rational};

fn fraction(q: &Rational) -> String {
    match q.to_string().split_once('/') {
        None => q.to_string(),
        Some((up, down)) if up.starts_with('-') => format!("-\\frac{{{}}}{{{down}}}", &up[1..]),
        Some((up, down)) => format!("\\frac{{{up}}}{{{down}}}"),
    }
}

/// A variable's name: its first letter, with the rest as an index.
fn symbol(name: &str) -> String {
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    let rest = rest.replace('_', "");
    if rest.is_empty() { first.into() } else { format!("{first}_{{{rest}}}") }
}

fn polynomial(f: &Poly, names: &[String]) -> String {
    let term = |(m, c): (Monomial, Rational)| {
        let power = |(v, name): (usize, &String)| match m.exponent(v) {
            0 => None,
            1 => Some(symbol(name)),
            e => Some(format!("{}^{{{e}}}", symbol(name))),
        };
        let powers = joined(names.iter().enumerate().filter_map(power), " ");
        match fraction(&c).as_str() {
            whole if powers.is_empty() => whole.into(),
            "1" => powers,
            "-1" => format!("-{powers}"),
            other => format!("{other} {powers}"),
        }
    };
    if f.is_zero() { "0".into() } else { joined(f.terms().map(term), " + ").replace("+ -", "- ") }
}

fn environment(name: &str, options: &str, rows: impl Iterator<Item = String>) -> String {
    format!("\\begin{{{name}}}{options}\n{}\n\\end{{{name}}}", joined(rows, " \\\\\n"))
}

impl Value {
    /// LaTeX, for math mode.
    pub fn to_latex(&self) -> String {
        match self {
            Self::Number(Real::Exact(q)) => fraction(q),
            Self::Word("infinity") => "\\infty".into(),
            Self::Flag(_) | Self::Word(_) => format!("\\text{{{self}}}"),
            Self::Count(_) | Self::Number(_) | Self::Float(_) => match self.to_string().split_once('e') {
                Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}"),
                None => self.to_string(),
            },
            Self::Polynomial(f, names) => polynomial(f, names),
            // Unlike `pmatrix`, an array takes any number of columns.
            Self::Matrix(m, names) => {
                let rows = (0..m.rows()).map(|i| joined(m.row(i).iter().map(|f| polynomial(f, names)), " & "));
                format!(
                    "\\left({}\\right)",
                    environment("array", &format!("{{{}}}", "c".repeat(m.cols().max(1))), rows)
                )
            }
            Self::List(items) if matches!(items.first(), Some(Self::Record(_) | Self::Matrix(..))) => {
                environment("array", "{l}", items.iter().map(Self::to_latex))
            }
            Self::List(items) => format!("\\left({}\\right)", joined(items.iter().map(Self::to_latex), ", ")),
            Self::Record(record) => {
                let field = |(name, value): &(&str, Self)| {
                    format!("\\text{{{}}} &= {}", name.replace('_', " "), value.to_latex())
                };
                environment("aligned", "", record.readable().map(field))
            }
        }
    }
}
