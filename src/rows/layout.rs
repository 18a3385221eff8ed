//! How a row holds a matrix kernel: one set of weights for each real channel, its slot, shared by all terms.

use crate::kernel::{Integrand, Signature};
use crate::numbers::Numbers;
use num_complex::Complex64;
use std::f64::consts::PI;

/// Double `output` of a result gets `factor` times a slot's weights on double `input` of the density.
pub struct Entry {
    pub output: usize,
    pub input: usize,
    pub slot: usize,
    pub factor: f64,
    /// The factor in the transpose. It differs where the entry is an imaginary part, since the real form of a complex
    /// matrix transposes to its conjugate transpose.
    pub transposed_factor: f64,
}

pub struct Layout {
    /// With complex numbers, slots come in pairs of a real and an imaginary part.
    pub numbers: Numbers,
    pub slots: usize,
    pub entries: Vec<Entry>,
    /// What multiplies each term's channels, with the 1/4π.
    pub factors: Vec<Complex64>,
    /// The slot of the jump term, and its weight on the density at the target itself.
    pub jump_slot: usize,
    pub jump: f64,
}

impl Layout {
    pub fn new(integrand: &Integrand) -> Self {
        let widest = integrand.signature();
        let numbers = integrand.numbers();
        let entries = real_entries(widest, numbers.doubles());
        // `Integrand::new` has checked that the terms' couplings differ by one factor each.
        let relative = |own: &Signature| own.couplings[0].factor / widest.couplings[0].factor;
        let factors = integrand.terms.iter().map(|term| term.1 * relative(term.0.signature()) / (4.0 * PI)).collect();
        let jump: f64 = integrand.terms.iter().map(|term| term.0.signature().jump * term.1.re).sum();
        let diagonal = entries.iter().find(|entry| entry.output == entry.input);
        debug_assert!(jump == 0.0 || diagonal.is_some(), "a kernel with a jump has a channel on its diagonal");
        Self {
            numbers,
            slots: widest.channels * numbers.doubles(),
            jump_slot: diagonal.map_or(0, |entry| entry.slot),
            jump: diagonal.map_or(0.0, |entry| jump / entry.factor),
            entries,
            factors,
        }
    }
}

/// The couplings in real form: (a + ib)(x + iy) = (ax - by) + i(ay + bx).
fn real_entries(signature: &Signature, doubles: usize) -> Vec<Entry> {
    let mut entries = Vec::new();
    for coupling in signature.couplings {
        for (weight_part, input_part) in (0..doubles * doubles).map(|k| (k / doubles, k % doubles)) {
            let factor = if weight_part + input_part == 2 { -coupling.factor } else { coupling.factor };
            entries.push(Entry {
                output: coupling.output * doubles + (weight_part ^ input_part),
                input: coupling.input * doubles + input_part,
                slot: coupling.channel * doubles + weight_part,
                factor,
                transposed_factor: if weight_part == 1 { -factor } else { factor },
            });
        }
    }
    entries
}
