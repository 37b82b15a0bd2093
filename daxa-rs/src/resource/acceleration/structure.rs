//! What a BLAS and a TLAS share: their memory, and the steps of a build.

use std::sync::Arc;

use ash::vk::{self, BuildAccelerationStructureFlagsKHR as Flags};

use super::blas::Blas;
use super::tlas::Tlas;
use crate::adapter::{Gpu, Placement, RawBuffer, Spill};
use crate::error::{Result, ensure, error};
use crate::resource::Store;
use crate::table::Resource;
use crate::timeline::Zombie;
use crate::types::{Label, Memory, Name};

/// What the driver should spend its effort on when it builds a BLAS or a TLAS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BuildPreference {
    /// Rays are fast, and the build may be slow.
    #[default]
    FastTrace,
    /// The build is fast, for what is built anew in every frame.
    FastBuild,
    /// The structure and its build take little memory.
    LowMemory,
}

impl BuildPreference {
    pub(super) fn flags(self, updatable: bool) -> Flags {
        let preference = match self {
            Self::FastTrace => Flags::PREFER_FAST_TRACE,
            Self::FastBuild => Flags::PREFER_FAST_BUILD,
            Self::LowMemory => Flags::LOW_MEMORY,
        };
        if updatable { preference | Flags::ALLOW_UPDATE } else { preference }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BuildMode {
    Build,
    Update,
}

/// A BLAS or a TLAS in its slot.
pub(crate) struct AccelerationStructure {
    pub(super) storage: Arc<Storage>,
    pub(super) level: Level,
}

pub(super) enum Level {
    Bottom(Blas),
    Top(Tlas),
}

/// A Vulkan acceleration structure and its memory, destroyed at once on drop.
pub(super) struct Storage {
    gpu: Arc<Gpu>,
    pub(super) raw: vk::AccelerationStructureKHR,
    pub(super) address: u64,
    kind: vk::AccelerationStructureTypeKHR,
    flags: Flags,
    sizes: vk::AccelerationStructureBuildSizesInfoKHR<'static>,
    _buffer: RawBuffer,
}

/// A build that was checked and has its scratch memory. All that it reads or writes stays for as
/// long as the pin that it was prepared under.
pub(crate) struct Build {
    head: vk::AccelerationStructureBuildGeometryInfoKHR<'static>,
    geometries: Vec<vk::AccelerationStructureGeometryKHR<'static>>,
    ranges: Vec<vk::AccelerationStructureBuildRangeInfoKHR>,
    /// A buffer whose first word the list has to set, to show that it ran.
    pub(super) receipt: Option<vk::Buffer>,
}

impl AccelerationStructure {
    pub(crate) fn raw(&self) -> vk::AccelerationStructureKHR {
        self.storage.raw
    }
}

impl Resource for AccelerationStructure {
    fn noun(&self) -> &'static str {
        match self.level {
            Level::Bottom(_) => "BLAS",
            Level::Top(_) => "TLAS",
        }
    }

    fn name(&self) -> &Name {
        match &self.level {
            Level::Bottom(blas) => &blas.info.name,
            Level::Top(tlas) => &tlas.info.name,
        }
    }

    fn bytes(&self) -> u64 {
        self.storage.sizes.acceleration_structure_size
    }
}

impl Storage {
    /// With room for `counts[i]` primitives of `geometries[i]`, which are within the limits.
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        kind: vk::AccelerationStructureTypeKHR,
        flags: Flags,
        (geometries, counts): (&[vk::AccelerationStructureGeometryKHR<'_>], &[u32]),
        name: &Name,
        spill: Spill,
    ) -> Result<Arc<Self>> {
        let (functions, label) =
            (&gpu.acceleration_structure, name.label("acceleration structure"));
        let head = vk::AccelerationStructureBuildGeometryInfoKHR::default().ty(kind).flags(flags);
        let mut sizes = vk::AccelerationStructureBuildSizesInfoKHR::default();
        // SAFETY: the caller has checked the feature and the geometries, and gives each a count.
        unsafe {
            functions.get_acceleration_structure_build_sizes(
                vk::AccelerationStructureBuildTypeKHR::DEVICE,
                &head.geometries(geometries),
                counts,
                &mut sizes,
            )
        };
        let (size, most) = (sizes.acceleration_structure_size, gpu.adapter.limits.max_buffer_size);
        let largest = size.max(sizes.build_scratch_size).max(sizes.update_scratch_size);
        ensure!(
            largest <= most,
            LimitExceeded,
            "{label} needs {largest} bytes in one piece; the device allows {most}"
        );

        Self::allocate(gpu, kind, flags, sizes, name, spill)
    }

    /// Room for a compacted copy of this, which takes `size` bytes.
    pub(super) fn compacted(&self, size: u64, name: &Name, spill: Spill) -> Result<Arc<Self>> {
        let sizes = self.sizes.acceleration_structure_size(size);
        Self::allocate(&self.gpu, self.kind, self.flags, sizes, name, spill)
    }

    fn allocate(
        gpu: &Arc<Gpu>,
        kind: vk::AccelerationStructureTypeKHR,
        flags: Flags,
        sizes: vk::AccelerationStructureBuildSizesInfoKHR<'static>,
        name: &Name,
        spill: Spill,
    ) -> Result<Arc<Self>> {
        let (functions, size) = (&gpu.acceleration_structure, sizes.acceleration_structure_size);
        let label = name.label("acceleration structure");
        let buffer = RawBuffer::new(gpu, size.max(1), Placement(Memory::Device, spill), name)?;
        let create = vk::AccelerationStructureCreateInfoKHR::default()
            .ty(kind)
            .buffer(buffer.raw)
            .size(size);
        // SAFETY: the buffer has the size and the usage, and drops after the structure.
        let raw = unsafe { functions.create_acceleration_structure(&create, None) }
            .map_err(|result| gpu.fail(result, format_args!("create {label}")))?;
        gpu.set_name(raw, name);
        let query = vk::AccelerationStructureDeviceAddressInfoKHR::default();
        // SAFETY: the structure's buffer is bound, and has the usage for an address.
        let address = unsafe {
            functions.get_acceleration_structure_device_address(&query.acceleration_structure(raw))
        };
        Ok(Arc::new(Self { gpu: gpu.clone(), raw, address, kind, flags, sizes, _buffer: buffer }))
    }

    /// What an update has to match, given what the last recorded build was made from.
    pub(super) fn to_update<T>(&self, built: Option<T>, label: Label<'_>) -> Result<T> {
        ensure!(
            self.flags.contains(Flags::ALLOW_UPDATE),
            MissingUsage,
            "{label} cannot be updated; create it with updatable(true), or build it again"
        );
        built.ok_or_else(|| error!(InvalidState, "{label} has to be built before it is updated"))
    }

    /// For geometries that fit the structure. The caller holds the pin of the list.
    pub(super) fn prepare_build(
        &self,
        store: &Store,
        mode: BuildMode,
        geometries: Vec<vk::AccelerationStructureGeometryKHR<'static>>,
        counts: impl Iterator<Item = u32>,
    ) -> Result<Build> {
        use vk::BuildAccelerationStructureModeKHR as Mode;
        let (mode, source, size) = match mode {
            BuildMode::Build => (Mode::BUILD, Default::default(), self.sizes.build_scratch_size),
            BuildMode::Update => (Mode::UPDATE, self.raw, self.sizes.update_scratch_size),
        };
        // Each build has its own, so builds need no barriers between them. No device may ask for
        // more alignment than every buffer has.
        let scratch = store.with_video_memory(|spill| {
            RawBuffer::new(
                &self.gpu,
                size.max(1),
                Placement(Memory::Device, spill),
                &"build scratch".into(),
            )
        })?;
        let head = vk::AccelerationStructureBuildGeometryInfoKHR::default()
            .ty(self.kind)
            .flags(self.flags)
            .mode(mode)
            .src_acceleration_structure(source)
            .dst_acceleration_structure(self.raw)
            .scratch_data(vk::DeviceOrHostAddressKHR { device_address: scratch.address });
        store.bury(Zombie::Object(Box::new(scratch)), size);
        let range = vk::AccelerationStructureBuildRangeInfoKHR::default();
        let ranges = counts.map(|count| range.primitive_count(count)).collect();
        Ok(Build { head, geometries, ranges, receipt: None })
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        // SAFETY: its own zombie has waited, and no TLAS that can still be used refers to it.
        unsafe { self.gpu.acceleration_structure.destroy_acceleration_structure(self.raw, None) };
    }
}

impl Build {
    /// # Safety
    ///
    /// `commands` is recording outside a render pass for a queue that computes, and belongs to the
    /// list under whose pin this was prepared.
    pub(crate) unsafe fn record(self, gpu: &Gpu, commands: vk::CommandBuffer) {
        let head = [self.head.geometries(&self.geometries)];
        // SAFETY: the ranges were checked, and the structure's creator vouched for their contents.
        unsafe {
            let functions = &gpu.acceleration_structure;
            functions.cmd_build_acceleration_structures(commands, &head, &[&self.ranges]);
            if let Some(receipt) = self.receipt {
                gpu.device.cmd_fill_buffer(commands, receipt, 0, 4, 1);
            }
        }
    }
}
