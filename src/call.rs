//! One call into the library: the warnings that it gathers, its progress, and whether it has been cancelled.

use crate::error::{Result, ensure};
use crate::host::float::FloatGuard;
use std::cell::RefCell;
use std::ffi::c_char;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

/// Room for several warnings of a few sentences each.
const TEXT_BYTES: usize = 1024;

/// Text that ends in a zero. It has no destructor, which a thread of the host might run after the library is unloaded.
#[derive(Clone)]
pub struct Text([u8; TEXT_BYTES]);

impl Text {
    pub const EMPTY: Self = Self([0; TEXT_BYTES]);

    /// Keeps as much of `text` as fits.
    pub fn set(&mut self, text: &str) {
        let length = text.len().min(TEXT_BYTES - 1);
        self.0[..length].copy_from_slice(&text.as_bytes()[..length]);
        self.0[length] = 0;
    }

    pub fn as_ptr(&self) -> *const c_char {
        self.0.as_ptr().cast()
    }

    fn read(&self) -> String {
        let length = self.0.iter().position(|&byte| byte == 0).unwrap_or(0);
        String::from_utf8_lossy(&self.0[..length]).into_owned()
    }
}

thread_local! {
    /// The warnings of this thread's last successful call.
    pub static WARNING: RefCell<Text> = const { RefCell::new(Text::EMPTY) };
}

/// How often `cancel` has been called. A call stops when this differs from what it was at the call's start.
static CANCELLATIONS: AtomicUsize = AtomicUsize::new(0);
/// The bits of an `f32`.
static PROGRESS: AtomicU32 = AtomicU32::new(0);

/// What this thread's last successful computation has to say about its result, if anything.
///
/// A warning means that the result is doubtful, and names the mend. The next computation replaces it.
pub fn last_warning() -> Option<String> {
    Some(WARNING.with_borrow(Text::read)).filter(|text| !text.is_empty())
}

/// Stops the calls that are running, on all threads, with [`Status::Cancelled`](crate::Status::Cancelled).
///
/// Later calls are not affected. It is safe in a signal handler.
pub fn cancel() {
    CANCELLATIONS.fetch_add(1, Ordering::Relaxed);
}

/// How much of the latest long step of any call is done, from 0 to 1. A call may have several such steps.
///
/// It is for another thread, a callback or a signal handler to ask.
pub fn progress() -> f64 {
    f32::from_bits(PROGRESS.load(Ordering::Relaxed)).into()
}

pub fn set_progress(share: f64) {
    PROGRESS.store((share as f32).to_bits(), Ordering::Relaxed);
}

/// The state of a call, which stays on the caller's thread.
pub struct Call {
    cancellations: usize,
    warnings: RefCell<Vec<String>>,
    pub floats: FloatGuard,
}

impl Call {
    /// Runs `job` as a call. If it succeeds, its warnings become the thread's last.
    pub fn run<R>(job: impl FnOnce(&Self) -> Result<R>) -> Result<R> {
        let call = Self {
            cancellations: CANCELLATIONS.load(Ordering::Relaxed),
            warnings: RefCell::default(),
            floats: FloatGuard::hold(),
        };
        let result = job(&call)?;
        WARNING.with_borrow_mut(|text| text.set(&call.warnings.borrow().join(". Also, ")));
        Ok(result)
    }

    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn check_cancelled(&self) -> Result<()> {
        ensure!(CANCELLATIONS.load(Ordering::Relaxed) == self.cancellations, Cancelled, "the call was cancelled");
        Ok(())
    }
}
