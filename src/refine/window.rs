//! What each kind of level multiplies the kernel by.

use super::step::Step;
use crate::kernel::point::{radial_coefficient, static_radial, wave_radial};
use crate::simd::Lanes;
use crate::vector::{add, axpy, scale};
use num_complex::Complex64;

/// The terms of the kernel's smooth part that reach round-off for |κ| r <= 1.
const SMOOTH_TERMS: usize = 9;

/// The radial functions g0, g1 and g2: their real parts, and their imaginary parts.
pub type Radial<V> = [[V; 3]; 2];

/// What a level sums, in terms of the kernel K, its singular part K_s, which is the part even in κ, and a step.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    /// -K_s (1 - P), on the sources of the far sum.
    First,
    /// K_s (P(δ/2) - P(δ)).
    Between,
    /// K_s (1 - P).
    Last,
    /// Nothing, on those sources. The level only finds out whether the series alone can replace `First`.
    Look,
    /// -K, in place of `First` for a kernel that damping confines.
    Cancel,
    /// Nothing, while the step is too wide to split such a kernel. The level only finds the surface for the next.
    Search,
    /// K - K_s (1 - P), once it is not.
    Outer,
}

/// A window with its step.
#[derive(Clone, Copy)]
pub struct Filter {
    pub window: Window,
    pub step: Step,
    /// δ.
    pub width: f64,
    /// The distance at which the window has died out.
    pub radius: f64,
}

impl Window {
    /// Whether its points are the sources of the far sum.
    pub fn is_on_sources(self) -> bool {
        matches!(self, Self::First | Self::Look | Self::Cancel)
    }
}

impl Filter {
    /// The window's radial functions at the distance r, times `mask`.
    #[inline(always)]
    pub fn radial<V: Lanes>(&self, kappa: Option<Complex64>, r: V, inverse: V, mask: V) -> Radial<V> {
        /// The inner step of `Between` is the next level's outer one, whose radius may be this many widths larger.
        const DEEPER_REACH: f64 = 0.3;
        let s = r.times(1.0 / self.width);
        let weight = match self.window {
            Window::Between => self.step.difference(s, (self.radius / self.width + DEEPER_REACH) / 2.0) * mask,
            Window::Last => self.step.complement(s) * mask,
            _ => self.step.complement(s) * -mask,
        };
        let Some(kappa) = kappa else { return [scale(static_radial(inverse), weight), [V::zero(); 3]] };
        let outgoing = wave_radial(kappa, r, inverse);
        if self.window == Window::Cancel {
            return [scale(outgoing[0], -mask), scale(outgoing[1], -mask)];
        }
        let singular = even_part(outgoing, wave_radial(-kappa, r, inverse), weight);
        match self.window {
            Window::Outer => [axpy(outgoing[0], mask, singular[0]), axpy(outgoing[1], mask, singular[1])],
            _ => singular,
        }
    }

    /// K - K_s (1 - P) as K_s P plus the series of the smooth part, for |κ| r <= 1, where the first form cancels.
    pub fn smooth_radial(&self, kappa: Complex64, r: f64) -> Radial<f64> {
        // The limit at 0, without dividing by it.
        let r = r.max(1e-20 * self.width);
        let inverse = 1.0 / r;
        let singular =
            even_part(wave_radial(kappa, r, inverse), wave_radial(-kappa, r, inverse), self.step.at(r / self.width));
        let terms = if (kappa.norm() * r).powi(2) < f64::EPSILON { 1 } else { SMOOTH_TERMS };
        // In units of 1/|κ|, since in small units the powers of κ would overflow.
        let size = kappa.norm().max(f64::MIN_POSITIVE);
        let term =
            |m: usize, k: usize| radial_coefficient(kappa / size, m, 2 * (m + k) + 1) * (size * r).powi(2 * k as i32);
        let smooth = [0, 1, 2].map(|m| (0..terms).map(|k| term(m, k)).sum::<Complex64>() * size.powi(2 * m as i32 + 1));
        [add(singular[0], smooth.map(|g| g.re)), add(singular[1], smooth.map(|g| g.im))]
    }
}

/// `weight` times the mean of the radial functions at κ and at -κ.
#[inline(always)]
fn even_part<V: Lanes>(outgoing: Radial<V>, incoming: Radial<V>, weight: V) -> Radial<V> {
    let half = weight.times(0.5);
    [scale(add(outgoing[0], incoming[0]), half), scale(add(outgoing[1], incoming[1]), half)]
}
