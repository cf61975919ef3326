#include "app/config/table.hpp"

#include <algorithm>

#include "app/system/usage_error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {

using Kind = TomlNode::Kind;

Table::Table(ConfigFile& file, const TomlNode& node, std::string title)
    : file_(file),
      node_(node),
      title_(std::move(title)),
      asked_(node.children.size()),
      knownKeys_(file.knownKeys_[title_]) {}

const TomlNode* Table::find(std::string_view key) const {
    const auto found = std::find_if(node_.children.begin(), node_.children.end(),
                                    [key](const TomlNode& child) { return child.key == key; });
    return found == node_.children.end() ? nullptr : &*found;
}

const TomlNode* Table::raw(std::string_view key) {
    if (!knownKeys_.contains(key)) {
        knownKeys_.emplace(key);
    }
    const TomlNode* const node = find(key);
    if (node != nullptr) {
        asked_[node - node_.children.data()] = true;
    }
    return node;
}

const TomlNode* Table::expect(std::string_view key, std::initializer_list<Kind> kinds,
                              std::string_view wanted) {
    const TomlNode* const node = raw(key);
    if (node != nullptr && std::find(kinds.begin(), kinds.end(), node->kind) == kinds.end()) {
        fault(key, base::format("must be {}", wanted));
        return nullptr;
    }
    return node;
}

std::optional<std::string> Table::text(std::string_view key) {
    const auto* node = expect(key, {Kind::Text}, "text in quotes");
    return node != nullptr ? std::optional(std::get<std::string>(node->value)) : std::nullopt;
}

std::optional<bool> Table::flag(std::string_view key) {
    const auto* node = expect(key, {Kind::Boolean}, "true or false, without quotes");
    return node != nullptr ? std::optional(std::get<bool>(node->value)) : std::nullopt;
}

std::optional<std::int64_t> Table::integer(std::string_view key, std::int64_t lowest,
                                           std::int64_t highest) {
    const auto* node = expect(key, {Kind::Integer}, "a whole number, without quotes");
    if (node == nullptr ||
        !number(key, static_cast<double>(lowest), static_cast<double>(highest))) {
        return std::nullopt;
    }
    return std::get<std::int64_t>(node->value);
}

std::optional<double> Table::number(std::string_view key, double lowest, double highest) {
    const auto* node = expect(key, {Kind::Integer, Kind::Real}, "a number, without quotes");
    if (node == nullptr) {
        return std::nullopt;
    }
    const double value = node->kind == Kind::Real
                             ? std::get<double>(node->value)
                             : static_cast<double>(std::get<std::int64_t>(node->value));
    if (!(value >= lowest && value <= highest)) {
        fault(key, base::format("must be from {} to {}, not {}", lowest, highest, value));
        return std::nullopt;
    }
    return value;
}

std::optional<std::size_t> Table::count(std::string_view key, std::size_t lowest,
                                        std::size_t highest) {
    const auto value =
        integer(key, static_cast<std::int64_t>(lowest), static_cast<std::int64_t>(highest));
    return value ? std::optional(static_cast<std::size_t>(*value)) : std::nullopt;
}

std::optional<base::Millis> Table::duration(std::string_view name, base::Millis lowest,
                                            base::Millis highest) {
    using Seconds = std::chrono::duration<double>;
    const auto inMs = base::format("{}_ms", name);
    const auto inSeconds = base::format("{}_seconds", name);
    const auto ms = integer(inMs, lowest.count(), highest.count());
    const auto seconds = number(inSeconds, Seconds(lowest).count(), Seconds(highest).count());
    if (find(inMs) != nullptr && find(inSeconds) != nullptr) {
        fault(inSeconds, base::format("cannot go with {}; keep one of the two", inMs));
        return std::nullopt;
    }
    if (seconds) {
        return std::chrono::round<base::Millis>(Seconds(*seconds));
    }
    return ms ? std::optional(base::Millis{*ms}) : std::nullopt;
}

std::string Table::requiredText(std::string_view key) {
    const auto value = text(key);
    if (find(key) == nullptr) {
        fault(key, base::format("is missing from {}", title_));
    } else if (value && base::trim(*value).empty()) {
        fault(key, "must not be empty");
        return {};
    }
    return value.value_or("");
}

std::string Table::uniqueText(std::string_view key, std::string_view scope) {
    std::string value = requiredText(key);
    const auto [first, isNew] = file_.uniqueValues_.emplace(
        base::format("{}\n{}", scope, base::toLower(value)), location(key));
    if (!isNew && !value.empty()) {
        fault(key, base::format("\"{}\" is already used at {}", value, first->second));
    }
    return value;
}

std::optional<std::vector<std::string>> Table::texts(std::string_view key) {
    constexpr std::string_view wanted = R"(a list of texts, like ["a", "b"])";
    const auto* node = expect(key, {Kind::Text, Kind::List}, wanted);
    if (node == nullptr) {
        return std::nullopt;
    }
    std::vector<std::string> values;
    for (const auto& item :
         node->kind == Kind::List ? std::span(node->children) : std::span(node, 1)) {
        if (item.kind != Kind::Text) {
            fault(key, base::format("must be {}", wanted));
            return std::nullopt;
        }
        values.push_back(std::get<std::string>(item.value));
    }
    return values;
}

std::optional<std::size_t> Table::choice(std::string_view key,
                                         std::span<const std::string_view> choices) {
    const auto typed = text(key);
    return typed ? choiceAmong(key, *typed, choices) : std::nullopt;
}

