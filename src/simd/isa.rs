//! The choice of an instruction set at run time.

use crate::error::{Result, fail};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isa {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Isa {
    /// The sets of this processor, slowest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut sets = vec![Self::Scalar];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            sets.push(Self::Avx2);
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
                sets.push(Self::Avx512);
            }
        }
        #[cfg(target_arch = "aarch64")]
        sets.push(Self::Neon);
        sets
    }

    /// The set that `ZT_SIMD` names, else the fastest.
    pub fn select() -> Result<Self> {
        let sets = Self::available();
        let Some(wanted) = std::env::var_os("ZT_SIMD").filter(|name| !name.is_empty()) else {
            return Ok(sets[sets.len() - 1]);
        };
        if let Some(&set) = sets.iter().find(|set| wanted.eq_ignore_ascii_case(set.name())) {
            return Ok(set);
        }
        let names: Vec<_> = sets.iter().map(|set| set.name()).collect();
        fail!(InvalidArgument, "ZT_SIMD = {wanted:?}; on this processor set it to one of {}", names.join(", "))
    }

    /// This one, or AVX2 in place of AVX-512, for work on a few numbers at a time.
    pub fn narrow(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx512 {
            return Self::Avx2;
        }
        self
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon => "neon",
        }
    }
}

/// Evaluates an expression with `$lanes` naming the vector type of a set.
macro_rules! dispatch {
    ($isa:expr, $lanes:ident => $body:expr) => {
        match $isa {
            $crate::simd::Isa::Scalar => {
                type $lanes = f64;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx2 => {
                type $lanes = $crate::simd::x86::Avx2;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx512 => {
                type $lanes = $crate::simd::x86::Avx512;
                $body
            }
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Isa::Neon => {
                type $lanes = $crate::simd::neon::Neon;
                $body
            }
        }
    };
}
pub(crate) use dispatch;
