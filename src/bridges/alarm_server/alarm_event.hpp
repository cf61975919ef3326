#pragma once

#include "bridges/alarm_server/plant.hpp"
#include "ua/events/field_table.hpp"
#include "ua/events/lazy.hpp"

namespace opcbridge::alarm_server {

/// One state of an alarm, as a client sees it. What takes an allocation is made when first read.
class AlarmEvent final : public ua::Event {
public:
    /// `now` is what UnshelveTime counts from.
    AlarmEvent(const Alarm& alarm, alarms::State state, base::Instant now);

    [[nodiscard]] const ua::EventType& type() const override;
    [[nodiscard]] ua::FieldValue field(ua::Field field, ua::Language language) const override;
    [[nodiscard]] ua::NodeId nodeOf(std::string_view path) const override;

private:
    [[nodiscard]] ua::FieldValue conditionField(ua::Field field, ua::Language language) const;
    [[nodiscard]] ua::FieldValue stateField(const ua::FieldInfo& field,
                                            ua::Language language) const;
    [[nodiscard]] ua::FieldValue settingField(ua::Field field, ua::Language language) const;

    [[nodiscard]] ua::FieldValue message() const;
    [[nodiscard]] ua::FieldValue effectiveName(ua::Language language) const;
    [[nodiscard]] base::Time effectiveTime() const;
    [[nodiscard]] const ua::NodeId* idOfMember(const ua::Lazy<ua::NodeId>& cached,
                                               std::string_view member) const;

    std::shared_ptr<const AlarmIdentity> alarm_;
    const alarms::Definition& definition_;
    alarms::State state_;
    alarms::EventId id_;
    double unshelveTime_;
    ua::Lazy<std::string> message_;
    ua::Lazy<ua::NodeId> branchId_;
    ua::Lazy<ua::NodeId> inputId_;
    ua::Lazy<ua::NodeId> referenceId_;                ///< SetpointNode or NormalState.
    ua::Lazy<std::array<ua::Variant, 3>> responses_;  ///< By language.
};

}  // namespace opcbridge::alarm_server
