#include "app/site/wrapper_parts.hpp"

#include "bridges/ae_wrapper/wrapper.hpp"
#include "bridges/da_wrapper/da_wrapper.hpp"

namespace opcbridge::app {
namespace {

class AeWrapperPart final : public Part {
public:
    AeWrapperPart(const AeWrapperConfig& config,
                  const std::vector<classic::Endpoint<classic::ae::Server>>& endpoints,
                  UaServer& server)
        : wrapper_(server, server.host(), config.options, endpoints,
                   addHealth("ae_wrapper", config.options.name, config.connection.url.text())) {}

    void start() override { wrapper_->waitForFirstAttempt(); }

private:
    Hosted<ae_wrapper::Wrapper> wrapper_;
};

class DaWrapperPart final : public Part {
public:
    DaWrapperPart(const DaWrapperConfig& config,
                  const std::vector<classic::Endpoint<classic::da::Server>>& endpoints,
                  UaServer& server)
        : wrapper_(server, server.host(), config.settings, endpoints,
                   addHealth("da_wrapper", config.settings.name, config.connection.url.text())) {}

    void start() override { wrapper_->waitForFirstAttempt(); }

private:
    Hosted<da_wrapper::DaWrapper> wrapper_;
};

}  // namespace

std::unique_ptr<Part> makeAeWrapper(
    const AeWrapperConfig& config,
    const std::vector<classic::Endpoint<classic::ae::Server>>& endpoints, UaServer& server) {
    return std::make_unique<AeWrapperPart>(config, endpoints, server);
}

std::unique_ptr<Part> makeDaWrapper(
    const DaWrapperConfig& config,
    const std::vector<classic::Endpoint<classic::da::Server>>& endpoints, UaServer& server) {
    return std::make_unique<DaWrapperPart>(config, endpoints, server);
}

}  // namespace opcbridge::app
