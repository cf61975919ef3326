#include "bridges/ae_proxy/ae_proxy.hpp"

#include <array>

#include "base/version.hpp"
#include "bridges/ae_proxy/actions.hpp"
#include "bridges/ae_proxy/areas/proxy_scope.hpp"
#include "bridges/ae_proxy/queries.hpp"
#include "mapping/relative_path.hpp"
#include "mapping/server_state.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

using Names = std::vector<std::string>;

class UaBackend final : public Proxy, public std::enable_shared_from_this<UaBackend> {
public:
    UaBackend(Settings settings, const ua::ClientOptions& options,
              std::shared_ptr<store::Database> database, std::shared_ptr<stream::SiteStream> stream,
              ae::SubscriberSettings clients)
        : Proxy(std::move(clients)),
          upstream_(std::move(settings), options, std::move(database), std::move(stream),
                    subscribers()) {}

    void start() override { upstream_.start(); }
    void stop() override { upstream_.stop(); }

    // A client that made COM launch the bridge would otherwise find it empty and failed.
    void admit(std::string_view method) override {
        if (method == "CreateInstance") {
            upstream_.awaitSettled();
        }
    }

    classic::ServerStatus status() override {
        const auto link = upstream_.client().status();
        std::array<std::uint16_t, 3> version{};
        const auto numbers = base::split(base::version(), '.');
        for (std::size_t i = 0; i < version.size(); ++i) {
            version[i] = base::parseNumber<std::uint16_t>(numbers.at(i)).value_or(0);
        }
        return {.state = mapping::toAeServerState(link.connected && !upstream_.isRefused()
                                                      ? link.server.state
                                                      : UA_SERVERSTATE_COMMUNICATIONFAULT),
                .majorVersion = version[0],
                .minorVersion = version[1],
                .buildNumber = version[2],
                .vendorInfo =
                    link.epoch > 0 ? ua::readableText(link.server.manufacturer) : "opcbridge"};
    }

    std::shared_ptr<ae::Scope> resolve(const Names& areas, const Names& sources) override {
        return ProxyScope::make({shared_from_this(), &upstream_}, areas, sources);
    }

    std::vector<ae::Element> children(const std::string& area, ae::ElementKind kind) override {
        return mapWith(area)->children(area, kind);
    }

    std::optional<std::string> parentOf(const std::string& area) override {
        auto names = mapping::parseRelativePath(area);
        if (area.empty() || !names || mapWith(area)->find(area).empty()) {
            return std::nullopt;
        }
        names->pop_back();
        return mapping::toRelativePath(*names);
    }

    ae::CategoryId errorCategory() override { return serverErrorCategory; }

    std::vector<ae::Category> categories(std::uint32_t eventTypes) override {
        std::vector<ae::Category> matching;
        const auto catalog = upstream_.catalog();
        for (const auto& entry : catalog->byId) {
            if ((static_cast<std::uint32_t>(entry.second->nature.kind) & eventTypes) != 0) {
                matching.push_back(entry.second->category);
            }
        }
        return matching;
    }

    std::vector<ae::Attribute> attributes(ae::CategoryId category) override {
        std::vector<ae::Attribute> all;
        const auto catalog = upstream_.catalog();
        for (const auto& info : catalog->at(category).attributes) {
            all.push_back(info->attribute);
        }
        return all;
    }

    Names conditionNames(ae::CategoryId category) override {
        return queryConditionNames(upstream_, category);
    }
    Names subConditionNames(const std::string& condition) override {
        return querySubConditionNames(upstream_, condition);
    }
    Names sourceConditions(const std::string& source) override {
        return querySourceConditions(upstream_, source);
    }

    std::vector<ae::ItemLocation> translateToItemIds(
        const std::string& source, ae::CategoryId category, const std::string& condition,
        const std::string& /*subCondition*/, const std::vector<ae::AttributeId>& ids) override {
        return queryItemIds(upstream_, source, category, condition, ids);
    }

    ae::ConditionState conditionState(const std::string& source, const std::string& condition,
                                      const std::vector<ae::AttributeId>& ids) override {
        return queryConditionState(upstream_, source, condition, ids);
    }

    std::vector<classic::Result> setEnabled(ae::ElementKind kind, const Names& names,
                                            bool enabled) override {
        return enableConditions(upstream_, kind, names, enabled);
    }

    std::vector<ae::EnableState> enableStates(ae::ElementKind kind, const Names& names) override {
        return queryEnableStates(upstream_, kind, names);
    }

    std::vector<classic::Result> acknowledge(const std::string& acknowledgerId,
                                             const std::string& comment,
                                             const std::vector<ae::AckKey>& keys) override {
        return acknowledgeConditions(upstream_, acknowledgerId, comment, keys);
    }

private:
    /// One that has that area, if the server has.
    std::shared_ptr<const AreaMap> mapWith(const std::string& area) {
        const auto view = upstream_.areas().view();
        return view.map->find(area).empty() ? upstream_.areas().freshView().map : view.map;
    }

    Upstream upstream_;
};

}  // namespace

std::shared_ptr<Proxy> makeProxy(Settings settings, const ua::ClientOptions& options,
                                 std::shared_ptr<store::Database> database,
                                 std::shared_ptr<stream::SiteStream> stream,
                                 ae::SubscriberSettings clients) {
    clients.health = options.health;
    return std::make_shared<UaBackend>(std::move(settings), options, std::move(database),
                                       std::move(stream), std::move(clients));
}

}  // namespace opcbridge::ae_proxy
