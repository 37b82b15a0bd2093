// Descriptions of devices, shaders, pipelines and submits. daxa.h describes the fields.
#ifndef DAXA_CPP_INFOS_HPP
#define DAXA_CPP_INFOS_HPP

#include <daxa/cpp/objects.hpp>

#include <filesystem>
#include <functional>
#include <vector>

namespace daxa {

using AdapterInfo = daxa_AdapterInfo;
using Statistics = daxa_Statistics;

/// Something that went wrong where no call could return it.
struct Message {
    MessageSource source = MessageSource::OTHER;
    bool is_error = false;
    std::string text = {};
};

/// A report of checked mode.
struct Fault {
    FaultKind kind = FaultKind::OTHER;
    uint32_t line = 0;
    uint64_t count = 0;
    uint64_t resource_id = 0;
    std::string resource = {};
    std::string pipeline = {};
    std::string file = {};
    std::string message = {};
};

struct DeviceInfo {
    std::string adapter = {};
    Feature required_features = {};
    Feature disabled_features = {};
    Validation validation = Validation::OFF;
    bool checked = false;
    uint32_t table_limit = 0;
    bool fixed_table = false;
    /// Kept until the device closes. It runs on any thread, and must not call the library. If it
    /// throws, the program is terminated.
    std::function<void(const Message &)> on_message = {};
    std::string name = {};
};

struct Define {
    std::string name = {};
    std::string value = {};
};

struct ShaderInfo {
    std::filesystem::path file = {};
    std::string glsl = {};
    std::string hlsl = {};
    std::string entry_point = {};
    std::vector<Define> defines = {};
    std::vector<std::filesystem::path> include_dirs = {};
    std::filesystem::path cache_dir = {};
    std::filesystem::path slangc = {};
    std::string name = {};
};

/// A specialisation constant, whose kind is the type of its value: `{0, 64u}`, `{1, true}`.
struct Constant : daxa_Constant {
    Constant(uint32_t n, uint32_t v) : daxa_Constant{n, DAXA_CONSTANT_KIND_U32, {.u32 = v}} {}
    Constant(uint32_t n, int32_t v) : daxa_Constant{n, DAXA_CONSTANT_KIND_I32, {.i32 = v}} {}
    Constant(uint32_t n, float v) : daxa_Constant{n, DAXA_CONSTANT_KIND_F32, {.f32 = v}} {}
    Constant(uint32_t n, uint64_t v) : daxa_Constant{n, DAXA_CONSTANT_KIND_U64, {.u64 = v}} {}
    Constant(uint32_t n, int64_t v) : daxa_Constant{n, DAXA_CONSTANT_KIND_I64, {.i64 = v}} {}
    Constant(uint32_t n, double v) : daxa_Constant{n, DAXA_CONSTANT_KIND_F64, {.f64 = v}} {}
    Constant(uint32_t n, bool v) : daxa_Constant{n, DAXA_CONSTANT_KIND_B32, {.u32 = v}} {}
};

struct ComputePipelineInfo {
    Shader shader = {};
    std::string entry_point = {};
    std::vector<Constant> constants = {};
    std::string name = {};
    uint32_t subgroup_size = 0;
    bool full_subgroups = false;
};

struct TimelineSemaphoreInfo {
    uint64_t initial_value = 0;
    std::string name = {};
};

struct SemaphoreValue {
    TimelineSemaphore semaphore = {};
    uint64_t value = 0;
};

struct SubmitInfo {
    Queue queue = Queue::DEFAULT;
    std::vector<CommandList> lists = {};
    std::vector<SemaphoreValue> wait_values = {};
    std::vector<SemaphoreValue> signal_values = {};
    std::vector<Submission> after = {};
};

} // namespace daxa

#endif
