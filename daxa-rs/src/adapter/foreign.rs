//! An instance and a device that someone else makes, and destroys.

use std::ffi::{CStr, CString};

use ash::vk;

use super::Gpu;
use super::feature_chain::FeatureChain;
use super::info::Adapter;
use super::instance::Instance;
use super::options::DeviceInfo;
use super::setup::Setup;
use crate::error::Result;

type RawAdapter<'a> = (&'a ash::Entry, &'a ash::Instance, vk::PhysicalDevice);

/// What a device was made from. Its pointers are valid.
pub(super) struct Created<'a>(&'a vk::DeviceCreateInfo<'a>);

impl Created<'_> {
    /// Leaves of an adapter's extensions and queues those that the device has.
    pub(super) fn narrow(
        &self,
        extensions: &mut Vec<CString>,
        families: &mut [vk::QueueFamilyProperties],
    ) {
        let info = self.0;
        // SAFETY: the pointers are valid, and the counts are those of their arrays.
        let (names, queues): (Vec<_>, Vec<_>) = unsafe {
            let name = |at| CStr::from_ptr(*info.pp_enabled_extension_names.add(at));
            let queue = |at| *info.p_queue_create_infos.add(at);
            (
                (0..info.enabled_extension_count as usize).map(name).collect(),
                (0..info.queue_create_info_count as usize).map(queue).collect(),
            )
        };
        extensions.retain(|it| names.contains(&&**it));
        for (index, family) in (0..).zip(families) {
            // Protected queues are of no use here.
            let own =
                queues.iter().find(|it| it.queue_family_index == index && it.flags.is_empty());
            family.queue_count = own.map_or(0, |it| it.queue_count);
        }
    }

    pub(super) fn features(&self, has_extension: impl Fn(&CStr) -> bool) -> FeatureChain {
        // SAFETY: the pointers are valid.
        unsafe { FeatureChain::enabled_by(self.0, has_extension) }
    }
}

impl Gpu {
    /// # Safety
    ///
    /// As for `Device::with_raw_create_info`.
    pub(crate) unsafe fn with_create_info<T>(
        info: &DeviceInfo,
        adapter: RawAdapter<'_>,
        user: impl FnOnce(&vk::DeviceCreateInfo<'_>) -> T,
    ) -> Result<T> {
        Ok(setup(info, adapter, None)?.with_create_info(info, |_, create| user(create)))
    }

    /// # Safety
    ///
    /// As for `Device::from_raw`.
    pub(crate) unsafe fn from_raw(
        info: &DeviceInfo,
        adapter: RawAdapter<'_>,
        device: vk::Device,
        created_with: &vk::DeviceCreateInfo<'_>,
    ) -> Result<Self> {
        let setup = setup(info, adapter, Some(&Created(created_with)))?;
        // SAFETY: the caller's promise.
        let device = unsafe { ash::Device::load(adapter.1.fp_v1_0(), device) };
        Self::on(info, setup, device)
    }
}

fn setup(
    info: &DeviceInfo,
    (entry, instance, physical): RawAdapter<'_>,
    created: Option<&Created<'_>>,
) -> Result<Setup> {
    let instance = Instance::foreign(info, entry, instance)?;
    let adapter = Adapter::read(&instance, physical, created)?;
    Setup::new(info, instance, vec![adapter], None)
}
