#pragma once

#include <memory>

namespace opcbridge::alarms {

/// A constant value, or none, that is cheap to copy. Two are equal if their values are.
template <typename Value>
class Shared {
public:
    Shared() = default;
    explicit Shared(Value value) : value_(std::make_shared<const Value>(std::move(value))) {}

    const Value& operator*() const { return *value_; }
    const Value* operator->() const { return value_.get(); }
    explicit operator bool() const { return value_ != nullptr; }

    bool operator==(const Shared& other) const {
        return value_ == other.value_ || (value_ && other.value_ && *value_ == *other.value_);
    }

private:
    std::shared_ptr<const Value> value_;
};

}  // namespace opcbridge::alarms
