#pragma once

#include <mutex>
#include <optional>

#include "base/fault.hpp"
#include "base/signal.hpp"

namespace opcbridge::classic {

/// Lets a command wait for the first attempt of a supervised connection.
class FirstContact {
public:
    /// The time counts from now.
    explicit FirstContact(base::Millis limit)
        : limit_(limit), deadline_(base::systemClock().instant() + limit) {}

    /// For the supervisor's handlers. These two return whether the outcome was still open.
    bool up() { return conclude({}); }
    bool down(const base::Fault& fault) { return conclude(fault); }
    void waiting(const base::Fault& why);

    /// Throws base::FaultError if the attempt fails, or has not succeeded within the limit.
    void await();

private:
    bool conclude(std::optional<base::Fault> fault);

    const base::Millis limit_;
    const base::Instant deadline_;
    std::mutex mutex_;
    bool isOpen_ = true;
    std::optional<base::Fault> fault_;
    base::Signal concluded_;
};

}  // namespace opcbridge::classic
