#include "mapping/ae_wrapper/event_id.hpp"

#include <bit>

#include "base/hash.hpp"

namespace opcbridge::mapping::ae_wrapper {
namespace {

static_assert(std::endian::native == std::endian::little);

template <typename Number>
void appendNumber(std::string& bytes, Number number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void appendText(std::string& bytes, std::string_view text) {
    appendNumber(bytes, static_cast<std::uint32_t>(text.size()));
    bytes.append(text);
}

class IdReader {
public:
    explicit IdReader(std::string_view bytes) : rest_(bytes) {}

    template <typename Number>
    Number number() {
        Number value{};
        const auto bytes = take(sizeof value);
        bytes.copy(reinterpret_cast<char*>(&value), bytes.size());
        return value;
    }

    std::string text() { return std::string(take(number<std::uint32_t>())); }
    [[nodiscard]] bool readAll() const { return valid_ && rest_.empty(); }

private:
    std::string_view take(std::size_t count) {
        const auto taken = rest_.substr(0, count);
        valid_ = valid_ && taken.size() == count;
        rest_.remove_prefix(taken.size());
        return taken;
    }

    std::string_view rest_;
    bool valid_ = true;
};

}  // namespace

EventIds::EventIds(std::string_view namespaceUri)
    : salt_(static_cast<std::uint32_t>(base::stableHash(namespaceUri))) {}

std::uint32_t EventIds::checksumOf(std::string_view bytes) const {
    return static_cast<std::uint32_t>(base::stableHash(bytes)) ^ salt_;
}

std::uint32_t EventIds::rankOf(std::uint64_t identity) {
    constexpr std::size_t generationSize = 4096;
    if (recentRanks_.size() >= generationSize) {
        olderRanks_.swap(recentRanks_);
        recentRanks_.clear();
    }
    const auto older = olderRanks_.find(identity);
    return recentRanks_.try_emplace(identity, older == olderRanks_.end() ? 0 : older->second)
        .first->second++;
}

std::string EventIds::make(const classic::ae::Event& event, std::uint64_t salt) {
    const bool isCondition = event.type == classic::ae::EventType::Condition;
    scratch_.clear();
    appendNumber(scratch_, event.category);
    appendNumber(scratch_, event.severity);
    appendText(scratch_, event.message);
    if (isCondition) {
        appendNumber(scratch_, event.quality);
        appendText(scratch_, event.subCondition);
    } else if (event.type == classic::ae::EventType::Tracking) {
        appendText(scratch_, event.actorId);
    }
    const std::uint64_t details = base::stableHash(scratch_) + salt;

    scratch_.clear();
    appendNumber(scratch_, static_cast<std::uint8_t>(event.type));
    appendText(scratch_, event.source);
    appendNumber(scratch_, event.time.ticks);
    appendNumber(scratch_, details);
    if (isCondition) {
        appendText(scratch_, event.condition);
        appendNumber(scratch_, event.activeTime.ticks);
        appendNumber(scratch_, event.cookie);
        appendNumber(scratch_, static_cast<std::uint8_t>(event.newState));
    } else {
        appendNumber(scratch_, rankOf(base::stableHash(scratch_)));
    }
    appendNumber(scratch_, checksumOf(scratch_));
    return scratch_;
}

std::optional<EventIds::Parsed> EventIds::parse(std::string_view eventId) const {
    IdReader reader(eventId);
    Parsed parsed;
    const auto type = static_cast<classic::ae::EventType>(reader.number<std::uint8_t>());
    parsed.key.source = reader.text();
    reader.number<std::int64_t>();
    reader.number<std::uint64_t>();
    parsed.key.condition = reader.text();
    parsed.key.activeTime = {reader.number<std::int64_t>()};
    parsed.key.cookie = reader.number<std::uint32_t>();
    parsed.wasAcked = (reader.number<std::uint8_t>() & classic::ae::state::acked) != 0;
    const auto checksum = reader.number<std::uint32_t>();
    if (type != classic::ae::EventType::Condition || !reader.readAll() ||
        checksum != checksumOf(eventId.substr(0, eventId.size() - sizeof checksum))) {
        return std::nullopt;
    }
    return parsed;
}

}  // namespace opcbridge::mapping::ae_wrapper
