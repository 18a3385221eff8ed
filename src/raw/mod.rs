//! Weights on the paper's stencil for a closed surface, in the caller's own buffers.
//!
//! ```
//! use zetatrap::{Kernel, Surface, raw};
//! # let (nu, nv) = (48, 32);
//! # let xyz: Vec<[f64; 3]> = (0..nu * nv).map(|k| {
//! #     let (u, v) = (std::f64::consts::TAU * (k % nu) as f64 / nu as f64, std::f64::consts::TAU * (k / nu) as f64 / nv as f64);
//! #     [(2.0 + v.cos()) * u.cos(), (2.0 + v.cos()) * u.sin(), v.sin()]
//! # }).collect();
//! let rule = raw::Rule::new(Kernel::Dlp, 7, None)?;
//! let surface = Surface::new(nu, nv, &xyz)?;
//! let mut weights = vec![0.0; nu * nv * rule.weights_per_node()];
//! rule.weights_refined(&surface, 1e-6, &mut weights)?;
//!
//! let ones = vec![1.0; nu * nv];
//! let mut values = rule.punctured_sum(&surface, &ones)?; // or the result of an FMM
//! rule.correct([nu, nv], &weights, &ones, &mut values)?;
//! assert!(values.iter().all(|value| (value + 0.5).abs() < 1e-4));
//! # Ok::<(), zetatrap::Error>(())
//! ```

mod refined;
mod rule;

pub use rule::Rule;
