#include <thread>

#include "app/site/com_classes.hpp"
#include "app/site/proxy_part.hpp"
#include "app/site/ua_connection.hpp"
#include "store/namespace_table.hpp"

namespace opcbridge::app {
namespace {

/// How long clients get to answer a ShutdownRequest by letting go.
constexpr base::Millis leavingTime{3'000};

std::string tableNameOf(const ComClassConfig& proxy) {
    return proxy.protocol == classic::Protocol::DataAccess ? "da_proxy" : "ae_proxy";
}

}  // namespace

std::string stateOwnerOf(const ComClassConfig& proxy) {
    return base::format("{}/{}", tableNameOf(proxy), base::toLower(proxy.progId));
}

ProxyPart::ProxyPart(ComClassConfig comClass, const ComConfig& com)
    : comClass_(std::move(comClass)), permissions_(permissionsOf(com)) {}

ua::ClientOptions ProxyPart::clientOptions(const UaConnectionConfig& connection, StateFolder& state,
                                           const OwnProxyAccount* account) {
    auto table = std::make_shared<store::NamespaceTable>(state.database(), stateOwnerOf(comClass_));
    auto options = clientOptionsOf(
        connection, state, addHealth(tableNameOf(comClass_), comClass_.progId, connection.url));
    if (account != nullptr) {
        account->applyTo(options.connection);
    }
    options.storedIndices = [table](const std::vector<std::string>& uris) {
        return table->indicesOf(uris);
    };
    return options;
}

void ProxyPart::start() {
    auto factory = startProxy();
    try {
        served_.emplace(comClass_.clsid, std::move(factory));
        name_.emplace(classEntryOf(comClass_), permissions_);
    } catch (...) {
        served_.reset();
        stopProxy();
        throw;
    }
    log::info("serving {}", classic::Url{comClass_.protocol, "localhost", comClass_.progId}.text());
}

void ProxyPart::announceStop() {
    served_->withdraw("opcbridge is stopping");
    leaveBy_ = base::systemClock().instant() + leavingTime;
}

void ProxyPart::stop() {
    while (served_->clientCount() != 0 && base::systemClock().instant() < leaveBy_) {
        std::this_thread::sleep_for(base::Millis{10});
    }
    name_.reset();
    served_.reset();
    stopProxy();
}

std::optional<ClassUse> ProxyPart::classUse() const {
    return served_ ? ClassUse{served_->wasUsed(), served_->isAbandoned()} : ClassUse{};
}

}  // namespace opcbridge::app
