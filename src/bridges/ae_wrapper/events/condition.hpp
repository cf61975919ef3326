#pragma once

#include "bridges/ae_wrapper/events/wrapped_event.hpp"

namespace opcbridge::ae_wrapper {

/// One condition of one source: its latest event while it is retained, and what later events and
/// acknowledgements need to know of the earlier ones.
class Condition {
public:
    using EventPtr = std::shared_ptr<const WrappedEvent>;

    explicit Condition(std::shared_ptr<const Identity> identity) : identity_(std::move(identity)) {}

    [[nodiscard]] const Identity& identity() const { return *identity_; }

    /// As the server sent it. Null unless it is retained.
    [[nodiscard]] const EventPtr& latest() const { return latest_; }

    /// The same, or its copy with bad quality while the link is lost.
    [[nodiscard]] const EventPtr& shown() const { return whileLost_ ? whileLost_ : latest_; }

    /// `mayHaveMissed` says that events before it may be lost.
    EventPtr update(ae::Event event, std::string id, WrappedTypePtr type, const Receipt& receipt,
                    bool mayHaveMissed);

    /// Whether a refresh shows the state that is known. Times, texts, cookies and attributes do not
    /// count, since servers make those anew for a refresh.
    [[nodiscard]] bool isShownBy(const ae::Event& refreshed) const;

    /// `event` is the latest one with bad quality.
    EventPtr markLost(ae::Event event, std::string id, const Receipt& receipt);

    /// Returns whether it was marked.
    bool unmarkLost() { return std::exchange(whileLost_, nullptr) != nullptr; }

    /// Whether the alarm has asked for a new acknowledgement since that event. Not each server
    /// checks this, and with some the key even stays the same.
    [[nodiscard]] bool hasRealarmedSince(std::string_view eventId, base::Time activeTime) const;

private:
    void updateHistory(const ae::Event& event, const WrappedType& type);
    void noteOccurrence(const ae::Event& event);
    void remember(std::string_view eventId);

    std::shared_ptr<const Identity> identity_;
    EventPtr latest_;
    EventPtr whileLost_;
    History history_;
    std::uint64_t commentHash_ = 0;
    std::uint16_t severity_ = 0;  ///< 0 until the first event.
    std::uint16_t state_ = 0;
    classic::Quality quality_{};

    /// The active time with which it last asked for an acknowledgement. If the time before had the
    /// same one, the hashes of the ids that have been given out since.
    std::optional<base::Time> occurrence_;
    std::unique_ptr<std::vector<std::uint64_t>> occurrenceIds_;
};

}  // namespace opcbridge::ae_wrapper
