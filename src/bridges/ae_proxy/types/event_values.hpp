#pragma once

#include "bridges/ae_proxy/types/catalog.hpp"
#include "ua/events/event.hpp"

namespace opcbridge::ae_proxy {

/// The fields of one event from Column::BranchId on, without those that are null. Few are ever
/// asked for, and another thread frees them, so they are packed in one block rather than in dozens.
class EventValues {
public:
    /// A field that has a Bad status in place of its value keeps the value that it has in `last`.
    explicit EventValues(const std::vector<ua::Variant>& fields, const EventValues* last = nullptr);

    /// It points into this object.
    [[nodiscard]] ua::FieldValue find(std::size_t column) const;

    enum class Compared { All, States };

    /// Whether an attribute of that category differs. States are flags and localized texts.
    [[nodiscard]] bool differsFrom(const EventValues& other, const CategoryInfo& category,
                                   Compared compared) const;

    bool operator==(const EventValues&) const = default;

private:
    struct Entry;

    [[nodiscard]] Entry entryAt(std::size_t column) const;
    void add(std::string& packed, std::size_t column, const ua::Variant& value);

    std::string packed_;               ///< For each field a header and its bytes, by column.
    std::vector<ua::Variant> others_;  ///< The values that no FieldValue can view in bytes.
};

}  // namespace opcbridge::ae_proxy
