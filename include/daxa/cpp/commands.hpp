// Recording commands.
#ifndef DAXA_CPP_COMMANDS_HPP
#define DAXA_CPP_COMMANDS_HPP

#include <daxa/cpp/objects.hpp>
#include <daxa/cpp/resources.hpp>

#include <vector>

namespace daxa {

struct CommandRecorderInfo {
    Queue queue = Queue::MAIN;
    std::string name = {};
};

struct ImageBarrier {
    ImageId image = {};
    Access before = Access::NONE;
    Access after = Access::NONE;
    uint32_t first_mip = 0;
    uint32_t mip_count = 0;
    uint32_t first_layer = 0;
    uint32_t layer_count = 0;

    daxa_ImageBarrier to_c() const {
        auto c = detail::same_slice<daxa_ImageBarrier>(*this);
        c.before = bits(before);
        c.after = bits(after);
        return c;
    }
};

struct ClearValue {
    ClearKind kind = ClearKind::ZERO;
    std::array<float, 4> f32 = {};
    std::array<int32_t, 4> i32 = {};
    std::array<uint32_t, 4> u32 = {};
    float depth = 0;
    uint32_t stencil = 0;

    daxa_ClearValue to_c() const {
        daxa_ClearValue c{};
        c.kind = static_cast<daxa_ClearKind>(kind);
        std::ranges::copy(f32, c.f32);
        std::ranges::copy(i32, c.i32);
        std::ranges::copy(u32, c.u32);
        c.depth = depth;
        c.stencil = stencil;
        return c;
    }
};

/// Records commands for one queue. A wrong command throws, and so does every call after it.
class CommandRecorder {
  public:
    CommandRecorder() = default;
    /// Takes over a handle from daxa.h.
    explicit CommandRecorder(daxa_CommandRecorder *handle) : handle_(handle) {}

    /// The handle for daxa.h, which stays this object's.
    daxa_CommandRecorder *get() const noexcept { return handle_.get(); }

    [[nodiscard]] CommandList finish() {
        return CommandList(detail::get<daxa_CommandList *>(daxa_finish_commands, get()));
    }

    void begin_label(const std::string &name) { check(daxa_cmd_begin_label(get(), name.c_str())); }
    void end_label() { check(daxa_cmd_end_label(get())); }

    void set_pipeline(const ComputePipeline &pipeline) {
        check(daxa_cmd_set_pipeline(get(), pipeline.get()));
    }
    template <detail::Plain T> void push_constant(const T &value) {
        check(daxa_cmd_push_constant(get(), std::addressof(value), sizeof value));
    }
    void set_uniform_buffer(uint32_t slot, const BufferSlice &bytes) {
        check(daxa_cmd_set_uniform_buffer(get(), slot, bytes.buffer, bytes.offset, bytes.size));
    }
    void dispatch(uint32_t x, uint32_t y = 1, uint32_t z = 1) {
        check(daxa_cmd_dispatch(get(), x, y, z));
    }
    void dispatch_indirect(BufferId buffer, uint64_t offset = 0) {
        check(daxa_cmd_dispatch_indirect(get(), buffer, offset));
    }

    void barrier(Access before, Access after) {
        check(daxa_cmd_barrier(get(), bits(before), bits(after)));
    }
    void image_barrier(const ImageBarrier &image) {
        const auto c = image.to_c();
        check(daxa_cmd_image_barrier(get(), &c));
    }
    void barriers(Access before, Access after, const std::vector<ImageBarrier> &images) {
        std::vector<daxa_ImageBarrier> c(images.size());
        std::ranges::transform(images, c.begin(), &ImageBarrier::to_c);
        check(daxa_cmd_barriers(get(), bits(before), bits(after), c.data(), c.size()));
    }

    /// The address of a copy that lasts until the list has run.
    template <detail::PlainRange R> [[nodiscard]] daxa_DeviceAddress upload(const R &values) {
        return detail::get<daxa_DeviceAddress>(daxa_cmd_upload, get(), std::ranges::data(values),
                                               detail::byte_size(values));
    }
    template <detail::PlainRange R>
    void write_buffer(BufferId to, const R &values, uint64_t offset = 0) {
        check(daxa_cmd_write_buffer(get(), to, offset, std::ranges::data(values),
                                    detail::byte_size(values)));
    }
    template <detail::PlainRange R> void write_image(const ImageRegion &to, const R &texels) {
        const auto c = to.to_c();
        check(daxa_cmd_write_image(get(), &c, std::ranges::data(texels), detail::byte_size(texels)));
    }
    [[nodiscard]] Readback read_buffer(const BufferSlice &from) {
        return Readback(detail::get<daxa_Readback *>(daxa_cmd_read_buffer, get(), from.buffer,
                                                     from.offset, from.size));
    }
    [[nodiscard]] Readback read_image(const ImageRegion &from) {
        const auto c = from.to_c();
        return Readback(detail::get<daxa_Readback *>(daxa_cmd_read_image, get(), &c));
    }

    void copy_buffer_to_buffer(const BufferSlice &from, BufferId to, uint64_t offset = 0) {
        check(
            daxa_cmd_copy_buffer_to_buffer(get(), from.buffer, from.offset, to, offset, from.size));
    }
    void copy_buffer_to_image(BufferId from, uint64_t offset, const ImageRegion &to) {
        const auto c = to.to_c();
        check(daxa_cmd_copy_buffer_to_image(get(), from, offset, &c));
    }
    void copy_image_to_buffer(const ImageRegion &from, BufferId to, uint64_t offset = 0) {
        const auto c = from.to_c();
        check(daxa_cmd_copy_image_to_buffer(get(), &c, to, offset));
    }
    void copy_image_to_image(const ImageRegion &from, const ImageRegion &to) {
        const auto source = from.to_c(), target = to.to_c();
        check(daxa_cmd_copy_image_to_image(get(), &source, &target));
    }
    void blit_image_to_image(const ImageRegion &from, const ImageRegion &to,
                             Filter filter = Filter::LINEAR) {
        const auto source = from.to_c(), target = to.to_c();
        check(daxa_cmd_blit_image_to_image(get(), &source, &target,
                                           static_cast<daxa_Filter>(filter)));
    }
    void clear_buffer(const BufferSlice &bytes, uint32_t value = 0) {
        check(daxa_cmd_clear_buffer(get(), bytes.buffer, bytes.offset, bytes.size, value));
    }
    void clear_image(const ImageSlice &slice, const ClearValue &value = {}) {
        const auto c_slice = slice.to_c();
        const auto c_value = value.to_c();
        check(daxa_cmd_clear_image(get(), &c_slice, &c_value));
    }
    void generate_mips(ImageId image, Access before, Access after) {
        check(daxa_cmd_generate_mips(get(), image, bits(before), bits(after)));
    }

  private:
    using Release = detail::Release<daxa_CommandRecorder, daxa_release_command_recorder>;
    std::unique_ptr<daxa_CommandRecorder, Release> handle_;
};

} // namespace daxa

#endif
