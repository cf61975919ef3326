#pragma once

#include <string>

#include "base/time.hpp"

namespace opcbridge::ae_wrapper {

struct Options {
    std::string name;
    std::string namespaceUri;
    std::string areaDelimiter;  ///< If empty, it is learnt from the server's qualified names.

    /// How long a call, a refresh or the keep-alives may stay silent before the server counts as
    /// hung.
    base::Millis timeout{10'000};
    base::Millis bufferTime{0};
    std::size_t queueSize = 200'000;
    base::Millis auditInterval{300'000};  ///< Zero turns audits off.

    bool operator==(const Options&) const = default;
};

}  // namespace opcbridge::ae_wrapper