std::optional<std::size_t> Table::choiceAmong(std::string_view key, std::string_view typed,
                                              std::span<const std::string_view> choices) {
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (base::equalsIgnoringCase(typed, choices[i])) {
            return i;
        }
    }
    const auto meant = base::nearest(typed, choices);
    fault(key, base::format("\"{}\" is none of {}{}", typed, base::join(choices, ", "),
                            meant ? base::format(". Did you mean \"{}\"?", *meant) : ""));
    return std::nullopt;
}

// "C:\temp\new" is valid TOML, but holds a tab and a line feed.
std::optional<std::filesystem::path> Table::resolve(std::string_view key,
                                                    const std::string& typed) {
    constexpr std::string_view controls = "\b\t\n\f\r";
    std::string meant;
    for (const char character : typed) {
        const auto control = controls.find(character);
        meant += control == std::string_view::npos ? std::string{character}
                                                   : std::string{'\\', "btnfr"[control]};
    }
    if (meant != typed || typed.empty()) {
        fault(key, typed.empty() ? "must not be empty" : backslashAdvice(meant));
        return std::nullopt;
    }
    return (file_.folder() / base::toPath(typed)).lexically_normal();
}

std::optional<std::filesystem::path> Table::path(std::string_view key) {
    const auto typed = text(key);
    return typed ? resolve(key, *typed) : std::nullopt;
}

std::vector<std::filesystem::path> Table::paths(std::string_view key) {
    std::vector<std::filesystem::path> resolved;
    for (const auto& typed : texts(key).value_or(std::vector<std::string>{})) {
        if (auto path = resolve(key, typed)) {
            resolved.push_back(std::move(*path));
        }
    }
    return resolved;
}

std::optional<ListenAddress> Table::listenAddress(std::string_view key) {
    constexpr std::string_view wanted = R"(an address and a port, like "127.0.0.1:4840")";
    const auto* node = expect(key, {Kind::Text, Kind::Integer}, wanted);
    if (node == nullptr) {
        return std::nullopt;
    }
    const std::string typed = node->kind == Kind::Text
                                  ? std::get<std::string>(node->value)
                                  : std::to_string(std::get<std::int64_t>(node->value));
    auto address = ListenAddress::parse(typed);
    if (!address) {
        fault(key, base::format("must be {}, not \"{}\"", wanted, typed));
    }
    return address;
}

Table* Table::table(std::string_view key) {
    const auto title = base::format("[{}]", key);
    const auto* node = expect(key, {Kind::Table}, "a table, headed " + title);
    return node != nullptr ? &file_.open(*node, title) : nullptr;
}

std::vector<Table*> Table::tables(std::string_view key) {
    const auto title = base::format("[[{}]]", key);
    const auto wanted = "headed " + title + ", with double brackets";
    std::vector<Table*> found;
    if (const auto* node = expect(key, {Kind::List}, wanted)) {
        for (const auto& item : node->children) {
            if (item.kind != Kind::Table) {
                fault(key, "must be " + wanted);
                return {};
            }
            found.push_back(&file_.open(item, title));
        }
    }
    return found;
}

void Table::fault(std::string_view key, std::string_view message) {
    const TomlNode* const node = find(key);
    file_.findings_.push_back(
        {node != nullptr ? node->line : node_.line,
         base::escapeControls(base::format("{}: {}: {}", location(key), key, message))});
}

std::string Table::location(std::string_view key) const {
    const TomlNode* const node = find(key);
    return base::format("{}:{}", file_.name_, node != nullptr ? node->line : node_.line);
}

void Table::reportUnknownKeys() {
    const std::vector<std::string_view> known(knownKeys_.begin(), knownKeys_.end());
    for (std::size_t i = 0; i < asked_.size(); ++i) {
        const std::string& key = node_.children[i].key;
        if (asked_[i]) {
            continue;
        }
        if (knownKeys_.contains(key)) {
            fault(key, base::format("has no use in this {}", title_));
        } else if (const auto meant = base::nearest(key, known)) {
            fault(key, base::format("unknown key in {}. Did you mean {}?", title_, *meant));
        } else {
            fault(key, base::format("unknown key in {}, whose keys are {}", title_,
                                    base::join(known, ", ")));
        }
    }
}

ConfigFile::ConfigFile(const std::filesystem::path& path, std::string_view text)
    : name_(base::toText(path)),
      folder_(std::filesystem::absolute(path).parent_path()),
      document_(parseToml(text, name_)) {
    open(document_, "the top of the file");
}

Table& ConfigFile::open(const TomlNode& node, const std::string& title) {
    Table*& table = opened_[&node];
    if (table == nullptr) {
        table = &tables_.emplace_back(*this, node, title);
    }
    return *table;
}

void ConfigFile::addFault(std::string_view line) {
    findings_.push_back({UINT32_MAX, base::escapeControls(line)});
}

void ConfigFile::finish() {
    for (auto& table : tables_) {
        table.reportUnknownKeys();
    }
    std::stable_sort(
        findings_.begin(), findings_.end(),
        [](const Finding& left, const Finding& right) { return left.line < right.line; });
    std::vector<std::string_view> lines;
    for (const auto& finding : findings_) {
        lines.emplace_back(finding.text);
    }
    if (!lines.empty()) {
        throw UsageError(base::join(lines, "\n"));
    }
}

}  // namespace opcbridge::app
