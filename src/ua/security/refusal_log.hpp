#pragma once

#include <string_view>

#include "base/time.hpp"

namespace opcbridge::ua {

/// Warnings that any peer can cause, limited so that they cannot push all else out of the log.
class RefusalLog {
public:
    explicit RefusalLog(const base::Clock& clock) : clock_(clock), minuteStart_(clock.instant()) {}

    /// Returns whether the line was written.
    bool warn(std::string_view message);

private:
    const base::Clock& clock_;
    base::Instant minuteStart_;
    unsigned count_ = 0;
};

}  // namespace opcbridge::ua
