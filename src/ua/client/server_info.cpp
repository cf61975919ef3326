#include "ua/client/server_info.hpp"

#include "ua/client/requests.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ua {
namespace {

RemoteStatus remoteStatusOf(const UA_ServerStatusDataType& raw) {
    const auto text = [](const UA_String& field) { return readableText(viewOf(field)); };
    return {raw.state,
            {raw.startTime},
            {raw.currentTime},
            text(raw.buildInfo.manufacturerName),
            text(raw.buildInfo.productName),
            text(raw.buildInfo.softwareVersion),
            text(raw.buildInfo.buildNumber)};
}

}  // namespace

ServerInfo ServerInfo::from(const std::vector<DataValue>& values) {
    ServerInfo info;
    const DataValue& uris = values.at(0);
    if (uris.value.holds(UA_DATATYPEKIND_STRING)) {
        for (const auto& uri : uris.value.items<UA_String>()) {
            info.namespaces.emplace_back(viewOf(uri));
        }
    }
    const DataValue& status = values.at(1);
    if (info.namespaces.empty()) {
        info.status = isBad(uris.status) ? uris.status : UA_STATUSCODE_BADNODATA;
    } else if (const auto raw = status.value.as<UA_ServerStatusDataType>()) {
        info.server = remoteStatusOf(*raw);
    } else if (isBusy(status.status) || status.status == noLink ||
               status.status == UA_STATUSCODE_BADTIMEOUT) {
        info.status = status.status;
    }
    return info;
}

}  // namespace opcbridge::ua
