//! Top-level acceleration structures.

use std::collections::hash_map::{self, HashMap};
use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

use super::instance::RawInstance;
use super::referents::{Referents, SharedReferents};
use super::structure::{Level, Storage};
use super::{AccelerationStructure, Build, BuildMode, BuildPreference, TlasInstance};
use crate::checked::Subject;
use crate::error::{Error, Result, ensure};
use crate::id::{BlasId, TlasId};
use crate::resource::Store;
use crate::table::{Entry, Resource};
use crate::timeline::Pin;
use crate::types::{BufferSlice, Features, Label, Name, name_setter, setters};

/// Describes a TLAS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TlasInfo {
    /// The most instances that it will be built from.
    pub max_instances: u32,
    /// What the driver should spend its effort on.
    pub preference: BuildPreference,
    /// Whether it can be updated, which costs some memory and some speed.
    pub updatable: bool,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl TlasInfo {
    /// A TLAS with room for `max_instances`, which is fast to trace and cannot be updated.
    pub fn new(max_instances: u32) -> Self {
        let preference = BuildPreference::FastTrace;
        Self { max_instances, preference, updatable: false, name: Name::default() }
    }

    setters! {
        /// Sets what the driver should spend its effort on.
        preference: BuildPreference,
        /// Sets whether it can be updated.
        updatable: bool,
    }
    name_setter!();
}

