//! The handle to values that a list copies to the host.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytemuck::Pod;
use parking_lot::{Condvar, Mutex};

use super::{Block, Pool};
use crate::error::{Error, Result, api, ensure, error};
use crate::resource::Store;
use crate::types::Queue;

/// Values that arrive on the host when the list that reads them has run.
///
/// It can be kept for as long as you like, and used from any thread. Dropping it cancels nothing.
#[must_use = "the values are reached through this handle"]
pub struct Readback<T> {
    store: Arc<Store>,
    /// The error of the command, if that was wrong.
    delivery: Result<Arc<Delivery>>,
    values: PhantomData<fn() -> T>,
}

/// What a readback shares with its list.
pub(crate) struct Delivery {
    pool: Arc<Pool>,
    /// `None` for no bytes.
    block: Option<Box<Block>>,
    len: usize,
    /// The bytes are words of 24-bit depth, whose top byte Vulkan leaves undefined.
    is_depth_24: bool,
    fate: Mutex<Fate>,
    decided: Condvar,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Open,
    Submitted(Queue, u64),
    Dropped,
}

impl Delivery {
    pub(crate) fn new(
        pool: &Arc<Pool>,
        block: Option<Box<Block>>,
        len: usize,
        is_depth_24: bool,
    ) -> Arc<Self> {
        assert!(len as u64 <= block.as_ref().map_or(0, |block| block.size));
        let (fate, decided) = (Mutex::new(Fate::Open), Condvar::new());
        Arc::new(Self { pool: pool.clone(), block, len, is_depth_24, fate, decided })
    }

    pub(super) fn submitted(&self, queue: Queue, number: u64) {
        self.decide(Fate::Submitted(queue, number));
    }

    pub(super) fn list_ended(&self) {
        self.decide(Fate::Dropped);
    }

    fn decide(&self, new: Fate) {
        let mut fate = self.fate.lock();
        if *fate == Fate::Open {
            *fate = new;
            self.decided.notify_all();
        }
    }

    /// Says whether the list has run within `timeout`.
    fn arrives(&self, store: &Store, timeout: Duration) -> Result<bool> {
        store.gpu.alive()?;
        let (start, mut fate) = (Instant::now(), self.fate.lock());
        self.decided.wait_while_for(&mut fate, |fate| *fate == Fate::Open, timeout);
        let known = *fate;
        drop(fate);
        match known {
            Fate::Open => Ok(false),
            Fate::Submitted(queue, number) => {
                let left = timeout.saturating_sub(start.elapsed());
                store.wait(store.scheduler.timeline(queue), number, left)
            }
            Fate::Dropped => {
                Err(error!(InvalidState, "the list of this readback was dropped, and never ran"))
            }
        }
    }

    /// Only once the list has run.
    fn copy_to(&self, bytes: &mut [u8]) {
        let Some(block) = &self.block else { return };
        // SAFETY: the block is mapped and has `len` bytes, which nothing writes any more.
        bytes.copy_from_slice(unsafe {
            std::slice::from_raw_parts(block.host.0.as_ptr(), self.len)
        });
        if self.is_depth_24 {
            bytes.chunks_exact_mut(4).for_each(|word| word[3] = 0);
        }
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        self.pool.give_back(self.block.take());
    }
}

impl<T: Pod> Readback<T> {
    pub(crate) fn new(store: &Arc<Store>, delivery: Result<Arc<Delivery>>) -> Self {
        Self { store: store.clone(), delivery, values: PhantomData }
    }

    /// The values if the list has run, and otherwise `None`. This never blocks.
    ///
    /// # Errors
    ///
    /// That of the command if it was wrong, and `InvalidState` if the list was dropped.
    #[track_caller]
    pub fn poll(&self) -> Result<Option<Vec<T>>> {
        api("Readback::poll", || {
            let delivery = self.delivery()?;
            delivery.arrives(&self.store, Duration::ZERO)?.then(|| values(delivery)).transpose()
        })
    }

    /// Blocks until the list has run, and gives the values. Another thread may yet submit it.
    ///
    /// # Errors
    ///
    /// Those of [`poll`](Self::poll), and `Timeout` if the list has not run by then.
    #[track_caller]
    pub fn wait(&self, timeout: Duration) -> Result<Vec<T>> {
        api("Readback::wait", || values(self.arrived(timeout)?))
    }

    /// Waits, and fills `bytes`, which are as many as were read.
    pub(crate) fn wait_into(&self, bytes: &mut [u8]) -> Result<()> {
        self.arrived(Duration::MAX).map(|delivery| delivery.copy_to(bytes))
    }

    fn arrived(&self, timeout: Duration) -> Result<&Delivery> {
        let delivery = self.delivery()?;
        if delivery.arrives(&self.store, timeout)? {
            return Ok(delivery);
        }
        let is_open = *delivery.fate.lock() == Fate::Open;
        let what = if is_open { "was not submitted" } else { "did not finish" };
        Err(error!(Timeout, "the list of this readback {what} in {timeout:?}"))
    }

    fn delivery(&self) -> Result<&Delivery> {
        self.delivery.as_deref().map_err(Error::clone)
    }
}

impl<T> fmt::Debug for Readback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.delivery.as_ref().map(|delivery| delivery.len);
        f.debug_struct("Readback").field("bytes", &bytes).finish_non_exhaustive()
    }
}

fn values<T: Pod>(delivery: &Delivery) -> Result<Vec<T>> {
    let mut values = zeroed(delivery.len as u64, "a readback")?;
    delivery.copy_to(bytemuck::cast_slice_mut(&mut values));
    Ok(values)
}

/// How many values of `T` there are in `len` bytes of `source`, if that is a whole number.
pub(crate) fn count_of<T>(len: u64, source: impl fmt::Display) -> Result<u64> {
    let (size, name) = (size_of::<T>() as u64, std::any::type_name::<T>());
    ensure!(
        size > 0 && len.is_multiple_of(size),
        InvalidSize,
        "{len} bytes of {source} are not a whole number of {name} ({size} bytes each)"
    );
    Ok(len / size)
}

/// Room for `len` bytes of `source`, as values of `T`.
pub(crate) fn zeroed<T: Pod>(len: u64, source: impl fmt::Display) -> Result<Vec<T>> {
    let count = usize::try_from(count_of::<T>(len, &source)?).ok();
    let values = count.and_then(|count| bytemuck::try_zeroed_vec(count).ok());
    values.ok_or_else(|| error!(OutOfMemory, "the host has no room for {len} bytes of {source}"))
}

/// The bytes of `data`, of which values without a size have none.
pub(crate) fn as_bytes<T: Pod>(data: &[T]) -> &[u8] {
    bytemuck::try_cast_slice(data).unwrap_or_default()
}
