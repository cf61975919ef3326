#include "classic/client/call_size.hpp"

#include <algorithm>

namespace opcbridge::classic {
namespace {

/// A server may have quick and slow items, so quick calls soon after slow ones prove nothing.
constexpr base::Millis pauseAfterShrinking{60'000};

/// Items differ in how slow they are, so a few quick ones prove little.
constexpr std::size_t fastestGrowth = 4;

constexpr std::size_t shrinkingWhenOverdue = 8;

}  // namespace

std::size_t CallSize::timed(std::size_t left, const std::function<void(std::size_t)>& call) {
    Job::step();
    std::unique_lock lock(mutex_);
    const std::size_t count = std::min(left, size_);
    const auto place = open_.insert(open_.end(), {count, clock_.instant()});
    lock.unlock();
    try {
        call(count);
        Job::step();
    } catch (...) {
        lock.lock();
        open_.erase(place);
        throw;
    }
    lock.lock();
    learn(*place);
    open_.erase(place);
    return count;
}

void CallSize::learn(const Call& call) {
    const base::Instant now = clock_.instant();
    const auto took = std::max(std::chrono::ceil<base::Millis>(now - call.since), base::Millis{1});
    const std::size_t fitting = std::max<std::size_t>(call.count * limit_ / 3 / took, 1);
    const bool isHeld = now < growsAfter_;
    if (call.count > 1 && took > limit_ * 3 / 4) {
        size_ = std::min(size_, fitting);
        growsAfter_ = now + pauseAfterShrinking;
    } else if (isHeld && took > limit_ / 8) {
        growsAfter_ = now + pauseAfterShrinking;
    } else if (!isHeld && call.count == size_) {
        size_ = std::clamp(fitting, size_, std::min(size_ * fastestGrowth, largest));
    }
}

void CallSize::review() {
    const std::lock_guard lock(mutex_);
    const base::Instant now = clock_.instant();
    for (Call& call : open_) {
        if (call.count > 1 && now - call.since > limit_ * 3 / 4) {
            size_ = std::clamp<std::size_t>(call.count / shrinkingWhenOverdue, 1, size_);
            growsAfter_ = now + pauseAfterShrinking;
            call.count = 0;
        }
    }
}

}  // namespace opcbridge::classic