/// What a TLAS is built from.
#[derive(Clone, Copy)]
pub(crate) enum Instances<'a> {
    Host(&'a [TlasInstance]),
    /// With every BLAS that they may refer to.
    Buffer(BufferSlice, &'a [BlasId]),
}

pub(super) struct Tlas {
    pub(super) info: TlasInfo,
    /// The number of instances in the build that was recorded last.
    built: Mutex<Option<usize>>,
    referents: SharedReferents,
}

impl Store {
    fn tlas<'a>(
        &'a self,
        id: TlasId,
        pin: &'a Pin,
    ) -> Result<(&'a AccelerationStructure, &'a Tlas)> {
        let structure = self.tlases.get(id.raw(), pin)?;
        let Level::Top(tlas) = &structure.level else { unreachable!("a BLAS in a TLAS slot") };
        Ok((structure, tlas))
    }

    pub(crate) fn tlas_info(&self, id: TlasId) -> Result<TlasInfo> {
        Ok(self.tlas(id, &self.pin()?)?.1.info.clone())
    }

    pub(crate) fn tlas_address(&self, id: TlasId) -> Result<u64> {
        Ok(self.tlas(id, &self.pin()?)?.0.storage.address)
    }

    pub(crate) fn create_tlas(&self, info: &TlasInfo) -> Result<TlasId> {
        let (gpu, label) = (&self.gpu, info.name.label("TLAS"));
        gpu.alive()?;
        gpu.require(Features::ACCELERATION_STRUCTURE, label)?;
        let (count, most) = (info.max_instances, gpu.ray_tracing_limits().max_instances);
        ensure!(
            count <= most,
            LimitExceeded,
            "{label} asks for {count} instances; the device allows {most}"
        );
        let kind = vk::AccelerationStructureTypeKHR::TOP_LEVEL;
        let flags = info.preference.flags(info.updatable);
        self.with_video_memory(|spill| {
            let storage =
                Storage::new(gpu, kind, flags, (&[geometry(0)], &[count]), &info.name, spill)?;
            let (entry, referents) =
                (Entry::Tlas(storage.raw), Mutex::new(Referents::new()).into());
            let tlas = Tlas { info: info.clone(), built: Mutex::new(None), referents };
            let subject = Subject::Tlas { address: storage.address };
            let structure = AccelerationStructure { storage, level: Level::Top(tlas) };
            let id = self.register(&self.tlases, structure, entry, |_| subject)?;
            Ok(TlasId::from_bits(id.0))
        })
    }

    /// Checks a build for the list that holds `pin`, which has to record it.
    pub(crate) fn prepare_tlas_build(
        &self,
        id: TlasId,
        instances: Instances<'_>,
        mode: BuildMode,
        pin: &Pin,
    ) -> Result<Build> {
        let (AccelerationStructure { storage, .. }, tlas) = self.tlas(id, pin)?;
        let label = tlas.info.name.label("TLAS");
        let (count, in_buffer) = match instances {
            Instances::Host(all) => (all.len(), None),
            Instances::Buffer(slice, _) => self.locate_instances(slice, pin)?,
        };
        let most = tlas.info.max_instances as usize;
        ensure!(count <= most, OutOfBounds, "{label} has room for {most} instances, not {count}");
        if mode == BuildMode::Update {
            let built = storage.to_update(*tlas.built.lock(), label)?;
            ensure!(
                count == built,
                InvalidSize,
                "{label} was built from {built} instances, and an update cannot make that {count}; \
                 build it again"
            );
        }
        let (instances, blases) = match instances {
            Instances::Host(all) => self.check_instances(all, label, pin)?,
            Instances::Buffer(_, blases) => {
                let built = |(place, &id)| self.built_blas(id, ("BLAS", place, label), pin);
                (Vec::new(), blases.iter().enumerate().map(built).collect::<Result<_>>()?)
            }
        };
        let (receipt, staged) = self.stage_instances(&instances, blases, &tlas.referents)?;
        let address = in_buffer.unwrap_or(staged);
        let counts = std::iter::once(count as u32);
        let mut build = storage.prepare_build(self, mode, vec![geometry(address)], counts)?;
        build.receipt = Some(receipt);
        *tlas.built.lock() = Some(count);
        Ok(build)
    }

    /// The number of instances in `slice`, and their address if there are any.
    fn locate_instances(&self, slice: BufferSlice, pin: &Pin) -> Result<(usize, Option<u64>)> {
        let (bytes, size) = (self.bytes(slice, pin)?.aligned(16)?, size_of::<RawInstance>() as u64);
        ensure!(
            bytes.len.is_multiple_of(size),
            InvalidSize,
            "{} bytes of {} are not whole instances, which take {size} each",
            bytes.len,
            bytes.buffer.label()
        );
        let count = usize::try_from(bytes.len / size).unwrap_or(usize::MAX);
        Ok((count, (count > 0).then(|| bytes.address())))
    }

    /// The memory of a BLAS that was given as the `noun` at `place` for `tlas`.
    fn built_blas(
        &self,
        id: BlasId,
        (noun, place, tlas): (&str, usize, Label<'_>),
        pin: &Pin,
    ) -> Result<Arc<Storage>> {
        let (structure, blas) = self.blas(id, pin).map_err(|error| {
            Error::new(error.kind(), format!("{noun} {place} of {tlas}: {}", error.message()))
        })?;
        ensure!(
            blas.is_built(),
            InvalidState,
            "{noun} {place} of {tlas}: {} is not built; record build_blas first",
            structure.label()
        );
        Ok(structure.storage.clone())
    }

    /// The instances for the device, and each of their BLASes once.
    fn check_instances(
        &self,
        instances: &[TlasInstance],
        tlas: Label<'_>,
        pin: &Pin,
    ) -> Result<(Vec<RawInstance>, Vec<Arc<Storage>>)> {
        let (mut raw, mut blases) = (Vec::with_capacity(instances.len()), HashMap::new());
        for (place, instance) in instances.iter().enumerate() {
            let storage = match blases.entry(instance.blas) {
                hash_map::Entry::Occupied(known) => known.into_mut(),
                hash_map::Entry::Vacant(new) => {
                    new.insert(self.built_blas(instance.blas, ("instance", place, tlas), pin)?)
                }
            };
            raw.push(instance.to_raw(storage.address, place, tlas)?);
        }
        Ok((raw, blases.into_values().collect()))
    }
}

/// The one geometry of a TLAS, whose instances lie at `device_address`.
fn geometry(device_address: u64) -> vk::AccelerationStructureGeometryKHR<'static> {
    let instances = vk::AccelerationStructureGeometryInstancesDataKHR::default()
        .data(vk::DeviceOrHostAddressConstKHR { device_address });
    vk::AccelerationStructureGeometryKHR::default()
        .geometry_type(vk::GeometryTypeKHR::INSTANCES)
        .geometry(vk::AccelerationStructureGeometryDataKHR { instances })
}
