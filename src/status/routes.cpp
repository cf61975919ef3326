#include "status/routes.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "status/json.hpp"
#include "status/metrics.hpp"

namespace opcbridge::status {
namespace {

struct PageFile {
    std::string_view name;
    std::string_view content;
};

constexpr auto pageFiles = std::to_array<PageFile>({
#include "page_files.inc"
});

constexpr const char* jsonType = "application/json";

Response pageFileAt(std::string_view path) {
    const auto name = path == "/" ? "index.html" : path.substr(path.starts_with('/') ? 1 : 0);
    for (const PageFile& file : pageFiles) {
        if (file.name == name) {
            const std::string type = name.ends_with(".html")  ? "text/html"
                                     : name.ends_with(".css") ? "text/css"
                                     : name.ends_with(".js")  ? "text/javascript"
                                                              : "image/svg+xml";
            return {200, std::string(file.content), type + "; charset=utf-8"};
        }
    }
    return {404,
            "Not found. There are /, /healthz, /metrics, /api/status, /api/alarms and "
            "/api/bad-tags.\n"};
}

bool consistsOf(std::string_view text, std::string_view characters) {
    return text.find_first_not_of(characters) == std::string_view::npos;
}

}  // namespace

bool HostRules::allows(std::string_view hostHeader) const {
    std::string_view host = hostHeader;
    if (const auto colon = host.rfind(':');
        colon != std::string_view::npos && consistsOf(host.substr(colon + 1), "0123456789")) {
        host = host.substr(0, colon);
    }
    const bool isBracketed = host.starts_with('[') && host.ends_with(']');
    host = isBracketed ? host.substr(1, host.size() - 2) : host;
    const bool isAddress =
        consistsOf(host, isBracketed ? "0123456789abcdefABCDEF:." : "0123456789.");
    if (isAddress && (anyAddress || host.starts_with("127.") || host == "::1")) {
        return true;
    }
    const auto isHost = [host](std::string_view name) {
        return base::equalsIgnoringCase(name, host);
    };
    // Only a client of HTTP/1.0, such as a load balancer's probe, sends none; a browser always
    // does.
    return hostHeader.empty() || isHost("localhost") ||
           std::any_of(names.begin(), names.end(), isHost);
}

Response Routes::answer(const Request& request) const {
    if (!hosts_.allows(request.host)) {
        return {403, "This page is not served under that name. Add it to hosts in [status].\n"};
    }
    if (request.method != "GET" && request.method != "HEAD") {
        return {405, "This page is read-only.\n"};
    }
    if (request.path == "/healthz") {
        const auto problems = snapshot_().problems(alarms_.summary().unknown);
        return problems.empty() ? Response{200, "ok\n"}
                                : Response{503, base::join(problems, "\n") + "\n"};
    }
    if (request.path == "/metrics") {
        return {200, metricsText(snapshot_(), alarms_.summary()),
                "text/plain; version=0.0.4; charset=utf-8"};
    }
    if (request.path == "/api/status") {
        return {200, statusJson(snapshot_(), alarms_.summary()), jsonType};
    }
    if (request.path == "/api/alarms") {
        try {
            const Snapshot snapshot = snapshot_();
            const AlarmView view = alarms_.view();
            const bool isKnown = snapshot.knowsAllAlarms(view.unknown);
            return {200, alarmsJson(selectAlarms(view, request.parameters), isKnown), jsonType};
        } catch (const std::invalid_argument& failure) {
            return {400, std::string(failure.what()) + "\n"};
        }
    }
    if (request.path == "/api/bad-tags") {
        return {200, badTagsJson(snapshot_()), jsonType};
    }
    return pageFileAt(request.path);
}

Effort Routes::effortOf(std::string_view requestLine) {
    const auto has = [&](std::string_view text) {
        return requestLine.find(text) != std::string_view::npos;
    };
    if (!has(" /api/alarms") && !has(" /api/bad-tags")) {
        return Effort::Small;
    }
    return has("limit=") ? Effort::PartOfList : Effort::WholeList;
}

}  // namespace opcbridge::status
