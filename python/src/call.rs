//! One call into the library, without the interpreter's lock. `zetatrap._calls` hears its progress, warning and failure.

use crate::exit::Visit;
use pyo3::prelude::*;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use zetatrap::{Error, Status};

const LISTENER: &str = "zetatrap._calls";

/// The way back into Python during a call. An exception there stops the call, and is raised in its place.
#[derive(Clone, Default)]
pub struct Interpreter {
    raised: Rc<Cell<Option<PyErr>>>,
}

impl Interpreter {
    pub fn ask<R>(&self, job: impl FnOnce(Python) -> PyResult<R>) -> zetatrap::Result<R> {
        let _visit = Visit::begin();
        match Python::try_attach(job) {
            Some(Ok(answer)) => Ok(answer),
            Some(Err(exception)) => {
                self.raised.set(Some(exception));
                Err(Error::new(Status::Callback, "a Python function raised an exception"))
            }
            None => Err(Error::new(Status::Cancelled, "the interpreter is shutting down")),
        }
    }

    /// Lets the handlers of signals run, and moves the progress bar. It returns whether to go on.
    fn look_in(&self, share: f64) -> bool {
        self.ask(|py| py.check_signals().and_then(|()| py.import(LISTENER)?.call_method1("show", (share,)).map(drop)))
            .is_ok()
    }
}

/// Runs a job, of which only the last computation may warn.
pub fn run<R: Send>(py: Python, job: impl FnOnce(&Interpreter) -> zetatrap::Result<R> + Send) -> PyResult<R> {
    let (outcome, raised) = py.detach(|| {
        let interpreter = Interpreter::default();
        let watcher = interpreter.clone();
        let guarded = || catch_unwind(AssertUnwindSafe(|| job(&interpreter)));
        let outcome = zetatrap::watched(move |share| watcher.look_in(share), guarded);
        (outcome, interpreter.raised.take())
    });
    if let Some(exception) = raised {
        return Err(exception);
    }
    let fault =
        |_| Err(Error::new(Status::Internal, "a fault in zetatrap, whose cause is on stderr; please report it"));
    let result = outcome.unwrap_or_else(fault).or_raise(py)?;
    if let Some(warning) = zetatrap::last_warning() {
        py.import(LISTENER)?.call_method1("warn", (warning,))?;
    }
    Ok(result)
}

pub trait OrRaise<T> {
    /// The library's failure as the package's exception.
    fn or_raise(self, py: Python) -> PyResult<T>;
}

impl<T> OrRaise<T> for zetatrap::Result<T> {
    fn or_raise(self, py: Python) -> PyResult<T> {
        self.or_else(|error| {
            let status = format!("{:?}", error.status());
            Err(PyErr::from_value(py.import(LISTENER)?.call_method1("exception", (status, error.to_string()))?))
        })
    }
}
