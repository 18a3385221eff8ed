//! The matrices of each level of a tree. Lengths are in a cube's half widths, so without a wavenumber all levels share them.

use super::basis::Basis;
use super::cross::approximate;
use super::map::{Chain, Map, Number};
use super::model::{MAX_ORDER, Model};
use super::pairing::Span;
use crate::cache::Cache;
use crate::engine::Engine;
use crate::error::Result;
use crate::vector::{axpy, scale};
use num_complex::Complex64;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What a translation may leave out of an entry, over the error that it may have.
const THRESHOLD: f64 = 0.6;
/// The round-off of an entry that a few hundred crosses have been taken from. That of its phase adds as much for each radian.
const ROUND_OFF: f64 = 3e-15;

/// What a level must have.
#[derive(Clone)]
pub struct Need {
    /// In radians to a half width.
    pub kappa: Complex64,
    /// Where the search for the order starts.
    pub order: usize,
    pub spans: BTreeSet<Span>,
    /// Whether any of its cubes exchange fields with their parents.
    pub has_parents: bool,
}

pub struct Level {
    pub basis: Arc<Basis>,
    /// From the charges on a cube's inner shell to values on the inner shell of the cube at a span from it.
    pub translations: BTreeMap<Span, Arc<Chain>>,
    /// From those charges, for the child with positive coordinates, to values on its parent's outer shell.
    pub to_parent: Option<Arc<Chain>>,
    /// By how many times the fit misses what is allowed; 1 or less if it does not.
    pub excess: f64,
}

/// What a shared matrix was made for.
#[derive(PartialEq)]
struct Key {
    parts: usize,
    kappa: Complex64,
    order: usize,
    allowed: f64,
    role: Role,
}

#[derive(PartialEq)]
enum Role {
    Fit,
    Translation(Span),
    /// With the parent's order.
    ToParent(usize),
}

struct Maker<'a> {
    cache: &'a Cache,
    model: Model,
}

/// The levels that are needed. Whatever another tree with the same `cache` has is shared.
pub fn make_levels<T: Number>(
    engine: Engine,
    cache: &Cache,
    model: Model,
    needs: &[Option<Need>],
) -> Result<Vec<Option<Level>>> {
    let maker = Maker { cache, model };
    let mut levels = Vec::<Option<Level>>::new();
    for need in needs {
        let parent = levels.last().and_then(|level| Some(&*level.as_ref()?.basis));
        let level = need.as_ref().map(|need| maker.level::<T>(engine, need, parent)).transpose()?;
        levels.push(level);
    }
    Ok(levels)
}

impl Maker<'_> {
    fn key<T: Number>(&self, kappa: Complex64, order: usize, role: Role) -> Key {
        let is_translation = matches!(role, Role::Translation(_));
        let allowed = if is_translation { self.model.translation_error(order) } else { self.model.allowed(order) };
        Key { parts: T::PARTS, kappa, order, allowed, role }
    }

    fn level<T: Number>(&self, engine: Engine, need: &Need, parent: Option<&Basis>) -> Result<Level> {
        let kappa = need.kappa;
        let basis = self.basis::<T>(engine, need)?;
        let order = basis.shells.order;
        let mut translations: Vec<_> = need.spans.iter().map(|&span| (span, None)).collect();
        engine.each(self.model.planning_cost(order, need.spans.len()), translations.iter_mut(), |(span, slot)| {
            *slot = Some(self.translation::<T>(kappa, &basis, *span)?);
            Ok(())
        })?;
        let to_parent = parent.filter(|_| need.has_parents).map(|parent| self.to_parent::<T>(kappa, &basis, parent));
        Ok(Level {
            translations: translations.into_iter().filter_map(|(span, chain)| Some((span, chain?))).collect(),
            to_parent: to_parent.transpose()?,
            excess: basis.error / self.model.allowed(order),
            basis,
        })
    }

    /// That of the first order whose measured error is allowed, or else the best.
    fn basis<T: Number>(&self, engine: Engine, need: &Need) -> Result<Arc<Basis>> {
        let of_order = |order: usize| {
            let make = || Basis::new::<T>(engine, order, need.kappa, self.model.allowed(order));
            self.cache.share(self.key::<T>(need.kappa, order, Role::Fit), make)
        };
        let mut best = of_order(need.order)?;
        for order in (need.order + 2..=MAX_ORDER).step_by(2) {
            if best.error <= self.model.allowed(best.shells.order) {
                break;
            }
            let next = of_order(order)?;
            if next.error > best.error / 2.0 {
                break;
            }
            best = next;
        }
        Ok(best)
    }

    fn translation<T: Number>(&self, kappa: Complex64, basis: &Basis, span: Span) -> Result<Arc<Chain>> {
        let key = self.key::<T>(kappa, basis.shells.order, Role::Translation(span));
        let threshold = (THRESHOLD * key.allowed).max(ROUND_OFF * (1.0 + kappa.norm()));
        let inner = &basis.shells.inner;
        let entry = |from: usize, to: usize| T::green(kappa, axpy(span.map(f64::from), 2.0, inner[to]), inner[from]);
        self.cache.share(key, || approximate(basis.count(), threshold, entry))
    }

    fn to_parent<T: Number>(&self, kappa: Complex64, child: &Basis, parent: &Basis) -> Result<Arc<Chain>> {
        let entry = |from: usize, to: usize| {
            T::green(2.0 * kappa, parent.shells.outer[to], scale(child.shells.inner[from].map(|x| x + 1.0), 0.5))
        };
        let key = self.key::<T>(kappa, child.shells.order, Role::ToParent(parent.shells.order));
        self.cache.share(key, || Ok(Chain(vec![Map::new([child.count(), parent.count()], entry)?])))
    }
}
