// IDs and addresses. They are the types of shared headers, so they go straight into shared structs.
#ifndef DAXA_CPP_IDS_HPP
#define DAXA_CPP_IDS_HPP

#include <daxa/cpp/error.hpp>

// Global, as their types are, so that lookup finds them from any namespace.
constexpr bool operator==(daxa_BufferId a, daxa_BufferId b) { return a.value == b.value; }
constexpr bool operator==(daxa_ImageViewId a, daxa_ImageViewId b) { return a.value == b.value; }
constexpr bool operator==(daxa_SamplerId a, daxa_SamplerId b) { return a.value == b.value; }
constexpr bool operator==(daxa_DeviceAddress a, daxa_DeviceAddress b) { return a.value == b.value; }

/// The address this many bytes further on.
constexpr daxa_DeviceAddress operator+(daxa_DeviceAddress address, uint64_t bytes) {
    return {address.value + bytes};
}

namespace daxa {

inline namespace types {
/// Names an image.
struct ImageId {
    uint64_t value = 0;

    /// The view of the whole image, which lives and dies with it.
    ImageViewId default_view() const noexcept { return daxa_default_view(*this); }

    operator daxa_ImageId() const noexcept { return {value}; }
    bool operator==(const ImageId &) const = default;
};
} // namespace types

/// A view's slot without its generation.
inline ImageViewIndex view_index(ImageViewId view) noexcept { return {daxa_view_index(view)}; }

/// A buffer's slot without its generation.
inline BufferIndex buffer_index(BufferId buffer) noexcept { return {daxa_buffer_index(buffer)}; }

/// A sampler's slot without its generation.
inline SamplerIndex sampler_index(SamplerId sampler) noexcept { return {daxa_sampler_index(sampler)}; }

/// Slots that follow one another: a plain value, like an ID.
struct SlotRange {
    uint64_t first = 0;
    uint32_t count = 0;
    SlotKind kind = SlotKind::IMAGE_VIEW;

    /// The ID by which shaders reach a slot of a range of views.
    ImageViewId view(uint32_t slot) const {
        ImageViewId id;
        check(daxa_get_view_slot_id(*this, slot, &id));
        return id;
    }

    /// The ID by which shaders reach a slot of a range of buffers.
    BufferId buffer(uint32_t slot) const {
        BufferId id;
        check(daxa_get_buffer_slot_id(*this, slot, &id));
        return id;
    }

    operator daxa_SlotRange() const noexcept {
        return {first, count, static_cast<daxa_SlotKind>(kind)};
    }
};

} // namespace daxa

#endif
