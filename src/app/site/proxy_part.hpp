#pragma once

#include "app/site/own_proxies.hpp"
#include "com/server/registration.hpp"
#include "com/server/served_class.hpp"
#include "stream/site_stream.hpp"
#include "ua/client/client.hpp"

/// On Windows only.
namespace opcbridge::app {

/// `account` is null unless the proxy is one of our own server.
std::unique_ptr<Part> makeAeProxy(const AeProxyConfig& config, const ComConfig& com,
                                  StateFolder& state, const OwnProxyAccount* account,
                                  const std::shared_ptr<stream::SiteStream>& stream);
std::unique_ptr<Part> makeDaProxy(const DaProxyConfig& config, const ComConfig& com,
                                  StateFolder& state, const OwnProxyAccount* account);

/// What the ids of a proxy are stored under: "ae_proxy/plant.ae". ProgIDs ignore case.
std::string stateOwnerOf(const ComClassConfig& proxy);

/// What both proxies are: a UA client that is served as a COM class.
class ProxyPart : public Part {
public:
    void start() final;
    void announceStop() final;
    void stop() final;
    [[nodiscard]] std::optional<ClassUse> classUse() const final;

protected:
    ProxyPart(ComClassConfig comClass, const ComConfig& com);

    /// With a health of this part, and namespace indices that last.
    ua::ClientOptions clientOptions(const UaConnectionConfig& connection, StateFolder& state,
                                    const OwnProxyAccount* account);

private:
    /// The objects of a client that hangs may outlive the part, so they share what they use.
    virtual com::ObjectFactory startProxy() = 0;
    virtual void stopProxy() = 0;

    ComClassConfig comClass_;
    com::Permissions permissions_;
    std::optional<com::ServedClass> served_;
    std::optional<com::TemporaryName> name_;
    base::Instant leaveBy_;
};

}  // namespace opcbridge::app
