//! The radial functions between the points in some lanes and each point of a stream.
//!
//! From a distance to its wave runs a chain of some fifty operations, each waiting for the last, which is more than a
//! processor looks ahead. So waves are made in batches, by a short loop for each step. That saves a quarter on AVX2.

use crate::kernel::Formula;
use crate::kernel::point::{damping, from_wave, static_radial, turned};
use crate::simd::{Lanes, Units, vectorised};
use crate::vector::{Point, dot, sub};
use num_complex::Complex64;

/// The waves of so many points leave most of the first cache to the caller.
const BATCH: usize = 16;

/// One pair's, as far as the steps have come.
#[derive(Clone, Copy)]
struct Wave<V> {
    inverse: V,
    /// The distance and the damping, and at last the parts of g0.
    value: [V; 2],
}

impl<V: Lanes> Wave<V> {
    #[inline(always)]
    fn start(&mut self, square: V) {
        if V::DIVIDES {
            self.value[0] = square.root();
        } else {
            self.inverse = square.inverse_root();
            self.value[0] = square * self.inverse;
        }
    }

    /// 1/r, for the last step. A division is left until then, since it costs nothing beside the polynomials.
    #[inline(always)]
    fn invert(&mut self) -> V {
        if V::DIVIDES {
            self.inverse = V::splat(1.0) / self.value[0];
        }
        self.inverse
    }
}

/// `PARTS` is 2 with a wavenumber, and 1 without.
pub struct Radial<V, const PARTS: usize> {
    kappa: Complex64,
    /// The units that find a root, where there is no wave.
    units: Units,
    /// Which of g0, g1 and g2 the caller uses.
    used: [bool; 3],
    waves: [Wave<V>; BATCH],
}

impl<V: Lanes, const PARTS: usize> Radial<V, PARTS> {
    /// For a loop that makes so many `outputs` of each pair.
    #[inline(always)]
    pub fn new(kappa: Complex64, outputs: usize) -> Self {
        let units = if outputs == 1 { Units::All } else { Units::Divider };
        Self { kappa, units, used: [true; 3], waves: [Wave { inverse: V::zero(), value: [V::zero(); 2] }; BATCH] }
    }

    /// For one kernel, which may get anything for the functions that it does not use.
    #[inline(always)]
    pub fn of<F: Formula>(kappa: Complex64) -> Self {
        Self { used: F::SIGNATURE.radial, ..Self::new(kappa, F::SIGNATURE.outputs) }
    }

    /// Calls `visit(j, lanes - stream[j], radial)` for each point of a stream, with the real and the imaginary parts of
    /// g0, g1 and g2. It must be `#[inline(always)]`.
    #[inline(always)]
    pub fn along(&mut self, lanes: [V; 3], stream: &[Point], mut visit: impl FnMut(usize, [V; 3], [[V; 3]; 2])) {
        if PARTS == 2 {
            let kappa = self.kappa;
            for first in (0..stream.len()).step_by(BATCH) {
                make_waves(kappa, lanes, &stream[first..], &mut self.waves);
                for (j, wave) in (first..stream.len()).zip(&self.waves) {
                    visit(j, sub(lanes, V::splat3(stream[j])), from_wave(kappa, wave.value, wave.inverse));
                }
            }
        } else if V::DIVIDES && matches!(self.used, [true, false, false]) {
            // Such a root takes long, and g0 needs no offset. That frees the registers to find r² one point early.
            let Some(last) = stream.len().checked_sub(1) else { return };
            let mut square = square_between(lanes, stream[0]);
            for j in 0..stream.len() {
                let next = square_between(lanes, stream[(j + 1).min(last)]);
                visit(j, sub(lanes, V::splat3(stream[j])), [self.without_wave(square); 2]);
                square = next;
            }
        } else {
            for j in 0..stream.len() {
                let offset = sub(lanes, V::splat3(stream[j]));
                visit(j, offset, [self.without_wave(dot(offset, offset)); 2]);
            }
        }
    }

    /// g0, g1 and g2 from r².
    #[inline(always)]
    fn without_wave(&self, square: V) -> [V; 3] {
        match self.used {
            [false, true, false] => [square.inverse_power::<3>(self.units); 3],
            _ => static_radial(square.inverse_power::<1>(self.units)),
        }
    }
}

#[inline(always)]
fn square_between<V: Lanes>(lanes: [V; 3], point: Point) -> V {
    let offset = sub(lanes, V::splat3(point));
    dot(offset, offset)
}

/// Those of the first points of a stream.
fn make_waves<V: Lanes>(kappa: Complex64, lanes: [V; 3], stream: &[Point], waves: &mut [Wave<V>; BATCH]) {
    vectorised!(V, {
        // The block's own copies cannot change as waves are written, so they stay in registers.
        let (kappa, lanes) = (kappa, lanes);
        let waves = &mut waves[..stream.len().min(BATCH)];
        for (wave, &point) in waves.iter_mut().zip(stream) {
            wave.start(square_between(lanes, point));
        }
        let is_damped = kappa.im != 0.0;
        if is_damped {
            for Wave { value: [r, factor], .. } in waves.iter_mut() {
                *factor = damping(kappa, *r);
            }
        }
        for wave in waves {
            let inverse = wave.invert();
            let [r, factor] = wave.value;
            wave.value = turned(kappa, r, if is_damped { factor * inverse } else { inverse });
        }
    });
}
