//! Allocation that reports failure instead of aborting.
//!
//! Every buffer that grows with the problem comes from here. Small allocations, ours and those of the
//! dependencies, cannot fail softly, so every so often it also checks that there is room left for them.

use crate::error::{Error, Result, Status};
use bytemuck::Zeroable;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The room kept for small allocations, in bytes.
pub const HEADROOM: usize = 4 << 20;

fn exhausted(bytes: usize) -> Error {
    let message = format!("could not allocate {bytes} bytes; allow more memory, or use a smaller grid or fewer rows");
    Error::new(Status::OutOfMemory, message)
}

pub fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let found = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&mut probe);
    found
}

/// Checks that `bytes` more could be allocated now.
pub fn check_room(bytes: usize) -> Result<()> {
    if has_room(bytes) { Ok(()) } else { Err(exhausted(bytes)) }
}

fn keep_headroom<T>(buffer: Vec<T>) -> Result<Vec<T>> {
    /// The bytes handed out since the last check.
    static UNCHECKED: AtomicUsize = AtomicUsize::new(0);
    let bytes = buffer.capacity() * size_of::<T>();
    if UNCHECKED.fetch_add(bytes, Ordering::Relaxed).saturating_add(bytes) >= HEADROOM / 16 {
        if !has_room(HEADROOM) {
            // The message needs memory too.
            drop(buffer);
            return Err(exhausted(bytes));
        }
        UNCHECKED.store(0, Ordering::Relaxed);
    }
    Ok(buffer)
}

/// Zeros whose pages are first touched by the thread that fills them.
pub fn zeros<T: Zeroable>(length: usize) -> Result<Vec<T>> {
    let bytes = length.saturating_mul(size_of::<T>());
    keep_headroom(bytemuck::try_zeroed_vec(length).map_err(|()| exhausted(bytes))?)
}

/// An empty vector with room for `capacity` items.
pub fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut buffer = Vec::new();
    grow(&mut buffer, capacity)?;
    Ok(buffer)
}

/// Makes room for `more` items.
pub fn grow<T>(buffer: &mut Vec<T>, more: usize) -> Result<()> {
    if buffer.capacity() - buffer.len() < more {
        buffer.try_reserve(more).map_err(|_| exhausted(more.saturating_mul(size_of::<T>())))?;
        *buffer = keep_headroom(std::mem::take(buffer))?;
    }
    Ok(())
}

/// Makes `buffer` at least `length` long.
pub fn extend_to<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) -> Result<()> {
    if buffer.len() < length {
        grow(buffer, length - buffer.len())?;
        buffer.resize(length, value);
    }
    Ok(())
}

/// Collects an iterator of known length.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut buffer = reserved(items.len())?;
    buffer.extend(items);
    Ok(buffer)
}

/// A copy of a slice.
pub fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut buffer = reserved(items.len())?;
    buffer.extend_from_slice(items);
    Ok(buffer)
}

/// Room for a copy of a buffer, which threads fill piece by piece. Unlike zeros, it costs no pass of its own.
pub struct Stash(Vec<f64>, usize);

/// A piece of a `Stash`: its room, and then its copy.
pub struct Piece<'a>(&'a mut [MaybeUninit<f64>], &'a [f64]);

impl Stash {
    pub fn new(length: usize) -> Result<Self> {
        Ok(Self(reserved(length)?, length))
    }

    pub fn pieces(&mut self, length: usize) -> Result<Vec<Piece<'_>>> {
        collect(self.0.spare_capacity_mut()[..self.1].chunks_mut(length).map(|room| Piece(room, &[])))
    }
}

impl Piece<'_> {
    pub fn keep(&mut self, values: &[f64]) {
        self.1 = std::mem::take(&mut self.0).write_copy_of_slice(values);
    }

    pub fn kept(&self) -> &[f64] {
        self.1
    }
}
