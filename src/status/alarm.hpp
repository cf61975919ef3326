#pragma once

#include <array>
#include <string>

#include "stream/site_stream.hpp"
#include "ua/events/binary_writer.hpp"

namespace opcbridge::status {

/// Equal for all events of one branch of one condition. It is a hash of 128 bits.
using AlarmKey = std::array<std::uint64_t, 2>;

/// One branch of one condition. Its texts stay in its latest event, which the bridge often holds
/// anyway.
struct Alarm {
    AlarmKey key{};
    ua::EventPtr event;
    const stream::Bridge* bridge = nullptr;
    base::Time since;  ///< When it became active or cleared; else the event's time.
    std::uint16_t severity = 0;
    bool isRetained = true;
    bool isActive = false;
    bool isAcked = true;
    bool isConfirmed = true;
    bool isHidden = false;  ///< Shelved or suppressed.
    bool isBranch = false;

    /// Reads the state from the next event of this branch. What the event lacks stays as it was.
    void update(ua::EventPtr next);

    /// Whether it calls for the operator anew, rather than report an ack, a comment or a return.
    [[nodiscard]] bool isRaisedSince(const Alarm& before) const;

    [[nodiscard]] std::string_view source() const { return text(ua::Field::SourceName); }
    [[nodiscard]] std::string_view condition() const { return text(ua::Field::ConditionName); }
    [[nodiscard]] std::string_view message() const { return text(ua::Field::Message); }
    [[nodiscard]] std::string_view comment() const { return text(ua::Field::Comment); }
    [[nodiscard]] base::Time time() const;
    [[nodiscard]] ua::Status quality() const;

private:
    [[nodiscard]] std::string_view text(ua::Field field) const;
    [[nodiscard]] bool hasNewSubState(const Alarm& before) const;
};

/// Makes keys without an allocation for each.
class AlarmKeys {
public:
    AlarmKey of(const stream::Bridge& bridge, const ua::Event& event);

private:
    ua::BinaryWriter bytes_;
};

}  // namespace opcbridge::status
