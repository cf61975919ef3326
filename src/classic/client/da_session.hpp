#pragma once

#include <map>

#include "classic/client/monitored_group.hpp"

namespace opcbridge::classic::da {

/// What is learnt of a server's speed.
struct CallSizes {
    CallSizes(const base::Clock& clock, base::Millis timeout);

    CallSize reads;
    CallSize properties;
    CallSize additions;
};

/// One connection to a DA server, as the jobs of a Client see it. Its methods are those of Server,
/// but a large batch becomes calls that fit the time-out.
class Session {
public:
    Session(std::shared_ptr<Server> server, base::Millis timeout, std::shared_ptr<CallSizes> sizes)
        : server_(std::move(server)), timeout_(timeout), sizes_(std::move(sizes)) {}

    std::vector<Element> browse(const std::string& branchId);
    std::vector<Properties> properties(const std::vector<std::string>& ids,
                                       const PropertyQuery& query);
    std::vector<Sample> read(const std::vector<std::string>& ids, std::uint32_t maxAge);
    std::vector<Result> write(const std::vector<ItemWrite>& writes);
    [[nodiscard]] bool marksItemsWithChildren() const { return server_->marksItemsWithChildren(); }
    [[nodiscard]] bool writesQualityAndTime() const { return server_->writesQualityAndTime(); }

    /// There is one group for each rate that was asked for. Change the groups on one lane only.
    std::shared_ptr<MonitoredGroup> addGroup(std::uint32_t rate, MonitoredGroup::Sink sink);
    void removeGroup(std::uint32_t rate);

    /// Null if there is none.
    [[nodiscard]] std::shared_ptr<MonitoredGroup> group(std::uint32_t rate) const;
    [[nodiscard]] std::map<std::uint32_t, std::shared_ptr<MonitoredGroup>> groups() const;

private:
    const std::shared_ptr<Server> server_;
    const base::Millis timeout_;
    const std::shared_ptr<CallSizes> sizes_;
    mutable std::mutex mutex_;
    std::map<std::uint32_t, std::shared_ptr<MonitoredGroup>> groups_;
};

}  // namespace opcbridge::classic::da
