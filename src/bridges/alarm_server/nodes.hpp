#pragma once

#include "bridges/alarm_server/members.hpp"
#include "bridges/alarm_server/plant.hpp"
#include "ua/host/node_provider.hpp"

namespace opcbridge::alarm_server {

/// The plant as nodes, each made when it is asked for.
class Nodes final : public ua::LocalNodes {
public:
    Nodes(Plant& plant, const base::Clock& clock) : plant_(plant), clock_(clock) {}

    [[nodiscard]] std::optional<ua::NodeInfo> info(const ua::NodeId& node) const override;
    [[nodiscard]] std::vector<ua::Reference> references(const ua::NodeId& node) const override;
    [[nodiscard]] ua::DataValue value(const ua::NodeId& variable,
                                      ua::Language language) const override;

private:
    [[nodiscard]] std::vector<ua::Reference> referencesOf(const Area& area) const;
    [[nodiscard]] std::vector<ua::Reference> referencesOf(const Source& source) const;

    Plant& plant_;
    const base::Clock& clock_;
};

}  // namespace opcbridge::alarm_server
