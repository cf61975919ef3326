#pragma once

#include "bridges/ae_wrapper/nodes/type_model.hpp"
#include "ua/events/event.hpp"
#include "ua/events/lazy.hpp"

namespace opcbridge::ae_wrapper {

/// What the events of one batch share.
struct Receipt {
    base::Time time;
    base::TimeZone zone;
    std::string_view locale;  ///< Of a static table.
};

/// What the events of one source, or of one condition, share.
struct Identity {
    ua::NodeId sourceNode;
    ua::NodeId conditionId;
};

/// What Table D.4 needs to know of a condition's earlier events.
struct History {
    std::uint16_t lastSeverity = 0;
    base::Time severityChanged;
    base::Time qualityChanged;
    base::Time commentChanged;
    base::Time enabledChanged;
    base::Time ackedChanged;
    base::Time activeChanged;
    std::optional<mapping::ae_wrapper::Limit> limit;
    std::optional<mapping::ae_wrapper::Limit> previousLimit;
};

/// A Classic event as Tables D.2 to D.4 present it. Fields are made only when a client selects
/// them.
class WrappedEvent final : public ua::Event {
public:
    /// The attributes of `event` are in the order of its category's.
    WrappedEvent(ae::Event event, std::string id, WrappedTypePtr type,
                 std::shared_ptr<const Identity> identity, const Receipt& receipt,
                 const History& history);

    [[nodiscard]] const ua::EventType& type() const override { return type_->type; }
    [[nodiscard]] ua::FieldValue field(ua::Field field, ua::Language language) const override;
    [[nodiscard]] ua::FieldValue property(std::size_t index) const override;

    [[nodiscard]] const ae::Event& original() const { return event_; }
    [[nodiscard]] const std::string& id() const { return id_; }
    [[nodiscard]] const WrappedTypePtr& wrappedType() const { return type_; }
    [[nodiscard]] const Identity& identity() const { return *identity_; }
    [[nodiscard]] const History& history() const { return history_; }
    [[nodiscard]] const classic::Value* areasAttribute() const;

private:
    [[nodiscard]] ua::FieldValue auditField(ua::Field field) const;
    [[nodiscard]] ua::FieldValue conditionField(ua::Field field, ua::Language language) const;
    [[nodiscard]] ua::FieldValue stateField(ua::Field field, ua::Language language) const;
    [[nodiscard]] ua::FieldValue exclusiveField(ua::Field field, ua::Language language) const;
    [[nodiscard]] ua::FieldValue nonExclusiveField(ua::Field field, ua::Language language) const;
    [[nodiscard]] ua::TextView effectiveState(ua::Language language) const;

    ae::Event event_;
    std::string id_;
    WrappedTypePtr type_;
    std::shared_ptr<const Identity> identity_;
    Receipt receipt_;
    History history_;
    ua::Lazy<std::vector<ua::Variant>> converted_;  ///< The attributes that FieldValue cannot hold.
};

std::uint16_t severityOf(const ae::Event& event);

/// Null if the event has none at that place.
const classic::Value* attributeAt(const ae::Event& event, std::optional<std::size_t> index);

/// The ACK COMMENT attribute, or empty.
std::string_view commentOf(const ae::Event& event, const WrappedType& type);

}  // namespace opcbridge::ae_wrapper
