//! The last level of a target that is a pole of its chart.
//!
//! Its lattice has rings at the distances x = ½, 3/2, ... spacings from the target. Summed along each ring, the singular
//! kernel times the area is an even function of x, which the midpoint rule integrates with no correction; a hypersingular
//! kernel adds c/x², whose finite part is 0 but whose sum is π²c/2. The kernel times the step is x F(x) for an even F, and
//! its sum needs corrections at the pole. So, with the weights γ and a of this file,
//!
//! ∫ K (1 - P) = Σ (1 + γ_k) K (1 - P) - Σ (γ_k + a_k) K.

use super::mesh::Mesh;
use crate::grid::monomial::{count, index};
use crate::grid::spline::{Place, RATIO, TaylorTable};
use crate::vector::{Point, norm};
use std::f64::consts::PI;

/// The rings that get corrections, and how many times closer than a level's they are. The corrections' series in
/// sin²(ω/2) has then reached round-off wherever the spectrum has not.
pub const CORRECTED_RINGS: usize = 16;
pub const OVERSAMPLING: usize = 4;
/// The e-folds beyond the tolerance's that the modes along a ring fall by, for the powers of the mode number before them.
const RING_MARGIN: f64 = 8.0;
/// The degree to which the meridians are expanded, and how many are. They cover half a turn.
const DEGREE: usize = 5;
const MERIDIANS: usize = 7;

type Series = [f64; CORRECTED_RINGS];

/// The factor of each ring of a sum.
#[derive(Clone, Copy)]
pub struct RingFactors {
    first: Series,
    /// That of all later rings.
    later: f64,
    /// Whether the rows count down from the pole.
    is_southern: bool,
}

impl RingFactors {
    /// Those of the sum with the step, and of the one without.
    pub fn new(is_southern: bool, is_hypersingular: bool) -> [Self; 2] {
        // With y = sin²(ω/2), the rule misses cos(ω/2) (1 - 1/(s² r))/(4y) of x cos ωx, where s = (ω/2)/√y and r = √(1 - y).
        let inverse_root = series(|n, before| before * (n - 0.5) / n);
        let arc = series(|n, before| before * (n - 0.5).powi(2) / (n * (n + 0.5)));
        let ratio = divide(divide(inverse_root, arc), arc);
        let ends = on_rings(std::array::from_fn(|n| -ratio[n + 1] / 4.0));
        // And cos(ω/2)/r is 1, the value at the pole.
        let at_pole = on_rings(std::array::from_fn(|n| inverse_root[n]));
        let place = |k: usize| k as f64 + 0.5;
        let finite_part = |k: usize| if is_hypersingular { PI * PI / 2.0 * at_pole[k] * place(k).powi(2) } else { 0.0 };
        [
            Self { first: std::array::from_fn(|k| 1.0 + ends[k] / place(k)), later: 1.0, is_southern },
            Self { first: std::array::from_fn(|k| -ends[k] / place(k) - finite_part(k)), later: 0.0, is_southern },
        ]
    }

    /// For a row of a lattice that is anchored at the first ring.
    pub fn of_row(&self, row: i64) -> f64 {
        let ring = if self.is_southern { -row } else { row };
        self.first.get(ring as usize).copied().unwrap_or(self.later)
    }
}

/// The power series that starts with 1, and whose term n is `next(n, term n - 1)`.
fn series(next: impl Fn(f64, f64) -> f64) -> [f64; CORRECTED_RINGS + 1] {
    let mut terms = [1.0; CORRECTED_RINGS + 1];
    (1..terms.len()).for_each(|n| terms[n] = next(n as f64, terms[n - 1]));
    terms
}

/// The quotient of two series, of which the second starts with 1.
fn divide<const TERMS: usize>(mut numerator: [f64; TERMS], denominator: [f64; TERMS]) -> [f64; TERMS] {
    for n in 1..TERMS {
        numerator[n] -= (1..=n).map(|k| denominator[k] * numerator[n - k]).sum::<f64>();
    }
    numerator
}

/// The weights on the rings that turn cos ωx into cos(ω/2) times a series in y. Multiplying by y is a second difference.
fn on_rings(terms: Series) -> Series {
    terms.iter().rev().fold([0.0; CORRECTED_RINGS], |sum: Series, term| {
        let beside = |k: usize| sum[k.saturating_sub(1)] + sum.get(k + 1).unwrap_or(&0.0);
        std::array::from_fn(|k| sum[k] / 2.0 - beside(k) / 4.0 + if k == 0 { *term } else { 0.0 })
    })
}

/// The radians to a cell that the kernel has along the rings round a pole whose meridians are stretched unequally.
pub fn ring_bandwidth(mesh: &Mesh, [shortest, longest]: [f64; 2]) -> f64 {
    let digits = RING_MARGIN - mesh.budget.relative.ln();
    let modes = RING_MARGIN + 2.0 * digits / ((longest + shortest) / (longest - shortest).max(0.0)).ln();
    2.0 * PI * modes / mesh.chart.cells[0] as f64
}

/// The distance from a pole up to which every meridian keeps close to its tangent, with the place `pole` at `point`.
pub fn straight_reach(mesh: &Mesh, pole: Place, point: Point) -> f64 {
    let mut tables = [TaylorTable::new(DEGREE), TaylorTable::new(DEGREE)];
    let mut taylor = [[0.0; 3]; count(DEGREE)];
    let mut reach = f64::INFINITY;
    for meridian in 0..MERIDIANS {
        let place = pole.moved([(meridian * RATIO * mesh.chart.cells[0]) as f64 / (2 * MERIDIANS) as f64, 0.0]);
        mesh.exact.taylor::<f64>(place, point, &mut tables, &mut taylor);
        let size = |degree: usize| norm(taylor[index(0, degree)]);
        let lengths = (2..=DEGREE).map(|degree| size(1) * (size(1) / size(degree)).powf(1.0 / (degree - 1) as f64));
        reach = lengths.fold(reach, f64::min);
    }
    reach
}
