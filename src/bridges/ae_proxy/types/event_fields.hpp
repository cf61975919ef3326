#pragma once

#include "ua/client/monitoring.hpp"

namespace opcbridge::ae_proxy {

/// The select list starts with these. The attributes follow, and the list only ever grows at its
/// end. So a field keeps its position, even if a server accepts no more than a part of the list.
enum class Column : std::size_t {
    EventId,
    EventType,
    SourceNode,
    SourceName,
    Time,
    Message,
    Severity,
    ConditionId,  ///< The first that a server without conditions may refuse.
    ConditionName,
    BranchId,
    Retain,
    Enabled,
    Quality,
    Comment,
    ConditionUser,
    Acked,
    ActiveText,
    Active,
    AuditUser,
    EffectiveName,  ///< The first that is optional in its type.
    ActiveTime,
    EffectiveTime,
    LimitState,
    LimitTime,
    HighHigh,
    LowLow,
    High,
    Low,
    SuppressedOrShelved,
    Count
};

constexpr std::size_t positionOf(Column column) {
    return static_cast<std::size_t>(column);
}

std::vector<ua::SelectedField> coreColumns();

/// An area's item only tells which events pass through it: their EventId, EventType and
/// ConditionId.
ua::SelectList areaColumns();
constexpr std::size_t areaColumnCount = 3;

/// A server sends a Bad status in place of a field that it cannot give (Part 4, 7.22.3). This is
/// whether the field exists, but its value cannot be had for now (Part 9, 5.14.2).
bool isFailure(const ua::Variant& field);

/// An event as it came. A field that is missing, null or of another type reads as absent.
class EventFields {
public:
    explicit EventFields(const std::vector<ua::Variant>& fields) : fields_(fields) {}

    /// Empty if the event has no such column.
    [[nodiscard]] const ua::Variant& at(std::size_t column) const;

    template <typename Value>
    [[nodiscard]] std::optional<Value> find(Column column) const {
        return at(positionOf(column)).as<Value>();
    }

    template <typename Value>
    [[nodiscard]] Value get(Column column) const {
        return find<Value>(column).value_or(Value{});
    }

    /// A Boolean, or any kind of number.
    [[nodiscard]] std::optional<bool> flag(Column column) const;

    /// A String or a LocalizedText, as ua::readableText() gives it.
    [[nodiscard]] std::string text(Column column) const;

    /// Good, unless the field isFailure().
    [[nodiscard]] ua::Status failure(Column column) const;

    [[nodiscard]] bool isBranch() const { return !get<ua::NodeId>(Column::BranchId).isNull(); }

    /// 1 to 1000, from any kind of number.
    [[nodiscard]] std::optional<std::uint32_t> severity() const;

    /// The SourceName or, lacking that, the SourceNode.
    [[nodiscard]] std::string source() const;

private:
    const std::vector<ua::Variant>& fields_;
};

}  // namespace opcbridge::ae_proxy
