#pragma once

#include "bridges/ae_wrapper/events/condition.hpp"
#include "bridges/ae_wrapper/events/event_factory.hpp"

namespace opcbridge::ae_wrapper {

/// The conditions of one server. All clients get their events from it, so one EventId has one
/// content. What it returns or appends is for the caller to publish.
class ConditionTable {
public:
    using Events = std::vector<stream::SiteEvent>;

    /// A retained condition that a refresh did not list.
    struct Missing {
        std::string source;
        std::string condition;
    };

    ConditionTable(Model& model, const base::Clock& clock)
        : model_(model), factory_(model, clock) {}

    /// Of any type.
    Events applyLive(std::span<ae::Event> events);

    /// From now on a live event outranks what the refresh says of its condition.
    void beginRefresh() { ++refreshNumber_; }

    /// Notes that the refresh lists it, and returns whether that shows another state. If it does
    /// not, and the condition was marked as lost, its own event is appended to `restored`.
    bool differs(const ae::Event& refreshed, Events& restored);

    /// Takes over the state that a refresh has shown, unless a live event has come meanwhile.
    /// `isSent` says whether UA clients get the event.
    void adopt(ae::Event refreshed, bool isSent, Events& changed);

    [[nodiscard]] bool hasLiveEvent(const std::string& source, const std::string& condition);
    [[nodiscard]] std::vector<Missing> missing() const;

    /// With what GetConditionState said, if it said anything. Without that, a condition ends when
    /// two refreshes in a row lack it; false is returned for the first.
    bool settle(const Missing& missing, std::optional<std::uint16_t> state, base::Time serverTime,
                Events& changed, Events& restored);

    /// The retained conditions again, with the quality of a lost link.
    Events markLost();

    /// Oldest first.
    [[nodiscard]] Events retained() const;

    /// After sources have been placed anew. Calls `moved` for each retained condition that may have
    /// other areas now.
    void placeAll(
        const std::function<void(const stream::SiteEvent&, const stream::Areas& before)>& moved);

    [[nodiscard]] bool isOutdated(std::string_view eventId, const ae::AckKey& key);

    /// The cookie that a refresh last gave for that state, if it is not the key's.
    [[nodiscard]] std::optional<std::uint32_t> otherCookie(const ae::AckKey& key);

private:
    enum class Learnt : std::uint8_t { Live, RefreshSent, RefreshUnsent };

    struct Row {
        Condition condition;
        stream::AreasPtr areas;
        std::uint64_t idHash =
            0;  ///< Of the latest event's id, as it is without a repeat's number.
        std::uint32_t repeats = 0;
        std::uint32_t liveInRefresh = 0;
        std::uint32_t seenInRefresh = 0;
        std::optional<std::uint32_t> refreshedCookie;
        Learnt learnt = Learnt::Live;
        bool wasMissing = false;
    };

    Row* find(const std::string& source, const std::string& condition);
    Row& rowOf(const ae::Event& event);
    stream::SiteEvent update(Row& row, ae::Event event, std::string id, Learnt learnt);

    Model& model_;
    EventFactory factory_;
    std::unordered_map<std::string_view, Row> rows_;  ///< By the text of the ConditionId.
    std::size_t tidyAt_ = 0;
    std::uint32_t refreshNumber_ = 1;
    std::string key_;
};

}  // namespace opcbridge::ae_wrapper
