#pragma once

#include <list>

#include "bridges/ae_proxy/areas/area_cache.hpp"
#include "bridges/ae_proxy/types/catalog_builder.hpp"
#include "bridges/ae_proxy/upstream/event_subscription.hpp"

namespace opcbridge::ae_proxy {

class ProxyScope;

/// One proxy's UA side. Its methods are for Classic clients' threads, which may block.
///
/// Events and conditions live on the UA client's thread. Looking things up in the server, and
/// storing their ids, is done on other threads, so that it holds up no event.
class Upstream {
public:
    Upstream(Settings settings, ua::ClientOptions options,
             std::shared_ptr<store::Database> database, std::shared_ptr<stream::SiteStream> stream,
             ae::Subscribers& subscribers);
    ~Upstream();

    void start() { client_.start(); }
    void stop();

    /// Returns when the retained alarms are known, or cannot be for now.
    void awaitSettled();

    /// Runs `action(EventSubscription&)` on the client's thread and gives its result.
    template <typename Action>
    auto withEvents(Action action) {
        return client_.runAndWait([&] { return action(events_); });
    }
    void releaseAreas(AreaHandles areas);

    /// Its area filter is looked up again whenever the server's areas may have changed.
    void follow(std::weak_ptr<ProxyScope> scope);

    [[nodiscard]] bool isRefused() const { return events_.isRefused(); }
    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] ua::Client& client() { return client_; }
    [[nodiscard]] CatalogPtr catalog() const { return catalogBuilder_.current(); }
    [[nodiscard]] AreaCache& areas() { return areas_; }
    [[nodiscard]] AreaCache& areasWithConditions() { return areasWithConditions_; }

private:
    ua::ClientOptions observed(ua::ClientOptions options);
    Nodes extraRoots();
    Nodes roots();
    void onLink(const ua::LinkStatus& status);
    void scheduleTypeBrowse(base::Millis delay);
    void browseTypes(const base::Task& done);
    void browseConditions(const Synchronizer::ConditionsReply& reply);
    void placeSources();
    void updateAreas(bool isModelNew);

    const Settings settings_;
    const base::Millis timeout_;
    CatalogBuilder catalogBuilder_;
    ua::Client client_;
    AreaCache areas_;
    AreaCache areasWithConditions_;
    EventSubscription events_;
    std::uint64_t epoch_ = 0;
    base::Timer typeTimer_;
    base::Instant typeBrowseDue_;
    base::Timer scopeTimer_;
    std::string typeBrowseFailure_;
    std::mutex mutex_;
    std::list<std::weak_ptr<ProxyScope>> scopes_;
    std::atomic<bool> scopesDue_ = false;
    std::atomic<bool> sourcesDue_ = false;
    std::shared_ptr<const AreaMap> placedMap_;  ///< The stream has its sources' areas from this.

    /// Events may wait for a type, but never for a walk through the areas.
    std::shared_ptr<base::Executor> typeBrowser_ = client_.newWorker();
    std::shared_ptr<base::Executor> areaBrowser_ = client_.newWorker();
};

}  // namespace opcbridge::ae_proxy
