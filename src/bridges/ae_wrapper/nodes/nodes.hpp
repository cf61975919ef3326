#pragma once

#include "bridges/ae_wrapper/context.hpp"

namespace opcbridge::ae_wrapper {

/// The root, the areas, the sources and the types as nodes (Part 9, D.2.1 to D.2.4).
class Nodes final : public ua::LocalNodes {
public:
    explicit Nodes(Context& context) : context_(context), model_(context.model) {}

    [[nodiscard]] std::optional<ua::NodeInfo> info(const ua::NodeId& node) const override;
    [[nodiscard]] std::vector<ua::Reference> references(const ua::NodeId& node) const override;
    [[nodiscard]] ua::DataValue value(const ua::NodeId& variable,
                                      ua::Language language) const override;

    /// Asks the server for the conditions of a source when that is first browsed.
    void browse(std::vector<ua::NodeId> nodes,
                ua::Reply<std::vector<ua::References>> reply) override;

private:
    [[nodiscard]] ua::NodeInfo objectInfo(std::string_view name, bool isNotifier) const;
    [[nodiscard]] std::uint32_t sourceReference() const;
    [[nodiscard]] std::vector<ua::Reference> referencesOfSource(std::string_view name) const;
    [[nodiscard]] std::vector<ua::Reference> referencesOfArea(std::string_view name) const;
    void noteConditions(const std::string& source, const std::vector<std::string>& conditions);

    Context& context_;
    Model& model_;
};

}  // namespace opcbridge::ae_wrapper
