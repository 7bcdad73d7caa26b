//! Four doubles in one register, for the kernels: portable, or AVX2 where the processor has it.
//!
//! Each kernel is compiled twice, and the processor picks a copy at run time. Neither copy fuses a multiplication with an
//! addition, so both give the same bits. Vector code must be in functions that are always inlined: a closure may be
//! compiled apart, without the instructions.

use std::ops::{Add, Div, Mul, Sub};

use secant_geometry::DVec4;

/// Defines a function whose body is generic over [`Lanes`], and which runs the widest copy that it can.
macro_rules! kernel {
    ($(#[$doc:meta])* pub fn $name:ident<$lanes:ident>($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name($($arg: $type),*) $(-> $result)? {
            #[inline(always)]
            fn body<$lanes: Lanes>($($arg: $type),*) $(-> $result)? $body
            #[inline(never)]
            fn narrow($($arg: $type),*) $(-> $result)? {
                body::<DVec4>($($arg),*)
            }
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("avx2") {
                #[target_feature(enable = "avx2")]
                fn wide($($arg: $type),*) $(-> $result)? {
                    body::<super::lanes::Wide>($($arg),*)
                }
                // SAFETY: `wide` needs only AVX2, which the processor has just been seen to have.
                #[allow(unsafe_code)]
                return unsafe { wide($($arg),*) };
            }
            narrow($($arg),*)
        }
    };
}

pub(super) use kernel;

/// Four doubles. Every implementation gives the same bits.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    fn load(value: DVec4) -> Self;
    fn store(self) -> DVec4;
    /// Lane `K` in all four.
    fn lane<const K: usize>(self) -> Self;
    /// The lesser of each pair of lanes, or that of `other` if either is not a number.
    fn least(self, other: Self) -> Self;
    fn most(self, other: Self) -> Self;
    fn size(self) -> Self;
    /// The lanes in the order 1, 2, 0, 3.
    fn turned(self) -> Self;
    /// Whether any lane is greater than that of `other`.
    fn exceeds(self, other: Self) -> bool;

    /// The cross product of the first three lanes.
    #[inline(always)]
    fn cross(self, other: Self) -> Self {
        (self * other.turned() - self.turned() * other).turned()
    }

    #[inline(always)]
    fn all(value: f64) -> Self {
        Self::load(DVec4::splat(value))
    }
}

impl Lanes for DVec4 {
    #[inline(always)]
    fn load(value: DVec4) -> Self {
        value
    }

    #[inline(always)]
    fn store(self) -> DVec4 {
        self
    }

    #[inline(always)]
    fn lane<const K: usize>(self) -> Self {
        Self::splat(self[K])
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Self::select(self.cmplt(other), self, other)
    }

    #[inline(always)]
    fn most(self, other: Self) -> Self {
        Self::select(self.cmpgt(other), self, other)
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn turned(self) -> Self {
        Self::new(self.y, self.z, self.x, self.w)
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> bool {
        self.cmpgt(other).any()
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use wide::Wide;

// SAFETY: the intrinsics need only AVX2 and touch no memory. `Wide` is named in one place, the `kernel!` macro, behind a
// check that the processor has AVX2.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod wide {
    use std::arch::x86_64::*;

    use super::{Add, DVec4, Div, Lanes, Mul, Sub};

    #[derive(Clone, Copy)]
    pub struct Wide(__m256d);

    macro_rules! operators {
        ($($operator:ident $method:ident $intrinsic:ident),*) => {$(
            impl $operator for Wide {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(unsafe { $intrinsic(self.0, other.0) })
                }
            }
        )*};
    }
    operators!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);

    impl Lanes for Wide {
        #[inline(always)]
        fn load(value: DVec4) -> Self {
            Self(unsafe { std::mem::transmute::<[f64; 4], __m256d>(value.to_array()) })
        }

        #[inline(always)]
        fn store(self) -> DVec4 {
            DVec4::from_array(unsafe { std::mem::transmute::<__m256d, [f64; 4]>(self.0) })
        }

        #[inline(always)]
        fn lane<const K: usize>(self) -> Self {
            Self(unsafe {
                match K {
                    0 => _mm256_permute4x64_pd::<0x00>(self.0),
                    1 => _mm256_permute4x64_pd::<0x55>(self.0),
                    2 => _mm256_permute4x64_pd::<0xaa>(self.0),
                    _ => _mm256_permute4x64_pd::<0xff>(self.0),
                }
            })
        }

        #[inline(always)]
        fn least(self, other: Self) -> Self {
            Self(unsafe { _mm256_min_pd(self.0, other.0) })
        }

        #[inline(always)]
        fn most(self, other: Self) -> Self {
            Self(unsafe { _mm256_max_pd(self.0, other.0) })
        }

        #[inline(always)]
        fn size(self) -> Self {
            Self(unsafe { _mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0) })
        }

        #[inline(always)]
        fn turned(self) -> Self {
            Self(unsafe { _mm256_permute4x64_pd::<0b11_00_10_01>(self.0) })
        }

        #[inline(always)]
        fn exceeds(self, other: Self) -> bool {
            unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(self.0, other.0)) != 0 }
        }

        #[inline(always)]
        fn all(value: f64) -> Self {
            Self(unsafe { _mm256_set1_pd(value) })
        }
    }
}
