//! The chosen adapter, and what its logical device is made from.

use ash::{ext, khr, vk};

use super::choose::choose;
use super::feature_chain::without_orphans;
use super::instance::{Instance, one_at_a_time};
use super::options::DeviceInfo;
use super::physical::Adapter;
use super::queue_plan::QueuePlan;
use crate::error::{Error, Result, ensure, error};
use crate::types::Features;

pub(super) struct Setup {
    pub(super) instance: Instance,
    pub(super) adapter: Adapter,
    pub(super) queues: QueuePlan,
    pub(super) features: Features,
}

impl Setup {
    /// For the best of `adapters` that `wanted` matches.
    pub(super) fn new(
        info: &DeviceInfo,
        instance: Instance,
        mut adapters: Vec<Adapter>,
        wanted: Option<&str>,
    ) -> Result<Self> {
        let both = info.required_features - without_orphans(!info.disabled_features);
        ensure!(both.is_empty(), InvalidArgument, "{} is both required and disabled", both.names());
        adapters.iter_mut().for_each(|adapter| adapter.demand(info));
        let infos: Vec<_> = adapters.iter().map(|adapter| &adapter.info).collect();
        let mut adapter = adapters.swap_remove(choose(&infos, wanted, info.required_features)?);

        let features = without_orphans(adapter.info.features - info.disabled_features);
        if !features.contains(Features::ACCELERATION_STRUCTURE) {
            adapter.descriptor_limits.structures = 0;
        }
        let queues = adapter.queues.take().ok_or_else(|| error!(NoAdapter, "no main queue"))?;
        // Placeholders are small, and bounds checks keep shaders from reaching past them.
        let robust = adapter.can_be_robust && !features.contains(Features::NULL_DESCRIPTOR);
        adapter.chain.restrict(features, robust);
        Ok(Self { instance, adapter, queues, features })
    }

    pub(super) fn with_create_info<T>(
        &mut self,
        info: &DeviceInfo,
        user: impl FnOnce(&ash::Instance, &vk::DeviceCreateInfo<'_>) -> T,
    ) -> T {
        let Self { instance, adapter, queues, features } = self;
        let queue_infos: Vec<_> = (queues.counts())
            .map(|(family, count)| {
                let priorities = &[1.0; 3][..count];
                vk::DeviceQueueCreateInfo::default()
                    .queue_family_index(family)
                    .queue_priorities(priorities)
            })
            .collect();
        let own = (adapter.chain.extensions(*features))
            .chain([khr::push_descriptor::NAME])
            .chain(adapter.has_budget.then_some(ext::memory_budget::NAME))
            .chain(adapter.chain.subset.map(|_| khr::portability_subset::NAME));
        let mut names: Vec<_> = own.collect();
        names.extend(info.extras.device_extensions.iter().map(|name| &**name));
        names.sort_unstable();
        names.dedup();
        let names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
        let (mut chain, mut extras) = (adapter.chain.link(*features), info.extras.clone());
        // SAFETY: the chain has just been linked.
        chain.p_next = unsafe { extras.link(chain.p_next) };
        let create = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queue_infos)
            .enabled_extension_names(&names)
            .push_next(&mut chain);
        user(&instance.raw, &create)
    }

    pub(super) fn create_device(&mut self, info: &DeviceInfo) -> Result<ash::Device> {
        let (physical, asked) = (self.adapter.raw, info.extras.struct_types());
        let made = self.with_create_info(info, |instance, create| {
            // SAFETY: the adapter reported every queue, extension and feature of the library's, and
            // the user vouched for the other features.
            one_at_a_time(|| unsafe { instance.create_device(physical, create, None) })
        });
        let name = &self.adapter.info.name;
        made.map_err(|result| match result {
            vk::Result::ERROR_FEATURE_NOT_PRESENT if !asked.is_empty() => {
                error!(MissingFeature, "{name} lacks a feature that is asked for in {asked:?}")
            }
            _ => Error::from_vulkan(result, format_args!("open {name}")),
        })
    }
}
