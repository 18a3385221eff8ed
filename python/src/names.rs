//! The library's enums by the names that Python has for them: `SlpGradient` is "slp_gradient".

use std::fmt::Debug;
use zetatrap::{Domain, Error, HarmonicConvention, Kernel, Latitudes, Parity, Problem, Result, Side, Status, Sum};

pub fn name(value: impl Debug) -> String {
    let mut name = String::new();
    for letter in format!("{value:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

fn choose<T: Debug + Copy>(argument: &str, given: &str, choices: &[T]) -> Result<T> {
    choices.iter().copied().find(|&choice| name(choice) == given).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| format!("'{}'", name(choice))).collect();
        Error::new(Status::InvalidArgument, format!("{argument} = '{given}'; pass one of {}", names.join(", ")))
    })
}

pub fn kernel(given: &str) -> Result<Kernel> {
    choose("kernel", given, Kernel::all())
}

pub fn problem(given: &str) -> Result<Problem> {
    use Problem::*;
    choose("problem", given, &[ExteriorDirichlet, ExteriorNeumann, InteriorDirichlet, InteriorNeumann])
}

pub fn domain(given: &str) -> Result<Domain> {
    choose("domain", given, &[Domain::Whole, Domain::Period, Domain::HalfPeriod])
}

pub fn latitudes(given: &str) -> Result<Latitudes> {
    choose("latitudes", given, &[Latitudes::Gauss, Latitudes::Midpoint, Latitudes::BothPoles, Latitudes::OnePole])
}

pub fn convention(given: &str) -> Result<HarmonicConvention> {
    choose("convention", given, &[HarmonicConvention::Pyshtools, HarmonicConvention::Shtns])
}

pub fn parity(given: &str) -> Result<Parity> {
    choose("parity", given, &[Parity::Even, Parity::Odd])
}

pub fn side(given: &str) -> Result<Side> {
    choose("side", given, &[Side::Outside, Side::Inside])
}

pub fn sum(given: &str) -> Result<Sum> {
    choose("sum", given, &[Sum::Automatic, Sum::Direct, Sum::Tree])
}
