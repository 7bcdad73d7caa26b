//! Reads formulas exactly.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed | power }
//! signed  = { "+" | "-" } power
//! power   = atom [ ("^" | "**") signed ]
//! atom    = number | variable | "(" sum ")"
//! ```
//!
//! Decimals are exact: `0.1` is 1/10. `1/2 t` is half of `t`, but `s/2t` is refused, since people read it in two ways.

mod plain;
mod token;

pub use plain::{plain, plain_text};
use token::{Token, fault, tokens};

use crate::algebra::number::{bits, lcm};
use crate::algebra::poly::MAX_VARIABLES;
use crate::algebra::quotient::common_multiple;
use crate::limits::{MAX_BITS, MAX_DEGREE, MAX_EXPANSION, MAX_EXPANSION_IN_ALL, MAX_NESTING};
use crate::{Error, Integer, Poly, Quotient, Rational, Result, budget};

/// Reads a quotient of polynomials in which `names[i]` is variable `i`.
pub fn quotient(text: &str, names: &[impl AsRef<str>]) -> Result<Quotient> {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    check_names(&names)?;
    let mut parser = Parser { tokens: tokens(text, Some(&names))?, next: 0, names: &names, depth: 0, work: 0 };
    let value = budget::within(MAX_EXPANSION_IN_ALL, || parser.sum())?;
    match parser.peek() {
        Token::End => Ok(value),
        _ => fault(parser.position(), "this bracket closes nothing"),
    }
}

/// Reads a polynomial in which `names[i]` is variable `i`.
pub fn polynomial(text: &str, names: &[impl AsRef<str>]) -> Result<Poly> {
    let value = quotient(text, names)?;
    value.to_poly().cloned().ok_or_else(|| Error::Invalid("a polynomial is expected, not a quotient".into()))
}

/// Reads a number, such as `-3/4`, `0.1` or `2^-10`.
pub fn number(text: &str) -> Result<Rational> {
    Ok(polynomial(text, &[] as &[&str])?.leading())
}

/// The variables that some formulas use, in alphabetical order. Each is a letter, perhaps with an index (`t1`).
pub fn variables<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Vec<String>> {
    let mut names = std::collections::BTreeSet::new();
    for text in texts {
        for (_, token) in tokens(text, None)? {
            if let Token::Variable(name) = token {
                names.insert(name);
            }
        }
    }
    Ok(names.into_iter().collect())
}

/// Whether a formula is made of numbers, signs and these variables alone.
pub fn is_written_in(text: &str, names: &[impl AsRef<str>]) -> bool {
    tokens(text, Some(&names.iter().map(AsRef::as_ref).collect::<Vec<_>>())).is_ok()
}

/// Checks that the names are few, distinct, and each a letter followed by letters, digits or `_`.
pub fn check_names(names: &[impl AsRef<str>]) -> Result<()> {
    if names.len() > MAX_VARIABLES {
        return Err(Error::TooLarge(format!("{} variables are too many", names.len())));
    }
    for (i, name) in names.iter().map(AsRef::as_ref).enumerate() {
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Error::Invalid(format!("{name:?} cannot name a variable")));
        }
        if names[..i].iter().any(|other| other.as_ref() == name) {
            return Err(Error::Invalid(format!("the variable `{name}` is named twice")));
        }
    }
    Ok(())
}

