//! The order that a cube needs, and the nanoseconds that each step takes. Costs only choose among ways that are all right.

use super::fields::groups;
use super::shell;
use crate::far::direct::{Direction, pair_cost};
use crate::kernel::Integrand;
use num_complex::Complex64;

/// The error of a fit falls from this at order 0, by so many digits for each order.
const FIRST_ERROR: f64 = 0.3;
const DIGITS_PER_ORDER: f64 = 0.93;
/// The orders that each radian to a half width adds.
const ORDERS_PER_RADIAN: f64 = 0.5;
const MIN_ORDER: usize = 4;
/// Beyond this order, planning takes minutes.
pub const MAX_ORDER: usize = 24;
/// The error that a fit may have, over the sum's. Its worst sources are on the cube's faces, and a sum averages over
/// all. The tests on hard sets would show too large a value.
const AVERAGING: f64 = 3.0;
/// A fit's error is relative to the whole field that is handed down, so a small cube's gradient has this much more of it.
const HANDED_DOWN: f64 = 10.0;
/// No fit gets below this in double precision.
const ROUND_OFF: f64 = 4e-15;
/// The most radians to a half width, of waves and of growth, at which a cube gets shells.
const MAX_WAVES: f64 = 8.5;
const MAX_GROWTH: f64 = 0.25;
/// The e-folds of damping, beyond the error's, after which two cubes do not see each other.
const DAMPED: f64 = 10.0;

/// A multiplication and an addition in a product of matrices, and one entry that is moved for it.
const PRODUCT_COST: f64 = 0.03;
const MOVE_COST: f64 = 1.5;
/// A pair of a point and a point of a shell, for one real field, and what each further field adds to it.
const SHELL_COST: f64 = 0.3;
const FIELD_COST: f64 = 0.35;
/// The rank of a translation over the order squared, in the mean over the cubes of a surface.
const RANK: f64 = 0.8;
/// Planning: the order to the sixth power for a fit, and the points times the rank squared for a translation.
const FIT_COST: f64 = 8.0;
const CROSS_COST: f64 = 1.2;
/// A cube is split when its pairs with itself cost this many translations.
const SPLIT: f64 = 24.0;
const MIN_CAPACITY: usize = 64;
/// On a surface, a point costs as much as this many leaves' worth of pairs, with the tree's other steps.
const LEAVES_PER_POINT: f64 = 25.0;

#[derive(Clone, Copy)]
pub struct Model {
    kappa: Complex64,
    /// The error allowed, relative to the sum of a smooth density.
    accuracy: f64,
    /// How often a field is differentiated, on both sides together.
    derivatives: i32,
    /// The doubles of a number, and the fields of all groups.
    parts: f64,
    fields: f64,
    pub pair: f64,
    /// A point against one of a shell.
    shell_pair: f64,
}

impl Model {
    /// See `Job::is_mutual`.
    pub fn new(integrand: &Integrand, accuracy: f64, is_mutual: bool) -> Self {
        let groups = groups(integrand, Direction::Forward);
        let slopes = groups.iter().map(|faces| faces.iter().filter(|face| face.has_slopes()).count());
        let fields = groups.iter().map(|faces| faces[0].fields()).sum::<usize>() as f64;
        let parts = integrand.numbers().doubles() as f64;
        Self {
            kappa: integrand.wavenumber(),
            accuracy,
            derivatives: slopes.max().unwrap_or(0) as i32,
            parts,
            fields,
            pair: pair_cost(integrand, is_mutual),
            shell_pair: SHELL_COST * parts * parts * (groups.len() as f64 + FIELD_COST * (fields - 1.0)),
        }
    }

    /// The error that a translation of an order may have. Each derivative multiplies it by the order.
    pub fn translation_error(&self, order: usize) -> f64 {
        AVERAGING * self.accuracy / (order as f64).powi(self.derivatives)
    }

    /// The error that a fit may have.
    pub fn allowed(&self, order: usize) -> f64 {
        (self.translation_error(order) / if self.derivatives > 0 { HANDED_DOWN } else { 1.0 }).max(ROUND_OFF)
    }

    /// The order at which to start for cubes of a half width, unless they cannot have shells.
    pub fn order(&self, half_width: f64) -> Option<usize> {
        let kappa = self.kappa * half_width;
        let error = |order: usize| {
            FIRST_ERROR * 10f64.powf(-DIGITS_PER_ORDER * (order as f64 - ORDERS_PER_RADIAN * kappa.re.abs()))
        };
        let order = (MIN_ORDER..=MAX_ORDER).step_by(2).find(|&order| error(order) <= self.allowed(order));
        order.filter(|_| kappa.re.abs() <= MAX_WAVES && -kappa.im <= MAX_GROWTH)
    }

    pub fn is_damped(&self, gap: f64) -> bool {
        self.kappa.im * gap > DAMPED - self.accuracy.ln()
    }

    /// One point against a whole shell.
    pub fn shell_cost(&self, order: usize) -> f64 {
        self.shell_pair * shell::count(order) as f64
    }

    pub fn translation_cost(&self, order: usize) -> f64 {
        let products = 2.0 * PRODUCT_COST * RANK * (order * order) as f64 * self.parts;
        self.fields * self.parts * shell::count(order) as f64 * (products + MOVE_COST)
    }

    /// A cube's fit, and the way to its parent.
    pub fn cube_cost(&self, order: usize) -> f64 {
        1.25 * PRODUCT_COST * self.fields * (self.parts * shell::count(order) as f64).powi(2)
    }

    /// The fit of one level, and so many kinds of translation.
    pub fn planning_cost(&self, order: usize, kinds: usize) -> f64 {
        let crosses = CROSS_COST * kinds as f64 * shell::count(order) as f64 * (RANK * (order * order) as f64).powi(2);
        self.parts * self.parts * (fit_cost(order) + crosses)
    }

    /// The points beyond which a cube is split.
    pub fn capacity(&self, half_width: f64) -> usize {
        let balanced = |order| (SPLIT * self.translation_cost(order) / self.pair).sqrt() as usize;
        self.order(half_width / 2.0).map_or(0, balanced).max(MIN_CAPACITY)
    }
}

/// That of the real matrices of one level.
pub fn fit_cost(order: usize) -> f64 {
    FIT_COST * (order as f64).powi(6)
}

/// What a tree sum over a surface takes for each point, if no cube is large beside a wavelength.
pub fn cost_per_point(integrand: &Integrand, accuracy: f64) -> f64 {
    let model = Model::new(integrand, accuracy, false);
    LEAVES_PER_POINT * model.capacity(0.0) as f64 * model.pair
}
