#include <numeric>

#include "ua/client/batch.hpp"
#include "ua/client/services.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::size_t referencesPerPage = 2'000;
constexpr std::size_t mostNodesAtOnce = 250;
constexpr std::size_t mostReferences = 1'000'000;
constexpr int mostFruitlessRounds = 50;

struct BrowsePage {
    Status status = UA_STATUSCODE_GOOD;
    std::vector<FoundReference> references;
    std::string continuation;
};

BrowsePage takePage(ServerConnection& connection, UA_BrowseResult& result) {
    BrowsePage page{result.statusCode, {}, std::string(viewOf(result.continuationPoint))};
    for (auto& each : spanOf(result.references, result.referencesSize)) {
        if (NodeId target = takeLocalId(connection, each.nodeId); !target.isNull()) {
            page.references.push_back({NodeId(each.referenceTypeId), std::move(target),
                                       QualifiedName::from(each.browseName),
                                       LocalizedText::from(each.displayName), each.nodeClass,
                                       takeLocalId(connection, each.typeDefinition)});
        }
    }
    return page;
}

/// Browses some nodes to their last page before it starts on more, as a server has few
/// continuation points.
class BrowseJob : public std::enable_shared_from_this<BrowseJob> {
public:
    BrowseJob(ServerConnection& connection, std::vector<NodeBrowse> items,
              ResultsReply<FoundReferences> reply)
        : connection_(connection),
          items_(std::move(items)),
          results_(items_.size()),
          waiting_(items_.size()),
          pageSize_(std::clamp<std::size_t>(connection.limits().notifications.value() / 2, 50,
                                            referencesPerPage)),
          reply_(std::move(reply)) {
        std::iota(waiting_.begin(), waiting_.end(), 0);
    }

    void startRound() {
        if (waiting_.empty()) {
            return reply_(std::move(results_));
        }
        const auto end =
            waiting_.begin() +
            std::min({waiting_.size(), width_, connection_.limits().of(Operation::Browse).value()});
        open_.assign(waiting_.begin(), end);
        waiting_.erase(waiting_.begin(), end);
        pages_ = 0;
        const auto build = [this](std::span<const std::size_t> some) {
            Owned<UA_BrowseRequest> request;
            request->requestedMaxReferencesPerNode = static_cast<std::uint32_t>(pageSize_);
            fillArray(
                request->nodesToBrowse, request->nodesToBrowseSize, some,
                [this](UA_BrowseDescription& entry, std::size_t index) {
                    const NodeBrowse& item = items_[index];
                    entry = {item.node.copy(),
                             item.inverse ? UA_BROWSEDIRECTION_INVERSE : UA_BROWSEDIRECTION_FORWARD,
                             item.referenceType.copy(),
                             true,
                             item.nodeClasses,
                             UA_BROWSERESULTMASK_ALL};
                });
            return request;
        };
        fetch<UA_BrowseResponse>(open_, build);
    }

private:
    template <typename Answer, typename Item, typename Build>
    void fetch(std::vector<Item> items, Build build) {
        sendBatch<Answer, BrowsePage>(
            connection_, Operation::Browse, std::move(items), build,
            [this](UA_BrowseResult& result) { return takePage(connection_, result); },
            [self = shared_from_this()](std::vector<BrowsePage> pages) {
                self->addPages(std::move(pages));
            });
    }

    void addPages(std::vector<BrowsePage> pages) {
        std::vector<std::string> continuations;
        const auto asked = std::exchange(open_, {});
        ++pages_;
        for (std::size_t i = 0; i < pages.size(); ++i) {
            if (add(asked[i], pages[i])) {
                open_.push_back(asked[i]);
                continuations.push_back(std::move(pages[i].continuation));
            }
        }
        if (open_.empty()) {
            return startRound();
        }
        fetch<UA_BrowseNextResponse>(
            std::move(continuations), [](std::span<const std::string> some) {
                Owned<UA_BrowseNextRequest> request;
                fillArray(request->continuationPoints, request->continuationPointsSize, some,
                          [](UA_ByteString& entry, const std::string& point) {
                              entry = copyText(point);
                          });
                return request;
            });
    }

    /// Returns whether another page follows.
    bool add(std::size_t index, BrowsePage& page) {
        FoundReferences& result = results_[index];
        // A server that runs out refuses a new point, or takes back an earlier one.
        const bool outOfPoints = page.status == UA_STATUSCODE_BADNOCONTINUATIONPOINTS ||
                                 page.status == UA_STATUSCODE_BADCONTINUATIONPOINTINVALID;
        const bool isTooLarge = isAboutContent(page.status) && pageSize_ > 1;
        if (isTooLarge || (outOfPoints && (width_ > 1 || ++fruitless_ < mostFruitlessRounds))) {
            pageSize_ = isTooLarge ? (pageSize_ + 3) / 4 : pageSize_;
            width_ = std::max<std::size_t>(width_ / 2, 1);
            result = {};
            waiting_.push_back(index);
            return false;
        }
        result.status = page.status;
        std::move(page.references.begin(), page.references.end(),
                  std::back_inserter(result.references));
        if (std::max(result.references.size(), pages_) > mostReferences) {
            result.status = UA_STATUSCODE_BADTOOMANYMATCHES;
        }
        if (result.status == noLink || result.status == UA_STATUSCODE_BADTIMEOUT) {
            for (const auto other : std::exchange(waiting_, {})) {
                results_[other].status = result.status;
            }
        }
        return !isBad(result.status) && !page.continuation.empty();
    }

    ServerConnection& connection_;
    std::vector<NodeBrowse> items_;
    std::vector<FoundReferences> results_;
    std::deque<std::size_t> waiting_;
    std::vector<std::size_t> open_;
    std::size_t width_ = mostNodesAtOnce;
    std::size_t pages_ = 0;
    int fruitless_ = 0;
    std::size_t pageSize_;  ///< A reference takes about twice the bytes of a notification.
    ResultsReply<FoundReferences> reply_;
};

}  // namespace

void browseNodes(ServerConnection& connection, std::vector<NodeBrowse> items,
                 ResultsReply<FoundReferences> reply) {
    std::make_shared<BrowseJob>(connection, std::move(items), std::move(reply))->startRound();
}

}  // namespace opcbridge::ua
