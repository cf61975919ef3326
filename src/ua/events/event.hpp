#pragma once

#include <memory>
#include <variant>

#include "ua/events/event_type.hpp"
#include "ua/events/field.hpp"
#include "ua/types/variant.hpp"

namespace opcbridge::ua {

/// The languages of Part 9, Annex A.
enum class Language : std::uint8_t { English, German, French };

struct BytesView {
    std::string_view bytes;
};

struct TextView {
    std::string_view locale;
    std::string_view text;
};

/// A NodeId of namespace zero; 0 is the null NodeId.
struct StandardId {
    std::uint32_t number = 0;
};

/// A field's value. It may point into its event, so that filtering and encoding allocate nothing.
using FieldValue = std::variant<std::monostate, bool, std::uint16_t, std::int32_t, std::uint32_t,
                                double, base::Time, base::TimeZone, StatusValue, std::string_view,
                                BytesView, TextView, StandardId, const NodeId*, const Variant*>;

Variant toVariant(const FieldValue& value);
FieldValue viewOf(const LocalizedText& text);

/// An event never changes, and all queues that it waits in share it. It owns all that it
/// gives, and may be read on any thread. A field that it does not have is null.
class Event {
public:
    virtual ~Event() = default;

    [[nodiscard]] virtual const EventType& type() const = 0;

    /// Never asked for Field::EventType.
    [[nodiscard]] virtual FieldValue field(Field field, Language language) const = 0;

    /// By its index in type().allProperties().
    [[nodiscard]] virtual FieldValue property(std::size_t /*index*/) const { return {}; }

    /// The node of its condition's member at that path, such as "ShelvingState", if there is one.
    [[nodiscard]] virtual NodeId nodeOf(std::string_view /*path*/) const { return {}; }
};

using EventPtr = std::shared_ptr<const Event>;

/// Equal for all events of one branch of one condition, and empty for any other event.
std::string branchKeyOf(const Event& event);

}  // namespace opcbridge::ua
