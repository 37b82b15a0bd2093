//! Mapped memory that a command list holds until it has run: transient data, and both ends of
//! recorded transfers.
//!
//! A list's `Transient` cuts its pieces from `Block`s of a `Pool`. A block goes back only when its
//! list has run or was dropped, and no `Readback` needs it. Start at `transient.rs`.

mod pool;
mod readback;
mod transient;

pub(crate) use pool::{BUDGET, Block, Direction, LARGEST_POOLED, Pool};
pub use readback::Readback;
pub(crate) use readback::{Delivery, as_bytes, count_of, zeroed};
pub(crate) use transient::{Staged, Transient};
