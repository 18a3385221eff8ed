//! One call into the library: the warnings that it gathers, its progress, and whether it has been cancelled.

use crate::error::{Result, ensure};
use crate::host::float::FloatGuard;
use std::cell::{Cell, RefCell};
use std::ffi::c_char;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// Room for several warnings of a few sentences each.
const TEXT_BYTES: usize = 1024;
/// How often a watcher is asked: soon enough for a key press, and seldom enough that it may wait for a lock.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

type Watcher = Rc<dyn Fn(f64) -> bool>;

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
    /// That of the innermost `watched`, which also drops it. Like `Text`, this has no destructor.
    static WATCHER: RefCell<ManuallyDrop<Option<Watcher>>> = const { RefCell::new(ManuallyDrop::new(None)) };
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

/// Runs `job`, whose calls into the library on this thread tell `watcher` how far their current step is, from 0 to 1, about
/// ten times a second. If it returns false, that call stops with [`Status::Cancelled`](crate::Status::Cancelled).
///
/// Unlike [`cancel`] and [`progress`], it concerns no other thread. Afterwards, [`last_warning`] is about `job` alone.
pub fn watched<R>(watcher: impl Fn(f64) -> bool + 'static, job: impl FnOnce() -> R) -> R {
    /// Puts the earlier watcher back, after a panic too.
    struct Earlier(Option<Watcher>);

    impl Drop for Earlier {
        fn drop(&mut self) {
            drop(replace_watcher(self.0.take()));
        }
    }

    let _earlier = Earlier(replace_watcher(Some(Rc::new(watcher))));
    WARNING.set(Text::EMPTY);
    job()
}

fn replace_watcher(new: Option<Watcher>) -> Option<Watcher> {
    ManuallyDrop::into_inner(WATCHER.replace(ManuallyDrop::new(new)))
}

/// The state of a call, which stays on the caller's thread.
pub struct Call {
    cancellations: usize,
    warnings: RefCell<Vec<String>>,
    pub floats: FloatGuard,
    /// The thread's watcher, and when it was last asked.
    watch: Option<(Watcher, Cell<Instant>)>,
    progress: Cell<f64>,
}

impl Call {
    /// Runs `job` as a call. If it succeeds, its warnings become the thread's last.
    pub fn run<R>(job: impl FnOnce(&Self) -> Result<R>) -> Result<R> {
        let call = Self {
            cancellations: CANCELLATIONS.load(Ordering::Relaxed),
            warnings: RefCell::default(),
            floats: FloatGuard::hold(),
            watch: WATCHER
                .with_borrow(|watcher| Option::clone(watcher))
                .map(|watcher| (watcher, Instant::now().into())),
            progress: Cell::new(0.0),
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

    pub fn set_progress(&self, share: f64) {
        self.progress.set(share);
        PROGRESS.store((share as f32).to_bits(), Ordering::Relaxed);
    }

    pub fn check_cancelled(&self) -> Result<()> {
        ensure!(CANCELLATIONS.load(Ordering::Relaxed) == self.cancellations, Cancelled, "the call was cancelled");
        if let Some((watcher, asked)) = self.watch.as_ref().filter(|(_, asked)| asked.get().elapsed() >= WATCH_INTERVAL)
        {
            ensure!(self.floats.call_back(|| watcher(self.progress.get())), Cancelled, "the watcher stopped the call");
            asked.set(Instant::now());
        }
        Ok(())
    }
}
