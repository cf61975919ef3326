#include "ua/server/view_service.hpp"

#include "base/text.hpp"
#include "ua/server/attribute_service.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

void describeReference(const Reference& reference, std::uint32_t mask,
                       UA_ReferenceDescription& description) {
    const NodeSummary& summary = *reference.summary;
    description.nodeId.nodeId = reference.target.copy();
    description.isForward = (mask & UA_BROWSERESULTMASK_ISFORWARD) != 0 && reference.isForward;
    if ((mask & UA_BROWSERESULTMASK_REFERENCETYPEID) != 0) {
        description.referenceTypeId = UA_NODEID_NUMERIC(0, reference.type);
    }
    if ((mask & UA_BROWSERESULTMASK_NODECLASS) != 0) {
        description.nodeClass = summary.nodeClass;
    }
    if ((mask & UA_BROWSERESULTMASK_BROWSENAME) != 0) {
        description.browseName = summary.browseName.copy();
    }
    if ((mask & UA_BROWSERESULTMASK_DISPLAYNAME) != 0) {
        description.displayName = displayNameOf(summary).copy();
    }
    if ((mask & UA_BROWSERESULTMASK_TYPEDEFINITION) != 0) {
        description.typeDefinition.nodeId = summary.typeDefinition.copy();
    }
}

}  // namespace

ViewService::Paging ViewService::startPaging(const Responder& responder,
                                             std::size_t results) const {
    constexpr std::size_t headerBytes = 64;
    constexpr std::size_t emptyResultBytes = 12;
    constexpr std::size_t continuationPointBytes = 20;
    const std::size_t frame =
        headerBytes + results * emptyResultBytes +
        std::min<std::size_t>(results, limits::continuationPoints) * continuationPointBytes;
    return {*responder.session(), nextNumber_,
            responder.maxBytes() - std::min(frame, responder.maxBytes())};
}

void ViewService::writePage(Continuation rest, Paging& paging, UA_BrowseResult& result) {
    std::vector<Owned<UA_ReferenceDescription>> page;
    std::size_t bytes = 0;
    for (; rest.next < rest.references.size() && page.size() < rest.pageSize; ++rest.next) {
        Owned<UA_ReferenceDescription> description;
        describeReference(rest.references[rest.next], rest.resultMask, *description);
        const std::size_t size =
            UA_calcSizeBinary(&*description, &dataTypeOf<UA_ReferenceDescription>());
        // A response holds at least one, or a client could ask for ever.
        if (bytes + size > paging.bytesLeft && (paging.hasReferences || !page.empty())) {
            break;
        }
        bytes += size;
        page.push_back(std::move(description));
    }
    if (rest.next < rest.references.size()) {
        auto& open = continuations_[&paging.session];
        if (open.size() >= limits::continuationPoints) {
            // Part 4, 7.9: those of earlier requests make way.
            if (open.begin()->first >= paging.firstNumber) {
                result.statusCode = UA_STATUSCODE_BADNOCONTINUATIONPOINTS;
                return;
            }
            open.erase(open.begin());
        }
        result.continuationPoint = copyText(std::to_string(nextNumber_));
        open[nextNumber_++] = std::move(rest);
    }
    paging.bytesLeft -= std::min(bytes, paging.bytesLeft);
    paging.hasReferences = paging.hasReferences || !page.empty();
    std::transform(page.begin(), page.end(),
                   allocate(result.references, result.referencesSize, page.size()).begin(),
                   std::mem_fn(&Owned<UA_ReferenceDescription>::release));
}

void ViewService::browse(const Responder& responder, UA_BrowseRequest& request) {
    if (!UA_NodeId_isNull(&request.view.viewId)) {
        responder.fail(UA_STATUSCODE_BADVIEWIDUNKNOWN);
        return;
    }
    if (!responder.accepts(request.nodesToBrowseSize, limits::browsesPerRequest)) {
        return;
    }
    std::vector<ReferenceQuery> queries;
    for (const auto& each : spanOf(request.nodesToBrowse, request.nodesToBrowseSize)) {
        const std::uint32_t direction = wireNumber(each.browseDirection);
        queries.push_back({NodeId(each.nodeId), NodeId(each.referenceTypeId), each.includeSubtypes,
                           direction != UA_BROWSEDIRECTION_INVERSE,
                           direction != UA_BROWSEDIRECTION_FORWARD, each.nodeClassMask});
    }
    finder_.find(
        std::move(queries), [this, responder, kept = Owned<UA_BrowseRequest>::take(request)](
                                std::vector<References> found) {
            if (responder.session()->closed) {
                responder.fail(UA_STATUSCODE_BADSESSIONCLOSED);
                return;
            }
            const std::size_t asked = kept->requestedMaxReferencesPerNode;
            const std::size_t pageSize =
                asked == 0 ? limits::referencesPerPage : std::min(asked, limits::referencesPerPage);
            Paging paging = startPaging(responder, found.size());
            Owned<UA_BrowseResponse> response;
            const auto results = allocate(response->results, response->resultsSize, found.size());
            for (std::size_t i = 0; i < found.size(); ++i) {
                const UA_BrowseDescription& wanted = kept->nodesToBrowse[i];
                results[i].statusCode = wireNumber(wanted.browseDirection) > UA_BROWSEDIRECTION_BOTH
                                            ? UA_STATUSCODE_BADBROWSEDIRECTIONINVALID
                                            : found[i].status;
                if (!isBad(results[i].statusCode)) {
                    writePage({std::move(found[i].references), 0, pageSize, wanted.resultMask},
                              paging, results[i]);
                }
            }
            responder.send(*response);
        });
}

void ViewService::browseNext(const Responder& responder, UA_BrowseNextRequest& request) {
    if (!responder.accepts(request.continuationPointsSize, limits::browsesPerRequest)) {
        return;
    }
    Paging paging = startPaging(responder, request.continuationPointsSize);
    Owned<UA_BrowseNextResponse> response;
    const auto results =
        allocate(response->results, response->resultsSize, request.continuationPointsSize);
    for (std::size_t i = 0; i < results.size(); ++i) {
        const auto number = base::parseNumber<std::uint64_t>(viewOf(request.continuationPoints[i]));
        auto entry = continuations_[&paging.session].extract(number.value_or(0));
        if (!entry) {
            results[i].statusCode = UA_STATUSCODE_BADCONTINUATIONPOINTINVALID;
        } else if (!request.releaseContinuationPoints) {
            writePage(std::move(entry.mapped()), paging, results[i]);
        }
    }
    responder.send(*response);
}

}  // namespace opcbridge::ua
