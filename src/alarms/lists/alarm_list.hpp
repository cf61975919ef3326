#pragma once

#include "alarms/lists/row_reader.hpp"
#include "base/text.hpp"

namespace opcbridge::alarms {

using Definitions = std::vector<Shared<Definition>>;

/// Gathers the rows of all tables and files, and checks them against each other.
class AlarmList {
public:
    explicit AlarmList(std::vector<UpstreamRules> upstreams) : upstreams_(std::move(upstreams)) {}

    /// Notes each fault in the row.
    void add(Row& row);

    /// Usable only if no row had a fault.
    Definitions take() && { return std::move(definitions_); }

private:
    struct FirstUse {
        std::string spelling;
        std::string location;
    };

    void checkArea(std::string_view area, Row& row);

    std::vector<UpstreamRules> upstreams_;
    Definitions definitions_;
    base::TextMap<std::string> locations_;
    base::TextMap<FirstUse> areas_;
};

}  // namespace opcbridge::alarms
