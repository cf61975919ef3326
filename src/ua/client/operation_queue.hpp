#pragma once

#include <deque>

#include "base/executor.hpp"
#include "ua/client/limits.hpp"

namespace opcbridge::ua {

/// Counts the operations that are under way, so that requests can take turns with a server that
/// counts them together.
class OperationQueue {
public:
    [[nodiscard]] std::size_t underWay(Operation operation) { return of(operation).underWay; }

    /// Calls `send` at once, or in turn when no more than `room` operations would be under way. A
    /// request that was refused keeps its turn by going `first`.
    void enter(Operation operation, std::size_t count, std::size_t room, bool first,
               base::Task send) {
        auto& waiting = of(operation).waiting;
        waiting.insert(first ? waiting.begin() : waiting.end(), {count, room, std::move(send)});
        admit(of(operation));
    }

    /// The request that `send` made has ended. Then `next` may enter before others are admitted.
    void leave(Operation operation, std::size_t count, const base::Task& next) {
        of(operation).underWay -= count;
        next();
        admit(of(operation));
    }

private:
    struct Request {
        std::size_t count;
        std::size_t room;
        base::Task send;
    };

    struct Line {
        std::size_t underWay = 0;
        std::deque<Request> waiting;
    };

    Line& of(Operation operation) { return lines_.at(static_cast<std::size_t>(operation)); }

    static void admit(Line& line) {
        while (!line.waiting.empty() &&
               (line.underWay == 0 ||
                line.underWay + line.waiting.front().count <= line.waiting.front().room)) {
            const Request request = std::move(line.waiting.front());
            line.waiting.pop_front();
            line.underWay += request.count;
            request.send();
        }
    }

    std::array<Line, operationKinds> lines_;
};

}  // namespace opcbridge::ua
