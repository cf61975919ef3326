#pragma once

#include "alarms/definition.hpp"
#include "alarms/lists/row.hpp"

namespace opcbridge::alarms {

/// Reads single values of a row, within their bounds. What is faulty reads as absent.
class Cells {
public:
    explicit Cells(Row& row) : row_(row) {}

    bool has(Key key) { return row_.has(key); }

    /// Notes a fault unless the key is there.
    bool require(Key key, std::string_view why);

    /// Notes a fault for each of them that is there.
    void forbid(std::initializer_list<Key> keys, const Type& type);

    /// Trimmed, and on one line unless it is the message.
    std::string text(Key key, std::size_t maxBytes);
    std::optional<double> number(Key key);
    std::optional<std::int64_t> whole(Key key, std::int64_t lowest, std::int64_t highest);
    std::vector<Literal> literals(Key key);

    /// From whichever of the two keys is there.
    std::optional<base::Millis> duration(Key inMs, Key inSeconds, base::Millis lowest);

    /// The position of `typed` in `choices`, in whatever style it is written.
    std::optional<std::size_t> among(Key key, std::string_view typed,
                                     std::span<const std::string_view> choices);
    std::optional<std::size_t> choice(Key key, std::span<const std::string_view> choices);

    /// A choice whose first two may also be written as false and true, or as no and yes.
    std::optional<std::size_t> flagOrChoice(Key key, std::span<const std::string_view> choices);

    void fault(Key key, std::string_view message) { row_.fault(key, message); }

private:
    Row& row_;
};

}  // namespace opcbridge::alarms
