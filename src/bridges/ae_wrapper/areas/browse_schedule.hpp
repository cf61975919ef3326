#pragma once

#include "bridges/ae_wrapper/context.hpp"

namespace opcbridge::ae_wrapper {

/// Keeps the model's categories, areas and sources up to date. It browses after each connect, until
/// two browses agree, when an event names something new, and as often as the audit runs.
class BrowseSchedule {
public:
    struct Handlers {
        /// The catalog has been read. The first call on a connection comes before any browse.
        base::Task learnt;

        /// Sources may have other areas now.
        base::Task placed;
        base::Task browsed;
    };

    BrowseSchedule(Context& context, Handlers handlers)
        : context_(context), handlers_(std::move(handlers)), patience_(*context.host.executor()) {}

    void onLinkUp();
    void onLinkDown();
    void tick();

    /// Whether the areas have been browsed on this connection.
    [[nodiscard]] bool isCurrent() const { return isCurrent_; }

private:
    void readCategories();
    void browse();
    void onBrowsed(const BrowseResult& result);

    Context& context_;
    Handlers handlers_;
    std::optional<base::Lifetime> link_;
    bool isRunning_ = false;
    bool isWanted_ = false;
    bool isForNews_ = false;  ///< The one under way was wanted, and is not merely due.
    bool wasAll_ = false;
    bool hasBrowser_ = true;
    int withGaps_ = 0;  ///< On this connection.
    std::optional<std::uint64_t> fingerprint_;
    base::Instant started_;
    base::Instant earliest_;  ///< Of the next.
    bool isCurrent_ = false;
    base::Timer patience_;
};

}  // namespace opcbridge::ae_wrapper
