#include "bridges/ae_proxy/upstream/browsing.hpp"

#include "classic/result.hpp"

namespace opcbridge::ae_proxy {
namespace {

template <typename Result>
std::vector<Result> answered(std::vector<Result> results) {
    for (const Result& result : results) {
        if (result.status == ua::noLink || result.status == UA_STATUSCODE_BADTIMEOUT ||
            result.status == UA_STATUSCODE_BADSERVERHALTED) {
            throw classic::Error(
                classic::Result::Fail,
                {"the UA server did not answer: " + ua::statusName(result.status), ""});
        }
    }
    return results;
}

}  // namespace

std::vector<ua::FoundReferences> browseEach(ua::Client& client, const Nodes& nodes,
                                            std::uint32_t referenceType, bool inverse) {
    std::vector<ua::NodeBrowse> items;
    for (const auto& node : nodes) {
        items.push_back(
            {.node = node, .referenceType = ua::NodeId(referenceType), .inverse = inverse});
    }
    return answered(client.browseAndWait(std::move(items)));
}

std::vector<ua::DataValue> readEach(ua::Client& client, const Nodes& nodes,
                                    std::uint32_t attribute) {
    std::vector<ua::NodeRead> items;
    for (const auto& node : nodes) {
        items.push_back({node, attribute});
    }
    return answered(client.readAndWait(std::move(items)));
}

std::vector<ua::DataValue> readBelowEach(ua::Client& client, const Nodes& nodes,
                                         const std::vector<ua::QualifiedName>& path) {
    std::vector<ua::NodePath> paths;
    for (const auto& node : nodes) {
        paths.push_back({node, path});
    }
    Nodes variables;
    for (auto& found : answered(client.translateAndWait(std::move(paths)))) {
        variables.push_back(std::move(found.node));
    }
    return readEach(client, variables, UA_ATTRIBUTEID_VALUE);
}

}  // namespace opcbridge::ae_proxy
