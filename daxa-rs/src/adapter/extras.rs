//! The extensions and feature structs that a program asks for beyond the library's own.

use std::ffi::{CString, c_void};
use std::mem::MaybeUninit;

use ash::vk;

#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub(super) instance_extensions: Vec<CString>,
    pub(super) device_extensions: Vec<CString>,
    /// Each with its bytes, in words that align it. Padding among them may be undefined.
    structs: Vec<(vk::StructureType, Vec<MaybeUninit<u64>>)>,
}

impl Extras {
    /// `T` is one of Vulkan's structs. It replaces an earlier one of its type.
    pub(super) fn add_struct<T: vk::TaggedStructure + Copy>(&mut self, features: T) {
        let mut words = vec![MaybeUninit::<u64>::uninit(); size_of::<T>().div_ceil(8)];
        // SAFETY: the words have room for it.
        unsafe { words.as_mut_ptr().cast::<T>().write_unaligned(features) };
        self.structs.retain(|(ty, _)| *ty != T::STRUCTURE_TYPE);
        self.structs.push((T::STRUCTURE_TYPE, words));
    }

    /// Whether the device has more on than the library knows of.
    pub(super) fn extend_device(&self) -> bool {
        !self.device_extensions.is_empty()
    }

    pub(super) fn struct_types(&self) -> Vec<vk::StructureType> {
        self.structs.iter().map(|(ty, _)| *ty).collect()
    }

    /// Puts the structs in front of a chain, and gives its new start. Vulkan forbids a struct twice,
    /// and one that it has absorbed beside those of its versions, so both kinds are left out.
    ///
    /// # Safety
    ///
    /// `rest` is a valid chain.
    pub(super) unsafe fn link(&mut self, rest: *mut c_void) -> *mut c_void {
        // SAFETY: the caller's promise.
        let taken: Vec<_> = unsafe { links(rest) }.map(|(ty, _)| ty).collect();
        // Only the structs of extensions have a vendor's suffix, or a number for a name.
        let is_core = |ty| format!("{ty:?}").trim_end_matches("_2").ends_with("_FEATURES");
        let new = self.structs.iter_mut().filter(|(ty, _)| !taken.contains(ty) && !is_core(*ty));
        new.fold(rest, |next, (_, words)| {
            let head = words.as_mut_ptr().cast::<vk::BaseOutStructure<'_>>();
            // SAFETY: every struct of Vulkan's starts like this one.
            unsafe { (*head).p_next = next.cast() };
            head.cast()
        })
    }
}

/// The type and the address of each struct in a chain.
///
/// # Safety
///
/// `first` is null or a valid chain, for as long as the iterator is used.
pub(super) unsafe fn links(
    first: *const c_void,
) -> impl Iterator<Item = (vk::StructureType, *const c_void)> {
    let mut next = first;
    std::iter::from_fn(move || {
        // SAFETY: the caller's promise, and every struct of Vulkan's starts like this one.
        let head = unsafe { next.cast::<vk::BaseInStructure<'_>>().as_ref() }?;
        Some((head.s_type, std::mem::replace(&mut next, head.p_next.cast())))
    })
}
