// The device.
#ifndef DAXA_CPP_DEVICE_HPP
#define DAXA_CPP_DEVICE_HPP

#include <daxa/cpp/commands.hpp>
#include <daxa/cpp/infos.hpp>

namespace daxa {

/// The machine's adapters, also those that cannot be used.
inline std::vector<AdapterInfo> adapters() {
    std::vector<AdapterInfo> all;
    size_t count = 0;
    do {
        all.resize(count);
        check(daxa_list_adapters(all.data(), all.size(), &count));
    } while (count != all.size());
    return all;
}

template <class Id> class Owned;

/// A GPU, opened for work. It closes with its last copy and the last object made from it.
class Device : public detail::Shared<daxa_Device, daxa_release_device> {
  public:
    using Shared::Shared;

    AdapterInfo adapter() const { return detail::get<AdapterInfo>(daxa_get_adapter_info, get()); }
    Statistics statistics() const { return detail::get<Statistics>(daxa_get_statistics, get()); }
    bool is_checked() const { return detail::get<daxa_b32>(daxa_is_checked, get()); }
    void collect_garbage() const { check(daxa_collect_garbage(get())); }
    ImageUsage format_usage(Format format) const {
        return ImageUsage{detail::get<daxa_ImageUsageFlags>(daxa_get_format_usage, get(),
                                                            static_cast<daxa_Format>(format))};
    }

    [[nodiscard]] BufferId create_buffer(const BufferInfo &info) const {
        return create<BufferId>(daxa_create_buffer, info.to_c());
    }
    [[nodiscard]] ImageId create_image(const ImageInfo &info) const {
        return {create<daxa_ImageId>(daxa_create_image, info.to_c()).value};
    }
    [[nodiscard]] ImageViewId create_image_view(const ImageViewInfo &info) const {
        return create<ImageViewId>(daxa_create_image_view, info.to_c());
    }
    [[nodiscard]] SamplerId create_sampler(const SamplerInfo &info = {}) const {
        return create<SamplerId>(daxa_create_sampler, info.to_c());
    }
    /// `create_sampler`, under the name that Daxa's manual uses.
    [[nodiscard]] SamplerId create_image_sampler(const SamplerInfo &info = {}) const {
        return create_sampler(info);
    }

    void destroy_buffer(BufferId id) const { check(daxa_destroy_buffer(get(), id)); }
    void destroy_image(ImageId id) const { check(daxa_destroy_image(get(), id)); }
    void destroy_image_view(ImageViewId id) const { check(daxa_destroy_image_view(get(), id)); }
    void destroy_sampler(SamplerId id) const { check(daxa_destroy_sampler(get(), id)); }

    /// Ties an ID to a scope: `auto buffer = device.own(device.create_buffer({...}));`
    template <class Id> [[nodiscard]] Owned<Id> own(Id id) const { return Owned<Id>(*this, id); }

    bool is_valid(BufferId id) const {
        return detail::get<daxa_b32>(daxa_is_buffer_valid, get(), id);
    }
    bool is_valid(ImageId id) const {
        return detail::get<daxa_b32>(daxa_is_image_valid, get(), id);
    }
    bool is_valid(ImageViewId id) const {
        return detail::get<daxa_b32>(daxa_is_image_view_valid, get(), id);
    }
    bool is_valid(SamplerId id) const {
        return detail::get<daxa_b32>(daxa_is_sampler_valid, get(), id);
    }

    uint64_t get_buffer_size(BufferId id) const {
        return detail::get<uint64_t>(daxa_get_buffer_size, get(), id);
    }
    DeviceAddress get_buffer_device_address(BufferId id) const {
        return detail::get<DeviceAddress>(daxa_get_buffer_device_address, get(), id);
    }
    template <class T = void> T *get_buffer_host_address(BufferId id) const {
        return static_cast<T *>(detail::get<void *>(daxa_get_buffer_host_address, get(), id));
    }
    SamplerId get_image_sampler(ImageId id) const {
        return detail::get<SamplerId>(daxa_get_image_sampler, get(), id);
    }

