//! Sends an object through the zombie queue when its last handle drops.

use std::ops::Deref;
use std::sync::Arc;

use super::Store;
use crate::timeline::Zombie;

/// A shared handle to `T`, which is dropped only after the lists begun before the last handle
/// dropped. `T` must not hold the store.
pub(crate) struct Deferred<T: Send + Sync + 'static>(Arc<Owner<T>>);

struct Owner<T: Send + Sync + 'static> {
    store: Arc<Store>,
    object: Arc<T>,
    bytes: u64,
}

impl<T: Send + Sync + 'static> Deferred<T> {
    /// `bytes` is the device memory that the object holds.
    pub(crate) fn new(store: &Arc<Store>, bytes: u64, object: T) -> Self {
        Self(Arc::new(Owner { store: store.clone(), object: Arc::new(object), bytes }))
    }

    #[inline]
    pub(crate) fn store(&self) -> &Arc<Store> {
        &self.0.store
    }

    /// The object, for a recorder to keep while it records.
    #[inline]
    pub(crate) fn shared(&self) -> &Arc<T> {
        &self.0.object
    }
}

impl<T: Send + Sync + 'static> Clone for Deferred<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Send + Sync + 'static> Deref for Deferred<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.object
    }
}

impl<T: Send + Sync + 'static> Drop for Owner<T> {
    fn drop(&mut self) {
        self.store.bury(Zombie::Object(Box::new(self.object.clone())), self.bytes);
    }
}
