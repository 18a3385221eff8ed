//! The sums S(l, p) = Σ' |z|^p exp(i l arg z), continued analytically, over lattices of unit area.
//!
//! With a = (l - p)/2, x = π|z|² and g(a, x) = Γ(a, x)/x^a,
//!
//! S(l, p) = π^a/Γ(a) [ Σ' z^l (g(a, x) + g(1 + l - a, x)) + δ_l0 (1/(a - 1) - 1/a) ].
//!
//! For even l and odd p every a is a half-integer, so one erfc and one exponential for each lattice point give
//! all the g through x g(a + 1, x) = a g(a, x) + e^-x. Each lane holds a lattice of its own.

use crate::simd::math::{decay, erfcx};
use crate::simd::{Lanes, Wide, vectorised};
use crate::vector::Ring;
use std::f64::consts::PI;

/// The points whose terms are computed together.
const GROUP: usize = 4;

/// The sums of one power p, for l = 0, 2, ...
struct Power {
    p: i32,
    /// Where its sums start, and how many there are.
    start: usize,
    count: usize,
}

pub struct AngularSums<V> {
    powers: Vec<Power>,
    /// π^a/Γ(a) for each sum.
    factors: Vec<f64>,
    /// Points with x beyond this add nothing.
    cutoff: f64,
    /// g(k + 1/2, x) stands at `origin + k`.
    origin: usize,
    gammas: Vec<Wide<V, GROUP>>,
    reciprocals: Vec<f64>,
    points: [Wide<V, GROUP>; 2],
    sums: Vec<[V; 2]>,
}

impl<V: Lanes> AngularSums<V> {
    /// Prepares for each (odd p, highest even l) given, in rising order of l.
    pub fn new(wanted: &[(i32, usize)]) -> Self {
        let mut powers = Vec::new();
        let mut factors = Vec::new();
        let mut lowest = 0;
        let mut highest = 0;
        for &(p, degree) in wanted {
            let count = degree / 2 + 1;
            powers.push(Power { p, start: factors.len(), count });
            let orders = (0..count).map(|m| m as f64 - f64::from(p) / 2.0);
            factors.extend(orders.map(|a| PI.powf(a) / libm::tgamma(a)));
            let reach = (p + 1).unsigned_abs() as usize / 2;
            (lowest, highest) = (lowest.max(reach), highest.max(reach + count - 1));
        }
        // The largest order a decays last, as x^(a - 1) e^-x / Γ(a).
        let a = highest as f64 + 0.5;
        let cutoff = (0..8).fold(36.0, |x: f64, _| 36.0 + (a - 1.0) * x.ln() - libm::lgamma(a));
        Self {
            sums: vec![[V::zero(); 2]; factors.len()],
            powers,
            factors,
            cutoff,
            origin: lowest,
            gammas: vec![Wide::zero(); lowest + highest + 1],
            reciprocals: (0..lowest).map(|k| 1.0 / (k as f64 - lowest as f64 + 0.5)).collect(),
            points: [Wide::zero(); 2],
        }
    }

    /// S(0, p), S(2, p), ... as (re, im), for the power number `index`.
    #[inline(always)]
    pub fn of_power(&self, index: usize) -> &[[V; 2]] {
        let power = &self.powers[index];
        &self.sums[power.start..power.start + power.count]
    }

