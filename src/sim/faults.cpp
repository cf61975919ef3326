#include "sim/faults.hpp"

#include "classic/client/job.hpp"

namespace opcbridge::sim {

void Faults::hold(std::string_view method, const std::function<void()>& work) {
    std::unique_lock lock(mutex_);
    ++calls_[std::string(method)];
    const bool takesTurns = habits_.has(Habit::OneThread);
    const std::uint64_t turn = takesTurns ? turnsGiven_++ : 0;
    resumed_.wait(lock, [&] {
        return (!takesTurns || turn == turnsEnded_) &&
               (!hanging_ || (!hungMethods_.empty() && !hungMethods_.contains(method)));
    });
    if (work) {
        lock.unlock();
        work();
        lock.lock();
    }
    if (takesTurns) {
        ++turnsEnded_;
        resumed_.notify_all();
    }
}

void Faults::admitCallback(std::string_view method) {
    hold(method, {});
}

void Faults::admit(std::string_view method, const std::function<void()>& work) {
    if (const std::uint32_t every = habits_.amount(Habit::Busy); every != 0) {
        const std::lock_guard lock(mutex_);
        if (++admitted_ % every == 0) {
            throw classic::Error(classic::retryLater);
        }
    }
    hold(method, work);
    const std::lock_guard lock(mutex_);
    for (const auto name : {std::string_view(), method}) {
        if (const auto failure = failures_.find(name); failure != failures_.end()) {
            throw classic::Error(failure->second);
        }
    }
}

void Faults::hang(std::set<std::string, std::less<>> methods) {
    const std::lock_guard lock(mutex_);
    hanging_ = true;
    hungMethods_ = std::move(methods);
    resumed_.notify_all();
}

void Faults::resume() {
    const std::lock_guard lock(mutex_);
    hanging_ = false;
    resumed_.notify_all();
}

void Faults::fail(classic::Result result, const std::set<std::string, std::less<>>& methods) {
    const std::lock_guard lock(mutex_);
    if (methods.empty()) {
        failures_[""] = result;
    }
    for (const auto& method : methods) {
        failures_[method] = result;
    }
}

void Faults::recover() {
    const std::lock_guard lock(mutex_);
    failures_.clear();
}

base::TextMap<std::uint64_t> Faults::calls() const {
    const std::lock_guard lock(mutex_);
    return calls_;
}

}  // namespace opcbridge::sim
