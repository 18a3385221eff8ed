//! The threads and the instruction set of one call.
//!
//! A rayon pool serves the loops of one call. Its threads are joined before the call returns or runs the caller's sum,
//! which keeps `fork` and `dlclose` safe. Work is cut into items that do not depend on the thread count, so results do not either.

use crate::call::Call;
use crate::error::{Result, ensure};
use crate::host::threads::{Cpus, Placement, placement, thread_local_bytes};
use crate::memory::{HEADROOM, check_room, collect, reserved, zeros};
use crate::pool::Pool;
use crate::simd::Isa;
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

pub(crate) const MAX_THREADS: usize = 1024;
/// The work, in nanoseconds, that pays for starting a thread.
const WORK_PER_THREAD: f64 = 2e5;
/// The nanoseconds that a new thread spends on each byte of the host's thread-local data, in fresh pages.
const WORK_PER_LOCAL_BYTE: f64 = 0.5;
/// The nanoseconds to clear a byte, between those in pages that are in use and in fresh ones.
const WORK_PER_CLEARED_BYTE: f64 = 0.15;
/// The work, in nanoseconds, from which a loop shows in `progress`: about the least that a person notices.
const LONG_LOOP: f64 = 5e7;

/// A loop is cut into at least this many pieces, if it has the items, so that threads finish together.
const PIECES: usize = 1024;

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
    Ok(Isa::select()?.name())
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

/// The threads that a loop wants.
struct Team {
    count: usize,
    /// Where they run, if not on the caller's CPUs.
    cpus: Option<Cpus>,
}

/// What every step of a call works with. It stays on the caller's thread.
#[derive(Clone, Copy)]
pub(crate) struct Engine<'a> {
    pub isa: Isa,
    threads: usize,
    call: &'a Call,
    /// That of the last loop. New threads take a while to spread over the CPUs, which a short loop does not have.
    idle: &'a Cell<Option<Pool>>,
    cancellable: bool,
    warns: bool,
    /// Called at every checkpoint; an error stops the call.
    watcher: Option<&'a dyn Fn() -> Result<()>>,
    /// If its loop is part of a longer one: the nanoseconds before it, and those of all.
    longer_loop: Option<[f64; 2]>,
}

impl<'a> Engine<'a> {
    /// Runs `job` as one call. `threads` comes from the options; 0 means that they set none.
    pub fn call<R>(threads: usize, job: impl FnOnce(Engine) -> Result<R>) -> Result<R> {
        check_room(HEADROOM)?;
        let threads = if threads > 0 { threads } else { configured_threads()? };
        let isa = Isa::select()?;
        let idle = &Cell::new(None);
        Call::run(|call| {
            job(Engine { isa, threads, call, idle, cancellable: true, warns: true, watcher: None, longer_loop: None })
        })
    }

