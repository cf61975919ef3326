#pragma once

#include <list>
#include <mutex>

#include "app/site/ua_server.hpp"

namespace opcbridge::app {

class Site;

/// A part that is not made yet.
struct PartPlan {
    std::string name;  ///< The table's name and its own, as in "ae_wrapper Plant".
    std::function<std::unique_ptr<Part>(Site&)> make;
};

/// One configuration, running: its parts, and what they share. Destroying it stops it. Unless a
/// method says otherwise, one thread calls them all.
class Site {
public:
    explicit Site(Configuration configuration);
    ~Site();
    Site(const Site&) = delete;
    Site& operator=(const Site&) = delete;

    /// Makes and starts each part of the configuration, then logs that it is ready.
    void start();

    /// Adds a part while the others run. If that throws, nothing of the part remains.
    void startPart(const PartPlan& plan);

    /// Stops and destroys a part while the others run. Returns whether there was one of that name.
    bool stopPart(std::string_view name);

    [[nodiscard]] const Configuration& configuration() const { return configuration_; }
    StateFolder& state() { return state_; }
    [[nodiscard]] const std::shared_ptr<stream::SiteStream>& stream() const { return stream_; }

    /// Null unless the configuration runs one.
    [[nodiscard]] UaServer* uaServer() const { return uaServer_.get(); }

    /// Of all parts. From any thread.
    [[nodiscard]] Healths healths() const;

    /// Whether no proxy has a client any more.
    [[nodiscard]] bool isAbandoned() const;

private:
    struct Entry {
        std::string name;
        std::unique_ptr<Part> part;
        bool isStarted = false;
    };
    using Entries = std::list<Entry>;

    Entry& add(const PartPlan& plan);
    void remove(Entries::iterator entry);

    const Configuration configuration_;
    StateFolder state_;
    const std::shared_ptr<stream::SiteStream> stream_;
    std::unique_ptr<UaServer> uaServer_;

    mutable std::mutex mutex_;  ///< Is held to change the list, and to read it on another thread.
    Entries parts_;
};

}  // namespace opcbridge::app
