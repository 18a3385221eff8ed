//! The state of the host's thread, for the length of a call.

use crate::host::float::FloatGuard;
use crate::host::panics::set_quiet;

/// The host's state, which comes back when this is dropped.
pub struct Host {
    floats: FloatGuard,
    was_quiet: bool,
}

impl Host {
    pub fn enter() -> Self {
        Self { floats: FloatGuard::hold(), was_quiet: set_quiet(true) }
    }

    /// Runs the host's own code in the host's state.
    pub fn call_back<R>(&self, callback: impl FnOnce() -> R) -> R {
        set_quiet(self.was_quiet);
        let result = self.floats.call_back(callback);
        set_quiet(true);
        result
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        set_quiet(self.was_quiet);
    }
}
