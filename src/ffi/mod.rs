//! The C interface: pointers in, one call, a status out. The conventions stand in `cbindgen.toml`, which puts
//! them at the top of the header, and the comment of each function is its text there.
//!
//! Every function is unsafe in the same way: each pointer must be NULL or point to what its comment says. That is
//! the reason for each `unsafe` block in their bodies, which hands one pointer on with the size in that comment.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc, rustdoc::broken_intra_doc_links)]

mod arguments;
mod boundary;
mod callbacks;
mod constants;
#[allow(clippy::undocumented_unsafe_blocks)]
mod epstein;
#[allow(clippy::undocumented_unsafe_blocks)]
mod export;
mod host;
#[allow(clippy::undocumented_unsafe_blocks)]
mod library;
#[allow(clippy::undocumented_unsafe_blocks)]
mod operator;
#[allow(clippy::undocumented_unsafe_blocks)]
mod options;
#[allow(clippy::undocumented_unsafe_blocks)]
mod potential;
#[allow(clippy::undocumented_unsafe_blocks)]
mod raw;
#[allow(clippy::undocumented_unsafe_blocks)]
mod solution;
#[allow(clippy::undocumented_unsafe_blocks)]
mod solve;
#[allow(clippy::undocumented_unsafe_blocks)]
mod spheres;
#[allow(clippy::undocumented_unsafe_blocks)]
mod surface;
