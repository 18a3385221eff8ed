//! The integral equation of a problem on one grid, set up once for any data. `docs/method.md` tabulates them.

use super::blocks::Blocks;
use super::dirichlet::Dirichlet;
use super::gmres::{self, Converged, Limits, System};
use super::layers::{Density, Layers};
use super::neumann::{self, Neumann};
use super::problem::Problem;
use super::products::{Products, Setting};
use super::watch::Watch;
use crate::body::FieldKind;
use crate::engine::Engine;
use crate::error::Result;
use crate::numbers::Scalar;

pub struct Equation {
    pub setting: Setting,
    kind: Kind,
    blocks: Blocks,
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

impl Kind {
    fn new(engine: Engine, setting: &Setting, problem: Problem) -> Result<Self> {
        Ok(match problem.is_neumann() {
            true => Self::Neumann(Box::new(Neumann::new(engine, setting)?)),
            false => Self::Dirichlet(Box::new(Dirichlet::new(engine, setting)?)),
        })
    }

    fn apply<T: Scalar>(&self, setting: &Setting, products: &mut Products<T>, unknown: &[f64]) -> Result<Vec<f64>> {
        match self {
            Self::Dirichlet(equation) => equation.apply(setting, products, unknown),
            Self::Neumann(equation) => equation.apply(setting, products, unknown),
        }
    }
}

impl Equation {
    pub fn new(engine: Engine, setting: Setting, problem: Problem) -> Result<Self> {
        let kind = Kind::new(engine, &setting, problem)?;
        let blocks = Blocks::new(engine, &setting, |alone| {
            let engine = engine.unheeded();
            let kind = Kind::new(engine, &alone, problem)?;
            // Copies have no symmetry, so the parity is of no account.
            let scalars = FieldKind { components: 1, value_doubles: alone.numbers().doubles(), parity: 1.0 };
            Ok(move |unknown: &[f64]| {
                kind.apply(&alone, &mut Products::<f64> { engine, kind: scalars, sum: None }, unknown)
            })
        })?;
        Ok(Self { setting, kind, blocks })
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
        let charges = || neumann::balanced(setting, Density { values: setting.signed(&data.values)?, ..*data });
        let right_side = match &self.kind {
            Kind::Dirichlet(_) => surface.part_of(&data.values)?,
            Kind::Neumann(equation) => equation.right_side(setting, products, &charges()?)?,
        };
        let engine = products.engine;
        let system = System {
            numbers: setting.numbers(),
            apply: &mut |unknown| self.kind.apply(setting, products, unknown),
            precondition: &|vector| self.blocks.apply(engine, vector),
        };
        let Converged { solution, iterations, residual, gain } =
            gmres::solve(system, &right_side, guess, limits, watch)?;
        let mut unknown = products.whole(surface, &solution)?;
        let layers = match &self.kind {
            Kind::Dirichlet(equation) => equation.layers(setting, &unknown)?,
            Kind::Neumann(_) => neumann::layers(setting, &mut unknown, charges()?)?,
        };
        Ok(Solved { layers, unknown, iterations, residual, magnification: gain / 2.0 })
    }
}
