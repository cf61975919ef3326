#include "ua/client/recovery.hpp"

#include <utility>

#include "base/log.hpp"

namespace opcbridge::ua {
namespace {

using namespace std::chrono_literals;

constexpr auto stepNames = std::to_array<std::string_view>(
    {"reactivating the session", "TransferSubscriptions", "Republish", "GetMonitoredItems",
     "acknowledging messages that the server does not list"});

// A bad network breaks a session that has worked, too, and giving up on it would lose events. So
// that counts for much less than one that broke before it worked.
constexpr int suspicionOfUnconfirmed = 10;
constexpr int suspicionOfShort = 1;
constexpr int suspicionForNewSubscriptions = 30;
constexpr int suspicionForNewSession = 40;
constexpr auto longEnough = 5s;

}  // namespace

Recovery::Level Recovery::level() const {
    return suspicion_ >= suspicionForNewSession         ? Level::NewSession
           : suspicion_ >= suspicionForNewSubscriptions ? Level::NewSubscriptions
                                                        : Level::Resume;
}

bool Recovery::allows(RecoveryStep step) const {
    return clock_.instant() >= steps_.at(static_cast<std::size_t>(step)).leftOutUntil;
}

void Recovery::noteAnswered(RecoveryStep step) {
    of(step).hasWorked = true;
}

// If it worked the last time, the network is the likelier cause.
void Recovery::noteUnanswered(RecoveryStep step) {
    if (allows(step)) {
        const auto pause = std::exchange(of(step).hasWorked, false) ? 10s : 3600s;
        of(step).leftOutUntil = clock_.instant() + pause;
        log::info("{}: the link broke during {}, so that is left out for {} s", name_,
                  stepNames.at(static_cast<std::size_t>(step)), pause.count());
        noteExplained();
    }
}

void Recovery::allowAgain(RecoveryStep step) {
    of(step).leftOutUntil = {};
}

void Recovery::noteSessionOpened() {
    opened_ = clock_.instant();
    isConfirmed_ = isExplained_ = false;
}

void Recovery::noteSessionEnded() {
    lasted_ = std::chrono::duration_cast<base::Ticks>(clock_.instant() - opened_);
}

void Recovery::planAttempt() {
    const auto lasted = std::exchange(lasted_, std::nullopt);
    if (!lasted) {
        return;
    }
    const Level before = level();
    if (isConfirmed_ && *lasted >= longEnough) {
        suspicion_ = 0;
    } else if (!isExplained_) {
        const bool counts = !isConfirmed_ || before != Level::Resume;
        suspicion_ = std::min(suspicion_ + (counts ? suspicionOfUnconfirmed : suspicionOfShort),
                              suspicionForNewSession);
    }
    if (level() > before) {
        log::warning("{}: the link keeps breaking, so the next attempt starts with {}", name_,
                     level() == Level::NewSession ? "a new session" : "new subscriptions");
    }
}

bool Recovery::isNewSession() const {
    return clock_.instant() - opened_ < longEnough;
}

}  // namespace opcbridge::ua
