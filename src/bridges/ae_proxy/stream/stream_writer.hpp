#pragma once

#include "base/executor.hpp"
#include "bridges/ae_proxy/areas/source_areas.hpp"
#include "bridges/ae_proxy/conditions/condition_index.hpp"

namespace opcbridge::ae_proxy {

/// The proxy's place in the site's stream. It lives on the UA client's thread.
class StreamWriter {
public:
    StreamWriter(std::shared_ptr<stream::SiteStream> stream, std::string name,
                 base::Executor& executor, const ConditionIndex& conditions);

    /// Leaves out those that are repeated for an area.
    void write(std::span<const ProxyRecordPtr> records);
    void setListKnown(bool isKnown);

    /// Readers get each retained alarm again whose areas differ from before.
    void useAreas(std::shared_ptr<const SourceAreas> areas);

    /// Whether a reader wants everything. Any thread may ask.
    [[nodiscard]] bool isWanted() const { return isWanted_; }

    /// Whether an event has come from a new source that is in no area, since the last call.
    bool takeNewSource() { return std::exchange(hasNewSource_, false); }

    /// Once the client's thread has ended.
    void close() { publisher_.reset(); }

private:
    void onDemand();
    void add(ProxyRecordPtr record, stream::Origin origin);
    void flush();

    const ConditionIndex& conditions_;
    std::shared_ptr<const SourceAreas> areas_ = std::make_shared<SourceAreas>();
    std::unordered_set<std::size_t> unplacedSources_;  ///< By the hash of their NodeId.
    bool hasNewSource_ = false;
    bool isListKnown_ = false;
    std::atomic<bool> isWanted_ = false;
    std::vector<stream::SiteEvent> batch_;
    stream::Origin batchOrigin_ = stream::Origin::Live;
    base::Lifetime lifetime_;
    std::optional<stream::Publisher> publisher_;
};

}  // namespace opcbridge::ae_proxy
