#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "ua/types/owned.hpp"

namespace opcbridge::ua {

/// Puts one subscription's messages in order, without repeats, and knows which are missing.
///
/// By Part 4, 7.26 their numbers start at 1, rise by 1 and go from the highest back to 1, and a
/// keep-alive bears the number of the message to come. Servers depart from each of these rules, so
/// it learns what this one does. Numbers that follow no rule are not used: messages then pass as
/// they come, and each break counts as a loss.
class MessageOrder {
public:
    using Message = Owned<UA_NotificationMessage>;

    /// From a Publish response, with its AvailableSequenceNumbers.
    void add(Message message, std::span<const std::uint32_t> available = {});
    void addRepublished(Message message);

    /// A Publish response may have been lost: the link broke, or the request failed.
    void noteBreak();

    /// A Publish request was passed over, so a gap cannot be put down to the numbering.
    void trustNumbers() { isConsecutive_ = true; }

    /// The message whose turn it is, if it is here.
    std::optional<Message> take();

    /// Gives up on the message whose turn it is.
    void skip();

    /// Whether notifications may have been lost since the last call.
    bool takeLoss() { return std::exchange(isLost_, false); }

    [[nodiscard]] std::uint32_t next() const { return next_; }

    /// Whether the server seems to have sent next().
    [[nodiscard]] bool isBehind() const;

    /// Whether it has yet to learn what the last break has cost.
    [[nodiscard]] bool isAfterBreak() const { return isAfterBreak_; }
    [[nodiscard]] bool isIrregular() const { return isIrregular_; }

    /// Whether the server has ever listed a message as available.
    [[nodiscard]] bool serverListsMessages() const { return serverLists_; }
    [[nodiscard]] bool isWanted(std::uint32_t number) const;
    [[nodiscard]] std::size_t waiting() const { return early_.size(); }

private:
    struct Seen {
        std::uint32_t number;
        std::size_t content;
        bool operator==(const Seen&) const = default;
    };

    void addKeepAlive(std::uint32_t number);
    void addNotifications(Message message);
    void announce(std::uint32_t number);
    void moveTo(std::uint32_t number);
    void becomeIrregular();

    std::uint32_t next_ = 1;
    std::uint32_t announced_ = 1;  ///< All before it were sent.
    std::optional<std::uint32_t> lastTaken_;
    std::map<std::uint32_t, Message> early_;
    std::deque<Message> unordered_;
    std::set<std::uint32_t> keepAlives_;  ///< From next_ on.
    std::vector<std::uint32_t> available_;
    std::deque<Seen> recent_;
    int gapScore_ = 0;
    bool isSkipping_ = false;
    bool isFresh_ = true;
    bool isAfterBreak_ = false;
    bool isHeardSinceBreak_ = false;
    bool isLost_ = false;

    // What the server has shown of itself.
    bool serverLists_ = false;
    bool isConsecutive_ = false;
    bool isIrregular_ = false;
    bool keepAliveLooksAhead_ = false;
    std::optional<bool> keepAliveUsesNumber_;
};

}  // namespace opcbridge::ua
