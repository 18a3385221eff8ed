//! Direct sums, for any combination of kernels and any number of vectors.

use super::halves::Halves;
use super::mutual::{self, MUTUAL_COST};
use super::one_way;
use super::pairs::{Block, Cloud, Exclusions, Pass};
use super::tiles::{self, MAX_DENSITIES};
use crate::engine::Engine;
use crate::error::Result;
use crate::kernel::{Formula, Integrand, Kernel, SIDE_BY_SIDE, SideBySide, with_formula};
use crate::memory::{append, zeros};
use crate::numbers::Numbers;
use num_complex::Complex64;
use std::f64::consts::PI;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// From the sources to the targets.
    Forward,
    Transposed,
}

impl Direction {
    /// What belongs to the sources and the targets, as the senders' and the receivers'.
    pub fn order<T>(self, [sources, targets]: [T; 2]) -> [T; 2] {
        if self == Self::Forward { [sources, targets] } else { [targets, sources] }
    }
}

/// The kernels that one pass over the pairs serves.
enum Group {
    One(Kernel),
    /// The first two or all four of `SIDE_BY_SIDE`.
    Two,
    Four,
}

/// The points on one side of a pass, and how the vectors there turn into the pass's values or back.
struct End<'a> {
    cloud: Cloud<'a>,
    /// The doubles of a vector at a point.
    doubles: usize,
    /// The pass has a copy of those doubles for each factor.
    factors: &'a [Complex64],
}

impl End<'_> {
    fn length(&self) -> usize {
        self.cloud.points.len() * self.doubles
    }

    /// Calls `visit(factor, place among the vectors, place among the pass's values)` for each point's copies. The
    /// vectors lie one after another, and the pass's values as [point][vector][copy].
    fn visit(&self, vectors: usize, mut visit: impl FnMut(Complex64, usize, usize)) {
        let mut in_pass = 0;
        for point in 0..self.cloud.points.len() {
            for vector in 0..vectors {
                for &factor in self.factors {
                    visit(factor, vector * self.length() + point * self.doubles, in_pass);
                    in_pass += self.doubles;
                }
            }
        }
    }
}

/// The pairs of a direct sum.
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    /// The sources and the targets.
    pub clouds: [Cloud<'a>; 2],
    pub exclusions: Exclusions<'a>,
    /// Their lanes are the points that get the results.
    pub blocks: &'a [Block],
    /// The same pairs, if the targets are the sources.
    pub halves: Option<&'a Halves>,
}

/// Whether a sum of the vectors in `input` among so many points would gain by using each pair twice, if its kernel has
/// the loops. Without waves, a pair costs too little beside several densities.
pub fn gains_by_halves(integrand: &Integrand, points: usize, input: &[f64], direction: Direction) -> bool {
    let is_single = input.len() == points * integrand.input_doubles();
    direction == Direction::Forward && (is_single || integrand.numbers() == Numbers::Complex)
}

/// The sums of the vectors in `input`.
pub fn sum_directly(
    engine: Engine,
    integrand: &Integrand,
    pairs: Pairs,
    input: &[f64],
    direction: Direction,
) -> Result<Vec<f64>> {
    let [sources, targets] = pairs.clouds.map(|cloud| cloud.points.len());
    if input.is_empty() || targets == 0 {
        return Ok(Vec::new());
    }
    if pairs.halves.is_none() || !gains_by_halves(integrand, sources, input, direction) {
        return sum_together(engine, integrand, Pairs { halves: None, ..pairs }, input, direction);
    }
    let mut result = Vec::new();
    for some in input.chunks(MAX_DENSITIES * sources * integrand.input_doubles()) {
        append(&mut result, sum_together(engine, integrand, pairs, some, direction)?)?;
    }
    Ok(result)
}