    pub fn watched(self, watcher: &'a dyn Fn() -> Result<()>) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// An engine for one part of a loop, after `done` of that loop's `whole` nanoseconds.
    pub fn part_of(self, done: f64, whole: f64) -> Self {
        Self { longer_loop: Some([done, whole]), ..self }
    }

    /// An engine for a step that writes into the caller's buffer, and so must not stop half way.
    pub fn uninterrupted(self) -> Self {
        Self { cancellable: false, ..self }
    }

    /// An engine for a step whose doubts are not about the call's result.
    pub fn unheeded(self) -> Self {
        Self { warns: false, ..self }
    }

    /// Says that the result is doubtful, why, and what the mend is.
    pub fn warn(self, warning: String) {
        if self.warns {
            self.call.warn(warning);
        }
    }

    /// Runs the caller's own code.
    pub fn call_back<R>(self, callback: impl FnOnce() -> R) -> R {
        self.idle.set(None);
        self.call.floats.call_back(callback)
    }

    /// Fails if the call should stop. `run` keeps asking, and a long loop outside it must ask too.
    pub fn checkpoint(self) -> Result<()> {
        if !self.cancellable {
            return Ok(());
        }
        self.call.check_cancelled()?;
        self.watcher.map_or(Ok(()), |watcher| watcher())
    }

    /// `None` if the loop should stay on the caller's thread.
    fn team(self, nanoseconds: f64, items: usize) -> Option<Team> {
        if self.threads == 1 || nanoseconds < 2.0 * WORK_PER_THREAD {
            return None;
        }
        let price = WORK_PER_THREAD + WORK_PER_LOCAL_BYTE * thread_local_bytes() as f64;
        let useful = ((nanoseconds / price) as usize).min(items);
        if useful < 2 {
            return None;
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
        (allowed > 1).then(|| Team { count: useful.min(allowed), cpus })
    }

    /// The pool for a loop, which should put it back in `idle`; `None` unless it wants two threads and can have them.
    fn pool(self, nanoseconds: f64, items: usize) -> Option<Pool> {
        let Team { count, cpus } = self.team(nanoseconds, items)?;
        self.idle.take().filter(|pool| pool.count() == count).or_else(|| Pool::start(count, cpus.as_ref()))
    }

    /// Calls `work` on every item, with scratch space for each thread.
    ///
    /// `nanoseconds` is a rough cost of the whole loop. One scratch is made before any work, and a lack of threads or
    /// of memory for more only makes the loop slower. The error returned is that of the earliest item.
    pub fn run<I: ExactSizeIterator<Item: Send>, S: Send>(
        self,
        nanoseconds: f64,
        items: I,
        scratch: impl Fn() -> Result<S> + Sync,
        work: impl Fn(&mut S, I::Item) -> Result<()> + Sync,
    ) -> Result<()> {
        // Behind a pointer, the work is compiled once and not once for each way to run it.
        let work: &(dyn Fn(&mut S, I::Item) -> Result<()> + Sync) = &work;
        let total = items.len();
        let [before, whole] = self.longer_loop.unwrap_or([0.0, nanoseconds]);
        let report = |done: usize| {
            if whole >= LONG_LOOP {
                self.call.set_progress(((before + nanoseconds * (done as f64 / total as f64)) / whole).min(1.0));
            }
            self.checkpoint()
        };
        let mut first = scratch()?;
        let Some(pool) = self.pool(nanoseconds, total) else {
            for (done, item) in items.enumerate() {
                report(done)?;
                work(&mut first, item)?;
            }
            return report(total);
        };
        let first = Mutex::new(first);
        // The other threads make their own, so that it lies in their own heaps, away from what another core writes.
        let others = collect((1..pool.count()).map(|_| OnceLock::new()))?;
        let own_space = || {
            let slot = others.get(rayon::current_thread_index()?)?;
            slot.get_or_init(|| scratch().ok().map(Mutex::new)).as_ref()
        };
        let items = collect(items)?;
        let done = AtomicUsize::new(0);
        let stopped = AtomicBool::new(false);
        let attempt = |item| {
            if stopped.load(Ordering::Relaxed) {
                return None;
            }
            let space = own_space().unwrap_or(&first);
            let outcome = work(&mut space.lock().unwrap_or_else(PoisonError::into_inner), item);
            done.fetch_add(1, Ordering::Relaxed);
            outcome.err()
        };
        let mut watched = Ok(());
        let failure = pool.run(
            || items.into_par_iter().with_max_len(total.div_ceil(PIECES)).find_map_first(attempt),
            &mut || {
                if watched.is_ok() {
                    watched = report(done.load(Ordering::Relaxed));
                    stopped.store(watched.is_err(), Ordering::Relaxed);
                }
            },
        );
        self.idle.set(Some(pool));
        watched?;
        failure.map_or_else(|| report(total), Err)
    }

    /// `run` for work that needs no scratch.
    pub fn each<I: ExactSizeIterator<Item: Send>>(
        self,
        nanoseconds: f64,
        items: I,
        work: impl Fn(I::Item) -> Result<()> + Sync,
    ) -> Result<()> {
        self.run(nanoseconds, items, || Ok(()), |(), item| work(item))
    }

    /// Zeros that a loop on threads will fill. Where memory is used again, the allocator would clear it on one thread.
    pub fn zeros<T: Zeroable + Send>(self, length: usize) -> Result<Vec<T>> {
        let Some(pool) = self.pool(WORK_PER_CLEARED_BYTE * size_of::<T>() as f64 * length as f64, length) else {
            return zeros(length);
        };
        let mut buffer = reserved(length)?;
        pool.run(|| buffer.par_extend((0..length).into_par_iter().map(|_| T::zeroed())), &mut || ());
        self.idle.set(Some(pool));
        Ok(buffer)
    }
}
