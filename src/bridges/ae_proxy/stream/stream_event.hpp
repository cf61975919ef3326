#pragma once

#include "bridges/ae_proxy/conditions/proxy_record.hpp"

namespace opcbridge::ae_proxy {

/// A record as an event of the site's stream. It has the fields that the server sent, but the
/// state that Classic clients are told, so that all who list the proxy's alarms list the same.
class StreamEvent final : public ua::Event {
public:
    explicit StreamEvent(ProxyRecordPtr record) : record_(std::move(record)) {}

    [[nodiscard]] const ua::EventType& type() const override { return record_->category->type; }
    [[nodiscard]] ua::FieldValue field(ua::Field field, ua::Language language) const override;
    [[nodiscard]] ua::FieldValue property(std::size_t index) const override;

private:
    [[nodiscard]] ua::FieldValue sent(ua::Field field) const;
    [[nodiscard]] ua::FieldValue conditionField(ua::Field field, ua::Language language) const;

    /// Whether the server's event has that value for the flag.
    [[nodiscard]] bool agrees(ua::Field flag, bool value) const;

    ProxyRecordPtr record_;
};

}  // namespace opcbridge::ae_proxy
