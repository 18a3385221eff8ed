//! The threads and the instruction set of one call.
//!
//! A pool lives for one parallel loop and its threads are joined before the loop returns, which keeps `fork`
//! and `dlclose` safe. Work is cut into items that do not depend on the thread count, so results do not either.

use crate::call::{Call, set_progress};
use crate::error::{Error, Result, ensure};
use crate::host::threads::{Cpus, Placement, placement, thread_local_bytes};
use crate::memory::{HEADROOM, check_room, has_room};
use crate::simd::Level;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

pub(crate) const MAX_THREADS: usize = 1024;
const WORKER_STACK: usize = 1 << 20;
/// The work, in nanoseconds, that pays for starting a thread.
const WORK_PER_THREAD: f64 = 2e5;
/// The nanoseconds that a new thread spends on each byte of the host's thread-local data, in fresh pages.
const WORK_PER_LOCAL_BYTE: f64 = 0.5;
/// The work, in nanoseconds, from which a loop shows in `progress`: about the least that a person notices.
const LONG_LOOP: f64 = 5e7;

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

/// What a thread does before the item of a number.
type Checkpoint<'a> = dyn Fn(usize) -> Result<()> + 'a;

/// The threads that a loop starts beside the caller's.
#[derive(Default)]
struct Helpers {
    count: usize,
    /// Where they run, if not on the caller's CPUs.
    cpus: Option<Cpus>,
}

/// What every step of a call works with. It stays on the caller's thread.
#[derive(Clone, Copy)]
pub(crate) struct Engine<'a> {
    pub level: Level,
    threads: usize,
    call: &'a Call,
    cancellable: bool,
    /// Called at every checkpoint; an error stops the call.
    watcher: Option<&'a dyn Fn() -> Result<()>>,
}

impl<'a> Engine<'a> {
    /// Runs `job` as one call. `threads` comes from the options; 0 means that they set none.
    pub fn call<R>(threads: usize, job: impl FnOnce(Engine) -> Result<R>) -> Result<R> {
        check_room(HEADROOM)?;
        let threads = if threads > 0 { threads } else { configured_threads()? };
        let level = Level::select()?;
        Call::run(|call| job(Engine { level, threads, call, cancellable: true, watcher: None }))
    }

    pub fn watched(self, watcher: &'a dyn Fn() -> Result<()>) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// An engine for a step that writes into the caller's buffer, and so must not stop half way.
    pub fn uninterrupted(self) -> Self {
        Self { cancellable: false, ..self }
    }

    /// Says that the result is doubtful, why, and what the mend is.
    pub fn warn(self, warning: String) {
        self.call.warn(warning);
    }

    /// Fails if the call should stop. `run` asks before each item, and a long loop outside it must ask too.
    pub fn checkpoint(self) -> Result<()> {
        if !self.cancellable {
            return Ok(());
        }
        self.call.check_cancelled()?;
        self.watcher.map_or(Ok(()), |watcher| watcher())
    }

    fn helpers(self, nanoseconds: f64, items: usize) -> Helpers {
        if self.threads == 1 || nanoseconds < 2.0 * WORK_PER_THREAD {
            return Helpers::default();
        }
        let price = WORK_PER_THREAD + WORK_PER_LOCAL_BYTE * thread_local_bytes() as f64;
        let useful = ((nanoseconds / price) as usize).min(items);
        if useful < 2 {
            return Helpers::default();
        }
        let inherited = || std::thread::available_parallelism().map_or(1, usize::from);
        let cpus = match placement() {
            Placement::Places(cpus) => Some(cpus),
            Placement::Pinned if inherited() < self.threads.max(2) => {
                self.warn(format!(
                    "OMP_PROC_BIND or its like seems to have pinned this thread to {} CPU(s), which the library's \
                     threads must share; unset it, link OpenMP dynamically, or ask for one thread",
                    inherited()
                ));
                None
            }
            Placement::Pinned | Placement::Inherited => None,
        };
        let allowed = if self.threads > 0 { self.threads } else { cpus.as_ref().map_or_else(inherited, Cpus::count) };
        Helpers { count: useful.min(allowed) - 1, cpus }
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
        let total = items.len();
        let helpers = self.helpers(nanoseconds, total);
        let state = Mutex::new((items.enumerate(), None::<(usize, Error)>));
        let lock = || state.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || {
            let mut state = lock();
            if state.1.is_some() { None } else { state.0.next() }
        };
        // Behind a pointer, the work is compiled once and not once for each kind of thread.
        let drain: &(dyn Fn(&mut S, &Checkpoint) + Sync) = &|scratch, before| {
            while let Some((index, item)) = next() {
                if let Err(error) = before(index).and_then(|()| work(scratch, item)) {
                    let failure = &mut lock().1;
                    if failure.as_ref().is_none_or(|(earlier, _)| index < *earlier) {
                        *failure = Some((index, error));
                    }
                }
            }
        };
        let help = || {
            if let Ok(mut scratch) = scratch() {
                drain(&mut scratch, &|_| Ok(()));
            }
        };
        let report = |index: usize| {
            if nanoseconds >= LONG_LOOP {
                set_progress(index as f64 / total as f64);
            }
            self.checkpoint()
        };
        with_helpers(helpers, &help, &mut || drain(&mut own, &report));
        let failure = lock().1.take();
        failure.map_or_else(|| report(total), |(_, error)| Err(error))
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

/// Runs `own` here and `help` on as many of the helpers as can be started.
fn with_helpers(Helpers { mut count, cpus }: Helpers, help: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    while count > 0 {
        let stack = WORKER_STACK + thread_local_bytes();
        let mut threads = Joined(Vec::new());
        if has_room(count * (stack + HEADROOM)) {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
                let thread = std::thread::Builder::new().stack_size(stack).spawn(|| worker.run())?;
                if let Some(cpus) = &cpus {
                    cpus.admit(&thread);
                }
                threads.0.push(thread);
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
