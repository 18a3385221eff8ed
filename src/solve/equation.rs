//! The integral equation of a problem on one grid, set up once for any data. `docs/method.md` tabulates them.

use super::dirichlet::Dirichlet;
use super::gmres::{self, Converged, Limits};
use super::layers::{Density, Layers};
use super::neumann::{self, Neumann};
use super::problem::Problem;
use super::products::{Products, Setting};
use super::watch::Watch;
use crate::engine::Engine;
use crate::error::Result;
use crate::numbers::Scalar;

pub struct Equation {
    pub setting: Setting,
    kind: Kind,
}

enum Kind {
    Dirichlet(Box<Dirichlet>),
    Neumann(Box<Neumann>),
}

/// An equation's solution, on the whole surface.
pub struct Solved {
    pub unknown: Vec<f64>,
    pub layers: Layers,
    pub iterations: usize,
    pub residual: f64,
    /// By how much the equation magnifies the errors of its operators, beside one whose operator is 1/2.
    pub magnification: f64,
}

impl Equation {
    pub fn new(engine: Engine, setting: Setting, problem: Problem) -> Result<Self> {
        let kind = match problem.is_neumann() {
            true => Kind::Neumann(Box::new(Neumann::new(engine, &setting)?)),
            false => Kind::Dirichlet(Box::new(Dirichlet::new(engine, &setting)?)),
        };
        Ok(Self { setting, kind })
    }

    /// The data and the guess at the unknown cover the whole surface.
    pub fn solve<T: Scalar>(
        &self,
        products: &mut Products<T>,
        data: &Density,
        guess: Option<&[f64]>,
        limits: Limits,
        watch: &Watch,
    ) -> Result<Solved> {
        let setting = &self.setting;
        let surface = &setting.surface;
        let guess = guess.map(|whole| surface.part_of(whole)).transpose()?;
        match &self.kind {
            Kind::Dirichlet(dirichlet) => {
                let apply = |density: &[f64]| dirichlet.apply(setting, products, density);
                let Converged { solution, iterations, residual, gain } =
                    gmres::solve(setting.numbers(), &surface.part_of(&data.values)?, guess, limits, apply, watch)?;
                let unknown = products.whole(surface, &solution)?;
                Ok(Solved {
                    layers: dirichlet.layers(setting, &unknown)?,
                    unknown,
                    iterations,
                    residual,
                    magnification: gain / 2.0,
                })
            }
            Kind::Neumann(equation) => {
                let charges = neumann::balanced(setting, Density { values: setting.signed(&data.values)?, ..*data })?;
                let right_side = equation.right_side(setting, products, &charges)?;
                let apply = |values: &[f64]| equation.apply(setting, products, values);
                let Converged { solution, iterations, residual, gain } =
                    gmres::solve(setting.numbers(), &right_side, guess, limits, apply, watch)?;
                let mut unknown = products.whole(surface, &solution)?;
                Ok(Solved {
                    layers: neumann::layers(setting, &mut unknown, charges)?,
                    unknown,
                    iterations,
                    residual,
                    magnification: gain / 2.0,
                })
            }
        }
    }
}
