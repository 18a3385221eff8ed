//! The C interface: pointers in, one call, a status out. The conventions stand in `cbindgen.toml`, which puts
//! them at the top of the header, and the comment of each function is its text there.
//!
//! Every function is unsafe in the same way: each pointer must be NULL or point to what its comment says.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc, rustdoc::broken_intra_doc_links)]

mod arguments;
mod boundary;
mod callbacks;
mod constants;
mod epstein;
mod export;
mod host;
mod library;
mod operator;
mod options;
mod raw;
mod solve;
mod surface;
