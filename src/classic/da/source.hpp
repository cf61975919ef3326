#pragma once

#include <functional>
#include <memory>
#include <span>

#include "classic/da/types.hpp"

/// Where one of our DA servers gets its tags: a UA server, or the simulated plant. Connection adds
/// the rules of the specification.
namespace opcbridge::classic::da {

/// The defaults describe an item of which nothing is known yet.
struct ItemInfo {
    Result result = Result::Ok;
    VarType type = VarType::Empty;
    bool isUnanswered = false;  ///< The source could not say, and is worth asking again.
    std::uint32_t rights = rights::both;
    float scanRate = 0;  ///< The fastest, in ms.
    EuType euType = EuType::None;
    double lowEu = 0;
    double highEu = 0;
    std::shared_ptr<const std::vector<std::string>> enumTexts;
};

/// How many samples an item with buffering keeps between two callbacks.
constexpr std::uint32_t bufferCapacity = 100;

struct FeedItem {
    Handle handle = 0;
    std::string_view id;
    bool active = true;
    std::uint32_t samplingRate = 0;  ///< In ms.
    float deadband = 0;              ///< A feed may ignore it.
    bool buffered = false;

    bool operator==(const FeedItem&) const = default;
};

struct FeedSample {
    Handle handle = 0;
    Sample sample;
    bool isFiltered = false;  ///< The feed has applied the deadband, so the group must not.
};

/// Never called from within a method of the feed, nor after its destructor has returned.
struct FeedObserver {
    std::function<void(std::span<FeedSample>)> samples;

    /// What describe() said of the items may be out of date.
    std::function<void()> infoChanged;

    /// The source cannot be reached, so no value is good any longer.
    std::function<void()> interrupted;

    /// It is back, but reports only what has changed meanwhile.
    std::function<void()> resumed;
};

/// The acquisition for one group. An item that becomes active reports its value, or else why it has
/// none, and from then on each change. No method but the destructor blocks.
class Feed {
public:
    virtual ~Feed() = default;

    /// Adds items, or changes those whose handles are known.
    virtual void update(std::span<const FeedItem> items) = 0;
    virtual void remove(const std::vector<Handle>& handles) = 0;
    virtual void setUpdateRate(std::uint32_t rate) = 0;

    /// How many more items it takes.
    virtual std::size_t room() { return SIZE_MAX; }
};

/// Shared by all clients, and called from their threads. A method may block and throw Error.
class Source {
public:
    virtual ~Source() = default;

    /// Lets the simulator delay or refuse "AddItems", "Advise", "BrowseTo", and "Da3", which is any
    /// call of IOPCBrowse or IOPCItemIO.
    virtual void admit(std::string_view /*call*/) {}

    /// Lets it delay a callback, or lose it by returning false.
    virtual bool admitCallback() { return true; }

    /// All but the current time and that of the last update.
    virtual ServerStatus status() = 0;

    [[nodiscard]] virtual bool isFlat() const { return false; }

    /// Siblings have different names. Throws UnknownItemId or InvalidItemId for a bad id.
    virtual std::vector<Element> browse(const std::string& branchId) = 0;
    virtual std::string parentOf(const std::string& branchId) = 0;

    virtual std::vector<ItemInfo> describe(const std::vector<std::string>& ids) = 0;

    /// All that an item or a branch has, with their values, except value, quality and timestamp.
    virtual std::vector<Properties> properties(const std::vector<std::string>& ids) = 0;

    virtual std::vector<Sample> read(const std::vector<std::string>& ids, std::uint32_t maxAge) = 0;
    virtual std::vector<Result> write(const std::vector<ItemWrite>& writes) = 0;

    virtual std::unique_ptr<Feed> openFeed(std::uint32_t updateRate, FeedObserver observer) = 0;
};

}  // namespace opcbridge::classic::da
