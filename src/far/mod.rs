//! The far sum: a kernel over all sources at each target, less one source. It knows nothing of corrections.

mod callback;
mod direct;
mod pairs;
mod sources;
mod sum;

pub(crate) use callback::Listing;
pub use callback::{FastSum, SumRequest};
pub(crate) use pairs::NO_PARTNER;
pub(crate) use sources::Sources;
pub(crate) use sum::{FarSum, TargetSet, pair_cost};
