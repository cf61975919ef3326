#pragma once

#include "base/first_attempt.hpp"
#include "bridges/da_wrapper/nodes.hpp"
#include "bridges/da_wrapper/watched_items.hpp"
#include "ua/host/host.hpp"

namespace opcbridge::da_wrapper {

/// A Classic DA server's tags in our UA server (Part 8, A.3).
class DaWrapper final : public ua::NodeProvider {
public:
    /// It connects once the host's executor runs.
    DaWrapper(ua::Host& host, Settings settings,
              const std::vector<classic::Endpoint<da::Server>>& endpoints,
              std::shared_ptr<base::Health> health);

    /// From one thread other than the host's.
    void waitForFirstAttempt() { firstAttempt_.await(); }

    [[nodiscard]] const NodeIds& ids() const { return ids_; }
    [[nodiscard]] std::size_t cachedNodes() const { return nodes_.cached(); }

    void describe(std::vector<ua::NodeId> nodes,
                  ua::Reply<std::vector<ua::NodeInfo>> reply) override;
    void browse(std::vector<ua::NodeId> nodes,
                ua::Reply<std::vector<ua::References>> reply) override;
    void read(std::vector<ua::NodeId> nodes, base::Millis maxAge, const ua::Caller& caller,
              ua::Reply<std::vector<ua::DataValue>> reply) override;
    void write(std::vector<ua::ValueToWrite> values, const ua::Caller& caller,
               ua::Reply<std::vector<ua::Status>> reply) override;
    [[nodiscard]] bool pushesValues(const ua::NodeId& node) const override {
        return node.ns() == ids_.items;
    }
    void watch(std::vector<ua::Watch> watches,
               ua::Reply<std::vector<ua::WatchResult>> reply) override;
    void unwatch(const ua::NodeId& node, ua::ValueSink& sink) override;

private:
    void onLinkUp();
    void onLinkDown(const base::Fault& fault);
    void noteUnsupportedWrite(const std::string& id);

    const Settings settings_;
    const base::Clock& clock_;
    const std::shared_ptr<base::Health> health_;
    const NodeIds ids_;
    ua::SystemAlarm alarm_;
    base::FirstAttempt firstAttempt_;
    DaLink link_;
    Nodes nodes_;
    WatchedItems watched_;
    bool hasExplainedWrites_ = false;
    base::Lifetime lifetime_;
    ua::Registration itemNodes_;
    ua::Registration structureNodes_;
};

}  // namespace opcbridge::da_wrapper
