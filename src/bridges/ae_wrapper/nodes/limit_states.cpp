#include "bridges/ae_wrapper/nodes/limit_states.hpp"

#include <array>

#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {
namespace {

struct Declaration {
    std::string_view path;
    std::uint32_t typeDefinition;
    std::uint32_t dataType;  ///< 0 for an object.

    [[nodiscard]] std::string_view parent() const {
        const auto slash = path.rfind('/');
        return slash == std::string_view::npos ? "" : path.substr(0, slash);
    }

    [[nodiscard]] std::uint32_t reference() const {
        return typeDefinition == UA_NS0ID_PROPERTYTYPE ? UA_NS0ID_HASPROPERTY
                                                       : UA_NS0ID_HASCOMPONENT;
    }
};

constexpr auto declarations = std::to_array<Declaration>({
    {"LimitState", UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE, 0},
    {"LimitState/CurrentState", UA_NS0ID_FINITESTATEVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"LimitState/CurrentState/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_NODEID},
    {"LimitState/LastTransition", UA_NS0ID_FINITETRANSITIONVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"LimitState/LastTransition/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_NODEID},
    {"LimitState/LastTransition/TransitionTime", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_UTCTIME},
    {"HighHighState", UA_NS0ID_TWOSTATEVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"HighHighState/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_BOOLEAN},
    {"HighState", UA_NS0ID_TWOSTATEVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"HighState/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_BOOLEAN},
    {"LowState", UA_NS0ID_TWOSTATEVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"LowState/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_BOOLEAN},
    {"LowLowState", UA_NS0ID_TWOSTATEVARIABLETYPE, UA_NS0ID_LOCALIZEDTEXT},
    {"LowLowState/Id", UA_NS0ID_PROPERTYTYPE, UA_NS0ID_BOOLEAN},
});

}  // namespace

std::optional<ua::NodeInfo> limitStateInfo(std::string_view path) {
    for (const Declaration& each : declarations) {
        if (each.path == path) {
            return ua::NodeInfo{
                .summary = {.nodeClass =
                                each.dataType == 0 ? UA_NODECLASS_OBJECT : UA_NODECLASS_VARIABLE,
                            .browseName = {0, std::string(path.substr(path.rfind('/') + 1))},
                            .typeDefinition = ua::NodeId(each.typeDefinition)},
                .dataType = ua::NodeId(each.dataType)};
        }
    }
    return std::nullopt;
}

std::vector<ua::Reference> limitStateReferences(ua::NamespaceIndex ns, std::string_view typeName,
                                                std::string_view path) {
    const auto nodeAt = [&](std::string_view at) {
        return at.empty() ? ua::NodeId(ns, typeName)
                          : ua::NodeId(ns, mapping::ae_wrapper::stateName(at, typeName));
    };
    std::vector<ua::Reference> references;
    for (const Declaration& each : declarations) {
        if (each.path == path) {
            references.push_back({each.reference(), false, nodeAt(each.parent())});
            references.push_back(
                {UA_NS0ID_HASMODELLINGRULE, true, ua::NodeId(UA_NS0ID_MODELLINGRULE_MANDATORY)});
        } else if (each.parent() == path) {
            references.push_back({each.reference(), true, nodeAt(each.path)});
        }
    }
    return references;
}

}  // namespace opcbridge::ae_wrapper
