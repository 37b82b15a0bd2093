//! What someone else's device was made from, which limits what its adapter can be used for.

use std::ffi::{CStr, CString};

use ash::vk;

use super::feature_chain::FeatureChain;

/// What a device was made from. Its pointers are valid.
pub(super) struct Created<'a>(pub(super) &'a vk::DeviceCreateInfo<'a>);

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
