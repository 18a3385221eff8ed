//! The radial functions between the points in some lanes and each point of a stream.
//!
//! From a distance to its wave runs a chain of some fifty operations, each waiting for the last, which is more than a
//! processor looks ahead. So waves are made in batches, by a short loop for each step. That saves a quarter on AVX2.

use crate::kernel::point::{damped, from_wave, static_radial, turned};
use crate::simd::{Lanes, vectorised};
use crate::vector::{Point, dot, sub};
use num_complex::Complex64;

/// The waves of so many points leave most of the first cache to the caller.
const BATCH: usize = 16;

/// One pair's, as far as the steps have come.
#[derive(Clone, Copy)]
struct Wave<V> {
    inverse: V,
    /// The distance and the size of g0, and at last the parts of g0.
    value: [V; 2],
}

/// `PARTS` is 2 with a wavenumber, and 1 without.
pub struct Radial<V, const PARTS: usize> {
    kappa: Complex64,
    /// Whether the caller's loop has so little else to do that it would wait for the divider. Waves do not ask.
    is_light: bool,
    waves: [Wave<V>; BATCH],
}

impl<V: Lanes, const PARTS: usize> Radial<V, PARTS> {
    #[inline(always)]
    pub fn new(kappa: Complex64, is_light: bool) -> Self {
        Self { kappa, is_light, waves: [Wave { inverse: V::zero(), value: [V::zero(); 2] }; BATCH] }
    }

    /// Calls `visit(j, lanes - stream[j], radial)` for each point of a stream, with the real and the imaginary parts of
    /// g0, g1 and g2. It must be `#[inline(always)]`.
    #[inline(always)]
    pub fn along(&mut self, lanes: [V; 3], stream: &[Point], mut visit: impl FnMut(usize, [V; 3], [[V; 3]; 2])) {
        if PARTS == 1 {
            for j in 0..stream.len() {
                let offset = sub(lanes, V::splat3(stream[j]));
                let square = dot(offset, offset);
                let inverse = if self.is_light { square.inverse_root_on_all_units() } else { square.inverse_root() };
                visit(j, offset, [static_radial(inverse); 2]);
            }
            return;
        }
        let kappa = self.kappa;
        for first in (0..stream.len()).step_by(BATCH) {
            make_waves(kappa, lanes, &stream[first..], &mut self.waves);
            for (j, wave) in (first..stream.len()).zip(&self.waves) {
                visit(j, sub(lanes, V::splat3(stream[j])), from_wave(kappa, wave.value, wave.inverse));
            }
        }
    }
}

/// Those of the first points of a stream.
fn make_waves<V: Lanes>(kappa: Complex64, lanes: [V; 3], stream: &[Point], waves: &mut [Wave<V>; BATCH]) {
    vectorised!(V, {
        // The block's own copies cannot change as waves are written, so they stay in registers.
        let (kappa, lanes) = (kappa, lanes);
        let waves = &mut waves[..stream.len().min(BATCH)];
        for (wave, &point) in waves.iter_mut().zip(stream) {
            let offset = sub(lanes, V::splat3(point));
            let square = dot(offset, offset);
            let inverse = square.inverse_root_on_all_units();
            *wave = Wave { inverse, value: [square * inverse, inverse] };
        }
        if kappa.im != 0.0 {
            for Wave { value: [r, size], .. } in waves.iter_mut() {
                *size = damped(kappa, *r, *size);
            }
        }
        for Wave { value, .. } in waves {
            *value = turned(kappa, value[0], value[1]);
        }
    });
}
