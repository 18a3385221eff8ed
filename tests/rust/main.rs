//! The library through its Rust interface, against closed forms, identities and reference tables.

mod damping;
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
mod table;
mod targets;
mod tolerance;
mod warnings;
mod weights;
