//! What every kind of pipeline has.

use std::any::TypeId;
use std::sync::{Arc, OnceLock};

use ash::vk;

use super::{Interface, PushedType};
use crate::adapter::Gpu;
use crate::error::Result;
use crate::types::{Label, Name};

/// The kinds of pipeline. A recorder has one of each set at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindPoint {
    Compute,
    Raster,
    RayTracing,
}

impl BindPoint {
    #[inline]
    pub(crate) fn to_vk(self) -> vk::PipelineBindPoint {
        match self {
            Self::Compute => vk::PipelineBindPoint::COMPUTE,
            Self::Raster => vk::PipelineBindPoint::GRAPHICS,
            Self::RayTracing => vk::PipelineBindPoint::RAY_TRACING_KHR,
        }
    }
}

/// Destroyed at once on drop, so its owner has to be a `Deferred`.
pub(crate) struct Pipeline {
    pub(super) gpu: Arc<Gpu>,
    pub(crate) raw: vk::Pipeline,
    pub(crate) bind_point: BindPoint,
    pub(crate) name: Name,
    pub(crate) interface: Interface,
    /// The first type that was found to fit the push constant. It is rarely not the only one.
    fitting_type: OnceLock<(TypeId, usize)>,
}

impl Pipeline {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        raw: vk::Pipeline,
        bind_point: BindPoint,
        name: &Name,
        interface: Interface,
    ) -> Self {
        gpu.set_name(raw, name);
        Self {
            gpu: gpu.clone(),
            raw,
            bind_point,
            name: name.clone(),
            interface,
            fitting_type: OnceLock::new(),
        }
    }

    pub(crate) fn label(&self) -> Label<'_> {
        self.name.label("pipeline")
    }

    #[inline]
    pub(crate) fn belongs_to(&self, gpu: &Arc<Gpu>) -> bool {
        Arc::ptr_eq(&self.gpu, gpu)
    }

    #[inline]
    pub(crate) fn check_push_constant(&self, pushed: PushedType) -> Result<()> {
        if self.fitting_type.get() != Some(&(pushed.id, pushed.size)) {
            self.interface.check(pushed, self.label())?;
            // Another thread may have been first, and then its type stays.
            let _ = self.fitting_type.set((pushed.id, pushed.size));
        }
        Ok(())
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // SAFETY: the owner's zombie has waited.
        unsafe { self.gpu.device.destroy_pipeline(self.raw, None) };
    }
}
