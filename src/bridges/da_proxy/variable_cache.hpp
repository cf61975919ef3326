#pragma once

#include <mutex>
#include <unordered_map>

#include "classic/da/source.hpp"
#include "mapping/value.hpp"
#include "ua/client/client.hpp"

namespace opcbridge::da_proxy {

namespace da = classic::da;

/// What it takes to serve a variable as an item.
struct VariableInfo {
    bool isKnown = false;  ///< If not, the server gave no answer and the rest are defaults.
    ua::Status status = UA_STATUSCODE_GOOD;
    da::ItemInfo info;
    ua::NodeId dataType;
    mapping::UaType type;
};

/// The values of each node's Properties that have those standard names: one list a node, with an
/// empty value for each that it lacks. Nothing for a node about which the server gave no answer.
std::vector<std::optional<std::vector<ua::Variant>>> readProperties(
    ua::Client& client, std::span<const ua::NodeId> nodes, std::span<const std::string_view> names);

/// Whether the status is no answer about a node, but says that there was none.
bool isUnanswered(ua::Status status);

/// Asks about variables in a few requests for each batch, and remembers them for a minute. Any
/// thread but the client's may call it.
class VariableCache {
public:
    /// Items get no more than `allowedRights`.
    VariableCache(ua::Client& client, std::uint32_t allowedRights)
        : client_(client), allowedRights_(allowedRights) {}

    std::vector<VariableInfo> describe(std::span<const ua::NodeId> nodes);

private:
    void forgetIfStale();
    std::vector<VariableInfo> fetch(std::span<const ua::NodeId> nodes);
    VariableInfo infoFrom(std::span<const ua::DataValue> attributes,
                          const std::vector<ua::Variant>& properties);
    std::optional<mapping::UaType> resolve(const ua::NodeId& dataType);

    ua::Client& client_;
    const std::uint32_t allowedRights_;

    std::mutex mutex_;
    std::uint64_t epoch_ = 0;
    base::Instant since_;
    std::unordered_map<ua::NodeId, VariableInfo> nodes_;
    std::unordered_map<ua::NodeId, mapping::UaType> dataTypes_;
};

}  // namespace opcbridge::da_proxy
