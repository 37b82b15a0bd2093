//! IDs as C sees them, and the other types that shared headers have too.

/// `daxa_b32` of host.h: zero is false, and anything else true.
pub type Bool32 = u32;

// A macro, so that cbindgen does not see them: host.h defines these for shared headers too.
macro_rules! shared_ids {
    ($($name:ident),+) => {$(
        #[doc = concat!("`daxa_", stringify!($name), "` of host.h.")]
        #[derive(Clone, Copy, Default)]
        #[repr(C)]
        pub struct $name {
            pub(crate) value: u64,
        }
    )+};
}

shared_ids!(BufferId, ImageViewId, SamplerId, DeviceAddress);

/// Names an image. Shaders take its daxa_default_view.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct ImageId {
    /// The bits, which are zero for the null ID.
    pub value: u64,
}

macro_rules! conversions {
    ($($name:ident),+) => {$(
        impl $name {
            pub(crate) fn rust(self) -> daxa::$name {
                daxa::$name::from_bits(self.value)
            }
        }

        impl From<daxa::$name> for $name {
            fn from(id: daxa::$name) -> Self {
                Self { value: id.to_bits() }
            }
        }
    )+};
}

conversions!(BufferId, ImageId, ImageViewId, SamplerId);

/// The view of the whole image, which lives and dies with it.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_default_view(image: ImageId) -> ImageViewId {
    image.rust().default_view().into()
}

/// A view's slot without its generation, as the `value` of a daxa_ImageViewIndex.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_view_index(view: ImageViewId) -> u32 {
    view.rust().index()
}

/// A buffer's slot without its generation, as the `value` of a daxa_BufferIndex.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_buffer_index(buffer: BufferId) -> u32 {
    buffer.rust().index()
}

/// A sampler's slot without its generation, as the `value` of a daxa_SamplerIndex.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_sampler_index(sampler: SamplerId) -> u32 {
    sampler.rust().index()
}
