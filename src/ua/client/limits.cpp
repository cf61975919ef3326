#include "ua/client/limits.hpp"

#include <algorithm>
#include <utility>

namespace opcbridge::ua {
namespace {

constexpr std::size_t mostOperations = 2'000;
constexpr std::size_t mostSubscriptions = 20;
constexpr std::size_t mostNotifications = 1'000'000;

std::array<Limit, operationKinds> allOf(const Limit& each) {
    return {each, each, each, each, each, each};
}

}  // namespace

bool isBusy(Status status) {
    constexpr Status badServerTooBusy = 0x80EE0000;  // Of release 1.05, which open62541 lacks.
    return status == badServerTooBusy || status == UA_STATUSCODE_BADTCPSERVERTOOBUSY ||
           status == UA_STATUSCODE_BADTOOMANYOPERATIONS ||
           status == UA_STATUSCODE_BADRESOURCEUNAVAILABLE ||
           status == UA_STATUSCODE_BADTCPNOTENOUGHRESOURCES ||
           status == UA_STATUSCODE_BADOUTOFMEMORY;
}

bool isAboutContent(Status status) {
    return status == UA_STATUSCODE_BADREQUESTTOOLARGE ||
           status == UA_STATUSCODE_BADRESPONSETOOLARGE ||
           status == UA_STATUSCODE_BADTCPMESSAGETOOLARGE ||
           status == UA_STATUSCODE_BADENCODINGLIMITSEXCEEDED ||
           status == UA_STATUSCODE_BADENCODINGERROR || status == UA_STATUSCODE_BADDECODINGERROR;
}

std::size_t Limit::value() const {
    const std::size_t most = stated_ == 0 ? ours_ : std::min(stated_, ours_);
    return learnt_ && clock_->instant() < expiry_ ? std::min(*learnt_, most) : most;
}

void Limit::lower(std::size_t value, base::Millis duration) {
    learnt_ = std::clamp<std::size_t>(value, 1, this->value());
    expiry_ = clock_->instant() + duration;
}

void Limit::noteAnswered(std::size_t count, std::size_t bytes) {
    answeredCount_ = std::max(answeredCount_, count);
    answeredBytes_ = std::max(answeredBytes_, bytes);
    unansweredCount_ = count >= unansweredCount_ ? 0 : unansweredCount_;
}

// To a quarter, since each wrong guess costs the link once more.
bool Limit::noteUnanswered(std::size_t count, std::size_t bytes) {
    constexpr base::Millis sameBreak{100};
    const base::Instant now = clock_->instant();
    const bool isRepeat = unansweredCount_ != 0 && now - unansweredAt_ > sameBreak;
    if (count <= 1 || !(isRepeat || count > answeredCount_ || bytes > answeredBytes_)) {
        unansweredCount_ = count > 1 ? count : unansweredCount_;
        unansweredAt_ = now;
        return false;
    }
    // That a first, small request has broken the link is not likely.
    const bool isLikely = learnt_ || count >= largeCount;
    lower(std::max(count / 4, answeredCount_ < count && !isRepeat ? answeredCount_ : 0),
          isLikely ? std::chrono::minutes(60) : std::chrono::minutes(1));
    unansweredCount_ = 0;
    return true;
}

Limits::Limits(const base::Clock& clock)
    : operations(allOf({clock, mostOperations})),
      subscriptions(clock, mostSubscriptions),
      notifications(clock, mostNotifications) {}

}  // namespace opcbridge::ua
