#include "classic/client/da_session.hpp"

#include "base/format.hpp"

namespace opcbridge::classic::da {
namespace {

/// Few enough for a server that takes a second for each.
constexpr std::size_t itemsInFirstCall = 8;

}  // namespace

// AddItems may take six time-outs, and some servers take long over it whatever its size.
CallSizes::CallSizes(const base::Clock& clock, base::Millis timeout)
    : reads(clock, timeout, itemsInFirstCall),
      properties(clock, timeout, itemsInFirstCall),
      additions(clock, 6 * timeout, CallSize::largest) {}

std::vector<Element> Session::browse(const std::string& branchId) {
    Job::step();
    return server_->browse(branchId);
}

std::vector<Properties> Session::properties(const std::vector<std::string>& ids,
                                            const PropertyQuery& query) {
    return sizes_->properties.inParts(
        ids, [&](const auto& part) { return server_->properties(part, query); });
}

std::vector<Sample> Session::read(const std::vector<std::string>& ids, std::uint32_t maxAge) {
    return sizes_->reads.inParts(ids,
                                 [&](const auto& part) { return server_->read(part, maxAge); });
}

std::vector<Result> Session::write(const std::vector<ItemWrite>& writes) {
    Job::step();
    return server_->write(writes);
}

std::shared_ptr<MonitoredGroup> Session::addGroup(std::uint32_t rate, MonitoredGroup::Sink sink) {
    Job::step();
    auto added = std::make_shared<MonitoredGroup>(
        server_->addGroup({.name = base::format("opcbridge {} ms", rate), .updateRate = rate}),
        std::move(sink), timeout_, std::shared_ptr<CallSize>(sizes_, &sizes_->additions));
    const std::lock_guard lock(mutex_);
    return groups_[rate] = std::move(added);
}

void Session::removeGroup(std::uint32_t rate) {
    std::unique_lock lock(mutex_);
    const auto removed = groups_.extract(rate);
    lock.unlock();
    if (removed) {
        server_->removeGroup(removed.mapped()->state().serverHandle);
    }
}

std::shared_ptr<MonitoredGroup> Session::group(std::uint32_t rate) const {
    const std::lock_guard lock(mutex_);
    const auto found = groups_.find(rate);
    return found == groups_.end() ? nullptr : found->second;
}

std::map<std::uint32_t, std::shared_ptr<MonitoredGroup>> Session::groups() const {
    const std::lock_guard lock(mutex_);
    return groups_;
}

}  // namespace opcbridge::classic::da
