#include "alarms/saved_state.hpp"

#include <algorithm>

namespace opcbridge::alarms {
namespace {

constexpr char fixedForm = 1;  ///< Of release 1.
constexpr char taggedForm = 2;

enum RecordTag : std::uint8_t { FamilyTag = 1, LastBranchTag = 2, StateTag = 3, EndTag = 4 };

/// A new field takes the next tag, and needs no migration: a reader skips a tag that it does not
/// know, and leaves a field that it does not find at its default. No tag is ever used again.
void eachSavedField(auto& state, auto& comment, const auto& field) {
    field(1, state.branch);
    field(2, state.quality);
    field(3, state.qualityTime);
    field(4, state.occurrence);
    field(5, state.time);
    field(6, state.enabled.value);
    field(7, state.enabled.since);
    field(8, state.active.value);
    field(9, state.active.since);
    field(10, state.acked.value);
    field(11, state.acked.since);
    field(12, state.confirmed.value);
    field(13, state.confirmed.since);
    field(14, state.shelf.state);
    field(15, state.shelf.previous);
    field(16, state.shelf.since);
    field(17, state.shelf.until);
    field(18, state.levels.bits);
    field(19, state.previousLevels.bits);
    field(20, state.value);
    field(21, state.levelTimes[HighHigh]);
    field(22, state.levelTimes[High]);
    field(23, state.levelTimes[Low]);
    field(24, state.levelTimes[LowLow]);
    field(25, state.severity);
    field(26, state.lastSeverity);
    field(27, state.severityTime);
    field(28, state.lastResponse);
    field(29, state.isCovered);
    field(30, comment.text.locale);
    field(31, comment.text.text);
    field(32, comment.user);
    field(33, comment.time);
}

/// Release 1 stored the fields up to this one, in the order of their tags.
constexpr int lastFixedTag = 33;

template <typename Value>
constexpr bool isText = std::is_same_v<Value, std::string>;

/// Numbers are little-endian, as on every machine that we run on, and leave out their high zeros.
template <typename Value>
std::string_view bytesOf(const Value& value) {
    if constexpr (isText<Value>) {
        return value;
    } else {
        static_assert(std::has_unique_object_representations_v<Value>);
        const std::string_view bytes(reinterpret_cast<const char*>(&value), sizeof value);
        return bytes.substr(0, bytes.find_last_not_of('\0') + 1);
    }
}

void appendField(std::string& out, int tag, std::string_view bytes) {
    out.push_back(static_cast<char>(tag));
    std::size_t length = bytes.size();
    for (; length >= 0x80; length >>= 7) {
        out.push_back(static_cast<char>(length | 0x80));
    }
    out.push_back(static_cast<char>(length));
    out.append(bytes);
}

struct Damaged {};

void requireIntact(bool isIntact) {
    if (!isIntact) {
        throw Damaged{};
    }
}

template <typename Value>
void assign(Value& value, std::string_view bytes) {
    constexpr std::uint64_t year10000 = 2'650'467'744'000'000'000;
    if constexpr (isText<Value>) {
        value = bytes;
    } else {
        std::uint64_t number = 0;
        requireIntact(bytes.size() <= sizeof value);
        bytes.copy(reinterpret_cast<char*>(&number), bytes.size());
        if constexpr (std::is_same_v<Value, base::Time>) {
            requireIntact(number < year10000);
            value.ticks = static_cast<std::int64_t>(number);
        } else {
            value = static_cast<Value>(number);
        }
    }
}

class Bytes {
public:
    explicit Bytes(std::string_view bytes) : rest_(bytes) {}

    [[nodiscard]] bool isAtEnd() const { return rest_.empty(); }

    std::string_view take(std::uint64_t count) {
        requireIntact(count <= rest_.size());
        const auto taken = rest_.substr(0, static_cast<std::size_t>(count));
        rest_.remove_prefix(taken.size());
        return taken;
    }

    template <typename Number>
    Number takeFixed() {
        Number number{};
        assign(number, take(sizeof number));
        return number;
    }

    /// What follows a tag.
    std::string_view takeValue() {
        std::uint64_t length = 0;
        for (int shift = 0;; shift += 7) {
            const auto byte = takeFixed<std::uint8_t>();
            requireIntact(shift < 32);
            length |= std::uint64_t{byte & 0x7FU} << shift;
            if (byte < 0x80) {
                return take(length);
            }
        }
    }

private:
    std::string_view rest_;
};

State stateFrom(const auto& readField) {
    State state;
    Comment comment;
    eachSavedField(state, comment, readField);
    requireIntact(std::max(state.shelf.state, state.shelf.previous) <= Shelving::OneShot);
    if (!comment.user.empty() || !comment.text.isNull()) {
        state.comment = std::make_shared<Comment>(std::move(comment));
    }
    return state;
}

// Tags rise, so one pass finds them all.
State decodeTaggedState(Bytes bytes) {
    int next = 0;
    std::string_view nextValue;
    return stateFrom([&](int tag, auto& value) {
        while (next < tag && !bytes.isAtEnd()) {
            next = bytes.takeFixed<std::uint8_t>();
            nextValue = bytes.takeValue();
        }
        if (next == tag) {
            assign(value, nextValue);
        }
    });
}

SavedState decodeTagged(Bytes bytes) {
    SavedState saved;
    for (;;) {
        const auto tag = bytes.takeFixed<std::uint8_t>();
        const auto value = bytes.takeValue();
        switch (tag) {
            case FamilyTag: assign(saved.family, value); break;
            case LastBranchTag: assign(saved.lastBranch, value); break;
            case StateTag: saved.states.push_back(decodeTaggedState(Bytes(value))); break;
            case EndTag: return saved;
            default: break;
        }
    }
}

SavedState decodeFixed(Bytes bytes) {
    SavedState saved{bytes.takeFixed<Family>(), bytes.takeFixed<std::uint32_t>()};
    for (auto left = bytes.takeFixed<std::uint16_t>(); left > 0; --left) {
        saved.states.push_back(stateFrom([&]<typename Value>(int tag, Value& value) {
            if (tag <= lastFixedTag) {
                assign(value,
                       bytes.take(isText<Value> ? bytes.takeFixed<std::uint32_t>() : sizeof value));
            }
        }));
    }
    return saved;
}

}  // namespace

std::string encodeState(Family family, std::uint32_t lastBranch, const State& current,
                        std::span<const State> branches) {
    static const Comment none;
    std::string out(1, taggedForm);
    out.reserve(224);
    appendField(out, FamilyTag, bytesOf(family));
    appendField(out, LastBranchTag, bytesOf(lastBranch));
    std::string fields;
    fields.reserve(224);
    for (const auto states : {std::span(&current, 1), branches}) {
        for (const State& state : states) {
            fields.clear();
            eachSavedField(
                state, state.comment ? *state.comment : none,
                [&](int tag, const auto& value) { appendField(fields, tag, bytesOf(value)); });
            appendField(out, StateTag, fields);
        }
    }
    appendField(out, EndTag, {});
    return out;
}

std::optional<SavedState> decodeState(std::string_view bytes) {
    try {
        requireIntact(bytes.starts_with(fixedForm) || bytes.starts_with(taggedForm));
        const Bytes rest(bytes.substr(1));
        auto saved = bytes.front() == fixedForm ? decodeFixed(rest) : decodeTagged(rest);
        requireIntact(!saved.states.empty());
        return saved;
    } catch (const Damaged&) {
        return std::nullopt;
    }
}

}  // namespace opcbridge::alarms
