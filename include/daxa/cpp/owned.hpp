// Ties an ID to a scope.
#ifndef DAXA_CPP_OWNED_HPP
#define DAXA_CPP_OWNED_HPP

#include <daxa/cpp/device.hpp>

#include <utility>

namespace daxa {

/// Destroys a buffer, image, view or sampler, or frees a slot range, when it goes out of scope. It
/// converts to its ID, and keeps the device open.
template <class Id> class Owned {
  public:
    Owned() = default;
    Owned(Device device, Id id) noexcept : device_(std::move(device)), id_(id) {}
    Owned(Owned &&other) noexcept { *this = std::move(other); }
    Owned &operator=(Owned &&other) noexcept {
        if (this != &other) {
            destroy();
            device_ = std::exchange(other.device_, {});
            id_ = std::exchange(other.id_, {});
        }
        return *this;
    }
    ~Owned() { destroy(); }

    operator Id() const & noexcept { return id_; }
    /// The ID of a temporary would be stale at once.
    operator Id() const && = delete;
    const Id &operator*() const noexcept { return id_; }
    const Id *operator->() const noexcept { return &id_; }

    /// Gives up the ID without destroying it.
    Id release() noexcept {
        device_ = {};
        return std::exchange(id_, {});
    }

  private:
    // This fails only if the ID was destroyed already or the device is lost, and then nothing is
    // left to do.
    void destroy() noexcept {
        if (!device_)
            return;
        if constexpr (std::same_as<Id, BufferId>)
            daxa_destroy_buffer(device_.get(), id_);
        else if constexpr (std::same_as<Id, ImageId>)
            daxa_destroy_image(device_.get(), id_);
        else if constexpr (std::same_as<Id, ImageViewId>)
            daxa_destroy_image_view(device_.get(), id_);
        else if constexpr (std::same_as<Id, SamplerId>)
            daxa_destroy_sampler(device_.get(), id_);
        else
            daxa_free_slots(device_.get(), id_, 0, id_.count);
    }

    Device device_;
    Id id_{};
};

} // namespace daxa

#endif
