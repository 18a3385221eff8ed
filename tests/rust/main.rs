//! The library through its Rust interface, against closed forms, identities and reference tables.

mod epstein;
mod identities;
mod shapes;
mod weights;
