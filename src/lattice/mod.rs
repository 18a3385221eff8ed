//! Sums over two-dimensional lattices: the Epstein zeta function and its angular relatives.

pub mod angular;
mod derivatives;
mod double;
pub mod epstein;
mod form;
mod theta;
