//! The names and fields that several verbs answer with.

use crate::report::{Names, Record, Value};
use crate::{Monomial, Poly};

/// Names, of which any that repeats an earlier one is given an index.
pub(super) fn names<'a>(wanted: impl IntoIterator<Item = &'a str>) -> Names {
    let mut all: Vec<String> = Vec::new();
    for name in wanted {
        let mut candidates = std::iter::once(name.to_owned()).chain((1..).map(|k| format!("{name}{k}")));
        let free = candidates.find(|candidate| !all.contains(candidate));
        all.extend(free);
    }
    all.into()
}

/// `x, y, z, w`, and then the given names.
pub(super) fn space<'a>(others: impl IntoIterator<Item = &'a str>) -> Names {
    names(["x", "y", "z", "w"].into_iter().chain(others))
}

pub(super) fn variables(names: &Names) -> Value {
    (0..names.len()).map(|v| (Poly::variable(v), names)).collect()
}

pub(super) fn monomials(all: &[Monomial], names: &Names) -> Value {
    all.iter().map(|&m| (Poly::monomial(m), names)).collect()
}

pub(super) fn factor_list(factors: Vec<(Poly, usize)>, names: &Names) -> Value {
    factors
        .into_iter()
        .map(|(f, power)| Record::default().with("factor", (f, names)).with("multiplicity", power))
        .collect()
}

pub(super) fn size(rows: usize, cols: usize) -> Record {
    Record::default().with("rows", rows).with("cols", cols)
}
