#pragma once

#include "alarms/lists/row.hpp"
#include "app/config/table.hpp"

namespace opcbridge::app {

/// An [[alarm]] table, for the validator that it shares with CSV files.
class AlarmRow final : public alarms::Row {
public:
    explicit AlarmRow(Table& table);

    bool has(alarms::Key key) override;
    std::optional<std::string> text(alarms::Key key) override;
    std::optional<double> number(alarms::Key key) override;
    std::vector<std::string> list(alarms::Key key) override;
    void fault(alarms::Key key, std::string_view message) override;
    [[nodiscard]] std::string location() const override { return table_.location(); }

private:
    Table& table_;
};

}  // namespace opcbridge::app
