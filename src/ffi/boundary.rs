//! The one place where control passes between the host program and the library.

use super::arguments::Arguments;
use crate::call::{Text, WARNING};
use crate::error::{Error, Result, Status};
use crate::memory::{HEADROOM, has_room};
use std::cell::RefCell;
use std::ffi::{c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

thread_local! {
    /// The message of this thread's last failure, counting from 0 and from 1.
    static MESSAGE: RefCell<[Text; 2]> = const { RefCell::new([Text::EMPTY; 2]) };
}

/// The calls in progress, during which a panic prints nothing.
static CALLS: AtomicUsize = AtomicUsize::new(0);
static HOOKED: AtomicBool = AtomicBool::new(false);

/// Room for the `fenv_t` of any platform.
#[repr(C, align(16))]
pub struct Environment([u8; 128]);

unsafe extern "C" {
    fn feholdexcept(saved: *mut Environment) -> c_int;
    fn fesetenv(environment: *const Environment) -> c_int;
    fn fesetround(mode: c_int) -> c_int;
}

impl Environment {
    /// Saves the host's floating-point state, turns traps off and rounds to nearest. Vector code computes
    /// infinities in lanes that it then discards, and new threads inherit the state.
    fn hold() -> Self {
        let mut saved = Self([0; 128]);
        // SAFETY: `saved` has room for an `fenv_t`; FE_TONEAREST is 0 on the platforms that Rust supports.
        unsafe {
            feholdexcept(&raw mut saved);
            fesetround(0);
        }
        saved
    }

    fn restore(&self) {
        // SAFETY: the state came from `feholdexcept`.
        unsafe { fesetenv(self) };
    }

    /// Runs the host's own code in the host's state.
    pub fn call_back<R>(&self, host: impl FnOnce() -> R) -> R {
        self.restore();
        let result = host();
        Self::hold();
        result
    }
}

pub fn last_error(base: usize) -> *const c_char {
    MESSAGE.with_borrow(|texts| texts[base].as_ptr())
}

pub fn last_warning() -> *const c_char {
    WARNING.with_borrow(Text::as_ptr)
}

/// Fails without allocating.
pub fn refuse(status: Status, message: &str) -> i32 {
    MESSAGE.with_borrow_mut(|texts| texts.iter_mut().for_each(|text| text.set(message)));
    status as i32
}

/// Runs the body of an entry point, and turns its failure or panic into a status and a message.
#[inline]
pub fn guard(mut body: impl FnMut(&mut Arguments) -> Result<()>) -> i32 {
    guard_dynamic(&mut body)
}

fn guard_dynamic(body: &mut dyn FnMut(&mut Arguments) -> Result<()>) -> i32 {
    // Not even a message can be allocated if this fails.
    if !has_room(HEADROOM) {
        return refuse(Status::OutOfMemory, "the process is out of memory; allow it more");
    }
    let earlier_warning = WARNING.replace(Text::EMPTY);
    let host = Environment::hold();
    CALLS.fetch_add(1, Ordering::Relaxed);
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        if !HOOKED.swap(true, Ordering::Relaxed) {
            silence_panics();
        }
        body(&mut Arguments::new(&host))
    }));
    CALLS.fetch_sub(1, Ordering::Relaxed);
    let outcome = outcome.unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Error::new(
            Status::Internal,
            format!("a fault in zetatrap ({}); please report it", cause.unwrap_or("no detail")),
        ))
    });
    host.restore();
    outcome.map_or_else(
        |error| {
            WARNING.set(earlier_warning);
            MESSAGE.with_borrow_mut(|texts| (0..2).for_each(|base| texts[base].set(&error.text(base))));
            error.status() as i32
        },
        |()| 0,
    )
}

/// Other Rust code in the same program keeps its own hook outside our calls.
fn silence_panics() {
    type Hook = Box<dyn Fn(&std::panic::PanicHookInfo) + Send + Sync>;
    static EARLIER: std::sync::OnceLock<Hook> = std::sync::OnceLock::new();
    EARLIER.get_or_init(std::panic::take_hook);
    std::panic::set_hook(Box::new(|info| {
        if let Some(earlier) = EARLIER.get().filter(|_| CALLS.load(Ordering::Relaxed) == 0) {
            earlier(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(super::guard(|_| panic!("on purpose")), crate::Status::Internal as i32);
        // SAFETY: the message always ends in a zero.
        assert!(unsafe { std::ffi::CStr::from_ptr(super::last_error(0)) }.to_string_lossy().contains("on purpose"));
    }
}
