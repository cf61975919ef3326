#pragma once

#include <mutex>
#include <unordered_map>

#include "classic/client/call_size.hpp"
#include "classic/client/callback_watch.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::classic::da {

/// A group whose items' values arrive in any case: by callback, or else by polling. An item is
/// polled until a callback has brought it. Its methods call the server, from the lanes' threads.
class MonitoredGroup {
public:
    /// Called on any thread, one call at a time.
    using Sink = std::function<void(std::vector<Change>)>;

    struct Report {
        bool hasStoppedCallingBack = false;
        std::optional<base::Millis> pollRate;  ///< If it has never called back.
        std::optional<base::Fault> whyPolled;  ///< Once it is clear that it cannot.
    };

    MonitoredGroup(std::shared_ptr<Group> group, Sink sink, base::Millis timeout,
                   std::shared_ptr<CallSize> addSize);

    [[nodiscard]] const GroupState& state() const { return state_; }

    /// Each client handle must be new to the group.
    std::vector<AddedItem> addItems(const std::vector<ItemDefinition>& items);
    void removeItems(const std::vector<Handle>& serverHandles);

    /// Makes it report every value again.
    void renewValues();

    /// Polls what is due, and looks after the callbacks. From one thread, at least each second.
    /// `wasHeldUp` says that callbacks may have been delayed since the last time.
    Report review(base::Instant now, bool wasHeldUp);

private:
    /// An item that no callback has brought yet.
    struct Unheard {
        std::optional<Handle> serverHandle;  ///< Unknown while it is being added.
        std::optional<base::Instant> since;
        std::optional<Sample> polled;
    };

    /// What the callbacks use. They must not own the group, whose release is a call to the server.
    struct Shared {
        std::mutex mutex;
        Sink sink;
        std::unordered_map<Handle, Handle> clientHandles;  ///< By server handle.
        std::unordered_map<Handle, Unheard> unheard;       ///< By client handle.
        std::uint64_t callbacks = 0;
    };

    void connectSink();
    std::vector<AddedItem> addPart(const std::vector<ItemDefinition>& items);
    void pollUnheard(base::Instant now);
    void verifyValues();
    std::vector<Sample> read(const std::vector<Handle>& serverHandles);
    bool hasStoppedCallingBack(bool isFine, base::Instant now);
    std::optional<base::Fault> whyNoCallbacks(bool expectsOne, base::Instant now);

    const std::shared_ptr<Group> group_;
    const GroupState state_;
    const base::Millis timeout_;
    const std::shared_ptr<CallSize> addSize_;
    const std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
    std::optional<base::Fault> refusal_;  ///< Why the sink could not be connected.
    std::uint32_t keepAlive_ = 0;

    // For review().
    std::optional<CallbackWatch> watch_;
    std::uint64_t reviewedCallbacks_ = 0;
    std::optional<base::Instant> polledAt_;
    std::optional<base::Instant> awaitedSince_;
    bool hasAskedForCallback_ = false;
    bool lacksCallbacks_ = false;
};

}  // namespace opcbridge::classic::da
