//! The library through its Rust interface, against closed forms, identities and reference tables.

mod epstein;
mod grids;
mod header;
mod identities;
mod operators;
mod properties;
mod shapes;
mod solver;
mod surfaces;
mod symmetry;
mod targets;
mod tolerance;
mod weights;
