//! Keeps daemon threads from running Python code under the library while the interpreter exits. It would end such a thread
//! by unwinding through the library, which aborts the process.

use pyo3::exceptions::PySystemExit;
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

/// A stay in Python code, from within the library.
pub struct Visit(());

impl Visit {
    /// During an exit any other thread is refused, with the exception that ends a thread quietly.
    pub fn begin() -> PyResult<Self> {
        VISITS.fetch_add(1, Ordering::SeqCst);
        let visit = Self(());
        match EXITING.get() {
            Some(&exiting) if exiting != thread::current().id() => Err(PySystemExit::new_err(())),
            _ => Ok(visit),
        }
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        // After a fork the count may be 0 already.
        let _ = VISITS.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |count| count.checked_sub(1));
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

/// For the child of a fork, which has none of the other threads.
#[pyfunction]
pub fn forget_visits() {
    VISITS.store(0, Ordering::SeqCst);
}