    template <detail::PlainRange R>
    void write_buffer(BufferId id, const R &data, uint64_t offset = 0) const {
        check(
            daxa_write_buffer(get(), id, offset, std::ranges::data(data), detail::byte_size(data)));
    }
    /// Fills all of `data`.
    template <detail::PlainRange R>
    void read_buffer(BufferId id, R &&data, uint64_t offset = 0) const {
        check(
            daxa_read_buffer(get(), id, offset, std::ranges::data(data), detail::byte_size(data)));
    }
    template <detail::PlainRange R>
    void write_image(const ImageRegion &region, const R &data, Access before, Access after) const {
        const auto c = region.to_c();
        check(daxa_write_image(get(), &c, std::ranges::data(data), detail::byte_size(data),
                               bits(before), bits(after)));
    }
    /// `data` has exactly the region's bytes.
    template <detail::PlainRange R>
    void read_image(const ImageRegion &region, R &&data, Access access) const {
        const auto c = region.to_c();
        check(daxa_read_image(get(), &c, std::ranges::data(data), detail::byte_size(data),
                              bits(access)));
    }

    [[nodiscard]] SlotRange allocate_slots(const SlotRangeInfo &info) const {
        const auto range = create<daxa_SlotRange>(daxa_allocate_slots, info.to_c());
        return {range.first, range.count, info.kind};
    }
    void resize_slots(SlotRange &range, uint32_t count) const {
        daxa_SlotRange c = range;
        check(daxa_resize_slots(get(), &c, count));
        range = {c.first, c.count, range.kind};
    }
    void free_slots(SlotRange range) const { free_slots(range, 0, range.count); }
    void free_slots(SlotRange range, uint32_t first, uint32_t count) const {
        check(daxa_free_slots(get(), range, first, count));
    }
    void clear_slots(SlotRange range, uint32_t first, uint32_t count) const {
        check(daxa_clear_slots(get(), range, first, count));
    }
    void set_slot(SlotRange range, uint32_t slot, BufferId id) const {
        check(daxa_set_buffer_slot(get(), range, slot, id));
    }
    void set_slot(SlotRange range, uint32_t slot, ImageViewId id) const {
        check(daxa_set_view_slot(get(), range, slot, id));
    }
    void set_reserved_slot(BufferId slot, BufferId id) const {
        check(daxa_set_reserved_buffer(get(), slot, id));
    }
    void set_reserved_slot(ImageViewId slot, ImageViewId id) const {
        check(daxa_set_reserved_view(get(), slot, id));
    }
    /// These four take effect for the command lists that begin later.
    void stream_slot(SlotRange range, uint32_t slot, BufferId id) const {
        check(daxa_stream_buffer_slot(get(), range, slot, id));
    }
    void stream_slot(SlotRange range, uint32_t slot, ImageViewId id) const {
        check(daxa_stream_view_slot(get(), range, slot, id));
    }
    void stream_reserved_slot(BufferId slot, BufferId id) const {
        check(daxa_stream_reserved_buffer(get(), slot, id));
    }
    void stream_reserved_slot(ImageViewId slot, ImageViewId id) const {
        check(daxa_stream_reserved_view(get(), slot, id));
    }
    void set_missing_texture(ImageViewId id) const { check(daxa_set_missing_texture(get(), id)); }

    [[nodiscard]] Shader compile_shader(const ShaderInfo &info) const {
        std::vector<daxa_Define> defines;
        for (const Define &define : info.defines)
            defines.push_back({detail::text(define.name), detail::text(define.value)});
        std::vector<std::string> dir_texts;
        // An empty path, as from `path("a.glsl").parent_path()`, is the working directory.
        for (const std::filesystem::path &dir : info.include_dirs)
            dir_texts.push_back(dir.empty() ? "." : detail::path_text(dir));
        std::vector<const char *> dirs;
        for (const std::string &dir : dir_texts) dirs.push_back(detail::text(dir));
        const std::string file = detail::path_text(info.file), slangc = detail::path_text(info.slangc),
                          cache_dir = detail::path_text(info.cache_dir);
        daxa_ShaderInfo c{};
        c.file = detail::text(file);
        c.glsl = detail::text(info.glsl);
        c.hlsl = detail::text(info.hlsl);
        c.entry_point = detail::text(info.entry_point);
        c.defines = defines.data();
        c.define_count = defines.size();
        c.include_dirs = dirs.data();
        c.include_dir_count = dirs.size();
        c.cache_dir = detail::text(cache_dir);
        c.slangc = detail::text(slangc);
        c.name = detail::text(info.name);
        return Shader(create<daxa_Shader *>(daxa_compile_shader, c));
    }

    [[nodiscard]] ComputePipeline create_compute_pipeline(const ComputePipelineInfo &info) const {
        const std::vector<daxa_Constant> constants(info.constants.begin(), info.constants.end());
        daxa_ComputePipelineInfo c{};
        c.shader = info.shader.get();
        c.entry_point = detail::text(info.entry_point);
        c.constants = constants.data();
        c.constant_count = constants.size();
        c.subgroup_size = info.subgroup_size;
        c.full_subgroups = info.full_subgroups;
        c.name = detail::text(info.name);
        return ComputePipeline(create<daxa_ComputePipeline *>(daxa_create_compute_pipeline, c));
    }

