#include "stream/site_stream.hpp"

#include <algorithm>

namespace opcbridge::stream {

bool SiteStream::isWanted() const {
    return std::any_of(subscriptions_.begin(), subscriptions_.end(), [](const Subscription* each) {
        return each->wants_ == Subscription::Wants::Everything;
    });
}

Subscription::Subscription(std::shared_ptr<SiteStream> stream, Reader& reader, Wants wants)
    : stream_(std::move(stream)), reader_(reader), wants_(wants) {
    const std::lock_guard lock(stream_->mutex_);
    stream_->subscriptions_.push_back(this);
    for (const Publisher* publisher : stream_->publishers_) {
        reader_.onListKnown(publisher->bridge_, false);
        if (wants_ == Wants::Everything) {
            publisher->onDemand_(true);
        }
    }
}

Subscription::~Subscription() {
    const std::lock_guard lock(stream_->mutex_);
    std::erase(stream_->subscriptions_, this);
    if (wants_ == Wants::Everything && !stream_->isWanted()) {
        for (const Publisher* publisher : stream_->publishers_) {
            publisher->onDemand_(false);
        }
    }
}

Publisher::Publisher(std::shared_ptr<SiteStream> stream, Bridge bridge, DemandHandler onDemand)
    : stream_(std::move(stream)),
      bridge_(std::make_shared<const Bridge>(std::move(bridge))),
      onDemand_(std::move(onDemand)) {
    const std::lock_guard lock(stream_->mutex_);
    stream_->publishers_.push_back(this);
    for (const Subscription* each : stream_->subscriptions_) {
        each->reader_.onListKnown(bridge_, false);
    }
    if (stream_->isWanted()) {
        onDemand_(true);
    }
}

Publisher::~Publisher() {
    const std::lock_guard lock(stream_->mutex_);
    std::erase(stream_->publishers_, this);
    for (const Subscription* each : stream_->subscriptions_) {
        each->reader_.onBridgeEnded(bridge_);
    }
}

void Publisher::publish(Origin origin, std::span<const SiteEvent> events) {
    if (events.empty()) {
        return;
    }
    const std::lock_guard lock(stream_->mutex_);
    const Batch batch{bridge_, origin, stream_->nextSequence_, events};
    stream_->nextSequence_ += events.size();
    for (const Subscription* each : stream_->subscriptions_) {
        each->reader_.onEvents(batch);
    }
}

void Publisher::setListKnown(bool isKnown) {
    const std::lock_guard lock(stream_->mutex_);
    for (const Subscription* each : stream_->subscriptions_) {
        each->reader_.onListKnown(bridge_, isKnown);
    }
}

}  // namespace opcbridge::stream
