#include "bridges/da_proxy/da_proxy.hpp"

#include "base/format.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "bridges/da_proxy/browsing.hpp"
#include "bridges/da_proxy/node_properties.hpp"
#include "bridges/da_proxy/subscription_feed.hpp"
#include "classic/caller.hpp"
#include "mapping/data_value.hpp"
#include "mapping/item_id.hpp"
#include "mapping/quality.hpp"
#include "mapping/server_state.hpp"
#include "mapping/value.hpp"

namespace opcbridge::da_proxy {
namespace {

using classic::Result;

/// The ids that are well formed, and where each stands in the batch.
struct ParsedIds {
    explicit ParsedIds(const std::vector<std::string>& ids) {
        for (std::size_t i = 0; i < ids.size(); ++i) {
            if (auto node = mapping::parseItemId(ids[i])) {
                nodes.push_back(std::move(*node));
                positions.push_back(i);
            }
        }
    }

    std::vector<ua::NodeId> nodes;
    std::vector<std::size_t> positions;
};

Result toDataValue(const da::Vqt& vqt, const VariableInfo& variable, ua::DataValue& written) {
    if (failed(variable.info.result) || !variable.isKnown) {
        // Table A.67, unlike A.66, calls a node without a value unknown.
        return variable.isKnown ? mapping::toWriteResult(variable.status) : Result::Fail;
    }
    if (std::holds_alternative<std::monostate>(vqt.value)) {
        return Result::NotSupported;  // UA cannot write a status or a time and keep the value.
    }
    if (std::holds_alternative<classic::Null>(vqt.value)) {
        return Result::BadType;
    }
    written.status = mapping::toStatus(vqt.quality.value_or(classic::Quality::Good));
    written.sourceTime = vqt.time.value_or(base::Time{});
    return mapping::toUa(vqt.value, variable.type, written.value);
}

}  // namespace

DaProxy::DaProxy(ua::ClientOptions options, Settings settings)
    : settings_(settings),
      health_(options.health),
      client_(std::move(options)),
      startTime_(client_.executor().clock().now()),
      variables_(client_, settings.readOnly ? da::rights::readable : da::rights::both) {}

ua::Client& DaProxy::client() {
    client_.awaitFirstAttempt();
    return client_;
}

classic::ServerStatus DaProxy::status() {
    const ua::LinkStatus link = client().status();
    const auto version = base::split(base::version(), '.');
    const auto part = [&version](std::size_t index) {
        return base::parseNumber<std::uint16_t>(version.at(index)).value_or(0);
    };
    return {.startTime = startTime_,
            .state = link.connected ? mapping::toDaServerState(link.server.state)
                                    : classic::ServerState::CommFault,
            .majorVersion = part(0),
            .minorVersion = part(1),
            .buildNumber = part(2),
            .vendorInfo = link.server.product.empty()
                              ? "opcbridge"
                              : base::format("opcbridge for {}", link.server.product)};
}

std::vector<da::Element> DaProxy::browse(const std::string& branchId) {
    return browseBranch(client(), branchId);
}

std::string DaProxy::parentOf(const std::string& branchId) {
    return findParent(client(), branchId);
}

std::vector<da::ItemInfo> DaProxy::describe(const std::vector<std::string>& ids) {
    client();
    const ParsedIds parsed(ids);
    std::vector<da::ItemInfo> infos(ids.size(), {Result::InvalidItemId});
    auto described = variables_.describe(parsed.nodes);
    for (std::size_t n = 0; n < described.size(); ++n) {
        described[n].info.isUnanswered = !described[n].isKnown;
        infos[parsed.positions[n]] = std::move(described[n].info);
    }
    return infos;
}

std::vector<da::Properties> DaProxy::properties(const std::vector<std::string>& ids) {
    const ParsedIds parsed(ids);
    std::vector<da::Properties> answers(ids.size(), {Result::InvalidItemId});
    auto found = propertiesOf(client(), variables_, parsed.nodes);
    for (std::size_t n = 0; n < found.size(); ++n) {
        answers[parsed.positions[n]] = std::move(found[n]);
    }
    return answers;
}

std::vector<da::Sample> DaProxy::read(const std::vector<std::string>& ids, std::uint32_t maxAge) {
    const ParsedIds parsed(ids);
    std::vector<ua::NodeRead> reads;
    reads.reserve(parsed.nodes.size());
    for (const auto& node : parsed.nodes) {
        reads.push_back({node});
    }
    const auto values =
        client().readOutcomesAndWait(std::move(reads), std::min<double>(maxAge, INT32_MAX));
    const base::Time now = client_.executor().clock().now();
    std::vector<da::Sample> samples(ids.size(), {.result = Result::InvalidItemId});
    for (std::size_t n = 0; n < values.size(); ++n) {
        // A.4.4: a call that fails is an error, where a value that is bad is a quality.
        samples[parsed.positions[n]] =
            values[n].isServiceResult
                ? da::Sample{.time = now, .result = mapping::toReadResult(values[n].status)}
                : mapping::toSample(values[n], now);
    }
    return samples;
}

std::vector<Result> DaProxy::write(const std::vector<da::ItemWrite>& writes) {
    auto results =
        settings_.readOnly ? std::vector(writes.size(), Result::BadRights) : send(writes);
    for (std::size_t i = 0; settings_.logsWrites && i < writes.size(); ++i) {
        log::audit(base::format("{}: write of {} to {} by {}: {}", health_->name(),
                                mapping::textForLog(writes[i].vqt.value), writes[i].id,
                                classic::Caller::name(), classic::describe(results[i])));
    }
    return results;
}

std::vector<Result> DaProxy::send(const std::vector<da::ItemWrite>& writes) {
    std::vector<std::string> ids;
    ids.reserve(writes.size());
    for (const auto& write : writes) {
        ids.push_back(write.id);
    }
    client();
    const ParsedIds parsed(ids);
    const auto described = variables_.describe(parsed.nodes);
    std::vector<Result> results(writes.size(), Result::InvalidItemId);
    std::vector<ua::NodeWrite> toSend;
    std::vector<std::size_t> sent;
    for (std::size_t n = 0; n < described.size(); ++n) {
        const std::size_t position = parsed.positions[n];
        const da::Vqt& vqt = writes[position].vqt;
        ua::DataValue value;
        results[position] = toDataValue(vqt, described[n], value);
        if (!failed(results[position])) {
            toSend.push_back({parsed.nodes[n], std::move(value), vqt.quality.has_value()});
            sent.push_back(position);
        }
    }
    const auto statuses = client_.writeAndWait(std::move(toSend));
    for (std::size_t n = 0; n < statuses.size(); ++n) {
        results[sent[n]] = mapping::toWriteResult(statuses[n]);
    }
    return results;
}

std::unique_ptr<da::Feed> DaProxy::openFeed(std::uint32_t updateRate, da::FeedObserver observer) {
    return openSubscriptionFeed(client(), health_, updateRate, std::move(observer));
}

}  // namespace opcbridge::da_proxy
