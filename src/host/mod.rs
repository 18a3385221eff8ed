//! What the library must know of the process that it runs in.

pub mod float;
pub mod limits;
pub mod panics;
pub mod threads;
