//! Eight residues at once, modulo primes below 2^25, in double precision.
//!
//! A residue is kept within about half the prime of zero, so a product has 48 bits and [`LAZY`] of them add up
//! exactly. A dot product therefore costs one multiply-add a term.

use super::field::Field;

/// The primes are below this.
pub const PRIME_LIMIT: u64 = 1 << 25;

/// How many residues a vector holds.
pub const WIDTH: usize = 8;

/// How many products may be added before a reduction.
pub const LAZY: usize = 30;

/// The residue nearest to zero.
pub fn centred(field: Field, residue: u64) -> f64 {
    residue as f64 - if residue > field.p / 2 { field.p as f64 } else { 0.0 }
}

/// The residue from zero up.
pub fn residue(field: Field, x: f64) -> u64 {
    (x as i64).rem_euclid(field.p as i64) as u64
}

/// Residues as they lie in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    /// The lanes that a function gives.
    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    /// One number in every lane.
    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self([x; WIDTH])
    }

    /// Whether a lane is zero.
    #[inline(always)]
    pub fn has_zero(&self) -> bool {
        self.0.iter().fold(false, |any, &x| any | (x == 0.0))
    }

    /// Each lane in a vector of its own.
    #[inline(always)]
    pub fn spread(&self) -> [Self; WIDTH] {
        let ([a, b, c, d, e, f, g, h], all) = (self.0, Self::splat);
        [all(a), all(b), all(c), all(d), all(e), all(f), all(g), all(h)]
    }
}

/// An instruction set. A value of the type is proof that the processor has it.
pub trait Simd: Copy {
    /// `a * b + c`, rounded once or twice.
    fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes;
    /// `a * b`.
    fn mul(self, a: Lanes, b: Lanes) -> Lanes;
    /// `a - b`.
    fn sub(self, a: Lanes, b: Lanes) -> Lanes;
}

#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    #[inline(always)]
    fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        Lanes::from_fn(|i| a.0[i] * b.0[i] + c.0[i])
    }

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| a.0[i] * b.0[i])
    }

    #[inline(always)]
    fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        Lanes::from_fn(|i| a.0[i] - b.0[i])
    }
}

/// Work that is compiled once for each instruction set. Its `run`, and all that it calls, is `#[inline(always)]`.
pub trait Job {
    /// What it gives.
    type Output;
    /// Does the work.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Does a job with the widest vectors that the processor has.
pub fn dispatch<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    let job = match x86::dispatch(job) {
        Ok(output) => return output,
        Err(job) => job,
    };
    job.run(Portable)
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector instructions that are chosen at run time")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Job, Lanes, Simd};

    macro_rules! instruction_set {
        ($name:ident, $registers:ty, [$($part:literal),+], $mul_add:ident, $mul:ident, $sub:ident) => {
            #[derive(Clone, Copy)]
            struct $name;

            // SAFETY: `dispatch` makes a value of this type only after detecting its instructions, and `Lanes` has
            // the size of the registers, with every bit pattern valid in both.
            impl Simd for $name {
                #[inline(always)]
                fn mul_add(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
                    unsafe {
                        let [a, b, c] = transmute::<[Lanes; 3], [$registers; 3]>([a, b, c]);
                        transmute::<$registers, Lanes>([$($mul_add(a[$part], b[$part], c[$part])),+])
                    }
                }

                #[inline(always)]
                fn mul(self, a: Lanes, b: Lanes) -> Lanes {
                    unsafe {
                        let [a, b] = transmute::<[Lanes; 2], [$registers; 2]>([a, b]);
                        transmute::<$registers, Lanes>([$($mul(a[$part], b[$part])),+])
                    }
                }

                #[inline(always)]
                fn sub(self, a: Lanes, b: Lanes) -> Lanes {
                    unsafe {
                        let [a, b] = transmute::<[Lanes; 2], [$registers; 2]>([a, b]);
                        transmute::<$registers, Lanes>([$($sub(a[$part], b[$part])),+])
                    }
                }
            }
        };
    }

    instruction_set!(Avx512, [__m512d; 1], [0], _mm512_fmadd_pd, _mm512_mul_pd, _mm512_sub_pd);
    instruction_set!(Avx2, [__m256d; 2], [0, 1], _mm256_fmadd_pd, _mm256_mul_pd, _mm256_sub_pd);

    #[target_feature(enable = "avx512f")]
    fn with_avx512<J: Job>(job: J) -> J::Output {
        job.run(Avx512)
    }

