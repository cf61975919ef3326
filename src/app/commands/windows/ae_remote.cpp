#include <windows.h>

#include <array>
#include <utility>

#include "app/commands/deadline.hpp"
#include "app/commands/flags.hpp"
#include "app/commands/windows/ae_watch.hpp"
#include "app/commands/windows/commands.hpp"
#include "com/convert.hpp"

namespace opcbridge::app {
namespace {

namespace ae = classic::ae;

std::vector<ElementRow> conditionsOf(ae::Server& server, const std::string& source) {
    std::vector<ElementRow> rows;
    try {
        for (const auto& condition : server.sourceConditions(source)) {
            rows.push_back({condition, condition, "condition"});
        }
    } catch (const classic::Error& error) {
        if (error.result() != classic::Result::InvalidArgument) {
            throw;
        }
        throw base::FaultError({base::format("the server has no area or source '{}'", source),
                                "Browse from the root, and use the ids that it prints."});
    }
    return rows;
}

std::vector<ElementRow> elementsBelow(ae::Server& server, const std::string& id) {
    const auto browser = server.createBrowser();
    try {
        if (!id.empty()) {
            browser->changePosition(classic::BrowseDirection::To, id);
        }
    } catch (const classic::Error& error) {
        if (classic::isDisconnection(error.result())) {
            throw;
        }
        return conditionsOf(server, id);
    }
    std::vector<ElementRow> rows;
    for (const auto kind : {ae::ElementKind::Area, ae::ElementKind::Source}) {
        for (const auto& name : browser->browse(kind, "")) {
            rows.push_back({name, browser->qualifiedName(kind, name),
                            kind == ae::ElementKind::Area ? "area" : "source"});
        }
    }
    return rows;
}

/// Only a refresh tells the cookie that an acknowledgement must quote.
std::optional<ae::Event> findRetained(ae::Server& server, const std::string& source,
                                      const std::string& condition) {
    const auto outcome = std::make_shared<std::promise<std::optional<ae::Event>>>();
    const auto subscription = server.createSubscription({.active = false});
    subscription->setSink([=, found = std::optional<ae::Event>(),
                           ended = false](const ae::Notification& notification) mutable {
        for (const auto& event : notification.events) {
            if (event.source == source && event.condition == condition) {
                found = event;
            }
        }
        if (notification.lastRefresh && !std::exchange(ended, true)) {
            outcome->set_value(found);
        }
    });
    subscription->refresh();
    return outcome->get_future().get();
}

std::string windowsUser() {
    std::array<wchar_t, 257> name{};
    auto size = static_cast<DWORD>(name.size());
    return GetUserNameW(name.data(), &size) != 0 ? com::toText(name.data()) : "opcbridge";
}

void acknowledgeRetained(ae::Server& server, const std::string& source,
                         const std::string& condition, const std::string& comment) {
    const auto event = findRetained(server, source, condition);
    if (!event) {
        throw base::FaultError(
            {base::format("no alarm '{}' of '{}' is active or unacknowledged", condition, source),
             "`opcbridge watch URL --refresh` shows those that are."});
    }
    const auto result = server.acknowledge(windowsUser(), comment,
                                           {{source, condition, event->activeTime, event->cookie}});
    if (result.at(0) == classic::Result::AlreadyAcked) {
        throw base::FaultError({"the alarm is acknowledged already", {}});
    }
    if (classic::failed(result.at(0))) {
        throw base::FaultError({"the server refused with " + classic::describe(result.at(0)), {}});
    }
}

class AeRemote final : public Remote {
public:
    AeRemote(const std::string& url, const Arguments& arguments)
        : connection_(classicConnectionOf(url, arguments)), timeout_(timeoutOf(arguments)) {}

    std::vector<ElementRow> browse(const std::string& id) override {
        return within(
            timeout_, connection_.url().text(),
            [id, connect = connection_.aeConnector()] { return elementsBelow(*connect(), id); });
    }

    std::unique_ptr<Watch> watchEvents(bool refresh, EventRowSink sink) override {
        return watchAeServer(connection_, timeout_, refresh, std::move(sink));
    }

    void acknowledge(const std::string& source, const std::string& condition,
                     const std::string& comment) override {
        within(timeout_, connection_.url().text(), [=, connect = connection_.aeConnector()] {
            acknowledgeRetained(*connect(), source, condition, comment);
        });
    }

private:
    ClassicConnection connection_;
    base::Millis timeout_;
};

}  // namespace

Protocol aeProtocol() {
    return {"opcae", connectionFlags(), [](const std::string& url, const Arguments& arguments) {
                return std::make_unique<AeRemote>(url, arguments);
            }};
}

}  // namespace opcbridge::app
