//! Products of powers of numbered variables.

/// The most variables of a polynomial.
pub const MAX_VARIABLES: usize = 7;

/// A product of powers, ordered by total degree and then lexicographically.
///
/// The total degree and the exponents are packed in 16 bits each, so that comparing and multiplying are one operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(u128);

impl Monomial {
    /// The empty product.
    pub const ONE: Self = Self(0);

    fn shift(variable: usize) -> usize {
        16 * (MAX_VARIABLES - 1 - variable)
    }

    /// The monomial with these exponents of the first variables.
    pub fn new(exponents: &[usize]) -> Self {
        exponents.iter().enumerate().fold(Self::ONE, |m, (variable, &e)| m.times(Self::power(variable, e)))
    }

    /// A power of one variable.
    pub fn power(variable: usize, exponent: usize) -> Self {
        Self((exponent as u128) << Self::shift(variable) | (exponent as u128) << (16 * MAX_VARIABLES))
    }

    /// The exponent of one variable.
    pub fn exponent(self, variable: usize) -> usize {
        (self.0 >> Self::shift(variable)) as u16 as usize
    }

    /// The exponents of the first `N` variables.
    pub fn exponents<const N: usize>(self) -> [usize; N] {
        std::array::from_fn(|variable| self.exponent(variable))
    }

    /// The sum of the exponents.
    pub fn degree(self) -> usize {
        (self.0 >> (16 * MAX_VARIABLES)) as usize
    }

    /// The product.
    pub fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// The quotient, if it is a monomial.
    pub fn over(self, other: Self) -> Option<Self> {
        (0..MAX_VARIABLES).all(|v| self.exponent(v) >= other.exponent(v)).then(|| Self(self.0 - other.0))
    }

    /// The same with another exponent of one variable.
    pub fn with(self, variable: usize, exponent: usize) -> Self {
        Self(self.0 - Self::power(variable, self.exponent(variable)).0).times(Self::power(variable, exponent))
    }

    /// The powers of some of the variables only.
    pub fn part(self, variables: &[usize]) -> Self {
        variables.iter().fold(Self::ONE, |part, &v| part.times(Self::power(v, self.exponent(v))))
    }

    /// The monomials of one degree in the first `count` variables, from the leading one down.
    pub fn all_of_degree(degree: usize, count: usize) -> Vec<Self> {
        if count == 1 {
            return vec![Self::power(0, degree)];
        }
        let with = |e| Self::all_of_degree(degree - e, count - 1).into_iter().map(move |m| m.with(count - 1, e));
        let mut all: Vec<_> = (0..=degree).flat_map(with).collect();
        all.sort_by(|a, b| b.cmp(a));
        all
    }

    /// The highest exponent of each variable in some monomials.
    pub fn highest(monomials: impl Iterator<Item = Self>) -> [usize; MAX_VARIABLES] {
        let step = |top: [u16; 8], m: Self| std::array::from_fn(|k| top[k].max((m.0 >> (16 * k)) as u16));
        let top = monomials.fold([0; 8], step);
        std::array::from_fn(|variable| top[MAX_VARIABLES - 1 - variable].into())
    }
}
