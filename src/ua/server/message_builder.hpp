#pragma once

#include "ua/events/binary_writer.hpp"

namespace opcbridge::ua {

/// Collects the notifications of one NotificationMessage, already encoded.
class MessageBuilder {
public:
    enum class Kind { Value, Event };
    enum class Outcome { Added, Full, NeverFits };

    /// `maxCount` 0 is no limit. `maxBytes` is the most that the client takes.
    MessageBuilder(std::size_t maxCount, std::size_t maxBytes);

    /// `write` takes a BinaryWriter and writes what follows the client handle.
    template <typename Write>
    Outcome add(Kind kind, std::uint32_t clientHandle, Write write) {
        if (full_) {
            return Outcome::Full;
        }
        List& list = kind == Kind::Value ? values_ : events_;
        const std::size_t before = list.writer.size();
        list.writer.write(clientHandle);
        write(list.writer);
        return keepIfFitting(list, before);
    }

    [[nodiscard]] bool isFull() const { return full_; }
    [[nodiscard]] bool isEmpty() const { return values_.count + events_.count == 0; }
    [[nodiscard]] std::size_t count(Kind kind) const {
        return (kind == Kind::Value ? values_ : events_).count;
    }
    [[nodiscard]] std::size_t bytes() const {
        return values_.writer.size() + events_.writer.size();
    }

    void finishInto(UA_NotificationMessage& message);

private:
    struct List {
        BinaryWriter writer;
        std::size_t count = 0;
    };

    Outcome keepIfFitting(List& list, std::size_t before);

    std::size_t maxCount_;
    std::size_t maxBytes_;
    List values_;
    List events_;
    bool full_ = false;
};

}  // namespace opcbridge::ua
