#include "classic/client/first_contact.hpp"

#include <utility>

#include "base/format.hpp"

namespace opcbridge::classic {

void FirstContact::waiting(const base::Fault& why) {
    const std::lock_guard lock(mutex_);
    if (isOpen_ && base::systemClock().instant() < deadline_) {
        fault_ = why;
    }
}

bool FirstContact::conclude(std::optional<base::Fault> fault) {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(isOpen_, false)) {
        return false;
    }
    fault_ = std::move(fault);
    concluded_.raise();
    return true;
}

void FirstContact::await() {
    concluded_.waitFor(
        std::max(std::chrono::ceil<base::Millis>(deadline_ - base::systemClock().instant()), {}));
    const std::lock_guard lock(mutex_);
    if (isOpen_ && !fault_) {
        throw base::FaultError(
            {base::format("the server gave no answer within {} ms", limit_.count()),
             "It may hang; restart it, or allow more time with --timeout-ms."});
    }
    if (fault_) {
        throw base::FaultError(*fault_);
    }
}

}  // namespace opcbridge::classic
