#include "bridges/ae_wrapper/areas/browse_schedule.hpp"

namespace opcbridge::ae_wrapper {

void BrowseSchedule::onLinkUp() {
    link_.emplace();
    withGaps_ = 0;
    hasBrowser_ = true;
    readCategories();
}

void BrowseSchedule::onLinkDown() {
    link_.reset();
    patience_.stop();
    isCurrent_ = false;
    isRunning_ = false;
}

void BrowseSchedule::tick() {
    isWanted_ |= context_.model.sources.takeHasNews() && hasBrowser_;
    const base::Millis interval = context_.options().auditInterval;
    const bool isAuditDue = interval > base::Millis{} && context_.now() - started_ >= interval;
    if (link_ && !isRunning_ && context_.now() >= earliest_ && (isWanted_ || isAuditDue)) {
        readCategories();
    }
}

void BrowseSchedule::readCategories() {
    isRunning_ = true;
    isForNews_ = std::exchange(isWanted_, false);
    started_ = context_.now();
    context_.connection.ask(
        Lane::Browse, [](Session& session) { return readCatalog(session.server()); },
        link_->guard([this](classic::Outcome<Catalog> catalog) {
            if (!catalog.value) {
                return context_.connection.reportLost(catalog.failure->fault());
            }
            context_.model.learn(std::move(*catalog.value));
            browse();
            handlers_.learnt();
        }));
}

void BrowseSchedule::browse() {
    // An alarm must not wait for a large tree, although a name can mislead.
    if (!context_.model.areas.isKnown()) {
        patience_.start(std::chrono::seconds{2}, [this] {
            context_.model.areas.guessFromNames();
            context_.model.sources.placeAll();
            handlers_.placed();
        });
    }
    context_.connection.ask(
        Lane::Browse, [](Session& session) { return browseAreas(session.server()); },
        link_->guard([this](classic::Outcome<BrowseResult> result) {
            onBrowsed(result.value ? std::move(*result.value) : BrowseResult{.hasGaps = true});
        }));
}

void BrowseSchedule::onBrowsed(const BrowseResult& result) {
    constexpr int mostWithGaps = 5;
    Model& model = context_.model;
    isRunning_ = false;
    hasBrowser_ = result.hasBrowser;
    const bool isLoading = model.catalog.isEmpty && result.elements.empty();
    const bool isSame = std::exchange(fingerprint_, result.fingerprint) == result.fingerprint;
    withGaps_ += result.hasGaps ? 1 : 0;
    isWanted_ |= model.catalog.isEmpty || (hasBrowser_ && (!isSame || result.elements.empty())) ||
                 (result.hasGaps && withGaps_ < mostWithGaps);

    // The server works for us a twentieth of its time at most, unless its tree is changing.
    const auto took = context_.now() - started_;
    earliest_ =
        context_.now() + std::max<base::Instant::duration>(std::chrono::seconds{isLoading ? 2 : 10},
                                                           took * (isSame && !isLoading ? 20 : 2));

    // What one browse lacks may still be loading, so it goes only when the next lacks it too.
    const bool hasFailed = result.elements.empty() && result.hasGaps && withGaps_ < mostWithGaps;
    const bool isAll = isSame && !result.hasGaps && !model.catalog.isEmpty;
    const bool changesNothing = isAll && isCurrent_ && wasAll_ && !isForNews_;
    if (!isLoading && !hasFailed && !changesNothing) {
        patience_.stop();
        wasAll_ = isAll;
        isCurrent_ = true;
        model.areas.update(result.elements, isAll);
        model.sources.update(result.elements, isAll);
        handlers_.placed();
    }
    handlers_.browsed();
}

}  // namespace opcbridge::ae_wrapper
