//! Splits a formula into numbers, variables and signs, accepting what word processors put for them.

use super::plain;
use crate::algebra::number::{bits, denominator, scaled_by_ten};
use crate::limits::{MAX_BITS, MAX_LENGTH, MAX_TOTAL_BITS};
use crate::{Error, Rational, Result};

/// Decimal digits that fit in [`MAX_BITS`].
const MAX_DIGITS: usize = MAX_BITS * 3 / 10;

/// Words that are surely not meant as a product of variables.
const NOT_RATIONAL: [&str; 21] = [
    "sin", "cos", "tan", "cot", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "ln", "sqrt", "abs",
    "pow", "pi", "π", "inf", "infinity", "nan",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Rational),
    Variable(String),
    /// One of `+ - * / ^`.
    Sign(char),
    /// An opening bracket, with the one that must close it.
    Open(char),
    Close(char),
    End,
}

pub(super) fn fault<T>(position: usize, message: impl Into<String>) -> Result<T> {
    Err(Error::Syntax { position, message: message.into() })
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The length of the run of characters from `start` on that pass a test.
fn run(text: &[char], start: usize, test: impl Fn(char) -> bool) -> usize {
    text.iter().skip(start).take_while(|&&c| test(c)).count()
}

/// The number at `start`, and its length.
fn number(text: &[char], start: usize) -> Result<(Rational, usize)> {
    let mut end = start + run(text, start, |c| c.is_ascii_digit() || c == '.');
    if end - start > MAX_DIGITS {
        return fault(start, format!("a number may have at most {MAX_DIGITS} digits"));
    }
    let written: String = text[start..end].iter().collect();
    let Ok(digits) = written.replacen('.', "", 1).parse() else {
        return fault(start, format!("`{written}` is not a number"));
    };
    let mut exponent = -(written.split_once('.').map_or(0, |parts| parts.1.len()) as isize);
    if matches!(text.get(end), Some('e' | 'E')) {
        let signed = usize::from(matches!(text.get(end + 1), Some('+' | '-')));
        let length = run(text, end + 1 + signed, |c| c.is_ascii_digit());
        if length > 0 {
            let power = text[end + 1..end + 1 + signed + length].iter().collect::<String>().parse::<isize>();
            match power {
                Ok(power) if power.unsigned_abs() <= MAX_DIGITS => exponent += power,
                _ => return fault(end, format!("a power of ten may be at most {MAX_DIGITS}")),
            }
            end += 1 + signed + length;
        }
    }
    Ok((scaled_by_ten(digits, exponent), end - start))
}

/// The length of the variable at `start`: the longest of `names`, or without them a letter and its index.
fn variable(text: &[char], start: usize, names: Option<&[&str]>) -> Result<usize> {
    if start == 0 || !text[start - 1].is_alphabetic() {
        let word: String = text[start..start + run(text, start, char::is_alphabetic)].iter().collect();
        if NOT_RATIONAL.contains(&word.to_lowercase().as_str()) && !names.is_some_and(|n| n.contains(&word.as_str())) {
            return fault(start, format!("`{word}` cannot be used: a formula is a quotient of polynomials"));
        }
    }
    let indexed = 1 + run(text, start + 1, |c| c.is_ascii_digit() || c == '_');
    let Some(names) = names else { return Ok(indexed) };
    let matches = |name: &&&str| name.chars().enumerate().all(|(i, c)| text.get(start + i) == Some(&c));
    match names.iter().filter(matches).map(|name| name.chars().count()).max() {
        Some(length) if length > 0 && !text.get(start + length).is_some_and(char::is_ascii_digit) => Ok(length),
        _ => {
            let name: String = text[start..start + indexed.min(20)].iter().collect();
            let known =
                if names.is_empty() { "a number is expected".to_owned() } else { format!("use {}", names.join(", ")) };
            fault(start, format!("unknown variable `{name}`: {known}"))
        }
    }
}

/// The tokens with their positions, ending in [`Token::End`].
pub(super) fn tokens(text: &str, names: Option<&[&str]>) -> Result<Vec<(usize, Token)>> {
    let text: Vec<char> = text.chars().take(MAX_LENGTH + 1).map(plain).collect();
    if text.len() > MAX_LENGTH {
        return fault(MAX_LENGTH, format!("a formula may have at most {MAX_LENGTH} characters"));
    }
    let (mut found, mut at, mut total_bits) = (Vec::new(), 0, 0);
    while let Some(&c) = text.get(at) {
        let (token, length) = match c {
            _ if c.is_whitespace() => {
                at += 1;
                continue;
            }
            '*' if text.get(at + 1) == Some(&'*') => (Token::Sign('^'), 2),
            '+' | '-' | '*' | '/' | '^' => (Token::Sign(c), 1),
            '(' => (Token::Open(')'), 1),
            '[' => (Token::Open(']'), 1),
            '{' => (Token::Open('}'), 1),
            ')' | ']' | '}' => (Token::Close(c), 1),
            '0'..='9' | '.' => number(&text, at).map(|(value, length)| (Token::Number(value), length))?,
            _ if superscript(c).is_some() => {
                let raised: String = text[at..].iter().map_while(|&c| superscript(c)).collect();
                let Ok(exponent) = raised.parse::<i32>() else { return fault(at, "this is not an exponent") };
                found.push((at, Token::Sign('^')));
                (Token::Number(exponent.into()), raised.len())
            }
            _ if c.is_alphabetic() => {
                let length = variable(&text, at, names)?;
                (Token::Variable(text[at..at + length].iter().collect()), length)
            }
            ',' => return fault(at, "unexpected `,` (decimals are written with a point)"),
            _ => return fault(at, format!("unexpected `{}`", c.escape_debug())),
        };
        if let Token::Number(value) = &token {
            total_bits += bits(value.numerator()) + bits(&denominator(value));
            if total_bits > MAX_TOTAL_BITS {
                return fault(at, format!("the numbers of a formula may have at most {MAX_TOTAL_BITS} bits in all"));
            }
        }
        found.push((at, token));
        at += length;
    }
    found.push((at, Token::End));
    Ok(found)
}
