#include "base/health.hpp"

#include "base/log.hpp"

namespace opcbridge::base {

Health::Health(std::string kind, std::string name, std::string upstream, const Clock& clock)
    : clock_(clock),
      state_{.kind = std::move(kind),
             .name = std::move(name),
             .upstream = std::move(upstream),
             .since = clock.now()} {}

void Health::connected() {
    const std::lock_guard lock(mutex_);
    if (state_.state != LinkState::Connected) {
        state_.state = LinkState::Connected;
        state_.since = clock_.now();
        state_.fault = {};
        ++state_.connects;
        log::info("{}: connected to {}", state_.name, state_.upstream);
    }
}

void Health::faulted(Fault fault) {
    const std::lock_guard lock(mutex_);
    if (state_.state != LinkState::Faulted) {
        state_.state = LinkState::Faulted;
        state_.since = clock_.now();
    }
    if (fault != state_.fault) {
        state_.fault = std::move(fault);
        log::warning("{}: no link to {}: {}", state_.name, state_.upstream, state_.fault.text());
    }
}

void Health::waiting(Fault why) {
    const std::lock_guard lock(mutex_);
    if (state_.state != LinkState::Connecting) {
        state_.state = LinkState::Connecting;
        state_.since = clock_.now();
    }
    if (why != state_.fault) {
        state_.fault = std::move(why);
        log::info("{}: waiting for {}: {}", state_.name, state_.upstream, state_.fault.text());
    }
}

void Health::warn(const std::string& topic, std::string text) {
    const std::lock_guard lock(mutex_);
    if (text.empty()) {
        warnings_.erase(topic);
    } else if (std::string& warning = warnings_[topic]; warning != text) {
        warning = std::move(text);
        log::warning("{}: {}", state_.name, warning);
    }
}

void Health::countAudit(std::uint64_t differences, std::string_view example) {
    const std::lock_guard lock(mutex_);
    ++state_.audits;
    state_.auditDifferences += differences;
    state_.lost += differences;
    if (differences > 0) {
        log::warning("{}: the audit found and corrected {} lost change(s), such as {}", state_.name,
                     differences, example);
    }
}

void Health::countPassed(std::uint64_t count) {
    const std::lock_guard lock(mutex_);
    state_.passed += count;
}

void Health::countLost(std::uint64_t count, std::string_view why) {
    const std::lock_guard lock(mutex_);
    state_.lost += count;
    const Instant now = clock_.instant();
    if (!lossLogged_ || now - *lossLogged_ >= std::chrono::seconds(10)) {
        lossLogged_ = now;
        log::warning("{}: lost {} ({} since the start): {}", state_.name, count, state_.lost, why);
    }
}

void Health::setQueue(std::uint64_t queued, std::uint64_t capacity) {
    const std::lock_guard lock(mutex_);
    state_.queued = queued;
    state_.queueCapacity = capacity;
}

void Health::setBadTags(std::vector<BadTag> tags) {
    auto shared = std::make_shared<const std::vector<BadTag>>(std::move(tags));
    const std::lock_guard lock(mutex_);
    state_.badTags.swap(shared);
}

void Health::setClient(const void* key, std::string name) {
    const std::lock_guard lock(mutex_);
    clients_.try_emplace(key, ClientSnapshot{.since = clock_.now()}).first->second.name =
        std::move(name);
}

void Health::removeClient(const void* key) {
    const std::lock_guard lock(mutex_);
    clients_.erase(key);
}

HealthSnapshot Health::snapshot() const {
    const std::lock_guard lock(mutex_);
    HealthSnapshot snapshot = state_;
    for (const auto& entry : clients_) {
        snapshot.clients.push_back(entry.second);
    }
    for (const auto& entry : warnings_) {
        snapshot.warnings.push_back(entry.second);
    }
    return snapshot;
}

}  // namespace opcbridge::base
