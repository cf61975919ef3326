#include "ua/server/server_object.hpp"

#include <algorithm>
#include <array>

#include "ua/events/event_filter.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

UA_NodeId standardId(std::uint32_t number) {
    return UA_NODEID_NUMERIC(0, number);
}

void removeNode(UA_Server* server, std::uint32_t node) {
    UA_Server_deleteNode(server, standardId(node), true);
}

/// By a list of what stays, since each release of the node set adds more.
void keepOnly(UA_Server* server, const StandardNodes& nodes, std::uint32_t parent,
              std::initializer_list<std::uint32_t> kept) {
    for (const Reference& reference : nodes.references(NodeId(parent))) {
        const std::uint32_t child = reference.target.standard();
        if (reference.isForward && reference.type != UA_NS0ID_HASTYPEDEFINITION && child != 0 &&
            std::count(kept.begin(), kept.end(), child) == 0) {
            removeNode(server, child);
        }
    }
}

void removeDeadNodes(UA_Server* server, const StandardNodes& nodes) {
    keepOnly(server, nodes, UA_NS0ID_OBJECTSFOLDER, {UA_NS0ID_SERVER});
    keepOnly(
        server, nodes, UA_NS0ID_SERVER,
        {UA_NS0ID_SERVER_SERVERARRAY, UA_NS0ID_SERVER_NAMESPACEARRAY, UA_NS0ID_SERVER_SERVERSTATUS,
         UA_NS0ID_SERVER_SERVICELEVEL, UA_NS0ID_SERVER_AUDITING, UA_NS0ID_SERVER_SERVERCAPABILITIES,
         UA_NS0ID_SERVER_SERVERDIAGNOSTICS, UA_NS0ID_SERVER_VENDORSERVERINFO,
         UA_NS0ID_SERVER_SERVERREDUNDANCY, UA_NS0ID_SERVER_NAMESPACES,
         UA_NS0ID_SERVER_GETMONITOREDITEMS, UA_NS0ID_SERVER_RESENDDATA});
    for (const std::uint32_t node :
         {UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERNODEMANAGEMENT,
          UA_NS0ID_OPCUANAMESPACEMETADATA_DEFAULTROLEPERMISSIONS,
          UA_NS0ID_OPCUANAMESPACEMETADATA_DEFAULTUSERROLEPERMISSIONS,
          UA_NS0ID_OPCUANAMESPACEMETADATA_DEFAULTACCESSRESTRICTIONS, UA_NS0ID_FILESYSTEM}) {
        removeNode(server, node);
    }
}

struct NewNode {
    std::uint32_t id;
    std::uint32_t parent;
    std::string_view name;
    std::uint32_t typeDefinition;
    std::uint32_t dataType = 0;  ///< None for an object.
    std::int32_t valueRank = UA_VALUERANK_SCALAR;
};

// Only begun, since finishing would add the type's children under made-up ids.
void addNode(UA_Server* server, const NewNode& node) {
    const bool isObject = node.dataType == 0;
    UA_ObjectAttributes object = UA_ObjectAttributes_default;
    UA_VariableAttributes variable = UA_VariableAttributes_default;
    object.displayName.text = variable.displayName.text = borrow(node.name);
    variable.dataType = standardId(node.dataType);
    variable.valueRank = node.valueRank;
    const Status status = UA_Server_addNode_begin(
        server, isObject ? UA_NODECLASS_OBJECT : UA_NODECLASS_VARIABLE, standardId(node.id),
        standardId(node.parent),
        standardId(node.typeDefinition == UA_NS0ID_PROPERTYTYPE ? UA_NS0ID_HASPROPERTY
                                                                : UA_NS0ID_HASCOMPONENT),
        {0, borrow(node.name)}, standardId(node.typeDefinition),
        isObject ? static_cast<const void*>(&object) : &variable,
        &UA_TYPES[isObject ? UA_TYPES_OBJECTATTRIBUTES : UA_TYPES_VARIABLEATTRIBUTES], nullptr,
        nullptr);
    if (isBad(status) && status != UA_STATUSCODE_BADNODEIDEXISTS) {
        throw std::runtime_error("cannot add " + std::string(node.name) + ": " +
                                 statusName(status));
    }
}

