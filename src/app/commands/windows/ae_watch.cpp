#include "app/commands/windows/ae_watch.hpp"

#include <atomic>

#include "app/commands/deadline.hpp"
#include "base/log.hpp"
#include "base/worker.hpp"

namespace opcbridge::app {
namespace {

EventRow toRow(classic::ae::Event event) {
    EventRow row{std::move(event.source), std::move(event.condition), event.severity,
                 std::move(event.message), event.time};
    if (event.type == classic::ae::EventType::Condition) {
        row.active = event.isActive();
        row.acked = event.isAcked();
    }
    return row;
}

/// What the supervising thread uses. It outlives the watch if the server hangs.
class Watcher {
public:
    Watcher(const ClassicConnection& connection, EventRowSink sink)
        : url_(connection.url().text()), connect_(connection.aeConnector()) {
        output_->sink = std::move(sink);
    }

    void subscribe(bool refresh) {
        const auto server = connect_();
        server->setClientName("opcbridge watch");
        leaving_ = std::make_shared<std::atomic<bool>>(false);
        server->onShutdown([leaving = leaving_](const std::string&) { *leaving = true; });
        const auto subscription = server->createSubscription({});
        subscription->setSink([output = output_](classic::ae::Notification notification) {
            std::vector<EventRow> rows;
            rows.reserve(notification.events.size());
            for (auto& event : notification.events) {
                rows.push_back(toRow(std::move(event)));
            }
            const std::lock_guard lock(output->mutex);
            if (output->sink && !rows.empty()) {
                output->sink(std::move(rows));
            }
        });
        if (refresh) {
            subscription->refresh();
        }
        server_ = server;
        subscription_ = subscription;
        log::info("watching {}", url_);
    }

    void supervise() {
        try {
            if (!server_) {
                subscribe(true);
            } else if (*leaving_) {
                throw std::runtime_error("the server is shutting down");
            } else {
                server_->status();
            }
        } catch (const std::exception& failure) {
            if (server_) {
                log::warning("lost {}: {}", url_, failure.what());
            }
            disconnect();
        }
    }

    void silence() {
        const std::lock_guard lock(output_->mutex);
        output_->sink = nullptr;
    }

    void disconnect() {
        subscription_.reset();
        server_.reset();
    }

private:
    struct Output {
        std::mutex mutex;
        EventRowSink sink;
    };

    std::string url_;
    classic::ae::Connector connect_;
    std::shared_ptr<Output> output_ = std::make_shared<Output>();
    std::shared_ptr<std::atomic<bool>> leaving_;
    std::shared_ptr<classic::ae::Server> server_;
    std::shared_ptr<classic::ae::Subscription> subscription_;
};

class AeWatch final : public Watch {
public:
    AeWatch(const ClassicConnection& connection, EventRowSink sink)
        : watcher_(std::make_shared<Watcher>(connection, std::move(sink))),
          timer_(std::make_shared<base::Timer>(worker_.executor())) {}

    ~AeWatch() override {
        watcher_->silence();
        worker_.post([watcher = watcher_, timer = timer_, started = started_] {
            timer->stop();
            if (started) {
                watcher->disconnect();
            }
        });
        worker_.stop(base::Millis{2'000});
    }

    void start(const std::string& url, base::Millis timeout, bool refresh) {
        within(timeout, url, [watcher = watcher_, refresh] { watcher->subscribe(refresh); });
        started_ = true;
        worker_.post([watcher = watcher_, timer = timer_] {
            timer->repeat(base::Millis{1'000}, [watcher] { watcher->supervise(); });
        });
    }

private:
    base::Worker worker_;
    std::shared_ptr<Watcher> watcher_;
    std::shared_ptr<base::Timer> timer_;
    bool started_ = false;
};

}  // namespace

std::unique_ptr<Watch> watchAeServer(const ClassicConnection& connection, base::Millis timeout,
                                     bool refresh, EventRowSink sink) {
    auto watch = std::make_unique<AeWatch>(connection, std::move(sink));
    watch->start(connection.url().text(), timeout, refresh);
    return watch;
}

}  // namespace opcbridge::app
