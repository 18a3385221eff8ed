//! The moments of the punctured rule's error: what it misses of the kernel times u^a v^b.
//!
//! At a node, the first fundamental form maps the grid to a lattice of unit area in the complex plane. Along
//! the ray of angle θ in that plane, the kernel times a monomial is a sum of terms t^p f(θ). Even p add
//! nothing. For odd p, f is a trigonometric polynomial with even harmonics, so a few rays on a half circle fix
//! it, and the rule misses -Σ_l f_l S(l, p). The rule of order q keeps the terms with p <= q - 4.
//!
//! This one construction serves every order and kernel. Each lane holds a node.

use super::laurent::Series;
use super::ray::{AreaFactor, Needs, Ray, Site};
use crate::grid::monomial::{count, index, monomials};
use crate::kernel::{Formula, Integrand, Kernel, Signature, with_formula};
use crate::lattice::angular::AngularSums;
use crate::simd::{Lanes, vectorised};
use crate::vector::{cross, dot, scale};
use std::f64::consts::PI;

/// The highest degree of a monomial whose moment the rule of this order needs.
pub fn moment_degree(signature: &Signature, order: usize) -> usize {
    (order as i32 - 4 - signature.lowest) as usize
}

/// The degree of the surface's Taylor polynomial that the rule of this order needs.
pub fn taylor_degree(integrand: &Integrand, order: usize) -> usize {
    // A leading factor d·n starts one term late.
    let late = |signature: &Signature| signature.lowest == -1 && (signature.source_normal || signature.target_normal);
    integrand
        .signatures()
        .map(|signature| moment_degree(signature, order) + 1 + usize::from(late(signature)))
        .max()
        .unwrap_or(1)
}

/// The moments of one term, as [channel][real or imaginary part][monomial], without the 1/4π.
pub struct TermMoments<V> {
    kernel: Kernel,
    pub degree: usize,
    pub all: Vec<V>,
    /// The share of the highest power p: a measure of the terms left out.
    pub last: Vec<V>,
}

pub struct Moments<V> {
    pub degree: usize,
    pub terms: Vec<TermMoments<V>>,
    needs: Needs,
    value_doubles: usize,
    last_degree: usize,
    /// The odd powers p are this, this + 2, ...
    first_power: i32,
    sums: AngularSums<V>,
    /// (cos θ, sin θ) of each ray.
    directions: Vec<[f64; 2]>,
    /// The factors of S(l, p) in the weight of each ray, as [ray][l/2].
    phases: Vec<Vec<[f64; 2]>>,
    /// The weight of the present ray for each power.
    weights: Vec<V>,
    /// Those of the tangents' monomials.
    exponents: Vec<(usize, usize)>,
    monomials: Vec<V>,
    tangents: Vec<[[V; 3]; 2]>,
}

impl<V: Lanes> Moments<V> {
    /// A `refined` rule has the area element inside every kernel unless the density is a flux. The share of the last power
    /// is kept for monomials up to `last_degree`.
    pub fn new(integrand: &Integrand, order: usize, refined: bool, last_degree: usize) -> Self {
        let first_power = integrand.signatures().map(|signature| signature.lowest | 1).min().unwrap_or(-1);
        let harmonics = |p: i32| {
            integrand.signatures().map(|signature| 3 * (p - signature.lowest) + signature.harmonics as i32).max()
        };
        let powers = (first_power..=order as i32 - 4).step_by(2);
        let wanted: Vec<_> = powers.map(|p| (p, harmonics(p).unwrap_or(0) as usize)).collect();
        let rays = wanted[wanted.len() - 1].1 + 1;
        let circle: Vec<_> =
            (0..2 * rays).map(|k| (PI * k as f64 / rays as f64).sin_cos()).map(|(sin, cos)| [cos, sin]).collect();
        let phase = |ray: usize, m: usize| {
            circle[2 * m * ray % (2 * rays)].map(|x| x * if m == 0 { -1.0 } else { -2.0 } / rays as f64)
        };
        let term = |&(kernel, _): &(Kernel, _)| {
            let degree = moment_degree(kernel.signature(), order);
            let all = vec![V::zero(); kernel.signature().channels * integrand.numbers().doubles() * count(degree)];
            TermMoments { kernel, degree, last: all.clone(), all }
        };
        let degree = taylor_degree(integrand, order);
        let area = match (integrand.flux, refined) {
            (true, _) => AreaFactor::Over,
            (false, true) => AreaFactor::Times,
            (false, false) => AreaFactor::None,
        };
        Self {
            degree,
            terms: integrand.terms.iter().map(term).collect(),
            needs: Needs::new(integrand, area),
            value_doubles: integrand.numbers().doubles(),
            last_degree,
            first_power,
            sums: AngularSums::new(&wanted),
            phases: (0..rays).map(|ray| (0..=rays / 2).map(|m| phase(ray, m)).collect()).collect(),
            directions: circle[..rays].to_vec(),
            weights: vec![V::zero(); wanted.len()],
            exponents: monomials(degree - 1).collect(),
            monomials: vec![V::splat(1.0); count(degree.next_multiple_of(2).max(4) - 1)],
            tangents: vec![[[V::zero(); 3]; 2]; count(degree.next_multiple_of(2).max(4) - 1)],
        }
    }

