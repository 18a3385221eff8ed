//! What the library must know of the process that it runs in.

pub mod limits;
pub mod threads;
