//! Operators: a far sum and the rows that correct it, set up once and applied many times.

mod build;
mod compact;
mod correction;
mod export;
mod kept;
mod products;
mod refined;
mod shared;

pub use export::Csr;
pub(crate) use products::Far;
pub use products::Operator;