    /// Sums over the lattices spanned by `first` and `second`, whose cells must have unit area.
    pub fn compute(&mut self, first: [V; 2], second: [V; 2]) {
        vectorised!(V, {
            let (short, long) = reduce(first, second);
            self.sums.fill([V::zero(); 2]);
            // Rows of points run along the short vector, 1/|short| apart. Of z and -z one is enough.
            let density = V::splat(1.0) / product(short, short);
            let slide = product(short, long) * density;
            let mut waiting = 0;
            for row in 0..i32::MAX {
                let j = V::splat(f64::from(row));
                let reach = (density * (j * j).fnma(density, V::splat(self.cutoff / PI))).largest();
                if reach < 0.0 {
                    break;
                }
                let reach = (reach.sqrt() + if row == 0 { 0.0 } else { 0.5 }) as i32;
                let centre = (j * slide).nearest();
                for column in (if row == 0 { 1 } else { -reach }..reach + 1).rev() {
                    let i = V::splat(f64::from(column)) - centre;
                    let z = [i.fma(short[0], j * long[0]), i.fma(short[1], j * long[1])];
                    [self.points[0].0[waiting], self.points[1].0[waiting]] = z;
                    waiting += usize::from(V::any(product(z, z).below(V::splat(self.cutoff / PI))));
                    if waiting == GROUP {
                        self.add_points();
                        waiting = 0;
                    }
                }
            }
            if waiting > 0 {
                self.points[0].0[waiting..].fill(V::splat(self.cutoff.sqrt()));
                self.points[1].0[waiting..].fill(V::zero());
                self.add_points();
            }
            for k in 0..self.sums.len() {
                self.sums[k] = [self.sums[k][0].times(2.0), self.sums[k][1].times(2.0)];
            }
            for power in &self.powers {
                let a = -f64::from(power.p) / 2.0;
                let sum = &mut self.sums[power.start][0];
                *sum = *sum + V::splat(1.0 / (a * (a - 1.0)));
            }
            for (sum, &factor) in self.sums.iter_mut().zip(&self.factors) {
                *sum = [sum[0].times(factor), sum[1].times(factor)];
            }
        });
    }

    /// Adds the terms of the waiting points.
    fn add_points(&mut self) {
        vectorised!(V, {
            let z = self.points;
            let x = product(z, z).times(PI);
            // Each lane keeps to its own disc, so that no point outside it adds anything.
            let exponential = Wide::select(x.below(Wide::splat(self.cutoff)), decay(x), Wide::zero());
            let inverse_root = x.inverse_root();
            let middle = erfcx(x * inverse_root) * exponential * inverse_root.times(PI.sqrt());
            let mut gamma = middle;
            let inverse = inverse_root * inverse_root;
            let step = exponential * inverse;
            for k in self.origin..self.gammas.len() {
                self.gammas[k] = gamma;
                gamma = gamma.fma(inverse.times((k - self.origin) as f64 + 0.5), step);
            }
            gamma = middle;
            for k in (0..self.origin).rev() {
                gamma = x.fnma(gamma, exponential).times(-self.reciprocals[k]);
                self.gammas[k] = gamma;
            }
            let square = [z[1].fnma(z[1], z[0] * z[0]), (z[0] * z[1]).times(2.0)];
            let [mut re, mut im] = [Wide::<V, GROUP>::splat(1.0), Wide::zero()];
            for m in 0..self.powers[self.powers.len() - 1].count {
                for power in self.powers.iter().rev() {
                    if m >= power.count {
                        break;
                    }
                    let offset = (power.p as isize + 1) / 2;
                    let term = self.gammas[(self.origin + m).wrapping_add_signed(-offset)]
                        + self.gammas[(self.origin + m).wrapping_add_signed(offset)];
                    let sum = &mut self.sums[power.start + m];
                    for k in 0..GROUP {
                        *sum = [re.0[k].fma(term.0[k], sum[0]), im.0[k].fma(term.0[k], sum[1])];
                    }
                }
                [re, im] = [im.fnma(square[1], re * square[0]), im.fma(square[0], re * square[1])];
            }
        });
    }
}

#[inline(always)]
fn product<V: Lanes>(a: [V; 2], b: [V; 2]) -> V {
    a[0].fma(b[0], a[1] * b[1])
}

/// Lagrange-Gauss reduction: the shortest vector and a second that completes the basis.
#[inline(always)]
fn reduce<V: Lanes>(mut short: [V; 2], mut long: [V; 2]) -> ([V; 2], [V; 2]) {
    for _ in 0..64 {
        let length = product(short, short);
        let steps = (product(short, long) / length).nearest();
        long = [steps.fnma(short[0], long[0]), steps.fnma(short[1], long[1])];
        let swap = product(long, long).below(length.times(0.999));
        if !V::any(swap) {
            break;
        }
        for c in 0..2 {
            (short[c], long[c]) = (V::select(swap, long[c], short[c]), V::select(swap, short[c], long[c]));
        }
    }
    (short, long)
}
