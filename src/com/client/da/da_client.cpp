#include "com/client/da/da_client.hpp"

#include <map>

#include "base/log.hpp"
#include "com/client/common_client.hpp"
#include "com/client/da/position_browser.hpp"
#include "com/client/da/remote_browsing.hpp"
#include "com/client/da/remote_sync_io.hpp"
#include "com/variant.hpp"

namespace opcbridge::com {
namespace {

/// A call of DA 3.0 that a server may offer and yet refuse. Then that of 2.05a is made instead.
class NewerCall {
public:
    /// `isRepeatable` if a call that failed in any way may be made again.
    NewerCall(const RemoteClass& remote, bool isOffered, bool hasOlder, bool isRepeatable)
        : url_(remote.url().text()),
          hasOlder_(hasOlder),
          isRepeatable_(isRepeatable),
          isUsable_(isOffered) {}

    [[nodiscard]] bool isUsable() const { return isUsable_; }

    template <typename Newer, typename Older>
    auto make(const Newer& newer, const Older& older) {
        if (!isUsable_) {
            return older();
        }
        try {
            auto answer = newer();
            hasWorked_ = true;
            return answer;
        } catch (const classic::Error& error) {
            using classic::Result;
            const Result result = error.result();
            const bool isLacking =
                result == Result::NotImplemented || result == Result::NoInterface;
            const bool isSuspect = isRepeatable_ && !hasWorked_ && !classic::endsJob(result) &&
                                   result != Result::UnknownItemId &&
                                   result != Result::InvalidItemId;
            if (!hasOlder_ || (!isLacking && !isSuspect)) {
                throw;
            }
            auto answer = older();
            if (isLacking) {
                isUsable_ = false;
            }
            if (!hasWarned_.exchange(true)) {
                log::warning("{} is asked as a server of DA 2.05a, as {}", url_, error.what());
            }
            return answer;
        }
    }

private:
    const std::string url_;
    const bool hasOlder_;
    const bool isRepeatable_;
    std::atomic<bool> isUsable_;
    std::atomic<bool> hasWorked_{false};
    std::atomic<bool> hasWarned_{false};
};

class RemoteDaServer final : public CommonClient<da::Server> {
public:
    RemoteDaServer(const RemoteClass& remote, IUnknown* object)
        : CommonClient(remote, object),
          server_(remote.require<IOPCServer>(object, "IOPCServer")),
          browse_(remote.find<IOPCBrowse>(object)),
          itemIo_(remote.find<IOPCItemIO>(object)),
          oldBrowse_(remote.find<IOPCBrowseServerAddressSpace>(object)),
          oldProperties_(remote.find<IOPCItemProperties>(object)),
          positionBrowser_(remote, oldBrowse_.Get()),
          browsing_(remote, browse_.Get() != nullptr, oldBrowse_.Get() != nullptr, true),
          describing_(remote, browse_.Get() != nullptr, oldProperties_.Get() != nullptr, true),
          reading_(remote, itemIo_.Get() != nullptr, true, true),
          writing_(remote, itemIo_.Get() != nullptr, true, false) {}

    /// Not every server removes the groups of a client that has gone.
    ~RemoteDaServer() override {
        for (const auto& entry : groups_) {
            comCall([&] { entry.second->setSink({}); });
            callServer([&] { return server_->RemoveGroup(entry.first, FALSE); });
        }
    }

    classic::ServerStatus status() override {
        Received<OPCSERVERSTATUS> received;
        check(callServer([&] { return server_->GetStatus(received.out()); }), "GetStatus");
        if (received.items().empty()) {
            fail(E_POINTER, "GetStatus");
        }
        const OPCSERVERSTATUS& status = received.items()[0];
        return {toTime(status.ftStartTime),
                toTime(status.ftCurrentTime),
                toTime(status.ftLastUpdateTime),
                static_cast<classic::ServerState>(status.dwServerState),
                status.wMajorVersion,
                status.wMinorVersion,
                status.wBuildNumber,
                toText(status.szVendorInfo)};
    }

    std::shared_ptr<da::Group> addGroup(const da::GroupState& state) override {
        return openGroup(state, !reading_.isUsable() || !writing_.isUsable());
    }

    void removeGroup(da::Handle serverHandle) override {
        std::unique_lock lock(groupsMutex_);
        const auto removed = groups_.extract(serverHandle);
        lock.unlock();
        if (!removed.empty()) {
            removed.mapped()->setSink({});
        }
        check(callServer([&] { return server_->RemoveGroup(serverHandle, FALSE); }), "RemoveGroup");
    }

    std::vector<da::Element> browse(const std::string& branchId) override {
        return browsing_.make([&] { return browseBranch(*browse_.Get(), branchId); },
                              [&] { return browseByPosition(branchId); });
    }

    std::vector<da::Properties> properties(const std::vector<std::string>& ids,
                                           const da::PropertyQuery& query) override {
        return describing_.make([&] { return getProperties(*browse_.Get(), ids, query); },
                                [&] { return propertiesOfEach(ids, query); });
    }

    std::vector<da::Sample> read(const std::vector<std::string>& ids,
                                 std::uint32_t maxAge) override {
        return reading_.make([&] { return readById(ids, maxAge); },
                             [&] { return readThroughGroups(itemFinder(), ids); });
    }

