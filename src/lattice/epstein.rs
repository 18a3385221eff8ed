//! The Epstein zeta function of batches of forms: the checks, and the choice of a method.

use super::angular::AngularSums;
use super::derivatives;
use super::form::Reduced;
use super::theta::Mellin;
use crate::engine::Engine;
use crate::error::{Result, check_finite, ensure, item};
use crate::memory::zeros;
use crate::simd::{Lanes, MAX_LANES, dispatch};
use num_complex::Complex64;

pub(crate) const MAX_DEGREE: usize = 10;
const BATCH: usize = 64;

/// Z(s) = Σ' (E i² + 2F ij + G j²)^(-s/2), continued analytically, for each form (E, F, G).
///
/// ```
/// let z = zetatrap::epstein(1.0, &[[1.0, 0.0, 1.0]])?;
/// assert!((z[0] + 3.900264920001956).abs() < 1e-14);
/// # Ok::<(), zetatrap::Error>(())
/// ```
pub fn epstein(s: f64, forms: &[[f64; 3]]) -> Result<Vec<f64>> {
    epstein_derivatives(s, 0, forms)
}

/// [`epstein`] at a complex s, with |Re s| <= 100 and |Im s| <= 500.
pub fn epstein_complex(s: Complex64, forms: &[[f64; 3]]) -> Result<Vec<Complex64>> {
    check_arguments(s, forms)?;
    let mut values = zeros(forms.len())?;
    Engine::call(0, |engine| by_theta(engine, s, forms, &mut values, |z| z))?;
    check_range(bytemuck::cast_slice(&values), 2, s)?;
    Ok(values)
}

/// The 2d + 1 derivatives of degree d <= 10 of [`epstein`] with respect to each form, for s >= -12.
///
/// Value l is (∂/∂E)^(d-l) (½ ∂/∂F)^l Z for l <= d, and then (½ ∂/∂F)^(2d-l) (∂/∂G)^(l-d) Z.
pub fn epstein_derivatives(s: f64, degree: usize, forms: &[[f64; 3]]) -> Result<Vec<f64>> {
    Engine::call(0, |engine| {
        ensure!(degree <= MAX_DEGREE, InvalidArgument, "degree = {degree}; pass 0 to {MAX_DEGREE}");
        check_arguments(s.into(), forms)?;
        ensure!(degree == 0 || s >= -12.0, Limit, "s = {s}; derivatives need s >= -12");
        let width = 2 * degree + 1;
        let mut values = zeros(forms.len() * width)?;
        if s.abs() <= 25.0 && s.abs() % 2.0 == 1.0 {
            dispatch!(engine.isa, V => by_angular_sums::<V>(engine, s, degree, forms, &mut values))?;
        } else if degree == 0 {
            by_theta(engine, s.into(), forms, &mut values, |z| z.re)?;
        } else {
            engine.each(1e6 * forms.len() as f64, values.chunks_mut(width).enumerate(), |(index, values)| {
                derivatives::in_extended_precision(s, &Reduced::new(forms[index], index)?, values);
                Ok(())
            })?;
        }
        check_range(&values, width, s.into())?;
        Ok(values)
    })
}

fn check_arguments(s: Complex64, forms: &[[f64; 3]]) -> Result<()> {
    ensure!(s.is_finite(), NotFinite, "s = {s}; pass a finite value");
    ensure!(s != Complex64::from(2.0), Domain, "s = 2 is the pole of the Epstein zeta function; pass another s");
    ensure!(s.re.abs() <= 100.0 && s.im.abs() <= 500.0, Limit, "s = {s:e}; keep |Re s| <= 100 and |Im s| <= 500");
    check_finite("forms", forms.as_flattened(), 3)
}

fn check_range(values: &[f64], width: usize, s: Complex64) -> Result<()> {
    let overflow = values.iter().position(|value| !value.is_finite()).map(|at| at / width);
    ensure!(
        overflow.is_none(),
        Limit,
        "the sum for {} overflows at s = {s}; scale the form towards 1, or take a smaller |s|",
        item("forms", overflow.unwrap_or(0))
    );
    Ok(())
}

fn by_theta<T: Send>(
    engine: Engine,
    s: Complex64,
    forms: &[[f64; 3]],
    values: &mut [T],
    convert: fn(Complex64) -> T,
) -> Result<()> {
    let isa = engine.isa;
    let mellin = Mellin::new(s);
    let cost = 2e3 * (1.0 + s.im.abs()) * forms.len() as f64;
    engine.run(
        cost,
        values.chunks_mut(BATCH).enumerate(),
        || Ok(Vec::new()),
        |norms, (batch, values)| {
            for (value, index) in values.iter_mut().zip(batch * BATCH..) {
                let form = Reduced::new(forms[index], index)?;
                *value = convert(dispatch!(isa, V => mellin.zeta::<V>(&form, norms)));
            }
            Ok(())
        },
    )
}

/// The cell's area and `Reduced::unit_basis`, without the exact reduction where round-off cannot matter.
fn unit_lattice([e, f, g]: [f64; 3], index: usize) -> Result<(f64, [f64; 2])> {
    if (1e-100..1e100).contains(&e) && (1e-3 * e..1e3 * e).contains(&g) && 2.0 * f * f <= e * g {
        let area = (e * g - f * f).sqrt();
        let inverse = 1.0 / (e * area).sqrt();
        return Ok((area, [e * inverse, f * inverse]));
    }
    Reduced::new([e, f, g], index).map(|form| (form.area(), form.unit_basis()))
}

/// Odd s, with a form in each lane.
fn by_angular_sums<V: Lanes>(engine: Engine, s: f64, degree: usize, forms: &[[f64; 3]], all: &mut [f64]) -> Result<()> {
    let width = 2 * degree + 1;
    let scratch = || Ok(AngularSums::<V>::new(&[(-s as i32, 2 * degree)]));
    let cost = 60.0 * (width.pow(3) * forms.len()) as f64;
    engine.run(cost, all.chunks_mut(BATCH * width).enumerate(), scratch, |sums, (batch, values)| {
        for (values, first) in values.chunks_mut(V::N * width).zip((batch * BATCH..).step_by(V::N)) {
            let mut basis = [[1.0; MAX_LANES], [0.0; MAX_LANES], [1.0; MAX_LANES]];
            let mut areas = [1.0; MAX_LANES];
            let reduced = |lane: usize| Reduced::new(forms[first + lane], first + lane);
            for lane in 0..values.len() / width {
                let (area, [length, shift]) = if degree == 0 {
                    unit_lattice(forms[first + lane], first + lane)?
                } else {
                    (1.0, reduced(lane)?.unit_basis())
                };
                (areas[lane], basis[0][lane], basis[1][lane], basis[2][lane]) = (area, length, shift, 1.0 / length);
            }
            sums.compute([V::load(&basis[0]), V::load(&[0.0; MAX_LANES])], [V::load(&basis[1]), V::load(&basis[2])]);
            for (lane, values) in values.chunks_mut(width).enumerate() {
                let own = sums.of_power(0).iter().map(|sum| Complex64::new(sum[0].lanes()[lane], sum[1].lanes()[lane]));
                if degree == 0 {
                    values[0] = sums.of_power(0)[0][0].lanes()[lane] * areas[lane].sqrt().powi(-s as i32);
                } else if !derivatives::from_angular_sums(s, &reduced(lane)?, &own.collect::<Vec<_>>(), values) {
                    derivatives::in_extended_precision(s, &reduced(lane)?, values);
                }
            }
        }
        Ok(())
    })
}
