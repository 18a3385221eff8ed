//! Turns C arguments into Rust ones, refusing NULL, misalignment, overlap and impossible sizes.
//!
//! This is where the caller's promise about its pointers is relied on. Outputs stay raw pointers until the
//! result is ready, so a failed call leaves them untouched.

use super::host::Host;
use crate::error::{Result, ensure, fail};
use crate::grid::check_size;
use num_complex::Complex64;
use std::ops::Range;

/// The most items of any count, and the most bytes of any buffer.
const MAX_COUNT: i64 = 1 << 30;
const MAX_BYTES: u64 = 1 << 42;

/// A count, checked for sign and size.
pub fn count(name: &str, value: impl Into<i64>) -> Result<usize> {
    let value = value.into();
    ensure!(value >= 0, InvalidArgument, "{name} = {value} is negative; pass 0 or more");
    ensure!(value <= MAX_COUNT, Limit, "{name} = {value} is too large; the limit is {MAX_COUNT}");
    Ok(value as usize)
}

/// nu, nv and their product.
pub fn grid(nu: i64, nv: i64) -> Result<[usize; 3]> {
    let nu = count("nu", nu)?;
    let nv = count("nv", nv)?;
    Ok([nu, nv, check_size(nu, nv)?])
}

/// The choice that a constant of the header stands for. `names` says how those constants begin.
pub fn choice<T: Copy>(name: &str, value: i32, choices: &[(i32, T)], names: &str) -> Result<T> {
    let Some(&(_, chosen)) = choices.iter().find(|choice| choice.0 == value) else {
        fail!(Unsupported, "{name} = {value}; pass one of the constants {names}*, which are 1 to {}", choices.len())
    };
    Ok(chosen)
}

/// A buffer to be filled; nothing if it is optional and was not given.
pub struct Output<T>(*mut T, usize);

impl<T: Copy> Output<T> {
    pub fn length(&self) -> usize {
        self.1
    }

    pub fn write(&self, values: &[T]) {
        if self.1 > 0 {
            assert_eq!(values.len(), self.1);
            // SAFETY: `Arguments::output` made this from room for that many items, which `values` is not part of.
            unsafe { std::ptr::copy_nonoverlapping(values.as_ptr(), self.0, self.1) };
        }
    }

    /// The buffer itself, for a step that leaves it as it was if it fails.
    pub fn slice(&mut self) -> &mut [T] {
        // SAFETY: as in `write`; it overlaps no other argument, and any bits that it holds are a value.
        if self.1 == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(self.0, self.1) } }
    }
}

/// An opaque type of the header, and what stands behind it.
pub trait Handle {
    type Inner;
    const NAME: &str;
    /// Tells the kinds of handle apart, for languages in which they are all one type.
    const TAG: u64;
}

#[repr(C)]
struct Tagged<T> {
    tag: u64,
    inner: T,
}

impl<H: Handle> Output<*mut H> {
    pub fn give(&self, inner: impl Into<H::Inner>) {
        self.write(&[Box::into_raw(Box::new(Tagged { tag: H::TAG, inner: inner.into() })).cast()]);
    }
}

/// # Safety
/// `handle` is NULL or a live handle of any kind.
unsafe fn check_handle<H: Handle>(name: &str, handle: *const H) -> Result<*mut H::Inner> {
    ensure!(!handle.is_null(), NullPointer, "{name} is NULL; pass a {}", H::NAME);
    let tagged = handle.cast::<Tagged<H::Inner>>().cast_mut();
    // SAFETY: every handle starts with its tag.
    let matches = tagged.is_aligned() && unsafe { tagged.cast::<u64>().read() } == H::TAG;
    ensure!(matches, InvalidArgument, "{name} is no {}; check the order of the arguments", H::NAME);
    // SAFETY: the tag shows that the handle is of this kind.
    Ok(unsafe { &raw mut (*tagged).inner })
}

/// # Safety
/// As for `check_handle`, and nobody changes or destroys it meanwhile.
pub unsafe fn handle<'a, H: Handle>(name: &str, handle: *const H) -> Result<&'a H::Inner> {
    // SAFETY: passed on to the caller.
    unsafe { Ok(&*check_handle(name, handle)?) }
}

/// # Safety
/// As for `check_handle`, and nobody else uses it meanwhile.
pub unsafe fn handle_mut<'a, H: Handle>(name: &str, handle: *mut H) -> Result<&'a mut H::Inner> {
    // SAFETY: passed on to the caller.
    unsafe { Ok(&mut *check_handle(name, handle)?) }
}

