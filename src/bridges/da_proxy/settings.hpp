#pragma once

namespace opcbridge::da_proxy {

struct Settings {
    bool readOnly = false;
    bool logsWrites = true;

    bool operator==(const Settings&) const = default;
};

}  // namespace opcbridge::da_proxy