    std::vector<classic::Result> write(const std::vector<da::ItemWrite>& writes) override {
        return writing_.make([&] { return writeById(writes); },
                             [&] { return writeThroughGroups(itemFinder(), writes); });
    }

    [[nodiscard]] bool marksItemsWithChildren() const override { return browsing_.isUsable(); }
    [[nodiscard]] bool writesQualityAndTime() const override { return writing_.isUsable(); }

private:
    std::vector<da::Element> browseByPosition(const std::string& branchId) {
        if (oldBrowse_.Get() == nullptr) {
            fail(E_NOTIMPL, "browsing", "This server cannot be browsed; name its items directly.");
        }
        const std::lock_guard lock(positionMutex_);
        return positionBrowser_.browse(branchId);
    }

    std::vector<da::Properties> propertiesOfEach(const std::vector<std::string>& ids,
                                                 const da::PropertyQuery& query) {
        std::vector<da::Properties> answers(ids.size(), {classic::Result::NotImplemented});
        for (std::size_t i = 0; oldProperties_.Get() != nullptr && i < ids.size(); ++i) {
            classic::Job::step();
            answers[i] = getProperties(*oldProperties_.Get(), ids[i], query);
        }
        return answers;
    }

    std::vector<da::Sample> readById(const std::vector<std::string>& ids, std::uint32_t maxAge) {
        WideStrings wide(ids);
        const DWORD count = wide.count();
        Received<VARIANT> values(count);
        Received<WORD> qualities(count);
        Received<FILETIME> times(count);
        Received<HRESULT> errors(count);
        classic::Job::step();
        const auto code =
            check(callServer([&] {
                      return itemIo_->Read(count, wide.constData(),
                                           dataOf(std::vector<DWORD>(count, maxAge)), values.out(),
                                           qualities.out(), times.out(), errors.out());
                  }),
                  "IOPCItemIO::Read");
        std::vector<da::Sample> samples;
        samples.reserve(count);
        const bool isWhole = !values.items().empty() && !qualities.items().empty();
        for (const classic::Result result : entryResults(errors, count, code)) {
            const std::size_t i = samples.size();
            samples.push_back(toSample(values.at(i), qualities.at(i), times.at(i),
                                       isWhole || failed(result) ? toHresult(result) : E_FAIL));
        }
        return samples;
    }

    std::vector<classic::Result> writeById(const std::vector<da::ItemWrite>& writes) {
        std::vector<std::string> ids;
        Variants values;
        std::vector<OPCITEMVQT> vqts;
        for (const auto& [id, vqt] : writes) {
            ids.push_back(id);
            vqts.push_back({values.add(vqt.value), vqt.quality.has_value(),
                            static_cast<WORD>(vqt.quality.value_or(classic::Quality::Good)), 0,
                            vqt.time.has_value(), 0, toFileTime(vqt.time.value_or(base::Time{}))});
        }
        WideStrings wide(ids);
        const DWORD count = wide.count();
        Received<HRESULT> errors(count);
        classic::Job::step();
        const auto code =
            check(callServer([&] {
                      return itemIo_->WriteVQT(count, wide.constData(), dataOf(vqts), errors.out());
                  }),
                  "IOPCItemIO::WriteVQT");
        return entryResults(errors, count, code);
    }

    std::shared_ptr<RemoteGroup> openGroup(const da::GroupState& state, bool lendsItems) {
        auto group = std::make_shared<RemoteGroup>(remote(), *server_.Get(), state, lendsItems);
        const std::lock_guard lock(groupsMutex_);
        return groups_[group->state().serverHandle] = group;
    }

    /// A server at its limit of items takes no more, but serves those that are subscribed.
    ItemFinder itemFinder() {
        return [this](const std::vector<std::string>& ids, const RemoteGroup::Use& use) {
            auto results = scratchGroup().useBorrowed(ids, use);
            std::unique_lock lock(groupsMutex_);
            const auto groups = groups_;
            lock.unlock();
            for (const auto& entry : groups) {
                entry.second->useOwn(ids, results, use);
            }
            return results;
        };
    }

    RemoteGroup& scratchGroup() {
        const std::lock_guard lock(scratchMutex_);
        if (!scratch_) {
            scratch_ = openGroup({.active = false}, false);
        }
        return *scratch_;
    }

    ComPtr<IOPCServer> server_;
    ComPtr<IOPCBrowse> browse_;
    ComPtr<IOPCItemIO> itemIo_;
    ComPtr<IOPCBrowseServerAddressSpace> oldBrowse_;
    ComPtr<IOPCItemProperties> oldProperties_;
    std::mutex positionMutex_;
    PositionBrowser positionBrowser_;
    NewerCall browsing_;
    NewerCall describing_;
    NewerCall reading_;
    NewerCall writing_;
    std::mutex groupsMutex_;
    std::map<da::Handle, std::shared_ptr<RemoteGroup>> groups_;
    std::mutex scratchMutex_;
    std::shared_ptr<RemoteGroup> scratch_;
};

}  // namespace

classic::da::Connector daConnector(classic::Url url,
                                   std::optional<classic::Credentials> credentials) {
    return [url = std::move(url), credentials = std::move(credentials)] {
        const RemoteClass remote(url, credentials);
        return std::make_shared<RemoteDaServer>(remote, remote.activate().Get());
    };
}

}  // namespace opcbridge::com