    #[target_feature(enable = "avx2,fma")]
    fn with_avx2<J: Job>(job: J) -> J::Output {
        job.run(Avx2)
    }

    pub fn dispatch<J: Job>(job: J) -> Result<J::Output, J> {
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the feature was just detected.
            Ok(unsafe { with_avx512(job) })
        } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the features were just detected.
            Ok(unsafe { with_avx2(job) })
        } else {
            Err(job)
        }
    }
}

/// Arithmetic modulo one prime in each lane.
#[derive(Clone, Copy)]
pub struct Ring<S> {
    /// The instructions.
    pub simd: S,
    negated: Lanes,
    reciprocal: Lanes,
}

impl<S: Simd> Ring<S> {
    /// The ring of these primes.
    #[inline(always)]
    pub fn new(simd: S, primes: Lanes) -> Self {
        Self { simd, negated: Lanes(primes.0.map(|p| -p)), reciprocal: Lanes(primes.0.map(f64::recip)) }
    }

    /// The residue nearest to zero. Adding and taking away 1.5 * 2^52 rounds to an integer.
    #[inline(always)]
    pub fn reduce(self, x: Lanes) -> Lanes {
        let shift = Lanes::splat(6_755_399_441_055_744.0);
        self.simd.mul_add(self.simd.sub(self.simd.mul_add(x, self.reciprocal, shift), shift), self.negated, x)
    }

    /// `a * b`.
    #[inline(always)]
    pub fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.simd.mul(a, b))
    }

    /// `start` plus the sum of the products. `start` may be as large as one product.
    #[inline(always)]
    pub fn dot<T: Copy + Into<Lanes>>(self, start: Lanes, a: &[T], b: &[Lanes]) -> Lanes {
        let (mut sum, b) = (start, &b[..a.len()]);
        if a.len() <= LAZY {
            for (&a, &b) in a.iter().zip(b) {
                sum = self.simd.mul_add(a.into(), b, sum);
            }
            return self.reduce(sum);
        }
        for (a, b) in a.chunks(LAZY).zip(b.chunks(LAZY)) {
            for (&a, &b) in a.iter().zip(b) {
                sum = self.simd.mul_add(a.into(), b, sum);
            }
            sum = self.reduce(sum);
        }
        sum
    }

    /// Adds to each of `N` sums the products of `weights[m]` with that sum's item of `terms(m)`, and reduces it. The
    /// sums stay in registers, and hide one another's latency.
    #[inline(always)]
    pub fn dots<const N: usize>(
        self,
        mut sums: [Lanes; N],
        weights: &[Lanes],
        terms: impl Fn(usize) -> [Lanes; N],
    ) -> [Lanes; N] {
        let mut m = 0;
        loop {
            let end = weights.len().min(m + LAZY);
            while m < end {
                let (terms, weight) = (terms(m), weights[m]);
                for (sum, term) in sums.iter_mut().zip(terms) {
                    *sum = self.simd.mul_add(term, weight, *sum);
                }
                m += 1;
            }
            for sum in &mut sums {
                *sum = self.reduce(*sum);
            }
            if m == weights.len() {
                return sums;
            }
        }
    }

    /// Replaces each numerator by `weight` times its quotient, with one inversion for all (Montgomery's trick). Every
    /// lane has the prime of `field`.
    #[inline(always)]
    pub fn divide_all(self, field: Field, fractions: &mut [[Lanes; 2]], weight: u64) {
        let mut product = Lanes::splat(1.0);
        for [numerator, denominator] in fractions.iter_mut() {
            (*numerator, product) = (self.mul(*numerator, product), self.mul(product, *denominator));
        }
        let mut inverse = Lanes(product.0.map(|x| centred(field, field.mul(field.inverse(residue(field, x)), weight))));
        for [numerator, denominator] in fractions.iter_mut().rev() {
            (*numerator, inverse) = (self.mul(*numerator, inverse), self.mul(inverse, *denominator));
        }
    }

    /// Fills `powers` with those of `x`, from 1 up.
    #[inline(always)]
    pub fn powers(self, x: Lanes, powers: &mut [Lanes]) {
        for e in 0..powers.len() {
            powers[e] = match e {
                0 => Lanes::splat(1.0),
                1 => x,
                _ => self.mul(powers[e / 2], powers[e - e / 2]),
            };
        }
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(x: f64) -> Self {
        Self::splat(x)
    }
}
