#include "app/site/proxy_part.hpp"
#include "bridges/da_proxy/da_proxy.hpp"
#include "com/server/da/da_server.hpp"

namespace opcbridge::app {
namespace {

class DaProxyPart final : public ProxyPart {
public:
    DaProxyPart(const DaProxyConfig& config, const ComConfig& com, StateFolder& state,
                const OwnProxyAccount* account)
        : ProxyPart(config.comClass, com),
          proxy_(std::make_shared<da_proxy::DaProxy>(
              clientOptions(config.connection, state, account), config.settings)) {}

private:
    com::ObjectFactory startProxy() override {
        proxy_->start();
        return com::daServerFactory([proxy = proxy_, health = healths().front()] {
            return std::make_shared<classic::da::Connection>(proxy, health);
        });
    }

    void stopProxy() override { proxy_->stop(); }

    std::shared_ptr<da_proxy::DaProxy> proxy_;
};

}  // namespace

std::unique_ptr<Part> makeDaProxy(const DaProxyConfig& config, const ComConfig& com,
                                  StateFolder& state, const OwnProxyAccount* account) {
    return std::make_unique<DaProxyPart>(config, com, state, account);
}

}  // namespace opcbridge::app
