//! A rayon pool whose threads are gone when it is.

use crate::host::panics::{is_quiet, set_quiet};
use crate::host::threads::{Cpus, has_space_for, thread_local_bytes};
use crate::memory::HEADROOM;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread::JoinHandle;
use std::time::Duration;

/// Eight times what the deepest loop needs, which leaves room for rayon's own frames.
const WORKER_STACK: usize = 1 << 20;
/// How often the waiting caller looks up, to report progress and to hear of a cancellation.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// Threads that are joined on the way out, by a panic too.
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // The pool has passed any panic of a job on to the caller already.
            let _ = thread.join();
        }
    }
}

pub struct Pool {
    /// It is dropped first, which tells the threads to end.
    pool: rayon::ThreadPool,
    _threads: Joined,
}

impl Pool {
    /// A pool of `count` threads, or of fewer if the system allows no more; `None` if that would be fewer than two.
    pub fn start(count: usize, cpus: Option<&Cpus>) -> Option<Self> {
        std::iter::successors(Some(count), |count| Some(count / 2))
            .take_while(|&count| count >= 2)
            .find_map(|count| Self::start_exactly(count, cpus))
    }

    fn start_exactly(count: usize, cpus: Option<&Cpus>) -> Option<Self> {
        let stack = WORKER_STACK + thread_local_bytes();
        if !has_space_for(count, stack + HEADROOM) {
            return None;
        }
        let quiet = is_quiet();
        let mut threads = Joined(Vec::new());
        let builder = rayon::ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
            let thread = std::thread::Builder::new().stack_size(stack).spawn(move || {
                set_quiet(quiet);
                worker.run();
            })?;
            if let Some(cpus) = cpus {
                cpus.admit(&thread);
            }
            threads.0.push(thread);
            Ok(())
        });
        let pool = builder.build().ok()?;
        Some(Self { pool, _threads: threads })
    }

    pub fn count(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs `job` in the pool, and `watch` on this thread every so often until the job ends.
    pub fn run<R: Send>(&self, job: impl FnOnce() -> R + Send, watch: &mut dyn FnMut()) -> R {
        let (sender, receiver) = channel();
        let result = self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(job())));
            loop {
                match receiver.recv_timeout(WATCH_INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => watch(),
                    ended => break ended,
                }
            }
        });
        result.expect("the scope passes on the panic of a job that sent nothing")
    }
}
