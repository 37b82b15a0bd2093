// The exception that failed calls throw.
#ifndef DAXA_CPP_ERROR_HPP
#define DAXA_CPP_ERROR_HPP

#include <daxa/cpp/enums.hpp>

#include <stdexcept>

namespace daxa {

/// A failed call. `what()` has the full message.
class Error : public std::runtime_error {
  public:
    Error(Result code, const char *message) : std::runtime_error(message), code_(code) {}

    /// The cause.
    Result code() const noexcept { return code_; }

  private:
    Result code_;
};

/// Throws unless a call into daxa.h succeeded.
inline void check(daxa_Result result) {
    if (result != DAXA_RESULT_SUCCESS)
        throw Error(static_cast<Result>(result), daxa_error_message());
}

} // namespace daxa

#endif
