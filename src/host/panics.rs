//! Keeps a fault in the library from printing into a C host's output; the fault comes back as a status.

use std::cell::Cell;
use std::sync::Once;

thread_local! {
    /// Whether this thread is working for a call through the C interface.
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Whether cargo built this package for its own sake, as the C library. As a dependency it shares the hook with a Rust
/// host, and leaves it alone. Either way, every panic outside a call through the C interface goes to the earlier hook.
const IS_C_LIBRARY: bool = option_env!("CARGO_PRIMARY_PACKAGE").is_some();

pub fn is_quiet() -> bool {
    QUIET.get()
}

/// Says whether this thread's panics are to print nothing, and returns what held before.
pub fn set_quiet(quiet: bool) -> bool {
    static HOOK: Once = Once::new();
    if quiet && IS_C_LIBRARY {
        HOOK.call_once(|| {
            let earlier = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |info| {
                if !is_quiet() {
                    earlier(info);
                }
            }));
        });
    }
    QUIET.replace(quiet)
}
