#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/health.hpp"

namespace opcbridge::app {

/// Shared, as a thread that is stuck in a hung peer may outlive its part.
using Healths = std::vector<std::shared_ptr<base::Health>>;

/// How Classic clients use a proxy.
struct ClassUse {
    bool wasUsed = false;
    bool isAbandoned = false;
};

/// Something that runs for one table of the configuration, such as a bridge. It is made, taken
/// through these steps and destroyed on the site's thread, whether other parts run or not.
class Part {
public:
    Part() = default;
    virtual ~Part() = default;
    Part(const Part&) = delete;
    Part& operator=(const Part&) = delete;

    /// May throw.
    virtual void start() {}

    /// Comes before stop(), so that the clients of all parts can leave at the same time.
    virtual void announceStop() {}

    /// Only if start() has succeeded. A part that has stopped is destroyed, never started again.
    virtual void stop() {}

    /// Only a proxy has one.
    [[nodiscard]] virtual std::optional<ClassUse> classUse() const { return std::nullopt; }

    [[nodiscard]] const Healths& healths() const { return healths_; }

protected:
    /// For the constructor. `kind` is the table's name.
    std::shared_ptr<base::Health> addHealth(std::string kind, std::string name, std::string url) {
        return healths_.emplace_back(
            std::make_shared<base::Health>(std::move(kind), std::move(name), std::move(url)));
    }

private:
    Healths healths_;
};

/// One thing that `check` tries, perhaps beside a site that is running.
struct Probe {
    std::string title;
    std::function<void()> run;  ///< Throws base::FaultError with the cause and cure.
    std::string caveat;         ///< Printed if it passes.
    std::shared_ptr<const std::string> warning;  ///< Likewise, if `run` has set it. May be null.
};

using Probes = std::vector<Probe>;

}  // namespace opcbridge::app
