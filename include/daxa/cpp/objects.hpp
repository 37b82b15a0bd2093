// The objects that a device makes. Each is cheap to copy, and can be dropped while it is in use.
#ifndef DAXA_CPP_OBJECTS_HPP
#define DAXA_CPP_OBJECTS_HPP

#include <daxa/cpp/detail.hpp>

#include <span>

namespace daxa {

/// SPIR-V, ready for a pipeline.
class Shader : public detail::Shared<daxa_Shader, daxa_release_shader> {
  public:
    using Shared::Shared;

    /// Copies ready SPIR-V, from bytes or words.
    template <detail::PlainRange R> static Shader from_spirv(const R &spirv) {
        return Shader(detail::get<daxa_Shader *>(
            daxa_create_shader_from_spirv, std::ranges::data(spirv), detail::byte_size(spirv)));
    }

    /// The words, which last as long as the shader.
    std::span<const uint32_t> spirv() const {
        const uint32_t *words;
        size_t size;
        check(daxa_get_shader_spirv(get(), &words, &size));
        return {words, size / sizeof *words};
    }

    /// The compiler's warnings, one a line.
    std::string warnings() const {
        return detail::get<const char *>(daxa_get_shader_warnings, get());
    }
};

/// A compute shader, ready to dispatch.
class ComputePipeline : public detail::Shared<daxa_ComputePipeline, daxa_release_compute_pipeline> {
  public:
    using Shared::Shared;
};

/// Recorded commands, to be submitted once.
class CommandList : public detail::Shared<daxa_CommandList, daxa_release_command_list> {
  public:
    using Shared::Shared;
};

/// A counter that only goes up, which submits and the host can signal and wait for.
class TimelineSemaphore
    : public detail::Shared<daxa_TimelineSemaphore, daxa_release_timeline_semaphore> {
  public:
    using Shared::Shared;

    uint64_t value() const { return detail::get<uint64_t>(daxa_get_semaphore_value, get()); }
    void signal(uint64_t to) const { check(daxa_signal_semaphore(get(), to)); }
    void wait(uint64_t until) const { check(daxa_wait_semaphore(get(), until, DAXA_FOREVER)); }

    /// Whether it reached the value in time.
    [[nodiscard]] bool wait_for(uint64_t until, std::chrono::nanoseconds timeout) const {
        return detail::in_time(daxa_wait_semaphore(get(), until, detail::nanoseconds(timeout)));
    }
};

/// Bytes that a list copies for the host. `into` has to have exactly their size.
class Readback : public detail::Shared<daxa_Readback, daxa_release_readback> {
  public:
    using Shared::Shared;

    template <detail::PlainRange R> void wait(R &into) const { check(copy(into, DAXA_FOREVER)); }

    /// Whether the list had run, and `into` is filled. It never blocks.
    template <detail::PlainRange R> [[nodiscard]] bool poll(R &into) const {
        return detail::in_time(copy(into, 0));
    }

  private:
    template <class R> daxa_Result copy(R &into, uint64_t timeout) const {
        return daxa_wait_readback(get(), timeout, std::ranges::data(into), detail::byte_size(into));
    }
};

/// Work that was submitted.
class Submission : public detail::Shared<daxa_Submission, daxa_release_submission> {
  public:
    using Shared::Shared;

    bool is_finished() const { return detail::get<daxa_b32>(daxa_is_submission_finished, get()); }
    void wait() const { check(daxa_wait_submission(get(), DAXA_FOREVER)); }

    /// Whether it finished in time.
    [[nodiscard]] bool wait_for(std::chrono::nanoseconds timeout) const {
        return detail::in_time(daxa_wait_submission(get(), detail::nanoseconds(timeout)));
    }
};

} // namespace daxa

#endif
