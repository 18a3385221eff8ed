//! What a failed call reports.

use std::fmt;

/// The kind of a failure. The numbers are those of the C interface and are never reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// A NULL pointer where data is needed.
    NullPointer = 1,
    /// An argument outside its range.
    InvalidArgument = 2,
    /// NaN or infinity, in an input or in a result.
    NotFinite = 3,
    /// A buffer of the wrong length.
    BufferSize = 4,
    /// An output that overlaps another buffer.
    Overlap = 5,
    /// Points that are not a smooth, regular surface on a uniform grid.
    Geometry = 6,
    /// A request that has no meaning for this surface, kernel or rule.
    Unsupported = 7,
    /// A size or value beyond a stated limit.
    Limit = 8,
    /// Memory could not be had.
    OutOfMemory = 9,
    /// The pole of the zeta function, or a form that is not positive definite.
    Domain = 10,
    /// The tolerance cannot be met; the message says what can.
    Tolerance = 11,
    /// GMRES did not reach its residual.
    NoConvergence = 12,
    /// The problem has no solution for these data.
    IncompatibleData = 13,
    /// A target on the wrong side of the surface, or too close to an open one.
    Target = 14,
    /// The caller's sum reported a failure.
    Callback = 15,
    /// [`cancel`](crate::cancel) or the progress callback stopped the call.
    Cancelled = 16,
    /// A fault in the library.
    Internal = 17,
}

/// A failure: its kind, and a message that names the cause and the mend.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    status: Status,
    /// With the marks of `ByBase`.
    message: String,
}

impl Error {
    /// An error, for a callback to return.
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    /// The kind of the failure.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The same failure with some words before its message.
    pub(crate) fn after(self, words: &str) -> Self {
        Self { message: format!("{words}{}", self.message), ..self }
    }

    /// The message for a language that counts from `base`, which is 0 or 1.
    pub(crate) fn text(&self, base: usize) -> String {
        // Plain words and choices take turns.
        let pieces = self.message.split(CHOICE).enumerate();
        pieces.map(|(k, piece)| if k % 2 == 0 { piece } else { piece.split(OR).nth(base).unwrap_or(piece) }).collect()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text(0))
    }
}

impl std::error::Error for Error {}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Error").field("status", &self.status).field("message", &self.text(0)).finish()
    }
}

/// The marks around the two forms of a `ByBase`, and between them.
const CHOICE: char = '\u{1e}';
const OR: char = '\u{1f}';

/// Words of a message for languages that count from 0, and for those that count from 1.
pub(crate) struct ByBase<T>(pub T, pub T);

impl<T: fmt::Display> fmt::Display for ByBase<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{CHOICE}{}{OR}{}{CHOICE}", self.0, self.1)
    }
}

/// An index in a message.
pub(crate) fn nth(index: usize) -> ByBase<usize> {
    ByBase(index, index + 1)
}

/// An item of a list in a message.
pub(crate) fn item(list: &str, index: usize) -> ByBase<String> {
    ByBase(format!("{list}[{index}]"), format!("item {} of {list}", index + 1))
}

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// Returns an error with a formatted message.
macro_rules! fail {
    ($status:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::Status::$status, format!($($message)+)))
    };
}

/// Returns an error unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $status:ident, $($message:tt)+) => {
        match $condition {
            true => {}
            false => $crate::error::fail!($status, $($message)+),
        }
    };
}
pub(crate) use {ensure, fail};

/// Whether all values are finite, without a branch for each.
pub(crate) fn all_finite(values: &[f64]) -> bool {
    // Adding one to the exponent carries into the sign bit for NaN and infinity alone.
    let carries = values.iter().fold(0, |bits, x| bits | (x.abs().to_bits() + (1 << 52)));
    carries >> 63 == 0
}

/// Names the first value that is NaN or infinite; `per_item` doubles make one node or target.
pub(crate) fn check_finite(name: &str, values: &[f64], per_item: usize) -> Result<()> {
    if all_finite(values) {
        return Ok(());
    }
    let at = values.iter().position(|x| !x.is_finite()).unwrap_or(0);
    let value = values[at];
    let index = at / per_item;
    let culprit = ByBase(
        format!("{name}[{at}] is {value} (item {index}, counting from 0)"),
        format!("item {} of {name} holds {value}", index + 1),
    );
    fail!(NotFinite, "{culprit}; pass finite values")
}

/// Checks that a buffer holds exactly the doubles that are needed.
pub(crate) fn check_length(name: &str, length: usize, needed: usize) -> Result<()> {
    ensure!(length == needed, BufferSize, "{name} holds {length} doubles; pass {needed}");
    Ok(())
}
