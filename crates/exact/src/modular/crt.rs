//! From residues back to integers and fractions.

use dashu_int::Word;

use super::field::Field;
use crate::algebra::number::{abs, bits, centred};
use crate::{Integer, Natural, budget};

/// The bits of the modulus that a fraction may not use, so that a random residue is rarely taken for one.
const SPARE_BITS: usize = 12;

/// A list of integers known modulo a growing product of primes, as their residues of least magnitude.
#[derive(Clone, Debug)]
pub struct Lift {
    /// The residues.
    pub values: Vec<Integer>,
    modulus: Integer,
    primes: usize,
    guess: Option<Vec<Integer>>,
}

impl Default for Lift {
    fn default() -> Self {
        Self { values: Vec::new(), modulus: Integer::ONE, primes: 0, guess: None }
    }
}

impl Lift {
    /// Takes in the residues modulo one more prime, and says whether they changed nothing.
    pub fn push(&mut self, field: Field, residues: &[u64]) -> bool {
        budget::check();
        self.values.resize(residues.len(), Integer::ZERO);
        let (scale, mut stable) = (field.inverse(field.integer(&self.modulus)), true);
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.mul(field.sub(residue, field.integer(value)), scale) as i64;
            if digit != 0 {
                *value += &self.modulus * if digit as u64 > field.p / 2 { digit - field.p as i64 } else { digit };
                stable = false;
            }
        }
        self.modulus *= field.p;
        self.primes += 1;
        stable
    }

    /// Takes in the residues of fractions, of which the one at `unit` is 1. Gives their numerators over a common
    /// denominator once a guess from the earlier primes holds for this one too.
    pub fn confirm(&mut self, field: Field, residues: &[u64], unit: usize) -> Option<Vec<Integer>> {
        let agrees = |guess: &Vec<Integer>| {
            let denominator = field.integer(&guess[unit]);
            guess.iter().zip(residues).all(|(c, &residue)| field.integer(c) == field.mul(residue, denominator))
        };
        let confirmed = self.guess.take().filter(agrees);
        if confirmed.is_none() {
            self.push(field, residues);
            self.guess = self.is_ripe().then(|| self.fractions(0..residues.len())).flatten();
        }
        confirmed
    }

    /// Whether the modulus has grown enough since the last attempt at [`Self::fractions`] to pay for another.
    pub fn is_ripe(&self) -> bool {
        self.primes.is_multiple_of((self.primes.next_power_of_two() / 16).max(1))
    }

    /// Small numerators over a common denominator that have the residues in `range` (Wang 1981): a guess, to be
    /// checked.
    pub fn fractions(&self, range: std::ops::Range<usize>) -> Option<Vec<Integer>> {
        let half = bits(&self.modulus).saturating_sub(SPARE_BITS) / 2;
        let mut denominator = Integer::ONE;
        for value in &self.values[range.clone()] {
            budget::check();
            // Euclid's algorithm, stopped halfway. Invariant: each `r` is its `s` times the scaled value.
            let mut r = [self.modulus.clone(), centred(value * &denominator, &self.modulus)];
            let mut s = [Integer::ZERO, Integer::ONE];
            while bits(&r[1]) > half {
                budget::spend(r[0].as_sign_words().1.len());
                let quotient = &r[0] / &r[1];
                for pair in [&mut r, &mut s] {
                    pair[0] -= &quotient * &pair[1];
                    pair.swap(0, 1);
                }
            }
            denominator *= abs(&s[1]);
            if bits(&denominator) > half {
                return None;
            }
        }
        Some(self.values[range].iter().map(|value| centred(value * &denominator, &self.modulus)).collect())
    }
}

/// Chinese remaindering for a fixed list of primes below 2^25, for integers under a quarter of their product.
pub struct Combiner {
    /// For each prime, the inverse of the product of the others.
    pub weights: Vec<u64>,
    reciprocals: Vec<f64>,
    /// Word `i` of the product of the other primes, for each prime, and last of minus the whole product.
    words: Vec<Vec<Word>>,
}

impl Combiner {
    /// Prepares for these primes.
    pub fn new(fields: &[Field]) -> Self {
        let product: Natural = fields.iter().fold(Natural::ONE, |product, field| product * field.p);
        let mut parts: Vec<Natural> = fields.iter().map(|field| &product / field.p).collect();
        let weights = fields.iter().zip(&parts).map(|(f, part)| f.inverse(f.integer(&part.clone().into()))).collect();
        let length = product.as_words().len();
        parts.push((Natural::ONE << (length * Word::BITS as usize)) - product);
        let words = (0..length).map(|i| parts.iter().map(|n| n.as_words().get(i).copied().unwrap_or(0)).collect());
        Self { weights, reciprocals: fields.iter().map(|field| 1.0 / field.p as f64).collect(), words: words.collect() }
    }

    /// The integer whose residues times [`Self::weights`] are `digits`. Both vectors are scratch space afterwards.
    pub fn integer(&self, digits: &mut Vec<u32>, words: &mut Vec<Word>) -> Integer {
        let turns: f64 = digits.iter().zip(&self.reciprocals).map(|(&digit, r)| f64::from(digit) * r).sum();
        digits.push((turns + 0.5) as u32);
        let mut carry = 0;
        words.clear();
        for row in &self.words {
            carry += row.iter().zip(&*digits).map(|(&word, &d)| u128::from(word) * u128::from(d)).sum::<u128>();
            words.push(carry as Word);
            carry >>= Word::BITS;
        }
        // The words are the integer in two's complement.
        if words.last().is_some_and(|top| top.leading_zeros() == 0) {
            let mut borrow = true;
            words.iter_mut().for_each(|word| (*word, borrow) = (!*word).overflowing_add(Word::from(borrow)));
            -Natural::from_words(words)
        } else {
            Natural::from_words(words).into()
        }
    }
}
