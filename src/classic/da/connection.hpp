#pragma once

#include "classic/da/browse_pages.hpp"
#include "classic/da/browse_position.hpp"
#include "classic/da/served_group.hpp"

namespace opcbridge::classic::da {

constexpr std::size_t maxGroups = 10'000;

/// One client's connection to a server of ours. Destroying it removes the client's groups.
class Connection final : public Server {
public:
    /// `health`, if given, lists the client and counts what its buffers lose.
    explicit Connection(std::shared_ptr<Source> source, std::shared_ptr<base::Health> health = {},
                        ClientThreads threads = ClientThreads::start());
    ~Connection() override;
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    ServerStatus status() override;
    void setClientName(const std::string& name) override;
    LocaleId locale() override { return locale_; }
    void setLocale(LocaleId locale) override;
    std::vector<LocaleId> availableLocales() override;
    void onShutdown(ShutdownHandler handler) override;
    void requestShutdown(const std::string& reason);

    std::shared_ptr<Group> addGroup(const GroupState& state) override { return openGroup(state); }
    std::shared_ptr<ServedGroup> openGroup(GroupState state);
    std::shared_ptr<ServedGroup> cloneGroup(ServedGroup& original, const std::string& name);
    void renameGroup(ServedGroup& group, const std::string& name);
    void removeGroup(Handle serverHandle) override;

    /// By name.
    std::map<std::string, Handle> groups();

    std::vector<Element> browse(const std::string& branchId) override;
    BrowsePosition& position() { return position_; }
    void admitDa3() { context_->source->admit("Da3"); }
    BrowsePages& pages() { return pages_; }
    [[nodiscard]] bool isFlat() const { return context_->source->isFlat(); }

    std::vector<Properties> properties(const std::vector<std::string>& ids,
                                       const PropertyQuery& query) override;
    std::vector<Sample> read(const std::vector<std::string>& ids, std::uint32_t maxAge) override;
    std::vector<Result> write(const std::vector<ItemWrite>& writes) override;

private:
    const std::shared_ptr<ClientContext> context_;
    BrowsePosition position_;
    BrowsePages pages_;
    std::atomic<LocaleId> locale_{systemDefaultLocale};

    std::mutex mutex_;
    ShutdownHandler onShutdown_;
    std::map<Handle, std::shared_ptr<ServedGroup>> groups_;
    std::map<std::string, Handle> groupNames_;
    Handle lastGroup_ = 0;
};

}  // namespace opcbridge::classic::da
