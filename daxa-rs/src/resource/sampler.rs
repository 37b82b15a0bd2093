//! Samplers. Equal descriptions share a slot, and each holder has a generation of its own in it.

use std::collections::{BTreeMap, HashMap};
use std::panic::Location;
use std::sync::Arc;

use ash::vk;

use super::Store;
use crate::adapter::Gpu;
use crate::checked::Subject;
use crate::error::{Result, ensure};
use crate::id::{RawId, SamplerId, Tag};
use crate::table::{Entry, Table};
use crate::timeline::Zombie;
use crate::types::{
    AddressMode, BorderColor, CompareOp, Features, Filter, Name, Reduction, SamplerInfo,
};

/// All of a description but its name.
type Key = ([Filter; 3], [AddressMode; 3], [u32; 4], Option<CompareOp>, BorderColor, Reduction);

struct Shared {
    gpu: Arc<Gpu>,
    raw: vk::Sampler,
    info: SamplerInfo,
    /// The holders that are alive or zombies.
    users: u64,
}

struct Holder {
    name: Name,
    /// An image holds it, and gives it up when it is destroyed.
    of_image: bool,
}

pub(super) struct Samplers {
    by_index: HashMap<u32, Shared>,
    by_key: HashMap<Key, u32>,
    holders: BTreeMap<RawId, Holder>,
}

fn key(info: &SamplerInfo) -> Key {
    // Adding zero turns -0.0 into 0.0.
    let numbers =
        [info.mip_bias, info.min_lod, info.max_lod, info.anisotropy].map(|x| (x + 0.0).to_bits());
    let filters = [info.mag_filter, info.min_filter, info.mip_filter];
    (filters, info.address_modes, numbers, info.compare, info.border_color, info.reduction)
}

impl Shared {
    fn new(gpu: &Arc<Gpu>, info: &SamplerInfo) -> Result<Self> {
        let [u, v, w] = info.address_modes.map(AddressMode::to_vk);
        let mut reduction =
            vk::SamplerReductionModeCreateInfo::default().reduction_mode(info.reduction.to_vk());
        let mut create = vk::SamplerCreateInfo::default()
            .mag_filter(info.mag_filter.to_vk())
            .min_filter(info.min_filter.to_vk())
            .mipmap_mode(match info.mip_filter {
                Filter::Nearest => vk::SamplerMipmapMode::NEAREST,
                Filter::Linear => vk::SamplerMipmapMode::LINEAR,
            })
            .address_mode_u(u)
            .address_mode_v(v)
            .address_mode_w(w)
            .mip_lod_bias(info.mip_bias)
            .min_lod(info.min_lod)
            .max_lod(info.max_lod)
            .anisotropy_enable(info.anisotropy > 1.0)
            .max_anisotropy(info.anisotropy)
            .compare_enable(info.compare.is_some())
            .compare_op(info.compare.unwrap_or(CompareOp::Never).to_vk())
            .border_color(info.border_color.to_vk());
        if info.reduction != Reduction::Average {
            create = create.push_next(&mut reduction);
        }
        // SAFETY: the description was checked, and there are no more samplers than slots.
        let raw = unsafe { gpu.device.create_sampler(&create, None) }.map_err(|result| {
            gpu.fail(result, format_args!("create {}", info.name.label("sampler")))
        })?;
        gpu.set_name(raw, &info.name);
        Ok(Self { gpu: gpu.clone(), raw, info: info.clone(), users: 0 })
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // SAFETY: the zombie of its last holder has waited.
        unsafe { self.gpu.device.destroy_sampler(self.raw, None) };
    }
}

impl Samplers {
    /// Puts the default sampler in slot 0, for good.
    pub(super) fn new(gpu: &Arc<Gpu>, table: &Table) -> Result<Self> {
        let mut default = Shared::new(gpu, &SamplerInfo::new().name("default sampler"))?;
        default.users = 1;
        table.lock().set_sampler(0, default.raw);
        let by_key = HashMap::from([(key(&default.info), 0)]);
        Ok(Self { by_index: HashMap::from([(0, default)]), by_key, holders: BTreeMap::new() })
    }

    /// The ID and name of each holder that a user has to destroy.
    pub(super) fn live(&self) -> impl Iterator<Item = (RawId, &Name)> {
        let own = self.holders.iter().filter(|(_, holder)| !holder.of_image);
        own.map(|(&id, holder)| (id, &holder.name))
    }

    fn get(&self, id: SamplerId, device: u16) -> Result<(&Holder, &Shared)> {
        let found = self.holders.get(&id.raw()).zip(self.by_index.get(&id.index()));
        found.ok_or_else(|| id.raw().refusal(Tag::Sampler, device))
    }
}

impl Store {
    /// The description and the Vulkan sampler behind a holder's ID.
    pub(crate) fn sampler(&self, id: SamplerId) -> Result<(SamplerInfo, vk::Sampler)> {
        self.gpu.alive()?;
        let samplers = self.samplers.lock();
        let (holder, shared) = samplers.get(id, self.tag.0)?;
        Ok((shared.info.clone().name(&holder.name), shared.raw))
    }

