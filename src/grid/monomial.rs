//! The order in which the monomials u^a v^b of a Taylor polynomial are kept.

/// The highest degree that any rule uses.
pub const MAX_DEGREE: usize = 12;

/// The number of monomials up to a degree.
pub const fn count(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2
}

/// The place of u^a v^b: by degree, then by b.
#[inline(always)]
pub const fn index(a: usize, b: usize) -> usize {
    (a + b) * (a + b + 1) / 2 + b
}

/// (a, b) of each monomial up to a degree, in the order of `index`.
pub fn monomials(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|k| (0..=k).map(move |b| (k - b, b)))
}

pub fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}
