#pragma once

#include <span>

#include "alarms/definition.hpp"
#include "bridges/alarm_server/tag_feed.hpp"

namespace opcbridge::alarm_server {

struct Sampling {
    base::Millis interval{100};
    std::uint32_t queueSize = 10;  ///< Of each tag, on a UA server.

    bool operator==(const Sampling&) const = default;
};

/// A server that alarms take their inputs from. It works on a thread of its own, and reconnects by
/// itself.
class TagSource {
public:
    virtual ~TagSource() = default;

    /// Feeds the value of each tag and then its changes. A tag that the server refuses has a bad
    /// status until the server accepts it.
    virtual void start(std::span<const std::string_view> tags, std::shared_ptr<TagFeed> feed) = 0;

    /// Converts the value to the tag's type. `done` is called once, on any thread.
    virtual void write(const std::string& tag, const alarms::Literal& value,
                       std::function<void(ua::Status)> done) = 0;

    virtual void stop() = 0;
};

}  // namespace opcbridge::alarm_server
