//! Keeps daemon threads out of Python while it exits. It would end such a thread by unwinding through the library, which
//! aborts the process.

use pyo3::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// How long an exit waits for the callbacks that are running. One that hangs must not hold it up for ever.
const PATIENCE: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(1);

/// The thread that runs the exit, once that has begun.
static EXITING: OnceLock<ThreadId> = OnceLock::new();
static VISITS: AtomicUsize = AtomicUsize::new(0);

/// A stay in Python, from within the library.
pub struct Visit(());

impl Visit {
    /// During an exit it never returns, but on the thread of that exit. The caller must not hold the interpreter's lock.
    pub fn begin() -> Self {
        VISITS.fetch_add(1, Ordering::SeqCst);
        let visit = Self(());
        if EXITING.get().is_some_and(|&exiting| exiting != thread::current().id()) {
            drop(visit);
            loop {
                thread::park();
            }
        }
        visit
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        VISITS.fetch_sub(1, Ordering::SeqCst);
    }
}

/// For `atexit`.
#[pyfunction]
pub fn prepare_exit(py: Python) {
    EXITING.get_or_init(|| thread::current().id());
    let start = Instant::now();
    py.detach(|| {
        while VISITS.load(Ordering::SeqCst) > 0 && start.elapsed() < PATIENCE {
            thread::sleep(POLL_INTERVAL);
        }
    });
}
