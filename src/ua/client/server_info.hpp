#pragma once

#include "ua/client/limits.hpp"
#include "ua/client/link_status.hpp"

namespace opcbridge::ua {

/// What the client keeps reading of a server, which also shows that it is alive.
struct ServerInfo {
    static constexpr std::array<std::uint32_t, 2> nodes{UA_NS0ID_SERVER_NAMESPACEARRAY,
                                                        UA_NS0ID_SERVER_SERVERSTATUS};

    /// From the values of `nodes`.
    static ServerInfo from(const std::vector<DataValue>& values);

    Status status = UA_STATUSCODE_GOOD;
    RemoteStatus server;
    std::vector<std::string> namespaces;
};

/// In the order of Operation.
constexpr std::array<std::uint32_t, operationKinds> operationLimitNodes{
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERREAD,
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERWRITE,
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERMETHODCALL,
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERBROWSE,
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERTRANSLATEBROWSEPATHSTONODEIDS,
    UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXMONITOREDITEMSPERCALL};

}  // namespace opcbridge::ua
