#pragma once

#include <functional>
#include <memory>
#include <string>

namespace opcbridge::classic {

/// One place where a Classic server is found. `Server` is ae::Server or da::Server. Both functions
/// may block, and may outlive whoever made them.
template <typename Server>
struct Endpoint {
    std::function<std::shared_ptr<Server>()> connect;

    /// Names the program that serves it, in the same way for all classes of that program. It may be
    /// empty, or return an empty name, if that is not known.
    std::function<std::string()> program;

    std::string url;
};

}  // namespace opcbridge::classic
