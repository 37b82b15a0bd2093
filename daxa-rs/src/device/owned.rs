//! An owner for any ID.

use std::fmt;
use std::ops::Deref;
use std::panic::Location;
use std::sync::Arc;

use super::Device;
use crate::adapter::{MessageSource, Severity};
use crate::error::Result;
use crate::id::ResourceId;
use crate::resource::Store;

/// Destroys a resource when it drops, so that an early return leaks nothing. `*owned` is the ID.
///
/// As with any destroy, the lists that have begun by then can go on using the resource. If the
/// destroy is refused, as it is for a resource that is gone already, the device sends a message.
#[must_use = "dropping this destroys the resource"]
pub struct Owned<T: Copy + Into<ResourceId>> {
    id: T,
    /// `None` once the ID has been given up.
    store: Option<Arc<Store>>,
    made_at: &'static Location<'static>,
}

impl Device {
    /// Wraps the ID of a buffer, image, view, sampler, BLAS or TLAS in a value that destroys it on
    /// drop. An owner of the null ID does nothing.
    #[track_caller]
    pub fn own<T: Copy + Into<ResourceId>>(&self, id: T) -> Owned<T> {
        Owned { id, store: Some(self.store.clone()), made_at: Location::caller() }
    }
}

impl<T: Copy + Into<ResourceId>> Owned<T> {
    /// Gives the ID back without destroying the resource.
    #[must_use = "the resource is yours to destroy now"]
    pub fn into_id(mut self) -> T {
        self.store = None;
        self.id
    }
}

impl<T: Copy + Into<ResourceId>> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.id
    }
}

impl<T: Copy + Into<ResourceId>> Drop for Owned<T> {
    fn drop(&mut self) {
        let (id, at) = (self.id.into(), self.made_at);
        if let Some(store) = self.store.as_ref().filter(|_| id.raw().0 != 0)
            && let Err(error) = destroy(store, id, at)
            && store.gpu.alive().is_ok()
        {
            let text = format!("the owner that was made at {at} could not destroy: {error}");
            store.gpu.messages.send(Severity::Error, MessageSource::Device, text);
        }
    }
}

impl<T: Copy + Into<ResourceId>> fmt::Debug for Owned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Owned").field(&self.id.into()).finish()
    }
}

fn destroy(store: &Store, id: ResourceId, at: &'static Location<'static>) -> Result<()> {
    match id {
        ResourceId::Buffer(id) => store.destroy_any(&store.buffers, id.raw(), at),
        ResourceId::Image(id) => store.destroy_image(id, false, at),
        ResourceId::ImageView(id) => store.destroy_view(id, at),
        ResourceId::Sampler(id) => store.destroy_sampler(id, at),
        ResourceId::Tlas(id) => store.destroy_any(&store.tlases, id.raw(), at),
        ResourceId::Blas(id) => store.destroy_any(&store.blases, id.raw(), at),
    }
}
