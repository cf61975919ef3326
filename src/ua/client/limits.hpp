#pragma once

#include <array>
#include <optional>

#include "base/time.hpp"
#include "ua/types/status.hpp"

namespace opcbridge::ua {

/// The services for which a server states how many operations one request may hold.
enum class Operation { Read, Write, Call, Browse, Translate, Monitor };
constexpr std::size_t operationKinds = 6;

/// Whether a request was refused for now, for lack of time or memory.
bool isBusy(Status status);

/// Whether a request failed for its size or that of its response, or for one thing in either.
bool isAboutContent(Status status);

/// How much of one thing a server takes: no more than it states, and less if it has shown so.
class Limit {
public:
    static constexpr std::size_t largeCount = 200;

    Limit(const base::Clock& clock, std::size_t ours) : clock_(&clock), ours_(ours) {}

    [[nodiscard]] std::size_t value() const;

    /// 0 if the server states none.
    void setStated(std::size_t stated) { stated_ = stated; }

    /// It holds for `duration`, since a guess may be wrong and a server may be given more.
    void lower(std::size_t value, base::Millis duration = std::chrono::hours(1));
    void forget() { learnt_.reset(); }

    void noteAnswered(std::size_t count, std::size_t bytes);

    /// The link broke, or the time ran out, while a request of that size was under way. Unless the
    /// server has taken as much before, and this is the first time since, later ones are smaller.
    /// Returns whether they are.
    bool noteUnanswered(std::size_t count, std::size_t bytes);

private:
    const base::Clock* clock_;
    std::size_t ours_;
    std::size_t stated_ = 0;
    std::optional<std::size_t> learnt_;
    base::Instant expiry_;
    std::size_t answeredCount_ = 0;
    std::size_t answeredBytes_ = 0;
    std::size_t unansweredCount_ = 0;
    base::Instant unansweredAt_;
};

/// Of one server. They outlast its sessions and restarts, as an excess may be what ended those.
struct Limits {
    explicit Limits(const base::Clock& clock);

    [[nodiscard]] Limit& of(Operation operation) {
        return operations.at(static_cast<std::size_t>(operation));
    }

    std::array<Limit, operationKinds> operations;
    Limit subscriptions;
    Limit notifications;  ///< In one message.

    /// The server counts the operations of all requests under way together.
    bool countsTogether = false;
};

}  // namespace opcbridge::ua
