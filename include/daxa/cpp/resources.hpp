// Descriptions of resources and of their parts. daxa.h describes the fields.
//
// Every field has an initialiser, so that leaving it out draws no warning. `to_c` gives the struct
// for daxa.h, which points into the one that it came from.
#ifndef DAXA_CPP_RESOURCES_HPP
#define DAXA_CPP_RESOURCES_HPP

#include <daxa/cpp/detail.hpp>
#include <daxa/cpp/ids.hpp>

#include <algorithm>
#include <array>
#include <concepts>

namespace daxa {

/// The enums whose values are joined with `|`.
template <class E>
concept Flags = std::same_as<E, Access> || std::same_as<E, Feature> || std::same_as<E, ImageUsage>;

template <Flags E> constexpr uint32_t bits(E flags) { return static_cast<uint32_t>(flags); }
template <Flags E> constexpr E operator|(E a, E b) { return static_cast<E>(bits(a) | bits(b)); }
template <Flags E> constexpr bool contains(E all, E some) { return (all | some) == all; }

inline constexpr uint64_t WHOLE_SIZE = DAXA_WHOLE_SIZE;
inline constexpr uint32_t ALL_MIPS = DAXA_ALL_MIPS;

struct BufferInfo {
    uint64_t size = 0;
    Memory memory = Memory::DEVICE;
    std::string name = {};

    daxa_BufferInfo to_c() const {
        daxa_BufferInfo c{};
        c.size = size;
        c.memory = static_cast<daxa_Memory>(memory);
        c.name = detail::text(name);
        return c;
    }
};

struct ImageInfo {
    ViewType view_type = ViewType::DEFAULT;
    Format format = Format::DEFAULT;
    std::array<uint32_t, 3> extent = {};
    uint32_t mips = 1;
    uint32_t layers = 0;
    uint32_t samples = 1;
    ImageUsage usage = ImageUsage::SAMPLED;
    bool mutable_format = false;
    SamplerId sampler = {};
    std::string name = {};

    daxa_ImageInfo to_c() const {
        daxa_ImageInfo c{};
        c.view_type = static_cast<daxa_ViewType>(view_type);
        c.format = static_cast<daxa_Format>(format);
        std::ranges::copy(extent, c.extent);
        c.mips = mips;
        c.layers = layers;
        c.samples = samples;
        c.usage = bits(usage);
        c.mutable_format = mutable_format;
        c.sampler = sampler;
        c.name = detail::text(name);
        return c;
    }
};

namespace detail {
/// A struct of daxa.h that names the same mips and layers as `from`, and is otherwise zero.
template <class C, class From> C same_slice(const From &from) {
    C c{};
    c.image = from.image;
    c.first_mip = from.first_mip;
    c.mip_count = from.mip_count;
    c.first_layer = from.first_layer;
    c.layer_count = from.layer_count;
    return c;
}
} // namespace detail

struct ImageViewInfo {
    ImageId image = {};
    ViewType view_type = ViewType::DEFAULT;
    Format format = Format::DEFAULT;
    uint32_t first_mip = 0;
    uint32_t mip_count = 0;
    uint32_t first_layer = 0;
    uint32_t layer_count = 0;
    Aspect aspect = Aspect::DEFAULT;
    std::string name = {};

    daxa_ImageViewInfo to_c() const {
        auto c = detail::same_slice<daxa_ImageViewInfo>(*this);
        c.view_type = static_cast<daxa_ViewType>(view_type);
        c.format = static_cast<daxa_Format>(format);
        c.aspect = static_cast<daxa_Aspect>(aspect);
        c.name = detail::text(name);
        return c;
    }
};

struct SamplerInfo {
    Filter mag_filter = Filter::LINEAR;
    Filter min_filter = Filter::LINEAR;
    Filter mip_filter = Filter::LINEAR;
    std::array<AddressMode, 3> address_modes = {};
    float mip_bias = 0;
    float min_lod = 0;
    float max_lod = 0;
    float anisotropy = 1;
    CompareOp compare = CompareOp::OFF;
    BorderColor border_color = BorderColor::TRANSPARENT_BLACK;
    std::string name = {};

    daxa_SamplerInfo to_c() const {
        daxa_SamplerInfo c{};
        c.mag_filter = static_cast<daxa_Filter>(mag_filter);
        c.min_filter = static_cast<daxa_Filter>(min_filter);
        c.mip_filter = static_cast<daxa_Filter>(mip_filter);
        for (size_t axis = 0; axis < address_modes.size(); ++axis)
            c.address_modes[axis] = static_cast<daxa_AddressMode>(address_modes[axis]);
        c.mip_bias = mip_bias;
        c.min_lod = min_lod;
        c.max_lod = max_lod;
        c.anisotropy = anisotropy;
        c.compare = static_cast<daxa_CompareOp>(compare);
        c.border_color = static_cast<daxa_BorderColor>(border_color);
        c.name = detail::text(name);
        return c;
    }
};

struct SlotRangeInfo {
    SlotKind kind = SlotKind::IMAGE_VIEW;
    uint32_t count = 0;
    std::string name = {};

    daxa_SlotRangeInfo to_c() const {
        daxa_SlotRangeInfo c{};
        c.kind = static_cast<daxa_SlotKind>(kind);
        c.count = count;
        c.name = detail::text(name);
        return c;
    }
};

/// Bytes of a buffer. `{buffer}` is all of them.
struct BufferSlice {
    BufferId buffer = {};
    uint64_t offset = 0;
    uint64_t size = WHOLE_SIZE;
};

/// Whole mips and layers of an image. `{image}` is all of them.
struct ImageSlice {
    ImageId image = {};
    uint32_t first_mip = 0;
    uint32_t mip_count = 0;
    uint32_t first_layer = 0;
    uint32_t layer_count = 0;

    daxa_ImageSlice to_c() const { return detail::same_slice<daxa_ImageSlice>(*this); }
};

/// A box of texels in one mip. `{image}` is all of mip 0.
struct ImageRegion {
    ImageId image = {};
    uint32_t mip = 0;
    uint32_t first_layer = 0;
    uint32_t layer_count = 0;
    std::array<uint32_t, 3> offset = {};
    std::array<uint32_t, 3> extent = {};
    Aspect aspect = Aspect::DEFAULT;

    daxa_ImageRegion to_c() const {
        daxa_ImageRegion c{};
        c.image = image;
        c.mip = mip;
        c.first_layer = first_layer;
        c.layer_count = layer_count;
        std::ranges::copy(offset, c.offset);
        std::ranges::copy(extent, c.extent);
        c.aspect = static_cast<daxa_Aspect>(aspect);
        return c;
    }
};

} // namespace daxa

#endif
