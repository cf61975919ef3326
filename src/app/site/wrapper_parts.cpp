#include "app/site/wrapper_parts.hpp"

#include "bridges/ae_wrapper/wrapper.hpp"
#include "bridges/da_wrapper/da_wrapper.hpp"

namespace opcbridge::app {
namespace {

class AeWrapperPart final : public Part {
public:
    AeWrapperPart(const AeWrapperConfig& config, classic::ae::Connector connector, UaServer& server)
        : wrapper_(server, server.host(), config.options,
                   std::vector{classic::Endpoint<classic::ae::Server>{std::move(connector)}},
                   addHealth("ae_wrapper", config.options.name, config.connection.url.text())) {}

    void start() override { wrapper_->waitForFirstAttempt(); }

private:
    Hosted<ae_wrapper::Wrapper> wrapper_;
};

class DaWrapperPart final : public Part {
public:
    DaWrapperPart(const DaWrapperConfig& config, classic::da::Connector connector, UaServer& server)
        : wrapper_(server, server.host(), config.settings, std::move(connector),
                   addHealth("da_wrapper", config.settings.name, config.connection.url.text())) {}

    void start() override { wrapper_->waitForFirstAttempt(); }

private:
    Hosted<da_wrapper::DaWrapper> wrapper_;
};

}  // namespace

std::unique_ptr<Part> makeAeWrapper(const AeWrapperConfig& config, classic::ae::Connector connector,
                                    UaServer& server) {
    return std::make_unique<AeWrapperPart>(config, std::move(connector), server);
}

std::unique_ptr<Part> makeDaWrapper(const DaWrapperConfig& config, classic::da::Connector connector,
                                    UaServer& server) {
    return std::make_unique<DaWrapperPart>(config, std::move(connector), server);
}

}  // namespace opcbridge::app
