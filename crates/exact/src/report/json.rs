//! Results as JSON. Names and words need no escaping, since they hold only letters, digits, `_` and `-`.

use super::{Value, joined};

impl Value {
    /// JSON, in which numbers that are not counts or samples, and polynomials, are strings.
    pub fn to_json(&self) -> String {
        match self {
            Self::Float(x) if !x.is_finite() => "null".into(),
            Self::Flag(_) | Self::Count(_) | Self::Float(_) => self.to_string(),
            Self::Number(_) | Self::Word(_) | Self::Polynomial(..) => format!("\"{self}\""),
            Self::Matrix(m, names) => {
                let row = |i| format!("[{}]", joined(m.row(i).iter().map(|f| format!("\"{}\"", f.format(names))), ","));
                format!("[{}]", joined((0..m.rows()).map(row), ","))
            }
            Self::List(items) => format!("[{}]", joined(items.iter().map(Self::to_json), ",")),
            Self::Record(record) => {
                format!("{{{}}}", joined(record.0.iter().map(|(name, v)| format!("\"{name}\":{}", v.to_json())), ","))
            }
        }
    }
}
