#pragma once

#include "bridges/da_proxy/settings.hpp"
#include "bridges/da_proxy/variable_cache.hpp"

namespace opcbridge::da_proxy {

/// A UA server as the source of a DA server (Part 8, A.4). All Classic clients share its session.
class DaProxy final : public da::Source {
public:
    DaProxy(ua::ClientOptions options, Settings settings);

    void start() { client_.start(); }

    /// From then on every item shows comm failure.
    void stop() { client_.stop(); }

    classic::ServerStatus status() override;
    std::vector<da::Element> browse(const std::string& branchId) override;
    std::string parentOf(const std::string& branchId) override;
    std::vector<da::ItemInfo> describe(const std::vector<std::string>& ids) override;
    std::vector<da::Properties> properties(const std::vector<std::string>& ids) override;
    std::vector<da::Sample> read(const std::vector<std::string>& ids,
                                 std::uint32_t maxAge) override;
    std::vector<classic::Result> write(const std::vector<da::ItemWrite>& writes) override;
    std::unique_ptr<da::Feed> openFeed(std::uint32_t updateRate,
                                       da::FeedObserver observer) override;

private:
    /// COM may have started this program for the very call that is being made, so that call waits
    /// for the first attempt to connect.
    ua::Client& client();
    std::vector<classic::Result> send(const std::vector<da::ItemWrite>& writes);

    const Settings settings_;
    const std::shared_ptr<base::Health> health_;
    ua::Client client_;
    const base::Time startTime_;
    VariableCache variables_;
};

}  // namespace opcbridge::da_proxy
