#pragma once

#include <functional>
#include <memory>

#include "classic/da/types.hpp"

/// A DA server without COM, as its clients use it, whether it is of version 2.05a or 3.0. The
/// threading and error rules of CommonServer hold for all of it. A batch must not be empty, and
/// gets one result an entry, in order.
namespace opcbridge::classic::da {

class Group {
public:
    /// Called on the server's thread, one call at a time. If it throws, the client counts as gone.
    using Sink = std::function<void(Callback)>;

    virtual ~Group() = default;

    /// Replaces the sink; an empty one removes it. A call under way may still finish. The sink gets
    /// each active item's value and then its changes, perhaps before addItems has returned.
    virtual void setSink(Sink sink) = 0;

    /// As the server revised it.
    virtual GroupState state() = 0;

    /// Asks for an empty callback whenever there has been none for that many ms. Returns the
    /// revised time, which is 0 for a server of version 2.05a.
    virtual std::uint32_t setKeepAlive(std::uint32_t /*time*/) { return 0; }

    /// Asks for one callback with the cached value of each active item. Returns the server's
    /// answer.
    virtual Result resendValues() { return Result::NotImplemented; }

    /// The cached values of active items.
    virtual std::vector<Sample> readCache(const std::vector<Handle>& serverHandles) = 0;

    virtual std::vector<AddedItem> addItems(const std::vector<ItemDefinition>& items) = 0;
    virtual std::vector<Result> removeItems(const std::vector<Handle>& serverHandles) = 0;
};

class Server : public CommonServer {
public:
    /// The group lasts until it is removed or the server is released.
    virtual std::shared_ptr<Group> addGroup(const GroupState& state) = 0;
    virtual void removeGroup(Handle serverHandle) = 0;

    /// All that lies directly in a branch. The root's id is empty.
    virtual std::vector<Element> browse(const std::string& branchId) = 0;

    /// Whether browse() is sure to tell which branches are items too, as DA 3.0 is. It makes no
    /// call.
    [[nodiscard]] virtual bool marksItemsWithChildren() const { return true; }

    virtual std::vector<Properties> properties(const std::vector<std::string>& ids,
                                               const PropertyQuery& query) = 0;

    /// `maxAge` is in ms. A server of version 2.05a always reads the device.
    virtual std::vector<Sample> read(const std::vector<std::string>& ids, std::uint32_t maxAge) = 0;

    /// The server converts each value to its item's type.
    virtual std::vector<Result> write(const std::vector<ItemWrite>& writes) = 0;

    /// Whether write() can pass a quality and a time on, as DA 3.0 does. It makes no call.
    [[nodiscard]] virtual bool writesQualityAndTime() const { return true; }
};

/// Makes one client's connection, or throws Error with the cause and cure.
using Connector = std::function<std::shared_ptr<Server>()>;

}  // namespace opcbridge::classic::da
