//! Bottom-level acceleration structures.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

use super::shape::{Form, Shape};
use super::structure::{Level, Storage};
use super::{AccelerationStructure, Build, BuildMode, BuildPreference, Geometry};
use crate::checked::Subject;
use crate::error::{Result, ensure, error};
use crate::id::BlasId;
use crate::resource::Store;
use crate::table::{Entry, Resource};
use crate::timeline::Pin;
use crate::types::{Features, Name, name_setter, setters};

/// Describes a BLAS by the largest geometries that it will be built from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlasInfo {
    /// All triangles or all boxes. Only their counts and formats are kept, not their buffers.
    pub geometries: Vec<Geometry>,
    /// What the driver should spend its effort on.
    pub preference: BuildPreference,
    /// Whether it can be updated, which costs some memory and some speed.
    pub updatable: bool,
    /// Whether it can be [compacted](crate::Device::compact_blases).
    pub compactable: bool,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl BlasInfo {
    /// A BLAS with room for `geometries`, which is fast to trace and cannot be updated.
    pub fn new(geometries: impl IntoIterator<Item: Into<Geometry>>) -> Self {
        Self {
            geometries: geometries.into_iter().map(Into::into).collect(),
            preference: BuildPreference::FastTrace,
            updatable: false,
            compactable: false,
            name: Name::default(),
        }
    }

    setters! {
        /// Sets what the driver should spend its effort on.
        preference: BuildPreference,
        /// Sets whether it can be updated.
        updatable: bool,
        /// Sets whether it can be compacted, which may make its build slower.
        compactable: bool,
    }
    name_setter!();
}

pub(super) struct Blas {
    pub(super) info: BlasInfo,
    /// `None` for a compacted one, which has no room for a build.
    room: Option<Vec<Shape>>,
    /// The shapes of the build that was recorded last.
    built: Mutex<Option<Vec<Shape>>>,
}

impl Blas {
    pub(super) fn compacted(&self) -> Self {
        Self { info: self.info.clone(), room: None, built: Mutex::new(self.built.lock().clone()) }
    }

    pub(super) fn is_built(&self) -> bool {
        self.built.lock().is_some()
    }
}

impl Store {
    pub(super) fn blas<'a>(
        &'a self,
        id: BlasId,
        pin: &'a Pin,
    ) -> Result<(&'a AccelerationStructure, &'a Blas)> {
        let structure = self.blases.get(id.raw(), pin)?;
        let Level::Bottom(blas) = &structure.level else { unreachable!("a TLAS in a BLAS slot") };
        Ok((structure, blas))
    }

    pub(crate) fn blas_info(&self, id: BlasId) -> Result<BlasInfo> {
        Ok(self.blas(id, &self.pin()?)?.1.info.clone())
    }

    pub(crate) fn blas_address(&self, id: BlasId) -> Result<u64> {
        Ok(self.blas(id, &self.pin()?)?.0.storage.address)
    }

    pub(crate) fn create_blas(&self, info: &BlasInfo) -> Result<BlasId> {
        let (gpu, label) = (&self.gpu, info.name.label("BLAS"));
        gpu.alive()?;
        gpu.require(Features::ACCELERATION_STRUCTURE, label)?;
        let (limits, count) = (gpu.ray_tracing_limits(), info.geometries.len());
        ensure!(count > 0, InvalidSize, "{label} has no geometry; it needs at least one");
        ensure!(
            count as u64 <= limits.max_geometries,
            LimitExceeded,
            "{label} has {count} geometries; the device allows {}",
            limits.max_geometries
        );

        // Sizing looks at no address, so the pin need not last.
        let (room, geometries) = self.check_geometries(&info.geometries, &self.pin()?)?;
        let boxes = room.iter().filter(|shape| shape.form == Form::Boxes).count();
        ensure!(
            boxes == 0 || boxes == count,
            InvalidArgument,
            "{label} has both triangles and boxes; give each kind a BLAS of its own"
        );
        let counts: Vec<_> = room.iter().map(|shape| shape.primitives).collect();
        let primitives: u64 = counts.iter().copied().map(u64::from).sum();
        ensure!(
            primitives <= limits.max_primitives,
            LimitExceeded,
            "{label} has {primitives} triangles or boxes; the device allows {}",
            limits.max_primitives
        );

        let kind = vk::AccelerationStructureTypeKHR::BOTTOM_LEVEL;
        let mut flags = info.preference.flags(info.updatable);
        if info.compactable {
            flags |= vk::BuildAccelerationStructureFlagsKHR::ALLOW_COMPACTION;
        }
        self.with_video_memory(|spill| {
            let storage =
                Storage::new(gpu, kind, flags, (&geometries, &counts), &info.name, spill)?;
            let blas =
                Blas { info: info.clone(), room: Some(room.clone()), built: Mutex::new(None) };
            self.add_blas(storage, blas)
        })
    }

    pub(super) fn add_blas(&self, storage: Arc<Storage>, blas: Blas) -> Result<BlasId> {
        let structure = AccelerationStructure { storage, level: Level::Bottom(blas) };
        let id = self.register(&self.blases, structure, Entry::Blas, |_| Subject::Blas)?;
        Ok(BlasId::from_bits(id.0))
    }

    /// Checks a build for the list that holds `pin`, which has to record it.
    pub(crate) fn prepare_blas_build(
        &self,
        id: BlasId,
        geometries: &[Geometry],
        mode: BuildMode,
        pin: &Pin,
    ) -> Result<Build> {
        let (structure, blas) = self.blas(id, pin)?;
        let label = structure.label();
        let room = blas.room.as_ref().ok_or_else(|| {
            error!(InvalidState, "{label} is compacted, and cannot be built or updated")
        })?;
        let (made, given) = (room.len(), geometries.len());
        ensure!(
            given == made,
            InvalidSize,
            "{label} was created for {made} geometries, not {given}"
        );
        let (shapes, geometries) = self.check_geometries(geometries, pin)?;
        for (place, (shape, room)) in shapes.iter().zip(room).enumerate() {
            shape.check_fits(room, place, label)?;
        }
        if mode == BuildMode::Update {
            let built = blas.built.lock();
            let built = structure.storage.to_update(built.as_ref(), label)?;
            for (place, (shape, built)) in shapes.iter().zip(built).enumerate() {
                ensure!(
                    shape == built,
                    InvalidSize,
                    "geometry {place} of {label} was built from {}, and an update cannot make that \
                     {}; build it again",
                    built.counts(),
                    shape.counts()
                );
            }
        }
        let counts = shapes.iter().map(|shape| shape.primitives);
        let build = structure.storage.prepare_build(self, mode, geometries, counts)?;
        *blas.built.lock() = Some(shapes);
        Ok(build)
    }
}
