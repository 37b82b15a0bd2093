//! An instance and a device that someone else makes, and destroys.

use ash::vk;

use super::Gpu;
use super::created::Created;
use super::instance::Instance;
use super::options::DeviceInfo;
use super::physical::Adapter;
use super::setup::Setup;
use crate::error::Result;

type RawAdapter<'a> = (&'a ash::Entry, &'a ash::Instance, vk::PhysicalDevice);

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
