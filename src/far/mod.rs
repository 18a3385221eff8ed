//! The far sum: a kernel over all sources at each target, less one source. It knows nothing of corrections.

mod callback;
mod coupling;
mod direct;
mod halves;
mod method;
mod mutual;
mod one_way;
mod pairs;
mod planes;
mod radial;
mod sources;
mod sum;
mod tiles;
mod tree;

pub(crate) use callback::Listing;
pub use callback::{FastSum, SumRequest};
pub use method::Sum;
pub(crate) use method::{Method, OPERATOR_USES, cost_per_target};
pub(crate) use pairs::NO_PARTNER;
pub(crate) use sources::Sources;
pub(crate) use sum::{FarSum, Summer, TargetSet};
