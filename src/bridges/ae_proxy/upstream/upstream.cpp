#include "bridges/ae_proxy/upstream/upstream.hpp"

#include "base/log.hpp"
#include "base/signal.hpp"
#include "bridges/ae_proxy/areas/proxy_scope.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr base::Millis pauseAfterModelChange{500};
constexpr base::Millis pauseAfterFailedBrowse{5'000};

// Few servers announce changes of their model.
constexpr base::Millis typeBrowsePeriod{300'000};
constexpr base::Millis areaBrowsePeriod{10'000};

}  // namespace

Upstream::Upstream(Settings settings, ua::ClientOptions options,
                   std::shared_ptr<store::Database> database,
                   std::shared_ptr<stream::SiteStream> stream, ae::Subscribers& subscribers)
    : settings_(std::move(settings)),
      timeout_(options.connection.timeout),
      catalogBuilder_(std::move(database), settings_.stateOwner),
      client_(observed(std::move(options))),
      areas_(client_, extraRoots(), false),
      areasWithConditions_(client_, extraRoots(), true),
      events_(client_, subscribers, std::move(stream), settings_, roots(), catalog(),
              {[this](const base::Task& done) { browseTypes(done); },
               [this](const auto& reply) { browseConditions(reply); },
               [this] { scheduleTypeBrowse(pauseAfterModelChange); }}),
      typeTimer_(client_.executor()),
      scopeTimer_(client_.executor()) {
    scopeTimer_.repeat(areaBrowsePeriod, [this] { updateAreas(events_.stream().takeNewSource()); });
}

Upstream::~Upstream() {
    stop();
}

// The client first, as that ends whatever the browsers are waiting for.
void Upstream::stop() {
    client_.stop();
    typeBrowser_.reset();
    areaBrowser_.reset();
    events_.stream().close();
}

ua::ClientOptions Upstream::observed(ua::ClientOptions options) {
    options.onLink = [this](const ua::LinkStatus& status) { onLink(status); };
    return options;
}

Nodes Upstream::extraRoots() {
    Nodes nodes;
    for (const auto& text : settings_.notifiers) {
        if (auto node = client_.parseNodeId(text).value(); node.standard() != UA_NS0ID_SERVER) {
            nodes.push_back(std::move(node));
        }
    }
    return nodes;
}

Nodes Upstream::roots() {
    Nodes nodes = extraRoots();
    nodes.emplace(nodes.begin(), UA_NS0ID_SERVER);
    return nodes;
}

void Upstream::awaitSettled() {
    auto settled = std::make_shared<base::Signal>();
    withEvents([&](EventSubscription& events) {
        events.synchronizer().whenSettled([settled] { settled->raise(); });
    });
    client_.waitFor(*settled, timeout_);
}

void Upstream::releaseAreas(AreaHandles areas) {
    client_.executor().post([this, areas = std::move(areas)] { events_.releaseAreas(areas); });
}

void Upstream::follow(std::weak_ptr<ProxyScope> scope) {
    const std::lock_guard lock(mutex_);
    scopes_.remove_if([](const auto& each) { return each.expired(); });
    scopes_.push_back(std::move(scope));
}

void Upstream::onLink(const ua::LinkStatus& status) {
    events_.onLink(status);
    if (status.connected && std::exchange(epoch_, status.epoch) != status.epoch) {
        scheduleTypeBrowse({});
        updateAreas(true);
    } else if (status.connected) {
        updateAreas(false);
    }
}

void Upstream::scheduleTypeBrowse(base::Millis delay) {
    const auto due = client_.executor().clock().instant() + delay;
    if (!typeTimer_.isRunning() || due < typeBrowseDue_) {
        typeBrowseDue_ = due;
        typeTimer_.startAt(due, [this] { browseTypes([this] { updateAreas(true); }); });
    }
}

void Upstream::browseTypes(const base::Task& done) {
    typeBrowser_->post([this, done] {
        std::string failure;
        try {
            catalogBuilder_.add(browseEventTypes(client_));
        } catch (const std::exception& cause) {
            failure = cause.what();
        }
        client_.executor().post([this, done, failure] {
            if (std::exchange(typeBrowseFailure_, failure) != failure && !failure.empty()) {
                log::warning("{}: cannot bring the categories up to date: {}", settings_.name,
                             failure);
            }
            scheduleTypeBrowse(failure.empty() ? typeBrowsePeriod : pauseAfterFailedBrowse);
            events_.useCatalog(catalog());
            done();
        });
    });
}

void Upstream::browseConditions(const Synchronizer::ConditionsReply& reply) {
    areaBrowser_->post([this, reply] {
        std::vector<BrowsedCondition> all;
        const auto map = areasWithConditions_.view().map;
        for (const auto& entry : map->nodes()) {
            all.insert(all.end(), entry.second.conditions.begin(), entry.second.conditions.end());
        }
        client_.executor().post([reply, all = std::move(all)] { reply(all); });
    });
}

void Upstream::placeSources() {
    const auto view = areas_.view();
    if (!view.isCurrent || std::exchange(placedMap_, view.map) == view.map) {
        sourcesDue_ = true;
        return;
    }
    client_.executor().post([this, areas = std::make_shared<SourceAreas>(view.map)] {
        events_.stream().useAreas(areas);
    });
}

void Upstream::updateAreas(bool isModelNew) {
    if (isModelNew) {
        sourcesDue_ = true;
    }
    if (scopesDue_.exchange(true)) {
        return;
    }
    areaBrowser_->post([this] {
        scopesDue_ = false;
        if (events_.stream().isWanted() && sourcesDue_.exchange(false)) {
            placeSources();
        }
        std::unique_lock lock(mutex_);
        const auto scopes = scopes_;
        lock.unlock();
        for (const auto& each : scopes) {
            if (const auto scope = each.lock(); scope && client_.status().connected) {
                scope->update();
            }
        }
    });
}

}  // namespace opcbridge::ae_proxy
