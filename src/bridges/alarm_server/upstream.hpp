#pragma once

#include "base/health.hpp"
#include "bridges/alarm_server/plant.hpp"
#include "bridges/alarm_server/tag_fault_alarm.hpp"
#include "bridges/alarm_server/tag_source.hpp"
#include "ua/host/host.hpp"

namespace opcbridge::alarm_server {

struct UpstreamSettings {
    std::shared_ptr<base::Health> health;  ///< The source keeps its link's state up to date.
    std::unique_ptr<TagSource> source;
};

/// The tags of one source, on the host's executor, and the system alarms that say when they cannot
/// be trusted (Part 9, 5.14.2).
class Upstream {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void evaluate(Alarm& alarm, base::Time sourceTime, alarms::Step& step) = 0;

        /// After the last evaluation of a batch.
        virtual void publish() = 0;
    };

    Upstream(ua::Host& host, ua::NamespaceIndex ns, UpstreamSettings settings, Listener& listener);

    /// Where the tag's value is kept. `id` must last. These two are for the time before start().
    const ua::DataValue* valueOf(std::string_view id);
    void attach(Alarm& alarm);

    void start();
    void stop() { source_->stop(); }

    /// `done` is called on the host's executor.
    void write(const std::string& tag, const alarms::Literal& value, ua::Reply<ua::Status> done);

    /// Whether the link is up and each tag has sent a value, or has been given up as bad.
    [[nodiscard]] bool hasFirstValues() const {
        return !linkAlarm_.isActive() && (silentTags_ == 0 || hasGivenUp_);
    }

    [[nodiscard]] base::Health& health() { return *health_; }

private:
    struct Tag {
        std::string_view id;
        ua::DataValue value{.status = UA_STATUSCODE_BADWAITINGFORINITIALDATA};
        ua::Status reported = UA_STATUSCODE_BADWAITINGFORINITIALDATA;  ///< Whatever the link does.
        bool hasReported = false;
        std::vector<Alarm*> alarms;
    };

    void drain();
    void apply(TagValue& change, alarms::Step& step, bool isReplayed = false);
    void apply(const LinkChange& change, alarms::Step& step);
    void hold(TagValue change, alarms::Step& step);
    void replayHeld(alarms::Step& step);
    void awaitFirstValues();
    void reviewTagsSoon();
    void reviewTags();

    std::shared_ptr<base::Executor> executor_;
    std::shared_ptr<base::Health> health_;
    std::unique_ptr<TagSource> source_;
    Listener& listener_;
    ua::SystemAlarm linkAlarm_;
    TagFaultAlarm unusable_;
    TagFaultAlarm bad_;
    std::deque<Tag> tags_;
    std::unordered_map<std::string_view, Tag*> tagsById_;
    std::vector<Alarm*> alarms_;
    std::shared_ptr<TagFeed> feed_;
    TagFeed::Batch batch_;
    std::size_t applied_ = 0;
    std::size_t evaluations_ = 0;
    std::size_t silentTags_ = 0;
    bool hasGivenUp_ = false;

    /// Values that come before the link is known to be back, and so before their companions count.
    std::vector<TagValue> held_;
    bool isHolding_ = false;
    base::Timer release_;
    base::Timer review_;
    base::Timer firstValues_;  ///< Runs while tags may still be expected to report.
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::alarm_server
