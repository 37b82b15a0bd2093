//! The atomics and the lock of the lock-free parts. Those take them from their parent module, so
//! that `table/models.rs` can compile the same files with loom's.

pub(crate) use std::sync::atomic::{AtomicU32, AtomicU64};

pub(crate) use parking_lot::Mutex;
