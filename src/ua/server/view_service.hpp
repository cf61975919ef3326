#pragma once

#include "ua/server/reference_finder.hpp"
#include "ua/server/session.hpp"

namespace opcbridge::ua {

/// Browse, BrowseNext and TranslateBrowsePathsToNodeIds.
class ViewService {
public:
    explicit ViewService(ReferenceFinder& finder) : finder_(finder) {}

    void browse(const Responder& responder, UA_BrowseRequest& request);
    void browseNext(const Responder& responder, UA_BrowseNextRequest& request);
    void translate(const Responder& responder, UA_TranslateBrowsePathsToNodeIdsRequest& request);
    void onSessionEnd(const Session& session) { continuations_.erase(&session); }

private:
    struct Continuation {
        std::vector<Reference> references;
        std::size_t next = 0;
        std::size_t pageSize = 0;
        std::uint32_t resultMask = 0;
    };

    /// What the pages of one response share.
    struct Paging {
        const Session& session;
        std::uint64_t firstNumber;
        std::size_t bytesLeft;
        bool hasReferences = false;
    };

    Paging startPaging(const Responder& responder, std::size_t results) const;
    void writePage(Continuation rest, Paging& paging, UA_BrowseResult& result);

    ReferenceFinder& finder_;
    std::map<const Session*, std::map<std::uint64_t, Continuation>> continuations_;
    std::uint64_t nextNumber_ = 1;
};

}  // namespace opcbridge::ua
