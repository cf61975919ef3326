#pragma once

#include "base/health.hpp"
#include "ua/events/index_range.hpp"
#include "ua/host/node_provider.hpp"
#include "ua/server/monitored_item.hpp"

namespace opcbridge::ua {

class ValueFeeds;

/// A MonitoredItem for an attribute: its DataChangeFilter and its queue (Part 4, 5.12.1).
class ValueItem final : public MonitoredItem,
                        public ValueSink,
                        public std::enable_shared_from_this<ValueItem> {
public:
    struct Context {
        ValueFeeds& feeds;
        const base::Clock& clock;
        base::Health& health;
        std::size_t population = 0;
    };

    /// `constant` is the value of any attribute but Value, as those never change.
    ValueItem(Context& context, NodeId node, const NodeInfo& info, std::string_view indexRange,
              std::optional<DataValue> constant, Language language);
    ~ValueItem() override;

    /// A negative sampling interval must have been replaced by the subscription's.
    Revised configure(const UA_MonitoringParameters& parameters,
                      UA_TimestampsToReturn times) override;
    bool drain(MessageBuilder& message) override;
    [[nodiscard]] bool hasNotifications() const override { return head_ < queue_.size(); }
    void onValue(DataValue value) override;

    void setMode(UA_MonitoringMode mode);

    /// Queues the last value again, unless a newer one waits.
    void resend();

    [[nodiscard]] const NodeId& node() const { return node_; }
    [[nodiscard]] base::Millis interval() const { return interval_; }

    /// After configure() or setMode(), which only ever stop a feed, the caller starts those of a
    /// whole batch.
    [[nodiscard]] bool needsFeed() const {
        return !isFed_ && !constant_ && mode() != UA_MONITORINGMODE_DISABLED;
    }

private:
    friend class ValueFeeds;

    Status readFilter(const UA_ExtensionObject& filter);
    [[nodiscard]] bool differs(const DataValue& before, const DataValue& after) const;
    void enqueue(DataValue value);
    void dropSurplus();

    Context& context_;
    NodeId node_;
    std::unique_ptr<IndexRange> range_;
    std::unique_ptr<DataValue> constant_;
    std::optional<double> euSpan_;
    base::Millis fastest_;
    base::Millis interval_{};
    double deadband_ = 0;
    UA_DataChangeTrigger trigger_ = UA_DATACHANGETRIGGER_STATUSVALUE;
    UA_TimestampsToReturn times_ = UA_TIMESTAMPSTORETURN_BOTH;
    std::uint32_t capacity_ = 1;
    bool discardOldest_ = true;
    bool isNumeric_;
    bool isFed_ = false;
    bool isBeingSampled_ = false;

    // A vector, since an empty deque already takes more memory than all the rest.
    std::vector<DataValue> queue_;
    std::size_t head_ = 0;
    std::optional<DataValue> lastSent_;
};

/// In whole milliseconds, within the limits.
base::Millis reviseInterval(double requested, base::Millis fastest);

using ValueItemPtr = std::shared_ptr<ValueItem>;

}  // namespace opcbridge::ua
