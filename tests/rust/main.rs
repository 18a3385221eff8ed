//! The library through its Rust interface, against closed forms, identities and reference tables.

mod c_caller;
mod compact;
mod damping;
mod epstein;
mod grids;
mod header;
mod identities;
mod layers;
mod open;
mod operators;
mod polar;
mod properties;
mod refined_weights;
mod shapes;
mod solver;
mod surfaces;
mod symmetry;
mod table;
mod targets;
mod tolerance;
mod vacuum;
mod warnings;
mod weights;
