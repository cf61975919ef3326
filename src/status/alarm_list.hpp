#pragma once

#include <list>
#include <mutex>

#include "status/alarm_rates.hpp"
#include "status/alarm_table.hpp"
#include "status/frequent_alarms.hpp"

namespace opcbridge::status {

struct AlarmSummary {
    AlarmCounts counts;

    /// The bridges that cannot say at present which of their alarms are retained.
    std::vector<stream::BridgePtr> unknown;

    std::uint64_t raised = 0;
    std::uint64_t lastTenMinutes = 0;
    std::vector<Period> periods;
    std::vector<Frequency> mostFrequent;
};

/// The alarms at one moment. It never changes, so a request reads it without a lock.
struct AlarmView {
    std::vector<stream::BridgePtr> bridges;  ///< Which the alarms point to.
    std::vector<stream::BridgePtr> unknown;
    std::vector<AlarmTable::BlockPtr> blocks;
};

/// The site's retained alarms and their rates, read from its stream. Any thread may call it.
class AlarmList final : private stream::Reader {
public:
    /// Whether a bridge only repeats the alarms of others, as a proxy of our own server does.
    using IsRepeater = std::function<bool(const stream::Bridge&)>;

    AlarmList(std::shared_ptr<stream::SiteStream> stream, const base::Clock& clock,
              IsRepeater isRepeater = {});

    [[nodiscard]] AlarmSummary summary();
    [[nodiscard]] AlarmView view();

private:
    struct BridgeAlarms {
        stream::BridgePtr bridge;
        base::Time started;
        bool isKnown = false;
        bool hasBeenKnown = false;
        AlarmTable table;

        /// Stores the alarm's new state, and returns that state if it counts as raised.
        std::optional<Alarm> apply(const AlarmKey& key, const ua::EventPtr& event,
                                   stream::Origin origin);
    };

    void onEvents(const stream::Batch& batch) override;
    void onListKnown(const stream::BridgePtr& bridge, bool isKnown) override;
    void onBridgeEnded(const stream::BridgePtr& bridge) override;

    std::list<BridgeAlarms>::iterator find(const stream::BridgePtr& bridge);
    [[nodiscard]] std::vector<stream::BridgePtr> unknown() const;
    [[nodiscard]] std::int64_t hour() const;

    const base::Clock& clock_;
    const base::Instant start_;
    const IsRepeater isRepeater_;

    std::mutex mutex_;
    std::list<BridgeAlarms> bridges_;
    AlarmKeys keys_;
    AlarmRates rates_;
    FrequentAlarms frequent_;

    stream::Subscription subscription_;  ///< Last, since it calls us from its constructor.
};

}  // namespace opcbridge::status
