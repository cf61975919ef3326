#pragma once

#include <mutex>
#include <unordered_map>
#include <variant>

#include "base/executor.hpp"
#include "base/fault.hpp"
#include "ua/types/variant.hpp"

namespace opcbridge::alarm_server {

struct TagValue {
    std::uint32_t tag = 0;  ///< Its position among those that the source was started with.
    ua::DataValue value;
};

struct LinkChange {
    enum class Kind {
        Lost,
        Started,  ///< Each tag reports its value, before or after this.
        Resumed,  ///< The values from before the loss still hold.
    };

    Kind kind = Kind::Lost;
    base::Fault fault;
    bool isWaiting = false;  ///< The attempt to connect goes on, as the server is loading.
};

/// Carries what a source reports to the host's thread, in order. Past its capacity it keeps only
/// the latest value of each tag: a brief excursion can be lost, the present state cannot.
class TagFeed {
public:
    using Entry = std::variant<TagValue, std::unique_ptr<LinkChange>>;

    struct Batch {
        std::vector<Entry> entries;
        std::size_t lost = 0;
        std::size_t left = 0;
    };

    /// `wake` is called, on any thread, when there is something to take. It is called again only
    /// after a batch that left nothing.
    TagFeed(std::size_t capacity, base::Task wake) : capacity_(capacity), wake_(std::move(wake)) {}

    void push(std::vector<TagValue> values);
    void push(LinkChange change);
    Batch take(std::size_t most);

    [[nodiscard]] std::size_t capacity() const { return capacity_; }

private:
    void appendOverflow();
    void wakeOnce();

    const std::size_t capacity_;
    const base::Task wake_;
    std::mutex mutex_;
    std::deque<Entry> entries_;
    std::unordered_map<std::uint32_t, ua::DataValue> overflow_;
    std::size_t lost_ = 0;
    bool isAwake_ = false;
};

}  // namespace opcbridge::alarm_server
