#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/time.hpp"

namespace opcbridge::classic {

/// One connection's view of the program that serves it. A program may serve several classes, and so
/// several connections of this process, each of which may belong to another thread.
class Program {
public:
    /// With an empty name, the program is shared with no other connection.
    explicit Program(const std::string& name = {});
    ~Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    /// COM launches a program once for each of its classes that is asked for while it is not yet
    /// running. So activations take turns. Returns whether this connection has the turn.
    bool takeTurn();
    void endTurn();

    /// Tells when this connection's oldest unanswered call began. Returns the same of all
    /// connections together, since a program with one thread makes them wait for each other.
    std::optional<base::Instant> shareOldestCall(std::optional<base::Instant> own);

private:
    struct Shared;
    std::shared_ptr<Shared> shared_;
};

}  // namespace opcbridge::classic
