#pragma once

#include <mutex>
#include <unordered_map>

#include "classic/client/job.hpp"
#include "classic/da/server.hpp"
#include "com/client/common_client.hpp"
#include "com/client/remote_class.hpp"
#include "com/da_structures.hpp"

namespace opcbridge::com {

namespace da = classic::da;

class RemoteGroup final : public da::Group {
public:
    /// Some entries of a batch: the position of each, and its item in a group.
    struct Entries {
        std::vector<std::size_t> positions;
        std::vector<OPCHANDLE> handles;
    };
    using Use = std::function<void(IOPCSyncIO&, const Entries&)>;

    /// Only a group that `lendsItems` remembers their ids, for useOwn().
    RemoteGroup(RemoteClass remote, IOPCServer& server, da::GroupState state, bool lendsItems);

    void setSink(Sink sink) override;
    da::GroupState state() override { return state_; }
    std::uint32_t setKeepAlive(std::uint32_t time) override;
    classic::Result resendValues() override;
    std::vector<da::Sample> readCache(const std::vector<da::Handle>& serverHandles) override;
    std::vector<da::AddedItem> addItems(const std::vector<da::ItemDefinition>& items) override;
    std::vector<classic::Result> removeItems(const std::vector<da::Handle>& serverHandles) override;

    /// Adds the items for the length of one use. Returns the result of adding each.
    std::vector<classic::Result> useBorrowed(const std::vector<std::string>& ids, const Use& use);

    /// Uses the items that the group has for entries whose result is a failure, and makes those Ok.
    void useOwn(const std::vector<std::string>& ids, std::vector<classic::Result>& results,
                const Use& use);

private:
    void useIfAny(const Entries& entries, const Use& use);

    RemoteClass remote_;
    da::GroupState state_;
    ComPtr<IOPCItemMgt> items_;
    std::mutex mutex_;
    std::unique_ptr<Advice> advice_;

    const bool lendsItems_;
    std::mutex lendingMutex_;  ///< A server may give a removed item's handle to another item.
    std::mutex idsMutex_;      ///< Taken after the other.
    std::unordered_map<OPCHANDLE, std::string> ids_;
};

std::vector<da::Sample> readItems(IOPCSyncIO& io, OPCDATASOURCE source,
                                  const std::vector<OPCHANDLE>& handles);

/// A value that we cannot hold fails as OPC_E_BADTYPE.
da::Sample toSample(const VARIANT& value, WORD quality, FILETIME time, HRESULT error);

}  // namespace opcbridge::com
