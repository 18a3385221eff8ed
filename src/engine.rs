//! The threads and the instruction set of one call.
//!
//! A pool lives for one parallel loop and its threads are joined before the loop returns, which keeps `fork`
//! and `dlclose` safe. Work is cut into items that do not depend on the thread count, so results do not either.

use crate::error::{Error, Result, ensure};
use crate::memory::{HEADROOM, check_room, has_room};
use crate::simd::Level;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

pub(crate) const MAX_THREADS: usize = 1024;
const WORKER_STACK: usize = 1 << 20;
/// The work, in nanoseconds, that pays for starting a thread.
const WORK_PER_THREAD: f64 = 2e5;

static DEFAULT_THREADS: AtomicUsize = AtomicUsize::new(0);

pub(crate) fn check_threads(count: usize) -> Result<()> {
    ensure!(count <= MAX_THREADS, Limit, "thread count = {count}; pass at most {MAX_THREADS}, or 0 for automatic");
    Ok(())
}

/// Sets the thread count of calls whose options set none.
///
/// With 0 it comes from `ZT_NUM_THREADS`, else `OMP_NUM_THREADS`, else the CPUs allowed.
pub fn set_threads(count: usize) -> Result<()> {
    check_threads(count)?;
    DEFAULT_THREADS.store(count, Ordering::Relaxed);
    Ok(())
}

/// The instruction set in use: "avx512", "avx2", "neon" or "scalar". `ZT_SIMD` forces one.
pub fn simd_level() -> Result<&'static str> {
    Ok(Level::select()?.name())
}

/// The count from `set_threads` or the environment; 0 leaves it to the machine.
fn configured_threads() -> Result<usize> {
    let set = DEFAULT_THREADS.load(Ordering::Relaxed);
    if set > 0 {
        return Ok(set);
    }
    if let Some(text) = std::env::var("ZT_NUM_THREADS").ok().filter(|text| !text.is_empty()) {
        let count = text.trim().parse().unwrap_or(usize::MAX);
        ensure!(count <= MAX_THREADS, InvalidArgument, "ZT_NUM_THREADS = {text:?}; set it to 0..{MAX_THREADS}");
        if count > 0 {
            return Ok(count);
        }
    }
    // This variable belongs to OpenMP, may be a list, and is not ours to refuse.
    let openmp = std::env::var("OMP_NUM_THREADS").ok().and_then(|text| text.split(',').next()?.trim().parse().ok());
    Ok(openmp.unwrap_or(0).min(MAX_THREADS))
}

#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub level: Level,
    threads: usize,
}

impl Engine {
    /// `threads` comes from the options; 0 means that they set none.
    pub fn new(threads: usize) -> Result<Self> {
        check_room(HEADROOM)?;
        let threads = if threads > 0 { threads } else { configured_threads()? };
        Ok(Self { level: Level::select()?, threads })
    }

    fn helpers(self, nanoseconds: f64, items: usize) -> usize {
        let useful = ((nanoseconds / WORK_PER_THREAD) as usize).min(items);
        if useful < 2 {
            return 0;
        }
        let allowed = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            count => count,
        };
        useful.min(allowed) - 1
    }

    /// Calls `work` on every item, with scratch space that each thread makes once.
    ///
    /// `nanoseconds` is a rough cost of the whole loop. A helper that cannot start, or cannot make its
    /// scratch, leaves its share to the others. The error returned is that of the earliest item.
    pub fn run<I: ExactSizeIterator + Send, S>(
        self,
        nanoseconds: f64,
        items: I,
        scratch: impl Fn() -> Result<S> + Sync,
        work: impl Fn(&mut S, I::Item) -> Result<()> + Sync,
    ) -> Result<()> {
        let mut own = scratch()?;
        let helpers = self.helpers(nanoseconds, items.len());
        let state = Mutex::new((items.enumerate(), None::<(usize, Error)>));
        let lock = || state.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || {
            let mut state = lock();
            if state.1.is_some() { None } else { state.0.next() }
        };
        // Behind a pointer, the work is compiled once and not once for each kind of thread.
        let drain: &(dyn Fn(&mut S) + Sync) = &|scratch| {
            while let Some((index, item)) = next() {
                if let Err(error) = work(scratch, item) {
                    let failure = &mut lock().1;
                    if failure.as_ref().is_none_or(|(earlier, _)| index < *earlier) {
                        *failure = Some((index, error));
                    }
                }
            }
        };
        let help = || {
            if let Ok(mut scratch) = scratch() {
                drain(&mut scratch);
            }
        };
        with_helpers(helpers, &help, &mut || drain(&mut own));
        lock().1.take().map_or(Ok(()), |(_, error)| Err(error))
    }

    /// `run` for work that needs no scratch.
    pub fn each<I: ExactSizeIterator + Send>(
        self,
        nanoseconds: f64,
        items: I,
        work: impl Fn(I::Item) -> Result<()> + Sync,
    ) -> Result<()> {
        self.run(nanoseconds, items, || Ok(()), |(), item| work(item))
    }
}

/// Threads that are joined on the way out, by a panic too.
struct Joined(Vec<std::thread::JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // The pool has passed any panic of a job on to the caller already.
            let _ = thread.join();
        }
    }
}

/// Runs `own` here and `help` on up to `count` other threads.
fn with_helpers(mut count: usize, help: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    while count > 0 {
        let mut threads = Joined(Vec::new());
        if has_room(count * (WORKER_STACK + HEADROOM)) {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
                threads.0.push(std::thread::Builder::new().stack_size(WORKER_STACK).spawn(|| worker.run())?);
                Ok(())
            });
            if let Ok(pool) = builder.build() {
                return pool.in_place_scope(|scope| {
                    scope.spawn_broadcast(|_, _| help());
                    own();
                });
            }
        }
        count /= 2;
    }
    own();
}
