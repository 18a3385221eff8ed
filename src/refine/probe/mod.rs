//! Finds how much finer than the caller's grid the far sum must be on one body.
//!
//! The trapezoidal rule's error is the integrand's spectrum at the multiples of the sampling frequency, and a
//! density can shift that spectrum by up to its own Nyquist limit. So `spectrum` measures, along the grid `lines`, how
//! far the spectrum of a model kernel times the first step reaches, and `search` cuts the cells until it stops short.

mod lines;
mod search;
mod spectrum;

pub use search::{Aim, Sampling, find_sampling};
pub use spectrum::{Subject, first_step};
