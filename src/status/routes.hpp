#pragma once

#include <functional>

#include "status/alarm_query.hpp"
#include "status/snapshot.hpp"

namespace opcbridge::status {

struct Request {
    std::string method = "GET";
    std::string host;  ///< The Host header.
    std::string path;
    Parameters parameters;
};

struct Response {
    int status = 200;
    std::string body;
    std::string contentType = "text/plain; charset=utf-8";
};

/// Under which names the page answers, besides localhost and the loopback addresses. Another site's
/// name that resolves to this machine must not let that site's scripts read it.
struct HostRules {
    std::vector<std::string> names;
    bool anyAddress = false;

    [[nodiscard]] bool allows(std::string_view hostHeader) const;
};

enum class Effort { Small, PartOfList, WholeList };

/// What the page answers to each request. Any thread may call it.
class Routes {
public:
    Routes(HostRules hosts, std::function<Snapshot()> snapshot, AlarmList& alarms)
        : hosts_(std::move(hosts)), snapshot_(std::move(snapshot)), alarms_(alarms) {}

    [[nodiscard]] Response answer(const Request& request) const;

    /// How long the answer to a request with this first line may take to make.
    [[nodiscard]] static Effort effortOf(std::string_view requestLine);

private:
    HostRules hosts_;
    std::function<Snapshot()> snapshot_;
    AlarmList& alarms_;
};

}  // namespace opcbridge::status
