//! The one place where control passes between the host program and the library.

use super::arguments::Arguments;
use super::host::Host;
use crate::call::{Text, WARNING};
use crate::error::{Error, Result, Status};
use crate::memory::{HEADROOM, has_room};
use std::cell::RefCell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    /// The message of this thread's last failure, counting from 0 and from 1.
    static MESSAGE: RefCell<[Text; 2]> = const { RefCell::new([Text::EMPTY; 2]) };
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
    let host = Host::enter();
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&mut Arguments::new(&host))));
    let outcome = outcome.unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Error::new(
            Status::Internal,
            format!("a fault in zetatrap ({}); please report it", cause.unwrap_or("no detail")),
        ))
    });
    drop(host);
    outcome.map_or_else(
        |error| {
            WARNING.set(earlier_warning);
            MESSAGE.with_borrow_mut(|texts| (0..2).for_each(|base| texts[base].set(&error.text(base))));
            error.status() as i32
        },
        |()| 0,
    )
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