    pub(crate) fn create_sampler(&self, info: &SamplerInfo) -> Result<SamplerId> {
        let SamplerInfo { mip_bias, min_lod, max_lod, anisotropy, .. } = *info;
        let (label, limits) = (info.name.label("sampler"), &self.gpu.limits);
        ensure!(
            min_lod <= max_lod,
            InvalidArgument,
            "{label} has no level from {min_lod} to {max_lod}"
        );
        ensure!(
            anisotropy >= 1.0,
            InvalidArgument,
            "{label} has an anisotropy of {anisotropy}; 1 is the least"
        );
        let most = limits.max_sampler_lod_bias;
        ensure!(
            mip_bias.abs() <= most,
            LimitExceeded,
            "{label} has a bias of {mip_bias}; the device allows {most}"
        );
        if anisotropy > 1.0 {
            self.gpu.require(Features::ANISOTROPY, label)?;
        }
        if info.reduction != Reduction::Average {
            self.gpu.require(Features::MIN_MAX_SAMPLER, label)?;
            ensure!(
                info.compare.is_none(),
                InvalidArgument,
                "{label} has both a comparison and the reduction {:?}; it can have one",
                info.reduction
            );
        }
        if info.compare.is_some() {
            self.gpu.require_portable(
                |it| it.mutable_comparison_samplers,
                format_args!("comparison, as in {label}"),
            )?;
        }
        if mip_bias != 0.0 {
            self.gpu.require_portable(
                |it| it.sampler_mip_lod_bias,
                format_args!("mip bias, as in {label}"),
            )?;
        }
        let info = info.clone().anisotropy(anisotropy.min(limits.max_sampler_anisotropy));
        self.with_room(|| self.add_holder(&info, false))
    }

    pub(crate) fn destroy_sampler(
        &self,
        id: SamplerId,
        at: &'static Location<'static>,
    ) -> Result<()> {
        self.gpu.alive()?;
        let mut samplers = self.samplers.lock();
        let (holder, _) = samplers.get(id, self.tag.0)?;
        ensure!(
            !holder.of_image,
            InvalidArgument,
            "this ID of {} belongs to an image, and goes when that is destroyed",
            holder.name.label("sampler")
        );
        samplers.holders.remove(&id.raw());
        drop(samplers);
        self.note_destroyed(id.raw(), at);
        self.bury(Zombie::Slot(id.raw()), 0);
        Ok(())
    }

    /// A new image's own hold on its sampler. The null ID stays null.
    #[inline]
    pub(super) fn hold_image_sampler(&self, id: SamplerId) -> Result<SamplerId> {
        if id.is_null() { Ok(id) } else { self.add_holder(&self.sampler(id)?.0, true) }
    }

    #[inline]
    pub(super) fn release_image_sampler(&self, id: SamplerId, at: &'static Location<'static>) {
        if !id.is_null() && self.samplers.lock().holders.remove(&id.raw()).is_some() {
            self.note_destroyed(id.raw(), at);
            self.zombies.push(Zombie::Slot(id.raw()), 0);
        }
    }

    pub(super) fn reclaim_sampler(&self, id: RawId) {
        if let Some(checker) = &self.checker {
            checker.reclaimed(id);
        }
        let Samplers { by_index, by_key, .. } = &mut *self.samplers.lock();
        let Some(shared) = by_index.get_mut(&id.index()) else { return };
        shared.users -= 1;
        if shared.users == 0 {
            by_key.retain(|_, &mut index| index != id.index());
            // Another thread's new sampler takes this lock first, so the slot's old one goes in time.
            self.table.lock().remove(id);
            by_index.remove(&id.index());
        }
    }

    fn add_holder(&self, info: &SamplerInfo, of_image: bool) -> Result<SamplerId> {
        let mut samplers = self.samplers.lock();
        let mut table = self.table.lock();
        let id = match samplers.by_key.get(&key(info)).and_then(|&index| table.share_sampler(index))
        {
            Some(id) => id,
            None => {
                // The slot comes first, so that the driver's limit on samplers is never passed.
                let id = table.add(Tag::Sampler, Entry::Sampler(vk::Sampler::null()))?;
                let shared = Shared::new(&self.gpu, info).inspect_err(|_| table.remove(id))?;
                table.set_sampler(id.index(), shared.raw);
                samplers.by_index.insert(id.index(), shared);
                samplers.by_key.insert(key(info), id.index());
                id
            }
        };
        drop(table);
        samplers.by_index.entry(id.index()).and_modify(|shared| shared.users += 1);
        drop(samplers);
        if let Some(checker) = &self.checker {
            let shifts_lod = info.mip_bias != 0.0 || info.min_lod > 0.0 || info.max_lod < 16.0;
            checker
                .created(id, &info.name, Subject::Sampler { shifts_lod })
                .inspect_err(|_| self.reclaim_sampler(id))?;
        }
        self.samplers.lock().holders.insert(id, Holder { name: info.name.clone(), of_image });
        Ok(SamplerId::from_bits(id.0))
    }
}
