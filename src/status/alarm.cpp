#include "status/alarm.hpp"

#include <bit>

#include "base/hash.hpp"
#include "status/text_search.hpp"

namespace opcbridge::status {
namespace {

using ua::Field;

template <typename Value>
std::optional<Value> valueIn(const ua::Event& event, Field field) {
    const ua::FieldValue value = event.field(field, {});
    if (const auto* const variant = std::get_if<const ua::Variant*>(&value)) {
        return (*variant)->as<Value>();
    }
    const auto* const plain = std::get_if<Value>(&value);
    return plain != nullptr ? std::optional(*plain) : std::nullopt;
}

/// Null if the field is absent or is the null NodeId.
std::optional<UA_NodeId> nodeIdIn(const ua::Event& event, Field field) {
    const ua::FieldValue value = event.field(field, {});
    UA_NodeId id{};
    if (const auto* const node = std::get_if<const ua::NodeId*>(&value)) {
        id = (*node)->raw();
    } else if (const auto* const standard = std::get_if<ua::StandardId>(&value)) {
        id.identifier.numeric = standard->number;
    } else if (const auto* const variant = std::get_if<const ua::Variant*>(&value)) {
        id = (*variant)->as<UA_NodeId>().value_or(id);
    }
    return UA_NodeId_isNull(&id) ? std::nullopt : std::optional(id);
}

std::string_view textIn(const ua::Event& event, Field field) {
    const ua::FieldValue value = event.field(field, {});
    if (const auto* const text = std::get_if<std::string_view>(&value)) {
        return *text;
    }
    if (const auto* const localized = std::get_if<ua::TextView>(&value)) {
        return localized->text;
    }
    if (const auto* const variant = std::get_if<const ua::Variant*>(&value)) {
        if (const auto localized = (*variant)->as<UA_LocalizedText>()) {
            return ua::viewOf(localized->text);
        }
        if ((*variant)->holds(UA_DATATYPEKIND_STRING) && (*variant)->isScalar()) {
            return ua::viewOf((*variant)->items<UA_String>()[0]);
        }
    }
    return {};
}

base::Time transitionTimeIn(const ua::Event& event) {
    return valueIn<base::Time>(event, Field::ActiveStateTransitionTime).value_or(base::Time{});
}

/// From HighHigh to High, from LO_LO to LO, and so on.
bool isReturnToInnerLimit(std::string_view from, std::string_view to) {
    const auto letters = [](std::string_view name) {
        std::string folded = foldForSearch(name);
        std::erase_if(folded, [](char each) { return each == '_' || each == '-' || each == ' '; });
        return folded;
    };
    return letters(from) == letters(to) + letters(to);
}

}  // namespace

void Alarm::update(ua::EventPtr next) {
    event = std::move(next);
    const auto flag = [this](Field field) { return valueIn<bool>(*event, field); };
    if (const auto isAsking = flag(Field::DialogStateId)) {
        isActive = *isAsking;
        isAcked = !*isAsking;
    }
    isRetained = flag(Field::Retain).value_or(isRetained);
    isActive = flag(Field::ActiveStateId).value_or(isActive);
    isAcked = flag(Field::AckedStateId).value_or(isAcked);
    isConfirmed = flag(Field::ConfirmedStateId).value_or(isConfirmed);
    isHidden = flag(Field::SuppressedOrShelved).value_or(isHidden);
    isBranch = nodeIdIn(*event, Field::BranchId).has_value();
    severity = valueIn<std::uint16_t>(*event, Field::Severity).value_or(severity);
    const base::Time transition = transitionTimeIn(*event);
    since = transition.isSet() ? transition : time();
}

bool Alarm::isRaisedSince(const Alarm& before) const {
    // A branch is an earlier state, which was counted when it came.
    if (!isRetained || isHidden || isBranch) {
        return false;
    }
    if (isActive && !before.isActive) {
        return true;
    }
    if (isAcked) {
        return false;
    }
    if (before.isAcked) {
        return true;
    }
    if (isActive != before.isActive) {
        return false;
    }
    // It changed and changed back while we could not see it.
    const base::Time earlier = transitionTimeIn(*before.event);
    const bool hasNewTransition = earlier.isSet() && transitionTimeIn(*event) > earlier;
    return hasNewTransition ||
           (isActive && (before.isHidden || severity > before.severity || hasNewSubState(before)));
}

bool Alarm::hasNewSubState(const Alarm& before) const {
    const std::string_view from = before.text(Field::ActiveStateEffectiveDisplayName);
    const std::string_view to = text(Field::ActiveStateEffectiveDisplayName);
    return from != to && !from.empty() && !to.empty() && !isReturnToInnerLimit(from, to);
}

base::Time Alarm::time() const {
    return valueIn<base::Time>(*event, Field::Time).value_or(base::Time{});
}

ua::Status Alarm::quality() const {
    return valueIn<ua::StatusValue>(*event, Field::Quality).value_or(ua::StatusValue{}).code;
}

std::string_view Alarm::text(Field field) const {
    return textIn(*event, field);
}

AlarmKey AlarmKeys::of(const stream::Bridge& bridge, const ua::Event& event) {
    bytes_.truncate(0);
    bytes_.writeString(bridge.kind);
    bytes_.writeString(bridge.name);
    bytes_.writeNodeId(nodeIdIn(event, Field::BranchId).value_or(UA_NodeId{}));
    if (const auto id = nodeIdIn(event, Field::ConditionId)) {
        bytes_.writeNodeId(*id);
    } else {
        bytes_.writeString(textIn(event, Field::SourceName));
        bytes_.writeString(textIn(event, Field::ConditionName));
    }
    return std::bit_cast<AlarmKey>(base::stableHash128(bytes_.bytes()));
}

}  // namespace opcbridge::status