struct Parser<'a> {
    tokens: Vec<(usize, Token)>,
    next: usize,
    names: &'a [&'a str],
    depth: usize,
    work: usize,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.next].1
    }

    fn position(&self) -> usize {
        self.tokens[self.next].0
    }

    fn take(&mut self, sign: char) -> bool {
        let found = *self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    /// A product, refused before it is made if it would pass a limit.
    fn times(&mut self, a: &Poly, b: &Poly, at: usize) -> Result<Poly> {
        if (0..self.names.len()).any(|v| a.degree(v) + b.degree(v) > MAX_DEGREE) {
            return fault(at, format!("the degree in a variable may be at most {MAX_DEGREE}"));
        }
        if a.bits() + b.bits() > MAX_BITS + 2 {
            return fault(at, format!("a coefficient may have at most {MAX_BITS} bits"));
        }
        let each = budget::term_product(a.bits(), b.bits());
        self.work = self.work.saturating_add((a.numerators().len() * b.numerators().len()).saturating_mul(each));
        if self.work > MAX_EXPANSION {
            return fault(at, "the formula is too large to expand");
        }
        Ok(if b.is_one() { a.clone() } else { a * b })
    }

    /// A power: of one term by squaring, and of a sum factor by factor, which multiplies fewer terms.
    fn raised(&mut self, base: &Poly, exponent: usize, at: usize) -> Result<Poly> {
        if base.numerators().len() > 1 || exponent < 2 {
            return (0..exponent).try_fold(Poly::one(), |power, _| self.times(&power, base, at));
        } else if base.is_one() {
            return Ok(Poly::one());
        }
        let root = self.raised(base, exponent / 2, at)?;
        let square = self.times(&root, &root, at)?;
        if exponent % 2 == 1 { self.times(&square, base, at) } else { Ok(square) }
    }

    fn multiply(&mut self, a: &Quotient, [up, down]: [&Poly; 2], at: usize) -> Result<Quotient> {
        let (up, down) = (self.times(a.numerator(), up, at)?, self.times(a.denominator(), down, at)?);
        Quotient::new(up, down).map_or_else(|| fault(at, "division by zero"), Ok)
    }

    fn sum(&mut self) -> Result<Quotient> {
        let mut terms = vec![(self.position(), self.product()?)];
        while matches!(self.peek(), Token::Sign('+' | '-')) {
            terms.push((self.position(), self.product()?));
        }
        let (mut common, mut scale) = (Poly::one(), Integer::ONE);
        for (at, term) in &terms {
            let multiple = common_multiple(&common, term.denominator());
            common = self.times(&multiple, &Poly::one(), *at)?;
            scale = lcm(&scale, term.numerator().denominator());
            if bits(&scale) > MAX_BITS {
                return fault(*at, format!("a coefficient may have at most {MAX_BITS} bits"));
            }
        }
        let mut parts = Vec::new();
        for (at, term) in &terms {
            parts.push(self.times(term.numerator(), &common.divide(term.denominator()).unwrap_or_default(), *at)?);
        }
        Quotient::new(parts.into_iter().sum(), common).map_or_else(|| fault(terms[0].0, "division by zero"), Ok)
    }

    fn product(&mut self) -> Result<Quotient> {
        let mut value = self.signed()?;
        let mut after_division = false;
        loop {
            let at = self.position();
            let divide = self.take('/');
            let factor = if divide || self.take('*') {
                self.signed()?
            } else {
                match self.peek() {
                    Token::Number(_) if !matches!(self.tokens[self.next - 1].1, Token::Close(_)) => {
                        return fault(at, "an operator is missing before this number");
                    }
                    Token::Number(_) | Token::Variable(_) | Token::Open(_) if after_division => {
                        return fault(at, "it is unclear whether this is in the denominator: add brackets or `*`");
                    }
                    Token::Number(_) | Token::Variable(_) | Token::Open(_) => self.power()?,
                    _ => return Ok(value),
                }
            };
            after_division = divide && (value.to_number().is_none() || factor.to_number().is_none());
            let (up, down) = (factor.numerator(), factor.denominator());
            value = self.multiply(&value, if divide { [down, up] } else { [up, down] }, at)?;
        }
    }

    fn signed(&mut self) -> Result<Quotient> {
        let mut negative = false;
        while let Token::Sign(sign @ ('+' | '-')) = *self.peek() {
            negative ^= sign == '-';
            self.next += 1;
        }
        let (at, value) = (self.position(), self.power()?);
        if negative { self.multiply(&value, [&Poly::constant(-1), &Poly::one()], at) } else { Ok(value) }
    }

    fn power(&mut self) -> Result<Quotient> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return fault(self.position(), format!("brackets and powers may nest at most {MAX_NESTING} deep"));
        }
        let mut value = self.atom()?;
        if self.take('^') {
            let at = self.position();
            let exponent = self.signed()?.to_number().filter(Rational::is_int);
            let Some(exponent) = exponent else { return fault(at, "an exponent must be a whole number") };
            let Some(exponent) = isize::try_from(exponent.numerator()).ok().filter(|e| e.unsigned_abs() <= MAX_BITS)
            else {
                return fault(at, "this exponent is too large");
            };
            let up = self.raised(value.numerator(), exponent.unsigned_abs(), at)?;
            let down = self.raised(value.denominator(), exponent.unsigned_abs(), at)?;
            value = self.multiply(&Poly::one().into(), if exponent < 0 { [&down, &up] } else { [&up, &down] }, at)?;
        }
        self.depth -= 1;
        Ok(value)
    }

    fn atom(&mut self) -> Result<Quotient> {
        let at = self.position();
        let value = match self.peek().clone() {
            Token::Number(value) => Poly::constant(value).into(),
            Token::Variable(name) => Poly::variable(self.names.iter().position(|n| *n == name).unwrap_or(0)).into(),
            Token::Open(close) => {
                self.next += 1;
                let inner = self.sum()?;
                if *self.peek() != Token::Close(close) {
                    return fault(at, format!("this bracket is not closed by `{close}`"));
                }
                inner
            }
            Token::Sign(c) | Token::Close(c) => {
                return fault(at, format!("a number, a variable or a bracket is expected before `{c}`"));
            }
            Token::End => return fault(at, "the formula ends too early"),
        };
        self.next += 1;
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        match quotient(text, &["s", "t"]) {
            Ok(q) if q.to_poly().is_some() => q.numerator().format(&["s", "t"]),
            Ok(q) => format!("({})/({})", q.numerator().format(&["s", "t"]), q.denominator().format(&["s", "t"])),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn reads_what_a_mathematician_types() {
        for (text, wanted) in [
            ("2st − t**2", "2*s*t - t^2"),
            ("-s^2t + 0.1 + 1e-2", "-s^2*t + 11/100"),
            ("(s+1)(s–1)·t²", "s^2*t^2 - t^2"),
            ("1/2 t + 2^3^2", "1/2*t + 512"),
            ("2t/(1+t^2) + 1", "(t^2 + 2*t + 1)/(t^2 + 1)"),
            ("t^-1 - -s", "(s*t + 1)/(t)"),
            ("(s^2-t^2)/(s-t)", "s + t"),
            ("s^{2} .5", "1/2*s^2"),
            ("(2/3 s)^5 t⁺² * 0^0 (1/t)^-3", "32/243*s^5*t^5"),
        ] {
            assert_eq!(read(text), wanted, "{text}");
        }
    }

    #[test]
    fn faults_name_the_character() {
        for (text, wanted) in [
            ("s − q", "character 5: unknown variable `q`"),
            ("s2", "character 1: unknown variable `s2`"),
            ("2*sin(t)", "character 3: `sin` cannot be used"),
            ("s/2t", "character 4: it is unclear"),
            ("(s+1", "character 1: this bracket is not closed"),
            ("s+1)", "character 4: this bracket closes nothing"),
            ("1/(s-s)", "character 2: division by zero"),
            ("s^0.5", "character 3: an exponent must be"),
            ("1 000", "character 3: an operator is missing"),
            ("1.2.3", "character 1: `1.2.3` is not a number"),
            ("", "character 1: the formula ends"),
            ("s^300", "character 3: the degree"),
            ("9^9^9", "character 3: this exponent is too large"),
            ("(10^999)^999", "character 10: a coefficient"),
            (&"1e4900+".repeat(9000), "character 57709: the numbers of a formula"),
            ("1/((1+s)^99 (1+t)^99) + 1/((2+s)^99 (2+t)^99)", "the formula is too large to expand"),
            (&"(".repeat(5000), "character 201: brackets and powers"),
        ] {
            assert!(read(text).starts_with(wanted), "{text}: {}", read(text));
        }
    }

    #[test]
    fn finds_the_variables() {
        assert_eq!(variables(["2vu", "1e3 t1"]).unwrap(), ["t1", "u", "v"]);
    }
}
