#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace opcbridge::app {

struct ListenAddress {
    std::string host;
    std::uint16_t port = 0;

    /// "host:port", "[::1]:port", or a port alone for loopback.
    static std::optional<ListenAddress> parse(std::string_view typed);

    [[nodiscard]] bool isLoopback() const;
    [[nodiscard]] std::string text() const;

    bool operator==(const ListenAddress&) const = default;
};

}  // namespace opcbridge::app
