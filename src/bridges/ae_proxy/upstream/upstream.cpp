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
                   std::shared_ptr<store::Database> database, ae::Audience& audience)
    : settings_(std::move(settings)),
      timeout_(options.connection.timeout),
      catalogBuilder_(std::move(database), settings_.stateOwner),
      client_(observed(std::move(options))),
      areas_(client_, extraRoots(), false),
      areasWithConditions_(client_, extraRoots(), true),
      events_(client_, audience, settings_, roots(), catalog(),
              {[this](const base::Task& done) { browseTypes(done); },
               [this] { scheduleTypeBrowse(pauseAfterModelChange); }}),
      typeTimer_(client_.executor()),
      scopeTimer_(client_.executor()) {
    scopeTimer_.repeat(areaBrowsePeriod, [this] { updateScopes(); });
}

Upstream::~Upstream() {
    stop();
}

// The client first, as that ends whatever the browser is waiting for.
void Upstream::stop() {
    client_.stop();
    browser_.reset();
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
    withEvents(
        [&](EventSubscription& events) { events.whenSettled([settled] { settled->raise(); }); });
    settled->waitFor(timeout_);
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
    } else if (status.connected) {
        updateScopes();
    }
}

void Upstream::scheduleTypeBrowse(base::Millis delay) {
    const auto due = client_.executor().clock().instant() + delay;
    if (!typeTimer_.isRunning() || due < typeBrowseDue_) {
        typeBrowseDue_ = due;
        typeTimer_.startAt(due, [this] { browseTypes([this] { updateScopes(); }); });
    }
}

void Upstream::browseTypes(const base::Task& done) {
    browser_->post([this, done] {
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

void Upstream::updateScopes() {
    if (scopesDue_.exchange(true)) {
        return;
    }
    browser_->post([this] {
        scopesDue_ = false;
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
