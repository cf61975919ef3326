#pragma once

#include <type_traits>

#include "ua/client/server_connection.hpp"

namespace opcbridge::ua {

/// Part of a batch.
struct Slice {
    std::size_t first = 0;
    std::size_t count = 0;
};

/// One call of a service for any number of operations.
struct Batch {
    Operation operation;
    std::size_t total;
    std::size_t most;  ///< In one request, if that is less than the server's limit.
    const UA_DataType& requestType;
    const UA_DataType& responseType;

    std::function<std::shared_ptr<void>(Slice)> build;

    /// Returns false unless the response has one result for each operation.
    std::function<bool(Slice, void* response)> take;

    /// `isRefusal`: the server answered, and failed the request as a whole.
    std::function<void(Slice, Status, bool isRefusal)> fail;
    base::Task finish;
};

/// Works through a batch, one request at a time and within the server's limits. A request that is
/// too large is halved, and one that finds the server busy is repeated, unless it may have had an
/// effect. What is learnt of the limits holds for later batches.
void sendInSlices(ServerConnection& connection, Batch batch);

/// The same for a service with one result an operation. `build` makes the request for some of the
/// items, and `take` converts one of the response's results.
template <typename Answer, typename Result, typename Item, typename Build, typename Take>
void sendBatch(ServerConnection& connection, Operation operation, std::vector<Item> items,
               Build build, Take take, ResultsReply<Result> reply, std::size_t most = SIZE_MAX) {
    using Request = decltype(build(std::span<const Item>()).release());
    const std::size_t total = items.size();
    auto asked = std::make_shared<std::vector<Item>>(std::move(items));
    auto results = std::make_shared<std::vector<Result>>(total);
    Batch batch{operation, total, most, dataTypeOf<Request>(), dataTypeOf<Answer>()};
    batch.build = [asked, build](Slice slice) {
        const auto request = std::make_shared<Owned<Request>>(
            build(std::span<const Item>(*asked).subspan(slice.first, slice.count)));
        return std::shared_ptr<void>(request, &**request);
    };
    batch.take = [results, take](Slice slice, void* response) {
        auto& answer = *static_cast<Answer*>(response);
        for (std::size_t i = 0; i < slice.count && answer.resultsSize == slice.count; ++i) {
            (*results)[slice.first + i] = Result{take(answer.results[i])};
        }
        return answer.resultsSize == slice.count;
    };
    batch.fail = [results](Slice slice, Status status, [[maybe_unused]] bool isRefusal) {
        for (Result& result : std::span(*results).subspan(slice.first, slice.count)) {
            if constexpr (std::is_same_v<Result, Status>) {
                result = status;
            } else {
                result.status = status;
            }
            if constexpr (std::is_same_v<Result, ReadOutcome>) {
                result.isServiceResult = isRefusal;
            }
        }
    };
    batch.finish = [results, reply = std::move(reply)] { reply(std::move(*results)); };
    sendInSlices(connection, std::move(batch));
}

/// Gives an array field one entry for each item, filled in by `fill(entry, item)`.
template <typename Entry, typename Item, typename Fill>
void fillArray(Entry*& entries, std::size_t& size, std::span<const Item> items, Fill fill) {
    auto entry = allocate(entries, size, items.size()).begin();
    for (const Item& item : items) {
        fill(*entry++, item);
    }
}

}  // namespace opcbridge::ua
