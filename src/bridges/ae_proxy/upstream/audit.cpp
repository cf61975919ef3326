#include "bridges/ae_proxy/upstream/audit.hpp"

namespace opcbridge::ae_proxy {

void Audit::start() {
    isRunning_ = true;
    duration_ = {};
}

void Audit::noteDifference(const Condition& condition, std::string eventId) {
    if (isRunning_) {
        differences_[condition.id] = {std::move(eventId),
                                      condition.name + " of " + condition.source};
    }
}

void Audit::noteEvent(const ua::NodeId& condition, const std::string& eventId, bool inRefresh) {
    const auto found = differences_.find(condition);
    if (found != differences_.end() && (!inRefresh || found->second.eventId == eventId)) {
        differences_.erase(found);
    }
}

void Audit::end(bool isComplete) {
    if (std::exchange(isRunning_, false) && (isComplete || hasDifferences())) {
        health_.countAudit(differences_.size(),
                           hasDifferences() ? differences_.begin()->second.name : "");
    }
    differences_ = {};
    const auto now = clock_.instant();
    schedule_.started(now - std::exchange(duration_, {}));
    schedule_.ended(now);
}

}  // namespace opcbridge::ae_proxy
