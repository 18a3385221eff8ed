//! The library through its Rust interface, against closed forms, identities and reference tables.

mod epstein;
mod header;
mod identities;
mod shapes;
mod tolerance;
mod weights;
