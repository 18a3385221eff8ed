//! The caller's watch on a solve.

use crate::error::{Result, ensure};
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

/// The longest that the callback goes unheard, so that it can cancel within a second.
const SILENCE: Duration = Duration::from_millis(400);

/// Hears the iteration and the relative residual after each step of GMRES, and returns whether to go on.
///
/// During set-up and any other long step it hears the last figures again, two or three times a second. Before the
/// first step those are 1 and 1.0. [`progress`](crate::progress) tells how far such a step is.
pub type Progress<'a> = dyn FnMut(usize, f64) -> bool + 'a;

pub struct Watch<'a> {
    callback: Option<RefCell<&'a mut Progress<'a>>>,
    iteration: Cell<usize>,
    residual: Cell<f64>,
    heard: Cell<Instant>,
}

impl<'a> Watch<'a> {
    pub fn new(callback: Option<&'a mut Progress<'a>>) -> Self {
        Self {
            callback: callback.map(RefCell::new),
            // Never 0: a callback may use the iteration as an index that counts from 1.
            iteration: Cell::new(1),
            residual: Cell::new(1.0),
            heard: Cell::new(Instant::now()),
        }
    }

    pub fn report(&self, iteration: usize, residual: f64) -> Result<()> {
        let Some(callback) = &self.callback else { return Ok(()) };
        self.iteration.set(iteration);
        self.residual.set(residual);
        let go_on = callback.borrow_mut()(iteration, residual);
        self.heard.set(Instant::now());
        ensure!(go_on, Cancelled, "the progress callback stopped the solver at iteration {iteration}");
        Ok(())
    }

    /// Repeats the last report if that was long ago.
    pub fn heartbeat(&self) -> Result<()> {
        if self.callback.is_none() || self.heard.get().elapsed() < SILENCE {
            return Ok(());
        }
        self.report(self.iteration.get(), self.residual.get())
    }

    /// Runs the caller's own code, whose time is no silence of ours.
    pub fn excusing<R>(&self, job: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = job();
        self.heard.set(self.heard.get() + start.elapsed());
        result
    }
}
