//! The number in every ID that tells which device it came from.

use std::collections::VecDeque;
use std::sync::LazyLock;

use parking_lot::Mutex;

use crate::error::{Result, error};
use crate::id::DEVICE_TAG_COUNT;

/// A tag goes to the back when its device drops, so that it is reused as late as can be.
static FREE: LazyLock<Mutex<VecDeque<u16>>> =
    LazyLock::new(|| Mutex::new((1..DEVICE_TAG_COUNT).collect()));

pub(crate) struct DeviceTag(pub(crate) u16);

impl DeviceTag {
    pub(crate) fn take() -> Result<Self> {
        let most = DEVICE_TAG_COUNT - 1;
        let tag = FREE.lock().pop_front().map(Self);
        tag.ok_or_else(|| error!(LimitExceeded, "a process can have {most} devices at once"))
    }
}

impl Drop for DeviceTag {
    fn drop(&mut self) {
        FREE.lock().push_back(self.0);
    }
}
