#include "app/site/proxy_part.hpp"
#include "bridges/ae_proxy/ae_proxy.hpp"
#include "com/server/ae_server.hpp"
#include "mapping/item_id.hpp"
#include "store/namespace_table.hpp"

namespace opcbridge::app {
namespace {

// Each proxy numbers the namespaces for itself.
std::function<classic::ae::ItemLocation(const ua::NodeId&)> itemLocator(const AeProxyConfig& config,
                                                                        StateFolder& state) {
    if (!config.daProxy) {
        return [](const ua::NodeId& node) {
            return classic::ae::ItemLocation{mapping::toItemId(node)};
        };
    }
    return [database = state.database(), ours = stateOwnerOf(config.comClass),
            theirs = stateOwnerOf(*config.daProxy),
            clsid = config.daProxy->clsid](const ua::NodeId& node) {
        const auto uri = store::NamespaceTable(database, ours).uriOf(node.ns());
        const auto ns = uri ? store::NamespaceTable(database, theirs).indexOf(*uri) : node.ns();
        return classic::ae::ItemLocation{mapping::toItemId(node.inNamespace(ns)), "", clsid};
    };
}

class AeProxyPart final : public ProxyPart {
public:
    AeProxyPart(const AeProxyConfig& config, const ComConfig& com, StateFolder& state,
                const OwnProxyAccount* account, const std::shared_ptr<stream::SiteStream>& stream)
        : ProxyPart(config.comClass, com) {
        ae_proxy::Settings settings{.name = config.comClass.progId,
                                    .stateOwner = stateOwnerOf(config.comClass),
                                    .readOnly = config.readOnly,
                                    .conditions = config.conditions,
                                    .auditInterval = config.auditInterval,
                                    .notifiers = config.notifiers,
                                    .locateItem = itemLocator(config, state)};
        proxy_ = ae_proxy::makeProxy(std::move(settings),
                                     clientOptions(config.connection, state, account),
                                     state.database(), stream);
    }

private:
    com::ObjectFactory startProxy() override {
        proxy_->start();
        return com::aeServerFactory([proxy = proxy_] { return classic::ae::connect(proxy); });
    }

    void stopProxy() override { proxy_->stop(); }

    std::shared_ptr<ae_proxy::Proxy> proxy_;
};

}  // namespace

std::unique_ptr<Part> makeAeProxy(const AeProxyConfig& config, const ComConfig& com,
                                  StateFolder& state, const OwnProxyAccount* account,
                                  const std::shared_ptr<stream::SiteStream>& stream) {
    return std::make_unique<AeProxyPart>(config, com, state, account, stream);
}

}  // namespace opcbridge::app
