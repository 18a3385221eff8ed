//! One call into the library, without the interpreter's lock. `zetatrap._calls` hears its progress, warning and failure.

use crate::exit::Visit;
use pyo3::call::PyCallArgs;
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
        let answer = Visit::begin().and_then(|_visit| Python::attach(job));
        answer.map_err(|exception| {
            self.raised.set(Some(exception));
            Error::new(Status::Callback, "a Python function raised an exception")
        })
    }

    /// `ask` for news that can go unheard while the interpreter exits. It returns whether to go on.
    pub fn tell(&self, job: impl FnOnce(Python) -> PyResult<()>) -> bool {
        Visit::begin().is_err() || self.ask(job).is_ok()
    }

    /// Lets the handlers of signals run, and moves the progress bar.
    fn look_in(&self, share: f64) -> bool {
        self.tell(|py| py.check_signals().and_then(|()| report(py, "show", (share,)).map(drop)))
    }
}

fn report<'py>(py: Python<'py>, function: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Bound<'py, PyAny>> {
    let _visit = Visit::begin()?;
    py.import(LISTENER)?.call_method1(function, arguments)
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
        report(py, "warn", (warning,))?;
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
            Err(PyErr::from_value(report(py, "exception", (status, error.to_string()))?))
        })
    }
}
