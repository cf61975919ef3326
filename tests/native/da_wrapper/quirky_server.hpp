#pragma once

#include "classic/client/job.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::da_wrapper {

namespace da = classic::da;

/// How a server in the field differs from the simulator.
struct Quirks {
    std::atomic<bool> hasKeepAlives{true};
    std::atomic<bool> tellsTypes{true};
    std::atomic<std::uint32_t> mutedRate{0};   ///< That group's callbacks never arrive.
    std::atomic<da::Handle> omittedHandle{0};  ///< That item is left out of them.
    std::atomic<bool> resendsValues{true};
    std::atomic<bool> isOf205a{false};
    std::atomic<bool> takesTime{true};
    std::atomic<int> resends{0};
    std::function<void()> beforeBrowse = [] {};  ///< Set it before the first browse.
};

class QuirkyGroup final : public da::Group {
public:
    QuirkyGroup(std::shared_ptr<da::Group> group, std::shared_ptr<Quirks> quirks)
        : group_(std::move(group)), quirks_(std::move(quirks)) {}

    void setSink(Sink sink) override {
        const Sink muted = [sink, quirks = quirks_,
                            rate = state().updateRate](da::Callback callback) {
            std::erase_if(callback.changes, [&](const da::Change& change) {
                return change.clientHandle == quirks->omittedHandle;
            });
            if (quirks->mutedRate != rate) {
                sink(std::move(callback));
            }
        };
        group_->setSink(sink ? muted : sink);
    }
    std::uint32_t setKeepAlive(std::uint32_t time) override {
        return quirks_->hasKeepAlives ? group_->setKeepAlive(time) : 0;
    }
    classic::Result resendValues() override {
        ++quirks_->resends;
        return quirks_->resendsValues ? group_->resendValues() : classic::Result::NotImplemented;
    }
    std::vector<da::Sample> readCache(const std::vector<da::Handle>& handles) override {
        return group_->readCache(handles);
    }
    da::GroupState state() override { return group_->state(); }
    std::vector<da::AddedItem> addItems(const std::vector<da::ItemDefinition>& items) override {
        return group_->addItems(items);
    }
    std::vector<classic::Result> removeItems(const std::vector<da::Handle>& handles) override {
        return group_->removeItems(handles);
    }

private:
    std::shared_ptr<da::Group> group_;
    std::shared_ptr<Quirks> quirks_;
};

class QuirkyServer final : public da::Server {
public:
    QuirkyServer(std::shared_ptr<da::Server> server, std::shared_ptr<Quirks> quirks)
        : server_(std::move(server)), quirks_(std::move(quirks)) {}

    std::shared_ptr<da::Group> addGroup(const da::GroupState& state) override {
        return std::make_shared<QuirkyGroup>(server_->addGroup(state), quirks_);
    }
    std::vector<da::Element> browse(const std::string& id) override {
        quirks_->beforeBrowse();
        return server_->browse(id);
    }
    std::vector<da::Properties> properties(const std::vector<std::string>& ids,
                                           const da::PropertyQuery& query) override {
        auto answers = server_->properties(ids, query);
        for (auto& answer : answers) {
            std::erase_if(answer.list, [this](const da::Property& each) {
                return each.id == da::property::canonicalType && !quirks_->tellsTypes;
            });
        }
        return answers;
    }

    [[nodiscard]] bool marksItemsWithChildren() const override { return !quirks_->isOf205a; }
    classic::ServerStatus status() override { return server_->status(); }
    void setClientName(const std::string& name) override { server_->setClientName(name); }
    classic::LocaleId locale() override { return server_->locale(); }
    void setLocale(classic::LocaleId locale) override { server_->setLocale(locale); }
    std::vector<classic::LocaleId> availableLocales() override {
        return server_->availableLocales();
    }
    void onShutdown(ShutdownHandler handler) override { server_->onShutdown(std::move(handler)); }
    void removeGroup(da::Handle handle) override { server_->removeGroup(handle); }
    std::vector<da::Sample> read(const std::vector<std::string>& ids, std::uint32_t age) override {
        return server_->read(ids, age);
    }
    std::vector<classic::Result> write(const std::vector<da::ItemWrite>& writes) override {
        return writes[0].vqt.time && !quirks_->takesTime
                   ? std::vector(writes.size(), classic::Result::NotSupported)
                   : server_->write(writes);
    }

private:
    std::shared_ptr<da::Server> server_;
    std::shared_ptr<Quirks> quirks_;
};

}  // namespace opcbridge::da_wrapper
