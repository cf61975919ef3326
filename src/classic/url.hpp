#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace opcbridge::classic {

enum class Protocol { AlarmsAndEvents, DataAccess };

/// opcae://host/ProgID or opcda://host/ProgID. A {CLSID} may stand for the ProgID.
struct Url {
    Protocol protocol = Protocol::AlarmsAndEvents;
    std::string host;
    std::string className;

    /// Whether the host is "localhost" or a loopback address.
    [[nodiscard]] bool isLocal() const;
    [[nodiscard]] std::string text() const;

    bool operator==(const Url&) const = default;
};

/// The protocol that the text's scheme names, if it is a Classic one.
std::optional<Protocol> protocolOf(std::string_view url);

/// Throws base::FaultError.
Url parseUrl(std::string_view text);

/// Whether it has the form {00000000-0000-0000-0000-000000000000}.
bool isClsid(std::string_view text);

/// Whether we may register it: at most 39 letters, digits, underscores and inner dots, starting
/// with a letter.
bool isProgId(std::string_view text);

/// The same on every machine and in every release. Like the registry, it ignores case.
std::string deriveClsid(std::string_view progId);

}  // namespace opcbridge::classic
