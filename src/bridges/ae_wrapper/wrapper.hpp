#pragma once

#include "base/backoff.hpp"
#include "base/first_attempt.hpp"
#include "bridges/ae_wrapper/acknowledger.hpp"
#include "bridges/ae_wrapper/channel.hpp"

namespace opcbridge::ae_wrapper {

/// One Classic A&E server in our UA server (Part 9, D.2), kept connected as 5.14.2 describes.
class Wrapper final : private ua::LocalNodes, private ua::ConditionSource {
public:
    /// Starts connecting as soon as the host's executor runs.
    Wrapper(ua::Host& host, Options options, ae::Connector connector,
            std::shared_ptr<base::Health> health);
    ~Wrapper() override;

    /// Waits until the first attempt has failed, or has brought the areas. From any other thread.
    void waitForFirstAttempt() { firstAttempt_.await(); }

private:
    [[nodiscard]] std::optional<ua::NodeInfo> info(const ua::NodeId& node) const override;
    [[nodiscard]] std::vector<ua::Reference> references(const ua::NodeId& node) const override;
    [[nodiscard]] ua::DataValue value(const ua::NodeId& variable,
                                      ua::Language language) const override;

    void demandChanged(const ua::NodeId& notifier, ua::Demand demand, base::Task ready) override;
    void refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) override;
    void call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
              ua::Reply<std::vector<ua::ConditionResult>> reply) override;
    [[nodiscard]] std::optional<ua::NodeId> conditionOf(std::string_view eventId) const override;

    [[nodiscard]] const ua::NodeId& channelNodeOf(const ua::NodeId& notifier) const;
    ua::SystemAlarm addAlarm(std::string condition, std::uint16_t severity);

    void connect();
    void learn(const Catalogue& catalogue);
    void onConnected(const Catalogue& catalogue);
    void onWalked(const Tree& tree);
    void onFailed(const base::Fault& fault, base::Millis leastPause);
    void report(const base::Fault& fault);
    void followServer();
    void reviewShortcomings();
    void relearn();
    void tick();

    ua::Host& host_;
    Options options_;
    ae::Connector connector_;
    std::shared_ptr<base::Health> health_;
    ua::NamespaceIndex ns_;
    Model model_;
    Acknowledger acknowledger_;
    ua::SystemAlarm linkAlarm_;
    ua::SystemAlarm refreshAlarm_;

    std::shared_ptr<bool> threadToken_ = std::make_shared<bool>();
    std::unique_ptr<Link> link_;
    Channel::Context context_;
    std::map<ua::NodeId, Channel> channels_;

    base::Backoff backoff_;
    base::Instant connectedAt_;
    base::Instant walkedAt_;
    int walksWithGaps_ = 0;  ///< On this connection.
    base::FirstAttempt firstAttempt_;
    base::Timer retry_;
    base::Timer ticks_;
    ua::Registration nodes_;
    ua::Registration conditions_;
};

}  // namespace opcbridge::ae_wrapper
