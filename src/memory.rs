//! Allocation that reports failure instead of aborting.
//!
//! Every buffer that grows with the problem comes from here. Small allocations, ours and those of the
//! dependencies, cannot fail softly, so every so often it also checks that there is room left for them.

use crate::error::{Error, Result, Status};
use crate::host::limits;
use bytemuck::Zeroable;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// The room kept for small allocations, in bytes.
pub const HEADROOM: usize = 4 << 20;

/// The bytes that are worth a look at the limit of the process's control group, which takes some 50 µs.
const LARGE: usize = 8 << 20;
/// The most bytes of refined rows that an operator keeps by default: 4 GiB, or 1 GiB of a 32-bit address space.
const DEFAULT_ALLOWANCE: usize = if usize::BITS > 32 { (4u64 << 30) as usize } else { 1 << 30 };
/// By default, rows leave one over this share of the group's limit to the sums, the solver and the host.
const KEPT_FREE: u64 = 2;

fn exhausted(bytes: usize) -> Error {
    let message = format!(
        "could not allocate {bytes} bytes; with a tolerance, lower the memory option, and otherwise allow the process \
         more memory, or use a smaller grid or fewer rows"
    );
    Error::new(Status::OutOfMemory, message)
}

/// Refuses a large buffer that would be granted, but would get the process killed once it is filled.
fn check_group_limit(bytes: usize) -> Result<()> {
    let exceeds = |room: limits::Room| bytes as u64 > room.free && bytes as u64 > room.free + limits::free_swap();
    if bytes >= LARGE && limits::room().is_some_and(exceeds) { Err(exhausted(bytes)) } else { Ok(()) }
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
    check_group_limit(bytes)?;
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
        let bytes = more.saturating_mul(size_of::<T>());
        check_group_limit(bytes)?;
        buffer.try_reserve(more).map_err(|_| exhausted(bytes))?;
        *buffer = keep_headroom(std::mem::take(buffer))?;
    }
    Ok(())
}

/// Adds items at the end. The first cost no copy.
pub fn append<T>(buffer: &mut Vec<T>, items: Vec<T>) -> Result<()> {
    if buffer.is_empty() {
        *buffer = items;
    } else {
        grow(buffer, items.len())?;
        buffer.extend(items);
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

/// What is left for refined rows, which are kept while they fit and otherwise remade at each use.
pub struct Allowance {
    most: usize,
    /// Whether to yield to the limits of the process, as the default does.
    yielding: bool,
    used: AtomicUsize,
    spent: AtomicBool,
}

impl Allowance {
    /// `option` is the memory option, if the caller set it.
    pub fn new(option: Option<usize>) -> Self {
        let most = option.unwrap_or(DEFAULT_ALLOWANCE);
        Self { most, yielding: option.is_none(), used: AtomicUsize::new(0), spent: AtomicBool::new(most == 0) }
    }

    pub fn is_spent(&self) -> bool {
        self.spent.load(Ordering::Relaxed)
    }

    /// Whether `bytes` more may be kept. After one refusal it refuses all.
    pub fn take(&self, bytes: usize) -> bool {
        let before = self.used.fetch_add(bytes, Ordering::Relaxed);
        let after = before.saturating_add(bytes);
        // Other processes of the group, such as MPI's ranks, fill it at the same time, so it is read again and again.
        let looks = self.yielding && (before == 0 || before / LARGE != after / LARGE);
        let crowded = || limits::room().is_some_and(|room| room.free < room.limit / KEPT_FREE);
        if after > self.most || (looks && crowded()) {
            self.spent.store(true, Ordering::Relaxed);
        }
        !self.is_spent()
    }
}
