#include "app/config/alarm_row.hpp"

#include <limits>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {

using alarms::Key;
using alarms::nameOf;

// Asking for every key makes it a known one, even if a faulty type keeps it from being read.
AlarmRow::AlarmRow(Table& table) : table_(table) {
    for (const auto name : alarms::keyNames) {
        table_.raw(name);
    }
}

bool AlarmRow::has(Key key) {
    const TomlNode* const node = table_.raw(nameOf(key));
    const auto* const text = node != nullptr ? std::get_if<std::string>(&node->value) : nullptr;
    return text != nullptr ? !base::trim(*text).empty() : node != nullptr;
}

std::optional<std::string> AlarmRow::text(Key key) {
    return table_.text(nameOf(key));
}

std::optional<double> AlarmRow::number(Key key) {
    constexpr double unbounded = std::numeric_limits<double>::infinity();
    return table_.number(nameOf(key), -unbounded, unbounded);
}

std::vector<std::string> AlarmRow::list(Key key) {
    if (!has(key)) {
        return {};
    }
    const TomlNode* const node = table_.raw(nameOf(key));
    std::vector<std::string> texts;
    const auto items =
        node->kind == TomlNode::Kind::List ? std::span(node->children) : std::span(node, 1);
    for (const TomlNode& item : items) {
        std::visit(
            [&]<typename Value>(const Value& value) {
                if constexpr (!std::is_same_v<Value, std::monostate>) {
                    texts.push_back(base::format("{}", value));
                }
            },
            item.value);
    }
    if (items.empty() || texts.size() != items.size()) {
        fault(key, "must be a text, a number, true or false, or a list of those");
        return {};
    }
    return texts;
}

void AlarmRow::fault(Key key, std::string_view message) {
    table_.fault(nameOf(key), message);
}

}  // namespace opcbridge::app
