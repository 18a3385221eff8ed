//! What the vector types of all processors share.

/// Implements an operator of a vector type by an intrinsic.
macro_rules! arithmetic {
    ($lanes:ident: $($operator:ident $method:ident $intrinsic:ident),*) => {
        $(impl std::ops::$operator for $lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(simd!($intrinsic(self.0, other.0)))
            }
        })*
        impl std::ops::Neg for $lanes {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self * Self::splat(-1.0)
            }
        }
        // SAFETY: the type is a transparent array of doubles, for which zero bits are a value.
        unsafe impl bytemuck::Zeroable for $lanes {}
        // SAFETY: it has no padding, and every bit pattern is a value.
        unsafe impl bytemuck::Pod for $lanes {}
    };
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($call:expr) => {{
        // SAFETY: a vector type is named only by `dispatch!`, for an instruction set that the processor was found to have.
        unsafe { $call }
    }};
}
pub(super) use {arithmetic, simd};
