#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "classic/ae/backend.hpp"
#include "sim/ae_alarm.hpp"
#include "sim/ae_subscription_habits.hpp"

namespace opcbridge::sim {

struct AePlantOptions {
    classic::ae::SubscriberSettings subscribers;

    /// Between the parts of a qualified name.
    std::string delimiter = ".";

    /// The criteria that it applies, a mask of filter_by.
    std::uint32_t filters = classic::ae::filter_by::all;

    /// Whether Plant.Boilers.Boiler1.LIC101 starts with PVLEVEL at HI, unacknowledged.
    bool standingAlarm = true;
};

struct ReceivedAck {
    classic::ae::AckKey key;
    std::string user;
    std::string comment;
    classic::Result result = classic::Result::Ok;
};

/// A small plant as an A&E server. It changes only when told to, from any thread. Make it with
/// make_shared, and reach it with classic::ae::connect.
///
/// An event may name a source, condition or category that the plant does not list. A source's area
/// is its name up to the last delimiter. An area filter covers no sub-areas, as with many servers.
class AePlant final : public classic::ae::Backend {
public:
    explicit AePlant(AePlantOptions options = {});

    /// `path` with this plant's delimiter in place of each dot.
    [[nodiscard]] std::string name(std::string_view path) const;

    /// Each returns the event that it caused, without attributes, or nothing if nothing changed.
    std::optional<classic::ae::Event> raise(const Change& change);
    std::optional<classic::ae::Event> clear(const Change& change);
    std::optional<classic::ae::Event> update(const Change& change);

    /// Sends any event as it is, and keeps no state for it. A time of 0 means now.
    void emit(classic::ae::Event event, const AttributeValues& attributes = {});

    /// Raises PVLEVEL on the unlisted sources Plant.Tanks.Bulk1 to Bulk<count>.
    void raiseMany(std::size_t count);

    /// Sends `count` events, numbered from `first`. Number n has the message "Flood n" and n as its
    /// CV, and moves PVLEVEL of Plant.Tanks.Flood<n mod sources> between HI and HI_HI.
    void flood(std::uint64_t first, std::size_t count, std::size_t sources = 100);

    /// Each adds to what it lists.
    void addCategory(classic::ae::CategoryId id, CategoryInfo info);
    void addCondition(const std::string& name, ConditionInfo info);
    void addSource(const SourceInfo& info);

    void setState(classic::ServerState state) { state_ = state; }

    /// What each entry of AckCondition gets from now on; Ok restores the rules.
    void answerAcksWith(classic::Result result) { ackAnswer_ = result; }

    /// The latest 100,000.
    [[nodiscard]] std::vector<ReceivedAck> acks() const;

    /// The latest event of each retained condition, whatever a refresh would show.
    [[nodiscard]] std::vector<classic::ae::Event> retained() const;

    [[nodiscard]] Faults& faults() { return faults_; }

    void admit(std::string_view method) override;
    std::shared_ptr<classic::ae::Subscription> subscribe(
        const classic::ae::SubscriptionState& state, const MakeSubscription& make) override {
        return subscribeWithHabits(state, make, faults_, subscriptions_);
    }
    classic::ServerStatus status() override;
    std::uint32_t availableFilters() override { return options_.filters; }
    std::shared_ptr<classic::ae::Scope> resolve(const std::vector<std::string>& areas,
                                                const std::vector<std::string>& sources) override;
    std::vector<classic::ae::Element> children(const std::string& area,
                                               classic::ae::ElementKind kind) override;
    std::optional<std::string> parentOf(const std::string& area) override;
    classic::ae::CategoryId errorCategory() override { return category::serverError; }
    std::vector<classic::ae::Category> categories(std::uint32_t eventTypes) override;
    std::vector<classic::ae::Attribute> attributes(classic::ae::CategoryId category) override;
    std::vector<std::string> conditionNames(classic::ae::CategoryId category) override;
    std::vector<std::string> subConditionNames(const std::string& condition) override;
    std::vector<std::string> sourceConditions(const std::string& source) override;
    std::vector<classic::ae::ItemLocation> translateToItemIds(
        const std::string& source, classic::ae::CategoryId category, const std::string& condition,
        const std::string& subCondition, const std::vector<classic::ae::AttributeId>& ids) override;
    classic::ae::ConditionState conditionState(
        const std::string& source, const std::string& condition,
        const std::vector<classic::ae::AttributeId>& ids) override;
    std::vector<classic::Result> setEnabled(classic::ae::ElementKind kind,
                                            const std::vector<std::string>& names,
                                            bool enabled) override;
    std::vector<classic::ae::EnableState> enableStates(
        classic::ae::ElementKind kind, const std::vector<std::string>& names) override;
    std::vector<classic::Result> acknowledge(const std::string& acknowledgerId,
                                             const std::string& comment,
                                             const std::vector<classic::ae::AckKey>& keys) override;

private:
    class NameScope;
    using Records = std::vector<classic::ae::RecordPtr>;

    /// An area or a source.
    struct Place {
        std::string name;
        std::string parent;
        bool listed = false;
        bool enabled = true;
        std::map<std::string, Alarm> alarms;
    };
    using Places = std::map<std::string, Place>;

    [[nodiscard]] bool has(Habit habit) const { return faults_.habits().has(habit); }

    /// Whether less time has passed since its start than the habit says.
    [[nodiscard]] bool isLoading(Habit habit) const;

    // With the lock held.
    Alarm* findAlarm(const classic::ae::AckKey& key);
    void publish(Records records);
    Places& places(classic::ae::ElementKind kind);
    Place& sourceNamed(const std::string& source);
    Alarm& alarmFor(const Change& change);
    [[nodiscard]] bool isEffectivelyEnabled(const Place& place) const;
    base::Time nextTime(std::optional<base::Time> given = {});
    std::shared_ptr<PlantRecord> makeRecord(classic::ae::Event event, const AttributeValues& given);
    void report(Alarm& alarm, Records& records);
    void raiseInto(const Change& change, Records& records);
    std::optional<classic::ae::Event> publishOne(const Records& records, bool isSilent = false);

    const AePlantOptions options_;
    const base::Instant started_ = options_.subscribers.clock->instant();
    Faults faults_;
    SubscriptionHabitState subscriptions_;
    std::atomic<classic::ServerState> state_{classic::ServerState::Running};
    std::atomic<classic::Result> ackAnswer_{classic::Result::Ok};

    /// Held while publishing, so that events go out in the order of the changes.
    mutable std::mutex mutex_;
    std::map<classic::ae::CategoryId, CategoryInfo> categories_ = plantCategories();
    std::map<std::string, ConditionInfo> conditions_ = plantConditions();
    Places areas_;
    Places sources_;
    base::Time lastTime_;
    std::uint32_t lastCookie_ = 0;
    std::uint64_t conditionEvents_ = 0;
    std::deque<ReceivedAck> acks_;
};

}  // namespace opcbridge::sim
