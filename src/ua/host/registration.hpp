#pragma once

#include "base/executor.hpp"

namespace opcbridge::ua {

/// Keeps something in the host until it is destroyed. Make it the last member of its owner, so
/// that it ends first.
class [[nodiscard]] Registration {
public:
    Registration() = default;
    explicit Registration(base::Task end) : end_(std::move(end)) {}
    Registration(Registration&& other) noexcept : end_(std::exchange(other.end_, {})) {}

    Registration& operator=(Registration&& other) noexcept {
        const Registration replaced(std::exchange(end_, std::exchange(other.end_, {})));
        return *this;
    }

    ~Registration() {
        if (end_) {
            end_();
        }
    }

private:
    base::Task end_;
};

}  // namespace opcbridge::ua
