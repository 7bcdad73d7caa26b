//! Numbers and lists as people type them in flags and fields.

use std::f64::consts::PI;

use secant_exact::algebra::number::{from_f64, to_f64};
use secant_exact::parse;

use super::brackets::{DOTS, inside};
use super::node::Result;
use crate::ReadError;
use crate::error::abridged;

/// A number such as `-1.5`, `1/3` or `pi/2`.
pub fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().or_else(|| {
        let formula = parse::plain_text(text).to_lowercase().replace("pi", "π").replace('π', " π ");
        let linear = parse::polynomial(&formula, &["π"]).ok().filter(|f| f.degree(0) <= 1)?;
        Some(to_f64(&linear.evaluate(&[from_f64(PI)?])))
    });
    value.filter(|x| x.is_finite()).ok_or_else(|| ReadError::new(format!("{} is not a finite number", abridged(text))))
}

/// The items of a list such as `1,2,3`, `(1 : 2 : 3)`, `[[0, 1], [0, 1]]` or `0..1, 0..1`.
pub fn items(text: &str) -> Vec<String> {
    let flat = parse::plain_text(text).replace(['[', ']'], "");
    let flat = DOTS.iter().fold(flat, |flat, dots| flat.replace(dots, ","));
    let bare = flat.trim();
    let inner = Some(bare).filter(|bare| bare.starts_with(['(', '{'])).and_then(|bare| inside(bare, bare).ok());
    inner.unwrap_or(bare).split([',', ':']).map(|item| item.trim().to_owned()).collect()
}
