#pragma once

#include <atomic>
#include <memory>

namespace opcbridge::ua {

/// A field of an event that is made when it is first read, on whichever thread that is.
template <typename Value>
class Lazy {
public:
    Lazy() = default;
    ~Lazy() { delete value_.load(); }
    Lazy(const Lazy&) = delete;
    Lazy& operator=(const Lazy&) = delete;

    template <typename Make>
    const Value& get(Make make) const {
        const Value* known = value_.load(std::memory_order_acquire);
        if (known != nullptr) {
            return *known;
        }
        auto made = std::make_unique<const Value>(make());
        return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
    }

private:
    mutable std::atomic<const Value*> value_{nullptr};
};

}  // namespace opcbridge::ua
