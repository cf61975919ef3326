#pragma once

#include <string>

#include "base/time.hpp"

namespace opcbridge::da_wrapper {

struct Settings {
    std::string name;
    bool writable = false;
    bool logsWrites = true;

    /// A Write's timestamps are dropped, for a server that takes none.
    bool writesValueOnly = false;
    base::Millis timeout{10'000};
    std::size_t cacheSize = 100'000;

    /// What follows the last of these in an ItemID names a node that has not been browsed.
    std::string separator;

    bool operator==(const Settings&) const = default;
};

}  // namespace opcbridge::da_wrapper