/// `sum_directly` with all vectors, of which there is at least one, in each pass. It uses any halves that it gets.
fn sum_together(
    engine: Engine,
    integrand: &Integrand,
    pairs: Pairs,
    input: &[f64],
    direction: Direction,
) -> Result<Vec<f64>> {
    let Pairs { clouds: [sources, targets], exclusions, .. } = pairs;
    let numbers = integrand.numbers();
    let mut result = Vec::new();
    for (group, factors) in groups(integrand) {
        let sources = End { cloud: sources, doubles: integrand.input_doubles(), factors: &factors };
        let targets = End { cloud: targets, doubles: integrand.output_doubles(), factors: &[Complex64::ONE] };
        let [from, to] = direction.order([sources, targets]);
        let count = input.len() / from.length();

        let mut values = zeros::<f64>(input.len() * from.factors.len())?;
        from.visit(count, |factor, own, in_pass| {
            numbers.add_scaled(factor, &input[own..][..from.doubles], &mut values[in_pass..]);
        });
        let pass = Pass {
            kappa: integrand.wavenumber(),
            poisson: integrand.poisson,
            transpose: direction == Direction::Transposed,
            lanes: to.cloud,
            stream: from.cloud,
            exclusions,
            count,
            values: &values,
        };
        let mut sums = zeros::<f64>(count * to.length() * to.factors.len())?;
        let Loops { one_way, both_ways } = Loops::new(engine, group, numbers);
        if let Some((BothWays { mutual, tiles }, halves)) = both_ways.zip(pairs.halves) {
            one_way.run(engine, &pass, &halves.within, &mut sums)?;
            match count {
                1 => mutual.run(engine, &pass, halves, &mut sums)?,
                _ => tiles.run(engine, &pass, &factors, input, halves, &mut sums)?,
            }
        } else {
            one_way.run(engine, &pass, pairs.blocks, &mut sums)?;
        }
        if result.is_empty() {
            result = zeros(count * to.length())?;
        }
        to.visit(count, |factor, own, in_pass| {
            numbers.add_scaled(factor, &sums[in_pass..][..to.doubles], &mut result[own..]);
        });
    }
    Ok(result)
}

/// The nanoseconds of one pair: a quarter for the distance, and half that for each real channel. Waves take four times as
/// long.
pub fn pair_cost(integrand: &Integrand, is_mutual: bool) -> f64 {
    let doubles = integrand.numbers().doubles();
    let share = if is_mutual { MUTUAL_COST } else { 1.0 };
    share * 0.25 * (1.0 + (integrand.signature().channels * doubles) as f64 / 2.0) * doubles.pow(2) as f64
}

/// The passes of an integrand, each with the coefficients of its kernels and the 1/4π. Scalar kernels share one.
fn groups(integrand: &Integrand) -> Vec<(Group, Vec<Complex64>)> {
    let factor = |kernel: &Kernel| {
        integrand.terms.iter().find(|term| term.0 == *kernel).map_or(Complex64::ZERO, |term| term.1 / (4.0 * PI))
    };
    let are_among = |kernels: &[Kernel]| integrand.terms.iter().all(|term| kernels.contains(&term.0));
    for (group, kernels) in [(Group::Two, &SIDE_BY_SIDE[..2]), (Group::Four, &SIDE_BY_SIDE[..])] {
        if integrand.terms.len() > 1 && are_among(kernels) {
            return vec![(group, kernels.iter().map(factor).collect())];
        }
    }
    integrand.terms.iter().map(|term| (Group::One(term.0), vec![factor(&term.0)])).collect()
}

/// The loops of one pass.
struct Loops {
    one_way: one_way::Loops,
    /// If the kernel is scalar. The others have too many sums for the registers.
    both_ways: Option<BothWays>,
}

/// The loops that use each pair twice, for one density and for several complex ones.
struct BothWays {
    mutual: mutual::Loops,
    tiles: tiles::Loops,
}

impl Loops {
    fn new(engine: Engine, group: Group, numbers: Numbers) -> Self {
        match group {
            Group::One(kernel) => with_formula!(kernel, F => Self::of::<F>(engine, numbers)),
            Group::Two => Self::of::<SideBySide<2>>(engine, numbers),
            Group::Four => Self::of::<SideBySide<4>>(engine, numbers),
        }
    }

    fn of<F: Formula>(engine: Engine, numbers: Numbers) -> Self {
        let both_ways = if const { F::SIGNATURE.outputs == 1 } {
            Some(BothWays { mutual: mutual::Loops::new::<F>(engine, numbers), tiles: tiles::Loops::new::<F>(engine) })
        } else {
            None
        };
        Self { one_way: one_way::Loops::new::<F>(engine, numbers), both_ways }
    }
}