    /// Computes the moments from the Taylor coefficients of the surface, in parameters that count nodes.
    pub fn compute(&mut self, taylor: &[[V; 3]], orientation: V) {
        match self.degree.div_ceil(2) {
            1 | 2 => self.follow_rays::<4>(taylor, orientation),
            3 => self.follow_rays::<6>(taylor, orientation),
            4 => self.follow_rays::<8>(taylor, orientation),
            5 => self.follow_rays::<10>(taylor, orientation),
            _ => self.follow_rays::<12>(taylor, orientation),
        }
    }

    fn follow_rays<const N: usize>(&mut self, taylor: &[[V; 3]], orientation: V) {
        vectorised!(V, {
            for (k, &(a, b)) in self.exponents.iter().enumerate() {
                let along_u = taylor[index(a + 1, b)];
                let along_v = taylor[index(a, b + 1)];
                self.tangents[k] = [scale(along_u, V::splat((a + 1) as f64)), scale(along_v, V::splat((b + 1) as f64))];
            }
            for term in &mut self.terms {
                term.all.fill(V::zero());
                term.last.fill(V::zero());
            }
            // The lattice has the basis (length, 0) and (shift, 1/length).
            let normal = cross(taylor[1], taylor[2]);
            let e = dot(taylor[1], taylor[1]);
            let inverse_area = dot(normal, normal).inverse_root();
            let height = (e * inverse_area).inverse_root();
            let length = e * inverse_area * height;
            let shift = dot(taylor[1], taylor[2]) * inverse_area * height;
            self.sums.compute([length, V::zero()], [shift, height]);
            let normal = scale(normal, inverse_area * orientation);
            let mut ray = Ray::<V, N>::new(normal, &self.needs);
            for k in 0..self.directions.len() {
                let [cos, sin] = self.directions[k];
                self.aim::<N>(k, height.times(cos) - shift.times(sin), length.times(sin));
                ray.trace(&Site { tangents: &self.tangents, orientation }, &self.monomials, &self.needs);
                for term in 0..self.terms.len() {
                    with_formula!(self.terms[term].kernel, F => self.add_term::<F, N>(term, &mut ray));
                }
            }
        });
    }

    /// Sets the weights and the monomials of ray `k`, which has the direction (μ, ν) on the grid.
    #[inline(always)]
    fn aim<const N: usize>(&mut self, k: usize, mu: V, nu: V) {
        for (power, weight) in self.weights.iter_mut().enumerate() {
            let mut parts = [V::zero(); 2];
            for (sum, phase) in self.sums.of_power(power).iter().zip(&self.phases[k]) {
                parts = [sum[0].fma(V::splat(phase[0]), parts[0]), sum[1].fma(V::splat(phase[1]), parts[1])];
            }
            *weight = parts[0] + parts[1];
        }
        let monomials = &mut self.monomials[..index(N, 0)];
        for n in 1..N {
            for b in 0..n {
                monomials[index(n, 0) + b] = monomials[index(n - 1, 0) + b] * mu;
            }
            monomials[index(0, n)] = monomials[index(0, n - 1)] * nu;
        }
    }

    fn add_term<F: Formula, const N: usize>(&mut self, term: usize, ray: &mut Ray<V, N>) {
        vectorised!(V, {
            for slot in 0..F::SIGNATURE.channels * self.value_doubles {
                ray.part = slot % self.value_doubles;
                let mut series = F::channel(ray, slot / self.value_doubles);
                if self.needs.area.applies(&F::SIGNATURE) {
                    series = series * ray.area();
                }
                self.add_channel(term, slot, &series);
            }
        });
    }

    #[inline(always)]
    fn add_channel<const N: usize>(&mut self, term: usize, slot: usize, series: &Series<V, N>) {
        let TermMoments { degree, all, last, .. } = &mut self.terms[term];
        let start = slot * count(*degree);
        // A monomial of degree d meets term n of the series in the power p = lowest + n + d.
        let top = self.first_power + 2 * (self.weights.len() as i32 - 1) - series.lowest;
        let top = top as usize;
        let weights = &self.weights[..];
        let all = &mut all[start..][..count(top)];
        let monomials = &self.monomials[..index(N, 0)];
        // The bounds are constants, so that the loops unroll.
        for d in 0..N {
            if d > top {
                break;
            }
            let n = top - d;
            let place = index(d, 0);
            let highest = weights[weights.len() - 1] * series.terms[n];
            let mut sum = highest;
            for back in 1..weights.len().min(n / 2 + 1) {
                sum = weights[weights.len() - 1 - back].fma(series.terms[n - 2 * back], sum);
            }
            let own = &mut all[place..][..=d];
            for b in 0..d + 1 {
                own[b] = monomials[place + b].fma(sum, own[b]);
            }
            if d <= self.last_degree {
                let own = &mut last[start + place..][..=d];
                for b in 0..d + 1 {
                    own[b] = monomials[place + b].fma(highest, own[b]);
                }
            }
        }
    }
}