/// # Safety
/// As for `handle_mut`, and nobody uses it afterwards.
pub unsafe fn destroy<H: Handle>(handle: *mut H) {
    // SAFETY: every handle starts with its tag, and one of this kind came from `give`.
    unsafe {
        if !handle.is_null() && handle.cast::<u64>().is_aligned() && handle.cast::<u64>().read() == H::TAG {
            drop(Box::from_raw(handle.cast::<Tagged<H::Inner>>()));
        }
    }
}

/// The buffers of one call.
pub struct Arguments<'a> {
    pub host: &'a Host,
    /// The name and the bytes of each, and whether it is written.
    seen: Vec<(&'static str, Range<usize>, bool)>,
}

impl<'a> Arguments<'a> {
    pub fn new(host: &'a Host) -> Self {
        Self { host, seen: Vec::new() }
    }

    fn claim<T>(&mut self, name: &'static str, pointer: *const T, length: usize, written: bool) -> Result<()> {
        let bytes = (length as u64).saturating_mul(size_of::<T>() as u64);
        ensure!(
            bytes <= MAX_BYTES.min(isize::MAX as u64),
            Limit,
            "{name} would need {bytes} bytes; the limit is {MAX_BYTES}, so split the job"
        );
        if length == 0 {
            return Ok(());
        }
        ensure!(
            !pointer.is_null(),
            NullPointer,
            "{name} is NULL; pass {} of {bytes} bytes",
            if written { "room" } else { "data" }
        );
        ensure!(pointer.is_aligned(), InvalidArgument, "{name} is misaligned; align it to {} bytes", align_of::<T>());
        let own = pointer.addr()..pointer.addr().saturating_add(bytes as usize);
        for (other, bytes, also) in &self.seen {
            ensure!(
                !(written || *also) || own.end <= bytes.start || bytes.end <= own.start,
                Overlap,
                "{name} overlaps {other}; give each its own buffer"
            );
        }
        self.seen.push((name, own, written));
        Ok(())
    }

    /// # Safety
    /// `pointer` is NULL or points to `length` items that do not change during the call.
    pub unsafe fn input<T>(&mut self, name: &'static str, pointer: *const T, length: usize) -> Result<&'a [T]> {
        self.claim(name, pointer, length, false)?;
        // SAFETY: the pointer is aligned and not NULL, and the rest is the caller's promise.
        Ok(if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, length) } })
    }

    /// # Safety
    /// As for `input`, with three doubles an item.
    pub unsafe fn points(&mut self, name: &'static str, pointer: *const f64, length: usize) -> Result<&'a [[f64; 3]]> {
        // SAFETY: passed on to the caller.
        unsafe { self.input(name, pointer.cast(), length) }
    }

    /// One item that may be absent.
    ///
    /// # Safety
    /// As for `input`.
    pub unsafe fn optional<T: Copy + 'a>(&mut self, name: &'static str, pointer: *const T) -> Result<Option<T>> {
        // SAFETY: passed on to the caller.
        Ok(unsafe { self.input(name, pointer, usize::from(!pointer.is_null())) }?.first().copied())
    }

    /// # Safety
    /// `pointer` is NULL or points to two doubles.
    pub unsafe fn kappa(&mut self, pointer: *const f64) -> Result<Option<Complex64>> {
        // SAFETY: passed on to the caller.
        unsafe { self.optional("kappa", pointer.cast()) }
    }

    /// # Safety
    /// `pointer` is NULL or points to room for `length` items, which outlasts the result.
    pub unsafe fn output<T>(&mut self, name: &'static str, pointer: *mut T, length: usize) -> Result<Output<T>> {
        self.claim(name, pointer, length, true)?;
        Ok(Output(pointer, length))
    }

    /// # Safety
    /// As for `output`.
    pub unsafe fn optional_output<T>(
        &mut self,
        name: &'static str,
        pointer: *mut T,
        length: usize,
    ) -> Result<Output<T>> {
        // SAFETY: passed on to the caller.
        unsafe { self.output(name, pointer, if pointer.is_null() { 0 } else { length }) }
    }
}

/// Evaluates an expression with `$scalar` naming the real or the complex type.
macro_rules! with_scalar {
    ($numbers:expr, $scalar:ident => $body:expr) => {
        if $numbers == $crate::numbers::Numbers::Complex {
            type $scalar = num_complex::Complex64;
            $body
        } else {
            type $scalar = f64;
            $body
        }
    };
}

pub(super) use with_scalar;
