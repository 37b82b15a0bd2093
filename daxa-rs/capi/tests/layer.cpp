// Takes daxa.hpp, and through it daxa.h, along the paths that work, and compares what comes back.
#include "layer.inl"

#include <daxa/daxa.hpp>

#include <cstdio>
#include <cstdlib>
#include <thread>

#define EXPECT(...)                                                                         \
    do {                                                                                    \
        if (!(__VA_ARGS__)) {                                                               \
            std::fprintf(stderr, "%s:%d: expected %s\n", __FILE__, __LINE__, #__VA_ARGS__); \
            std::abort();                                                                   \
        }                                                                                   \
    } while (0)

namespace {

using daxa::Access;
using Numbers = std::vector<uint32_t>;
using Texels = std::vector<uint8_t>;
using namespace std::chrono_literals;

static_assert(std::same_as<daxa_BufferPtr(daxa_u32), daxa::types::DeviceAddress>);
static_assert(!std::copyable<daxa::CommandRecorder> && std::movable<daxa::CommandRecorder>);
static_assert(!std::convertible_to<daxa::Owned<daxa::BufferId>, daxa::BufferId>,
              "the ID of a temporary owner must not compile");

bool throws(daxa::Result code, std::string_view words, auto call) {
    try {
        call();
    } catch (const daxa::Error &error) {
        return error.code() == code && std::string_view(error.what()).find(words) != words.npos;
    }
    return false;
}

void plain_ids(const daxa::Device &device) {
    daxa::ImageId image_id = device.create_image({.extent = {4, 4}});
    daxa::ImageViewId image_view_id = device.create_image_view({.image = image_id});
    daxa::SamplerId sampler_id = device.create_image_sampler({.name = "plain"});
    daxa::BufferId buffer_id = device.create_buffer({.size = 8, .memory = daxa::Memory::UPLOAD});
    void *host_ptr = device.get_buffer_host_address(buffer_id);
    daxa::types::DeviceAddress device_ptr = device.get_buffer_device_address(buffer_id);

    EXPECT(image_id.default_view() != image_view_id && device.is_valid(image_id.default_view()));
    EXPECT(daxa::buffer_index({0x300005}).value == 5 && daxa::sampler_index({0x300006}).value == 6);
    EXPECT(daxa::view_index(image_view_id).value == (image_view_id.value & 0xfffff));
    EXPECT(device_ptr.value != 0 && (device_ptr + 4).value == device_ptr.value + 4);
    device.write_buffer(buffer_id, Numbers{5}, 4);
    EXPECT(static_cast<uint32_t *>(host_ptr)[1] == 5);

    EXPECT(device.is_valid(image_id) && device.is_valid(sampler_id) && device.is_valid(buffer_id));
    device.destroy_image_view(image_view_id);
    device.destroy_image(image_id);
    device.destroy_sampler(sampler_id);
    device.destroy_buffer(buffer_id);
    EXPECT(!device.is_valid(image_view_id) && !device.is_valid(image_id));
    EXPECT(!device.is_valid(sampler_id) && !device.is_valid(buffer_id));
}

void transfers_and_subgroups(const daxa::Device &device) {
    const uint32_t size = device.adapter().max_subgroup_size;
    const auto shader = device.compile_shader({.glsl = R"(#include <daxa/daxa.inl>
        #extension GL_KHR_shader_subgroup_arithmetic : require
        struct P { daxa_BufferPtr(daxa_u32) from; daxa_RWBufferPtr(daxa_u32) to; };
        DAXA_DECL_PUSH_CONSTANT(P, p)
        layout(local_size_x = 128) in;
        void main() {
            uint sum = subgroupAdd(deref_i(p.from, 1));
            if (gl_LocalInvocationIndex == 0) deref(p.to) += sum;
        })"});
    EXPECT(throws(daxa::Result::MISSING_FEATURE, "3 lanes", [&] {
        (void)device.create_compute_pipeline({.shader = shader, .subgroup_size = 3});
    }));
    const auto buffer = device.own(device.create_buffer({.size = 4}));
    const auto image = device.own(device.create_image({.extent = {1, 1}}));
    auto commands = device.create_command_recorder();
    commands.write_buffer(buffer, Numbers{100});
    commands.barrier(Access::TRANSFER_WRITE, Access::COMPUTE_READ | Access::COMPUTE_WRITE);
    commands.set_pipeline(device.create_compute_pipeline(
        {.shader = shader, .subgroup_size = size, .full_subgroups = true}));
    commands.push_constant(std::array<daxa_DeviceAddress, 2>{
        commands.upload(Numbers{1, 3}), device.get_buffer_device_address(buffer)});
    commands.dispatch(1);
    commands.barrier(Access::COMPUTE_WRITE, Access::TRANSFER_READ);
    commands.image_barrier({image, Access::NONE, Access::TRANSFER_WRITE});
    commands.write_image({.image = image}, Numbers{77});
    commands.image_barrier({image, Access::TRANSFER_WRITE, Access::TRANSFER_READ});
    const auto sum = commands.read_buffer({.buffer = buffer});
    const auto texel = commands.read_image({.image = image});

    Numbers found(1), too_many(2);
    EXPECT(!sum.poll(found));
    device.submit(commands.finish());
    sum.wait(found);
    EXPECT(found[0] == 100 + 3 * size && texel.poll(found) && found[0] == 77);
    EXPECT(throws(daxa::Result::INVALID_SIZE, "4 bytes", [&] { sum.wait(too_many); }));
}

void owners_and_exceptions(const daxa::Device &device) {
    daxa::BufferId first{}, second{};
    EXPECT(throws(daxa::Result::MISSING_USAGE, "\"second\"", [&] {
        auto owner = device.own(first = device.create_buffer({.size = 4}));
        auto other = device.own(second = device.create_buffer({.size = 4, .name = "second"}));
        owner = std::move(other);
        EXPECT(!device.is_valid(first) && *owner == second);
        device.get_buffer_host_address(owner);
    }));
    EXPECT(!device.is_valid(second));
    device.destroy_buffer(device.own(device.create_buffer({.size = 4})).release());

    EXPECT(throws(daxa::Result::NULL_POINTER, "device", [] { daxa::Device().wait_idle(); }));
    EXPECT(throws(daxa::Result::NO_ADAPTER, "absent", [] {
        (void)daxa::create_device({.adapter = "absent", .on_message = [](auto &) {}});
    }));
    EXPECT(throws(daxa::Result::INVALID_ARGUMENT, "NUL",
                  [&] { (void)device.compile_shader({.file = std::string("a\0.glsl", 7)}); }));
    std::thread([] { EXPECT(*daxa_error_message() == 0); }).join();
}

void shader_inputs(const daxa::Device &device, const std::filesystem::path &folder) {
    const auto sampler = device.own(device.create_sampler({
        .mag_filter = daxa::Filter::NEAREST,
        .min_filter = daxa::Filter::NEAREST,
        .address_modes = {daxa::AddressMode::CLAMP_TO_EDGE},
    }));
    const auto image = device.own(device.create_image(
        {.format = daxa::Format::R8_UNORM, .extent = {2, 1}, .layers = 2, .sampler = sampler}));
    device.write_image({*image}, Texels{10, 20, 30, 40}, Access::NONE, Access::COMPUTE_SAMPLED);
    const auto layer = [&](uint32_t index) {
        return device.own(device.create_image_view({.image = image,
                                                    .view_type = daxa::ViewType::D2,
                                                    .first_layer = index,
                                                    .layer_count = 1}));
    };
    const auto front = layer(0), back = layer(1);

    const auto inputs = device.own(device.create_buffer({.size = 512}));
    device.write_buffer(inputs, Numbers{50, 1, 1, 1});
    device.write_buffer(inputs, Numbers{60}, 256);
    const auto results = device.own(device.create_buffer({.size = 14 * 4}));

    daxa::SlotRange views;
    device.resize_slots(views, 1);
    device.set_slot(views, 0, front);
    device.resize_slots(views, 3);
    device.set_slot(views, 2, back);
    device.clear_slots(views, 0, 1);
    const auto buffers =
        device.own(device.allocate_slots({.kind = daxa::SlotKind::BUFFER, .count = 2}));
    device.set_slot(buffers, 1, inputs);
    device.set_reserved_slot(RESERVED_VIEW, back);
    device.set_missing_texture(front);
    device.set_reserved_slot(RESERVED_BUFFER, inputs);

    const daxa::Shader compiled = device.compile_shader({.file = folder / "layer.glsl",
                                                         .defines = {{"FROM_DEFINE", "70"}},
                                                         .include_dirs = {folder}});
    EXPECT(compiled.warnings().empty());
    auto commands = device.create_command_recorder();
    // The list has begun, and so sees none of these.
    device.stream_slot(views, 2, front);
    device.stream_slot(buffers, 1, daxa::BufferId{});
    device.stream_reserved_slot(RESERVED_VIEW, front);
    device.stream_reserved_slot(RESERVED_BUFFER, daxa::BufferId{});
    commands.begin_label("inputs");
    commands.set_pipeline(device.create_compute_pipeline({
        .shader = daxa::Shader::from_spirv(compiled.spirv()),
        .entry_point = "main",
        .constants = {{0, 80u}, {1, -90}, {2, 50.5f}, {3, true}, {4, uint64_t{110} << 32}},
    }));
    commands.push_constant(Push{
        .results = device.get_buffer_device_address(results),
        .view = front,
        .view_slots = views.view(0),
        .buffer_slots = buffers->buffer(0),
        .smp = device.get_image_sampler(image),
    });
    commands.set_uniform_buffer(DAXA_UNIFORM_BUFFER_SLOT2, {*inputs, 256, sizeof(Uniforms)});
    commands.dispatch_indirect(inputs, 4);
    commands.end_label();
    device.submit(commands.finish());

    Numbers found(14);
    device.read_buffer(results, found);
    EXPECT(found == Numbers{10, 20, 30, 30, 50, 50, 60, 70, 80, 90, 101, 1, 110, 20});
    EXPECT(device.take_faults().empty());
    device.free_slots(views);
    device.set_missing_texture({});
}

void image_copies(const daxa::Device &device) {
    const daxa::ImageInfo info{
        .format = daxa::Format::R8_UNORM, .extent = {4, 2}, .mips = daxa::ALL_MIPS};
    const auto a = device.own(device.create_image(info)), b = device.own(device.create_image(info));
    const auto staging =
        device.own(device.create_buffer({.size = 32, .memory = daxa::Memory::READBACK}));
    device.write_buffer(staging, Texels{8, 8, 24, 24, 16, 16, 32, 32}, 4);

    auto commands = device.create_command_recorder();
    commands.barriers(Access::NONE, Access::NONE,
                      {{.image = a, .after = Access::TRANSFER_WRITE},
                       {.image = b, .after = Access::TRANSFER_WRITE}});
    commands.copy_buffer_to_image(staging, 4, {*a});
    commands.generate_mips(a, Access::TRANSFER_WRITE, Access::TRANSFER_READ);
    commands.clear_image({*b}, {.kind = daxa::ClearKind::FLOAT, .f32 = {1}});
    commands.barrier(Access::TRANSFER_READ | Access::TRANSFER_WRITE, Access::TRANSFER_WRITE);
    commands.copy_image_to_image({.image = a, .mip = 1}, {.image = b, .offset = {1, 0}});
    commands.blit_image_to_image({.image = a, .mip = 2},
                                 {.image = b, .offset = {0, 1}, .extent = {3, 1}});
    commands.image_barrier(
        {.image = b, .before = Access::TRANSFER_WRITE, .after = Access::TRANSFER_READ});
    commands.copy_image_to_buffer({*b}, staging, 16);
    device.submit(commands.finish()).wait();

    const Texels expected{255, 12, 28, 255, 20, 20, 20, 255};
    const uint8_t *mapped = device.get_buffer_host_address<uint8_t>(staging);
    EXPECT(Texels(mapped + 16, mapped + 24) == expected);
    Texels found(8);
    device.read_image({*b}, found, Access::TRANSFER_READ);
    EXPECT(found == expected);
}

void queues(const daxa::Device &device) {
    const auto buffer = device.own(device.create_buffer({.size = 16}));
    const auto gate = device.create_timeline_semaphore(),
               done = device.create_timeline_semaphore({.initial_value = 3});

    auto fill = device.create_command_recorder({.queue = daxa::Queue::COMPUTE});
    fill.clear_buffer({*buffer}, 7);
    fill.barrier(Access::TRANSFER_WRITE, Access::TRANSFER_WRITE);
    fill.clear_buffer({*buffer, 4, 4}, 9);
    const auto filled = device.submit({.lists = {fill.finish()}, .wait_values = {{gate, 1}}});
    auto copy = device.create_command_recorder({.queue = daxa::Queue::TRANSFER});
    copy.copy_buffer_to_buffer({*buffer, 4, 4}, buffer, 12);
    const auto copied =
        device.submit({.lists = {copy.finish()}, .signal_values = {{done, 5}}, .after = {filled}});

    EXPECT(!copied.is_finished() && !copied.wait_for(1us) && !copied.wait_for(-1s));
    EXPECT(!done.wait_for(5, 0s) && !device.wait_idle_for(0s) && done.value() == 3);
    gate.signal(1);
    done.wait(5);
    EXPECT(copied.wait_for(1h) && filled.is_finished());
    std::array<uint32_t, 3> found;
    device.read_buffer(buffer, found, 4);
    EXPECT(found == std::array<uint32_t, 3>{9, 7, 9});
}

void faults() {
    std::vector<daxa::Message> heard;
    {
        const auto device =
            daxa::create_device({.checked = true, .on_message = [&](const daxa::Message &one) {
                                     heard.push_back(one);
                                 }});
        EXPECT(device.is_checked());
        auto commands = device.create_command_recorder();
        commands.set_pipeline(device.create_compute_pipeline({
            .shader = device.compile_shader(
                {.glsl = "#include <daxa/daxa.inl>\n"
                         "DAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), to)\n"
                         "void main() { deref(to) = 1; }"}),
            .name = "careless",
        }));
        commands.push_constant(daxa::DeviceAddress{});
        commands.dispatch(2);
        device.submit(commands.finish()).wait();
        const auto all = device.take_faults();
        EXPECT(all.size() == 1 && all[0].kind == daxa::FaultKind::NULL_POINTER);
        EXPECT(all[0].line == 3 && all[0].count == 2 && all[0].pipeline == "careless");
    }
    EXPECT(heard.size() == 1 && heard[0].source == daxa::MessageSource::CHECKED);
}

} // namespace

// The argument is the folder of this file.
int main(int argc, char **argv) {
    EXPECT(argc == 2);
    // The device reports any resource that is left, so this also tests every destructor.
    const auto device = daxa::create_device({
        .disabled_features = daxa::Feature::FLOAT64 | daxa::Feature::INT8,
        .validation = daxa::Validation::SYNCHRONIZATION,
        .on_message =
            [](const daxa::Message &message) {
                std::fprintf(stderr, "unexpected message: %s\n", message.text.c_str());
                std::abort();
            },
    });
    EXPECT(!(device.adapter().features & (DAXA_FEATURE_FLOAT64 | DAXA_FEATURE_INT8)));
    EXPECT(std::ranges::any_of(daxa::adapters(), [&](const daxa::AdapterInfo &one) {
        return std::string_view(one.name) == device.adapter().name;
    }));
    EXPECT(contains(device.format_usage(daxa::Format::RGBA8_UNORM),
                    daxa::ImageUsage::SAMPLED | daxa::ImageUsage::STORAGE));

    plain_ids(device);
    owners_and_exceptions(device);
    shader_inputs(device, argv[1]);
    image_copies(device);
    queues(device);
    transfers_and_subgroups(device);
    faults();

    device.wait_idle();
    device.collect_garbage();
    EXPECT(device.statistics().zombies == 0);
}
