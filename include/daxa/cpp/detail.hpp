// How C++ values and handles reach daxa.h. Nothing here is part of the interface.
#ifndef DAXA_CPP_DETAIL_HPP
#define DAXA_CPP_DETAIL_HPP

#include <daxa/cpp/error.hpp>

#include <chrono>
#include <filesystem>
#include <memory>
#include <ranges>
#include <string>
#include <type_traits>

namespace daxa::detail {

/// A value whose bytes mean the same on the GPU.
template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>;

/// A vector, array or span of plain values.
template <class R>
concept PlainRange = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
                     Plain<std::ranges::range_value_t<R>>;

template <PlainRange R> size_t byte_size(const R &range) {
    return std::ranges::size(range) * sizeof(std::ranges::range_value_t<R>);
}

/// The text for daxa.h, where an empty one is NULL.
inline const char *text(const std::string &string) {
    if (string.find('\0') != std::string::npos)
        throw Error(Result::INVALID_ARGUMENT, "a name, path or source has a NUL in it");
    return string.empty() ? nullptr : string.c_str();
}

/// A path as daxa.h takes it: UTF-8 on Windows, and elsewhere its own bytes.
inline std::string path_text(const std::filesystem::path &path) {
#ifdef _WIN32
    const std::u8string utf8 = path.u8string();
    return {utf8.begin(), utf8.end()};
#else
    return path.native();
#endif
}

/// Calls a function of daxa.h whose last parameter takes the result.
template <class T, class Function, class... Arguments>
T get(Function function, const Arguments &...arguments) {
    T result;
    check(function(arguments..., &result));
    return result;
}

inline uint64_t nanoseconds(std::chrono::nanoseconds timeout) {
    return timeout.count() < 0 ? 0 : static_cast<uint64_t>(timeout.count());
}

/// Whether a wait ended in time.
inline bool in_time(daxa_Result result) {
    if (result != DAXA_RESULT_TIMEOUT)
        check(result);
    return result == DAXA_RESULT_SUCCESS;
}

template <class T, daxa_Result (*release)(T **)> struct Release {
    void operator()(T *handle) const noexcept { release(&handle); }
};

/// A handle that is released with its last copy. Calls on an empty one throw.
template <class T, daxa_Result (*release)(T **)> class Shared {
  public:
    Shared() = default;
    /// Takes over a handle from daxa.h.
    explicit Shared(T *handle) : handle_(handle, Release<T, release>{}) {}

    /// The handle for daxa.h, which stays this object's.
    T *get() const noexcept { return handle_.get(); }
    explicit operator bool() const noexcept { return get() != nullptr; }

  private:
    std::shared_ptr<T> handle_;
};

} // namespace daxa::detail

#endif
