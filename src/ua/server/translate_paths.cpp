#include <algorithm>

#include "ua/server/limits.hpp"
#include "ua/server/view_service.hpp"

namespace opcbridge::ua {
namespace {

/// Follows all paths of a request one element at a time, browsing each node once a step.
class PathWalk : public std::enable_shared_from_this<PathWalk> {
public:
    PathWalk(ReferenceFinder& finder, Responder responder,
             Owned<UA_TranslateBrowsePathsToNodeIdsRequest> request)
        : finder_(finder), responder_(std::move(responder)), request_(std::move(request)) {
        for (const auto& path : spanOf(request_->browsePaths, request_->browsePathsSize)) {
            const auto elements =
                spanOf(path.relativePath.elements, path.relativePath.elementsSize);
            walkers_.push_back({elements, {NodeId(path.startingNode)}, check(elements)});
        }
    }

    void step() {
        std::map<ReferenceQuery, std::vector<Walker*>> asking;
        for (Walker& walker : walkers_) {
            if (isBad(walker.status) || walker.rest.empty()) {
                continue;
            }
            const auto& element = walker.rest.front();
            for (auto& node : std::exchange(walker.reached, {})) {
                asking[{std::move(node), NodeId(element.referenceTypeId), element.includeSubtypes,
                        !element.isInverse, element.isInverse}]
                    .push_back(&walker);
            }
        }
        if (asking.empty() || !responder_.isAwaited()) {
            answer();
            return;
        }
        std::vector<ReferenceQuery> queries;
        std::vector<std::vector<Walker*>> askers;
        for (auto& [query, walkers] : asking) {
            queries.push_back(query);
            askers.push_back(std::move(walkers));
        }
        finder_.find(std::move(queries),
                     [self = shared_from_this(), askers](const std::vector<References>& found) {
                         for (std::size_t i = 0; i < found.size(); ++i) {
                             follow(found[i], askers[i]);
                         }
                         self->advance();
                     });
    }

private:
    struct Walker {
        std::span<UA_RelativePathElement> rest;
        std::vector<NodeId> reached;
        Status status;
    };

    static Status check(std::span<UA_RelativePathElement> elements) {
        if (elements.empty() || elements.size() > limits::pathElements) {
            return elements.empty() ? UA_STATUSCODE_BADNOTHINGTODO
                                    : UA_STATUSCODE_BADQUERYTOOCOMPLEX;
        }
        const bool allNamed = std::all_of(elements.begin(), elements.end(), [](const auto& each) {
            return each.targetName.name.length > 0;
        });
        return allNamed ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADBROWSENAMEINVALID;
    }

    static void follow(const References& found, const std::vector<Walker*>& walkers) {
        std::multimap<QualifiedName, Walker*> byName;
        for (Walker* const walker : walkers) {
            byName.emplace(QualifiedName::from(walker->rest.front().targetName), walker);
            if (isBad(found.status) && found.status != UA_STATUSCODE_BADREFERENCETYPEIDINVALID) {
                walker->status = found.status;
            }
        }
        for (const auto& reference : found.references) {
            for (auto [match, end] = byName.equal_range(reference.summary->browseName);
                 match != end; ++match) {
                auto& reached = match->second->reached;
                if (std::find(reached.begin(), reached.end(), reference.target) == reached.end()) {
                    reached.push_back(reference.target);
                }
            }
        }
    }

    void advance() {
        for (Walker& walker : walkers_) {
            if (!isBad(walker.status) && !walker.rest.empty()) {
                walker.rest = walker.rest.subspan(1);
                walker.status =
                    walker.reached.empty() ? UA_STATUSCODE_BADNOMATCH : UA_STATUSCODE_GOOD;
            }
        }
        step();
    }

    void answer() {
        Owned<UA_TranslateBrowsePathsToNodeIdsResponse> response;
        const auto results = allocate(response->results, response->resultsSize, walkers_.size());
        for (std::size_t i = 0; i < results.size(); ++i) {
            const Walker& walker = walkers_[i];
            results[i].statusCode = walker.status;
            const auto targets = allocate(results[i].targets, results[i].targetsSize,
                                          isBad(walker.status) ? 0 : walker.reached.size());
            for (std::size_t target = 0; target < targets.size(); ++target) {
                targets[target].targetId.nodeId = walker.reached[target].copy();
                targets[target].remainingPathIndex = UINT32_MAX;
            }
        }
        responder_.send(*response);
    }

    ReferenceFinder& finder_;
    Responder responder_;
    Owned<UA_TranslateBrowsePathsToNodeIdsRequest> request_;
    std::vector<Walker> walkers_;
};

}  // namespace

void ViewService::translate(const Responder& responder,
                            UA_TranslateBrowsePathsToNodeIdsRequest& request) {
    if (responder.accepts(request.browsePathsSize, limits::browsesPerRequest)) {
        std::make_shared<PathWalk>(finder_, responder,
                                   Owned<UA_TranslateBrowsePathsToNodeIdsRequest>::take(request))
            ->step();
    }
}

}  // namespace opcbridge::ua