    [[nodiscard]] CommandRecorder
    create_command_recorder(const CommandRecorderInfo &info = {}) const {
        daxa_CommandRecorderInfo c{};
        c.queue = static_cast<daxa_Queue>(info.queue);
        c.name = detail::text(info.name);
        return CommandRecorder(create<daxa_CommandRecorder *>(daxa_create_command_recorder, c));
    }

    [[nodiscard]] TimelineSemaphore
    create_timeline_semaphore(const TimelineSemaphoreInfo &info = {}) const {
        daxa_TimelineSemaphoreInfo c{};
        c.initial_value = info.initial_value;
        c.name = detail::text(info.name);
        return TimelineSemaphore(
            create<daxa_TimelineSemaphore *>(daxa_create_timeline_semaphore, c));
    }

    Submission submit(const SubmitInfo &info) const {
        const auto lists = handles(info.lists);
        const auto after = handles(info.after);
        const auto waits = values(info.wait_values), signalled = values(info.signal_values);
        daxa_SubmitInfo c{};
        c.queue = static_cast<daxa_Queue>(info.queue);
        c.lists = lists.data();
        c.list_count = lists.size();
        c.wait_values = waits.data();
        c.wait_count = waits.size();
        c.signal_values = signalled.data();
        c.signal_count = signalled.size();
        c.after = after.data();
        c.after_count = after.size();
        return Submission(create<daxa_Submission *>(daxa_submit, c));
    }
    // A template, so that `submit({...})` can only mean a SubmitInfo.
    Submission submit(const std::same_as<CommandList> auto &list) const {
        return submit({.lists = {list}});
    }

    void wait_idle() const { check(daxa_wait_idle(get(), DAXA_FOREVER)); }
    /// Whether all that was submitted finished in time.
    [[nodiscard]] bool wait_idle_for(std::chrono::nanoseconds timeout) const {
        return detail::in_time(daxa_wait_idle(get(), detail::nanoseconds(timeout)));
    }

    [[nodiscard]] std::vector<Fault> take_faults() const {
        using List = detail::Shared<daxa_FaultList, daxa_release_fault_list>;
        const List list(detail::get<daxa_FaultList *>(daxa_take_faults, get()));
        std::vector<Fault> all(detail::get<size_t>(daxa_get_fault_count, list.get()));
        for (size_t index = 0; index < all.size(); ++index) {
            const auto c = detail::get<daxa_Fault>(daxa_get_fault, list.get(), index);
            all[index] = {static_cast<FaultKind>(c.kind),
                          c.line,
                          c.count,
                          c.resource_id,
                          c.resource,
                          c.pipeline,
                          c.file,
                          c.message};
        }
        return all;
    }

  private:
    template <class T, class Function, class Info>
    T create(Function function, const Info &c) const {
        return detail::get<T>(function, get(), &c);
    }

    template <class Object>
    static auto handles(const std::vector<Object> &objects)
        -> std::vector<decltype(objects[0].get())> {
        std::vector<decltype(objects[0].get())> all;
        for (const Object &object : objects)
            all.push_back(object.get());
        return all;
    }

    static std::vector<daxa_SemaphoreValue> values(const std::vector<SemaphoreValue> &given) {
        std::vector<daxa_SemaphoreValue> all;
        for (const SemaphoreValue &one : given)
            all.push_back({one.semaphore.get(), one.value});
        return all;
    }
};

/// Opens a device.
[[nodiscard]] inline Device create_device(const DeviceInfo &info = {}) {
    using Callback = decltype(info.on_message);
    daxa_DeviceInfo c{};
    c.adapter = detail::text(info.adapter);
    c.required_features = bits(info.required_features);
    c.disabled_features = bits(info.disabled_features);
    c.validation = static_cast<daxa_Validation>(info.validation);
    c.checked = info.checked;
    c.table_limit = info.table_limit;
    c.fixed_table = info.fixed_table;
    c.name = detail::text(info.name);
    if (info.on_message) {
        c.user_data = new Callback(info.on_message);
        c.on_close = [](void *callback) noexcept { delete static_cast<Callback *>(callback); };
        c.on_message = [](void *callback, const daxa_Message *message) noexcept {
            (*static_cast<Callback *>(callback))({static_cast<MessageSource>(message->source),
                                                  message->is_error != 0, message->text});
        };
    }
    return Device(detail::get<daxa_Device *>(daxa_create_device, &c));
}

} // namespace daxa

#endif
