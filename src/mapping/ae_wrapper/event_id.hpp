#pragma once

#include <optional>
#include <unordered_map>

#include "classic/ae/types.hpp"

namespace opcbridge::mapping::ae_wrapper {

/// EventIds as a function of the event, so that a refresh, every subscription, a restarted bridge
/// and a redundant twin all give the same one (Part 9, 5.5.7 and 5.14.3).
///
/// The five fields of Table D.2 are not unique, so a hash of the rest of the state is added. The
/// change mask and the attributes stay out, as they differ in a refresh. A checksum over the
/// namespace URI tells an id of ours from a damaged one or another wrapper's.
class EventIds {
public:
    explicit EventIds(std::string_view namespaceUri);

    /// For a simple or tracking event, each call counts: identical ones get successive ranks.
    /// A `salt` other than 0 tells apart condition events that are otherwise the same.
    std::string make(const classic::ae::Event& event, std::uint64_t salt = 0);

    struct Parsed {
        classic::ae::AckKey key;
        bool wasAcked = false;
    };

    /// Nothing unless it is one of our condition events'.
    [[nodiscard]] std::optional<Parsed> parse(std::string_view eventId) const;

private:
    [[nodiscard]] std::uint32_t checksumOf(std::string_view bytes) const;
    std::uint32_t rankOf(std::uint64_t identity);

    std::uint32_t salt_;
    std::string scratch_;

    // Two generations bound the memory; identical events come close together, as they share a time.
    std::unordered_map<std::uint64_t, std::uint32_t> recentRanks_;
    std::unordered_map<std::uint64_t, std::uint32_t> olderRanks_;
};

}  // namespace opcbridge::mapping::ae_wrapper