void addDiagnostics(UA_Server* server, StandardNodes& nodes) {
    constexpr std::uint32_t diagnostics = UA_NS0ID_SERVER_SERVERDIAGNOSTICS;
    constexpr std::uint32_t summary = UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SERVERDIAGNOSTICSSUMMARY;
    constexpr std::uint32_t sessions = UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SESSIONSDIAGNOSTICSSUMMARY;
    constexpr std::int32_t array = UA_VALUERANK_ONE_DIMENSION;
    for (const NewNode& node : std::initializer_list<NewNode>{
             {summary, diagnostics, "ServerDiagnosticsSummary",
              UA_NS0ID_SERVERDIAGNOSTICSSUMMARYTYPE, UA_NS0ID_SERVERDIAGNOSTICSSUMMARYDATATYPE},
             {UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SUBSCRIPTIONDIAGNOSTICSARRAY, diagnostics,
              "SubscriptionDiagnosticsArray", UA_NS0ID_SUBSCRIPTIONDIAGNOSTICSARRAYTYPE,
              UA_NS0ID_SUBSCRIPTIONDIAGNOSTICSDATATYPE, array},
             {sessions, diagnostics, "SessionsDiagnosticsSummary",
              UA_NS0ID_SESSIONSDIAGNOSTICSSUMMARYTYPE},
             {sessionDiagnosticsArray, sessions, "SessionDiagnosticsArray",
              UA_NS0ID_SESSIONDIAGNOSTICSARRAYTYPE, UA_NS0ID_SESSIONDIAGNOSTICSDATATYPE, array},
             {sessionSecurityDiagnosticsArray, sessions, "SessionSecurityDiagnosticsArray",
              UA_NS0ID_SESSIONSECURITYDIAGNOSTICSARRAYTYPE,
              UA_NS0ID_SESSIONSECURITYDIAGNOSTICSDATATYPE, array}}) {
        addNode(server, node);
    }
    // In the order of the structure's fields, which are all UInt32.
    constexpr std::array<std::uint32_t, 12> counters{2276, 2277, 2278, 2279, 3705, 2281,
                                                     2282, 2285, 2286, 2284, 2287, 2288};
    const UA_DataType& structure = UA_TYPES[UA_TYPES_SERVERDIAGNOSTICSSUMMARYDATATYPE];
    for (std::size_t i = 0; i < counters.size(); ++i) {
        addNode(server, {counters.at(i), summary, structure.members[i].memberName,
                         UA_NS0ID_BASEDATAVARIABLETYPE, UA_NS0ID_UINT32});
        nodes.provide(counters.at(i), [&nodes, i] {
            const Variant all = nodes.value(NodeId(summary), {}).value;
            return DataValue{Variant(static_cast<const std::uint32_t*>(all.raw().data)[i])};
        });
    }
}

void stateCapabilities(UA_Server* server, StandardNodes& nodes) {
    const auto state = [&nodes](std::uint32_t node, Variant value) {
        nodes.provide(node, [value = std::move(value)] { return DataValue{value}; });
    };
    const auto addLimit = [&](std::uint32_t node, std::string_view name, std::size_t limit) {
        addNode(server, {node, UA_NS0ID_SERVER_SERVERCAPABILITIES, name, UA_NS0ID_PROPERTYTYPE,
                         UA_NS0ID_UINT32});
        state(node, Variant(static_cast<std::uint32_t>(limit)));
    };
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXSESSIONS, "MaxSessions", limits::sessions);
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXSUBSCRIPTIONS, "MaxSubscriptions",
             limits::subscriptions);
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXSUBSCRIPTIONSPERSESSION,
             "MaxSubscriptionsPerSession", limits::subscriptionsPerSession);
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXMONITOREDITEMS, "MaxMonitoredItems",
             limits::monitoredItems);
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXSELECTCLAUSEPARAMETERS,
             "MaxSelectClauseParameters", EventFilter::maxSelectClauses);
    addLimit(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXWHERECLAUSEPARAMETERS,
             "MaxWhereClauseParameters", WhereClause::maxOperands);

    std::vector<std::string> profiles;
    for (const char* const name :
         {"Server/Core2017Facet", "Server/StandardDataChangeSubscription2017",
          "Server/StandardEventSubscription", "Server/AddressSpaceNotifier", "Server/Methods",
          "Server/ACBaseCondition", "Server/ACRefresh2", "Server/ACAckAlarm",
          "Transport/uatcp-uasc-uabinary"}) {
        profiles.push_back(std::string("http://opcfoundation.org/UA-Profile/") + name);
    }
    state(UA_NS0ID_SERVER_SERVERCAPABILITIES_SERVERPROFILEARRAY, Variant::arrayOf(profiles));
    state(UA_NS0ID_SERVER_SERVERCAPABILITIES_LOCALEIDARRAY,
          Variant::arrayOf(std::vector<std::string>{"en", "de", "fr"}));
    state(UA_NS0ID_SERVER_SERVERCAPABILITIES_MAXBROWSECONTINUATIONPOINTS,
          Variant(limits::continuationPoints));
    state(UA_NS0ID_SERVER_SERVERCAPABILITIES_MINSUPPORTEDSAMPLERATE, Variant(0.0));
    state(UA_NS0ID_SERVER_SERVERCAPABILITIES_SOFTWARECERTIFICATES,
          Variant::array(UA_TYPES[UA_TYPES_SIGNEDSOFTWARECERTIFICATE], 0));
    state(UA_NS0ID_HISTORYSERVERCAPABILITIES_SERVERTIMESTAMPSUPPORTED, Variant(false));
    state(UA_NS0ID_OPCUANAMESPACEMETADATA_ISNAMESPACESUBSET, Variant(true));
    state(UA_NS0ID_SERVER_SERVERDIAGNOSTICS_ENABLEDFLAG, Variant(true));
    state(UA_NS0ID_SERVER_AUDITING, Variant(true));
}

}  // namespace

void shapeServerObject(UA_Server* server, StandardNodes& nodes) {
    removeDeadNodes(server, nodes);
    addDiagnostics(server, nodes);
    stateCapabilities(server, nodes);
}

}  // namespace opcbridge::ua
