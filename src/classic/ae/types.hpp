#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"
#include "classic/quality.hpp"
#include "classic/result.hpp"
#include "classic/value.hpp"

/// The structures of OPC Alarms & Events 1.10.
namespace opcbridge::classic::ae {

using CategoryId = std::uint32_t;
using AttributeId = std::uint32_t;

enum class EventType : std::uint32_t { Simple = 1, Tracking = 2, Condition = 4 };
constexpr std::uint32_t allEventTypes = 7;

namespace state {
constexpr std::uint16_t enabled = 1;
constexpr std::uint16_t active = 2;
constexpr std::uint16_t acked = 4;
}  // namespace state

namespace change {
constexpr std::uint16_t activeState = 0x01;
constexpr std::uint16_t ackState = 0x02;
constexpr std::uint16_t enableState = 0x04;
constexpr std::uint16_t quality = 0x08;
constexpr std::uint16_t severity = 0x10;
constexpr std::uint16_t subCondition = 0x20;
constexpr std::uint16_t message = 0x40;
constexpr std::uint16_t attribute = 0x80;
}  // namespace change

namespace filter_by {
constexpr std::uint32_t eventType = 1;
constexpr std::uint32_t category = 2;
constexpr std::uint32_t severity = 4;
constexpr std::uint32_t area = 8;
constexpr std::uint32_t source = 16;
constexpr std::uint32_t all = 31;
}  // namespace filter_by

/// ONEVENTSTRUCT.
struct Event {
    EventType type = EventType::Simple;
    CategoryId category = 0;
    std::string source;
    base::Time time;
    std::string message;
    std::uint32_t severity = 1;
    std::vector<Value> attributes;  ///< In the order that the subscription selected them.
    std::string actorId;

    // For condition events only.
    std::string condition;
    std::string subCondition;
    std::uint16_t changeMask = 0;
    std::uint16_t newState = 0;
    Quality quality = Quality::Bad;
    bool ackRequired = false;
    base::Time activeTime;
    std::uint32_t cookie = 0;

    bool operator==(const Event&) const = default;
    [[nodiscard]] bool isEnabled() const { return (newState & state::enabled) != 0; }
    [[nodiscard]] bool isActive() const { return (newState & state::active) != 0; }
    [[nodiscard]] bool isAcked() const { return (newState & state::acked) != 0; }

    /// Whether a refresh reports a condition in this state.
    [[nodiscard]] bool isRetained() const { return isEnabled() && (isActive() || !isAcked()); }
};

/// One OnEvent call. Without events or flags it is a keep-alive.
struct Notification {
    std::vector<Event> events;
    bool refresh = false;
    bool lastRefresh = false;
};

struct Category {
    CategoryId id = 0;
    std::string description;
};

struct Attribute {
    AttributeId id = 0;
    std::string description;
    VarType type = VarType::Empty;
};

/// As constructed, it passes everything.
struct Filter {
    std::uint32_t eventTypes = allEventTypes;
    std::vector<CategoryId> categories;
    std::uint32_t lowSeverity = 1;
    std::uint32_t highSeverity = 1000;
    std::vector<std::string> areas;
    std::vector<std::string> sources;

    bool operator==(const Filter&) const = default;
};

struct SubscriptionState {
    bool active = true;
    std::uint32_t bufferTime = 0;  ///< In ms.
    std::uint32_t maxSize = 0;
};

/// What identifies the state that is acknowledged, exactly as its event gave it.
struct AckKey {
    std::string source;
    std::string condition;
    base::Time activeTime;
    std::uint32_t cookie = 0;

    bool operator==(const AckKey&) const = default;
};

struct SubCondition {
    std::string name;
    std::string definition;
    std::uint32_t severity = 1;
    std::string description;
};

/// OPCCONDITIONSTATE.
struct ConditionState {
    std::uint16_t state = 0;
    std::optional<SubCondition> activeSubCondition;
    Quality quality = Quality::Bad;
    base::Time lastAckTime;
    base::Time subConditionLastActive;
    base::Time conditionLastActive;
    base::Time conditionLastInactive;
    std::optional<std::string> acknowledgerId;
    std::optional<std::string> comment;
    std::vector<SubCondition> subConditions;
    std::vector<Value> attributes;
    std::vector<Result> attributeResults;
};

/// The DA item behind an attribute. All are empty if there is none.
struct ItemLocation {
    std::string itemId;
    std::string node;
    std::string clsid;  ///< "{...}"
};

struct EnableState {
    Result result = Result::Ok;
    bool enabled = false;
    bool effectivelyEnabled = false;
};

enum class ElementKind : std::uint32_t { Area = 1, Source = 2 };

}  // namespace opcbridge::classic::ae
