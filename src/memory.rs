//! Allocation that reports failure instead of aborting.
//!
//! Every buffer that grows with the problem comes from here. Small allocations, ours and those of the
//! dependencies, cannot fail softly, so each large one also checks that there is room left for them.

use crate::error::{Error, Result, Status};
use bytemuck::Zeroable;

/// The room kept for small allocations, in bytes.
pub const HEADROOM: usize = 4 << 20;

fn exhausted(bytes: usize) -> Error {
    let message = format!("could not allocate {bytes} bytes; allow more memory, or use a smaller grid or fewer rows");
    Error::new(Status::OutOfMemory, message)
}

/// Checks that `bytes` more could be allocated now.
pub fn check_room(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes).map_err(|_| exhausted(bytes))?;
    std::hint::black_box(&mut probe);
    Ok(())
}

fn keep_headroom<T>(buffer: Vec<T>) -> Result<Vec<T>> {
    if buffer.capacity() * size_of::<T>() >= HEADROOM / 128 {
        check_room(HEADROOM)?;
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
