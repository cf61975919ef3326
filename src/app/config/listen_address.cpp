#include "app/config/listen_address.hpp"

#include "base/format.hpp"
#include "base/host_name.hpp"

namespace opcbridge::app {

std::optional<ListenAddress> ListenAddress::parse(std::string_view typed) {
    const auto colon = typed.rfind(':');
    std::string_view host = colon == std::string::npos ? "127.0.0.1" : typed.substr(0, colon);
    const bool bracketed = host.starts_with('[') && host.ends_with(']');
    host = bracketed ? host.substr(1, host.size() - 2) : host;
    const auto port = base::parseNumber<std::uint16_t>(typed.substr(colon + 1));
    if (!port || *port == 0 || host.empty() ||
        host.find_first_of(bracketed ? "/ []" : "/ []:") != std::string::npos) {
        return std::nullopt;
    }
    return ListenAddress{std::string(host), *port};
}

bool ListenAddress::isLoopback() const {
    return base::isLoopbackHost(host);
}

std::string ListenAddress::text() const {
    return host.find(':') == std::string::npos ? base::format("{}:{}", host, port)
                                               : base::format("[{}]:{}", host, port);
}

}  // namespace opcbridge::app
