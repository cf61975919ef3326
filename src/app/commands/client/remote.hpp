#pragma once

#include <memory>

#include "app/commands/client/rows.hpp"
#include "app/commands/command_line.hpp"

namespace opcbridge::app {

/// Runs until it is destroyed.
class Watch {
public:
    virtual ~Watch() = default;
};

/// Each may be called from any thread, and must not block.
using ValueRowSink = std::function<void(std::vector<ValueRow>)>;
using EventRowSink = std::function<void(std::vector<EventRow>)>;

/// A server, as browse, read, write, watch and ack see it. A method throws UsageError for a
/// malformed id or value, or if the protocol has no such thing, and any other exception to fail.
class Remote {
public:
    virtual ~Remote() = default;

    /// An empty id is the root.
    virtual std::vector<ElementRow> browse(const std::string& id) = 0;

    virtual std::vector<ValueRow> read(const std::vector<std::string>& ids);

    /// `value` is as it was typed, to be converted to the item's type.
    virtual void write(const std::string& id, const std::string& value);

    virtual std::unique_ptr<Watch> watchValues(const std::vector<std::string>& ids,
                                               ValueRowSink sink);

    /// With `refresh`, the retained alarms come first.
    virtual std::unique_ptr<Watch> watchEvents(bool refresh, EventRowSink sink);

    /// Finds that retained alarm and acknowledges it.
    virtual void acknowledge(const std::string& source, const std::string& condition,
                             const std::string& comment);
};

struct Protocol {
    std::string scheme;  ///< "opc.tcp"

    /// Offered by all five commands. A name that another protocol has too is offered once.
    std::vector<Parameter> flags;

    std::function<std::unique_ptr<Remote>(const std::string& url, const Arguments&)> connect;
};

using Protocols = std::vector<Protocol>;

}  // namespace opcbridge::app
