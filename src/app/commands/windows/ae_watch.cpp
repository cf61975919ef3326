#include "app/commands/windows/ae_watch.hpp"

#include "base/log.hpp"
#include "classic/client/ae_monitor.hpp"
#include "classic/client/first_contact.hpp"
#include "classic/client/own_thread.hpp"

namespace opcbridge::app {
namespace {

std::vector<EventRow> toRows(std::vector<classic::ae::Event> events) {
    std::vector<EventRow> rows;
    rows.reserve(events.size());
    for (auto& event : events) {
        rows.push_back({std::move(event.source), std::move(event.condition), event.severity,
                        std::move(event.message), event.time});
        if (event.type == classic::ae::EventType::Condition) {
            rows.back().active = event.isActive();
            rows.back().acked = event.isAcked();
        }
    }
    return rows;
}

class AeWatch final : public Watch {
public:
    using Monitor = classic::ae::Monitor;

    AeWatch(const ClassicConnection& connection, base::Millis timeout, bool refresh,
            EventRowSink sink)
        : url_(connection.url().text()),
          contact_(timeout),
          monitor_(base::systemClock(),
                   Monitor::Options{connection.aeEndpoints(), refresh, timeout, "opcbridge watch"},
                   handlers(std::move(sink))) {
        contact_.await();
    }

private:
    Monitor::Handlers handlers(EventRowSink sink) {
        return {
            .events = [sink = std::move(sink)](auto events) { sink(toRows(std::move(events))); },
            .up =
                [this] {
                    isUp_ = true;
                    log::info("watching {}", url_);
                    contact_.up();
                },
            .down =
                [this](const base::Fault& fault) {
                    contact_.down(fault);
                    if (std::exchange(isUp_, false)) {
                        log::warning("lost {}: {}", url_, fault.text());
                    }
                },
            .waiting = [this](const base::Fault& why) { contact_.waiting(why); },
            .warn =
                [this](const std::string& /*topic*/, const std::string& text) {
                    if (!text.empty()) {
                        log::warning("{}: {}", url_, text);
                    }
                }};
    }

    const std::string url_;
    bool isUp_ = false;
    classic::FirstContact contact_;
    classic::OwnThread<Monitor> monitor_;
};

}  // namespace

std::unique_ptr<Watch> watchAeServer(const ClassicConnection& connection, base::Millis timeout,
                                     bool refresh, EventRowSink sink) {
    return std::make_unique<AeWatch>(connection, timeout, refresh, std::move(sink));
}

}  // namespace opcbridge::app
