#include "bridges/ae_proxy/stream/stream_writer.hpp"

#include "bridges/ae_proxy/stream/stream_event.hpp"

namespace opcbridge::ae_proxy {
namespace {

// Other bridges wait while one batch is read.
constexpr std::size_t largestStreamBatch = 1'000;

constexpr std::size_t mostUnplacedSources = 100'000;

}  // namespace

StreamWriter::StreamWriter(std::shared_ptr<stream::SiteStream> stream, std::string name,
                           base::Executor& executor, const ConditionIndex& conditions)
    : conditions_(conditions) {
    publisher_.emplace(std::move(stream), stream::Bridge{"ae_proxy", std::move(name)},
                       [this, &executor](bool isWanted) {
                           isWanted_ = isWanted;
                           if (isWanted) {
                               executor.post(lifetime_.guard([this] { onDemand(); }));
                           }
                       });
}

void StreamWriter::write(std::span<const ProxyRecordPtr> records) {
    for (const auto& record : records) {
        if (!record->isRepeat) {
            add(record, record->origin);
        }
    }
    flush();
}

void StreamWriter::setListKnown(bool isKnown) {
    if (std::exchange(isListKnown_, isKnown) != isKnown) {
        publisher_->setListKnown(isKnown);
    }
}

void StreamWriter::useAreas(std::shared_ptr<const SourceAreas> areas) {
    const auto before = std::exchange(areas_, std::move(areas));
    for (const auto& [key, condition] : conditions_.all()) {
        if (!condition->retained) {
            continue;
        }
        const auto was = before->of(condition->latest->sourceNode, condition->source);
        const auto is = areas_->of(condition->latest->sourceNode, condition->source);
        if (was && is ? was->names != is->names : was != is) {
            add(condition->latest, stream::Origin::Refreshed);
        }
    }
    flush();
}

void StreamWriter::onDemand() {
    for (const auto& [key, condition] : conditions_.all()) {
        if (condition->retained) {
            add(condition->latest, stream::Origin::Refreshed);
        }
    }
    flush();
    publisher_->setListKnown(isListKnown_);
}

void StreamWriter::add(ProxyRecordPtr record, stream::Origin origin) {
    if (origin != batchOrigin_ || batch_.size() == largestStreamBatch) {
        flush();
    }
    const ua::NodeId& source = record->sourceNode;
    auto areas = areas_->of(source, record->event.source);
    if (!areas && !source.isNull() && !areas_->has(source) &&
        unplacedSources_.size() < mostUnplacedSources) {
        hasNewSource_ |= unplacedSources_.insert(std::hash<ua::NodeId>()(source)).second;
    }
    batchOrigin_ = origin;
    batch_.push_back({std::make_shared<StreamEvent>(std::move(record)), std::move(areas)});
}

void StreamWriter::flush() {
    publisher_->publish(batchOrigin_, std::exchange(batch_, {}));
}

}  // namespace opcbridge::ae_proxy
