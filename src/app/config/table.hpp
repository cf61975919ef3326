#pragma once

#include <deque>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <optional>
#include <set>
#include <span>

#include "app/config/listen_address.hpp"
#include "app/config/toml_document.hpp"
#include "base/time.hpp"

namespace opcbridge::app {

class ConfigFile;

/// A table of the configuration. Asking for a key makes it a known one; all others are reported
/// with the nearest known key. A wrong value is noted and reads as absent, so that one run reports
/// all faults; the values of a faulty configuration are never used.
class Table {
public:
    Table(ConfigFile& file, const TomlNode& node, std::string title);

    std::optional<std::string> text(std::string_view key);
    std::optional<bool> flag(std::string_view key);
    std::optional<std::int64_t> integer(std::string_view key, std::int64_t lowest,
                                        std::int64_t highest);
    std::optional<double> number(std::string_view key, double lowest, double highest);
    std::optional<std::size_t> count(std::string_view key, std::size_t lowest, std::size_t highest);

    /// The key `name`_ms or `name`_seconds.
    std::optional<base::Millis> duration(std::string_view name, base::Millis lowest,
                                         base::Millis highest);

    /// Must be there and not empty.
    std::string requiredText(std::string_view key);

    /// Required, and not the same, ignoring case, as any other value that was read for `scope`.
    std::string uniqueText(std::string_view key, std::string_view scope);

    /// A list of texts, or one text.
    std::optional<std::vector<std::string>> texts(std::string_view key);

    /// The position of the value in `choices`, ignoring case.
    std::optional<std::size_t> choice(std::string_view key,
                                      std::span<const std::string_view> choices);
    std::optional<std::size_t> choiceAmong(std::string_view key, std::string_view typed,
                                           std::span<const std::string_view> choices);

    /// Made absolute from the configuration's folder.
    std::optional<std::filesystem::path> path(std::string_view key);
    std::vector<std::filesystem::path> paths(std::string_view key);

    /// "host:port" or "[::1]:port". A port alone is on loopback.
    std::optional<ListenAddress> listenAddress(std::string_view key);

    /// [key], or null.
    Table* table(std::string_view key);

    /// Each [[key]].
    std::vector<Table*> tables(std::string_view key);

    /// The value as it is, of any kind, or null.
    const TomlNode* raw(std::string_view key);

    /// Notes a fault at the key's line, or at the table's if the key is absent.
    void fault(std::string_view key, std::string_view message);

    /// "plant.toml:12"
    [[nodiscard]] std::string location(std::string_view key = {}) const;
    [[nodiscard]] ConfigFile& file() const { return file_; }

private:
    friend class ConfigFile;

    [[nodiscard]] const TomlNode* find(std::string_view key) const;
    const TomlNode* expect(std::string_view key, std::initializer_list<TomlNode::Kind> kinds,
                           std::string_view wanted);
    std::optional<std::filesystem::path> resolve(std::string_view key, const std::string& typed);
    void reportUnknownKeys();

    ConfigFile& file_;
    const TomlNode& node_;
    std::string title_;
    std::vector<bool> asked_;
    std::set<std::string, std::less<>>& knownKeys_;
};

/// The configuration file and the faults found in it so far.
class ConfigFile {
public:
    /// `path` names it in messages and anchors relative paths. Throws UsageError unless it is TOML.
    ConfigFile(const std::filesystem::path& path, std::string_view text);

    Table& root() { return tables_.front(); }
    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

    /// A whole line, for a fault in another file that this one names.
    void addFault(std::string_view line);

    /// Throws UsageError with every fault, unknown keys included.
    void finish();

private:
    friend class Table;

    struct Finding {
        std::uint32_t line;
        std::string text;
    };

    Table& open(const TomlNode& node, const std::string& title);

    std::string name_;
    std::filesystem::path folder_;
    TomlNode document_;
    std::map<std::string, std::set<std::string, std::less<>>> knownKeys_;
    std::map<std::string, std::string> uniqueValues_;
    std::deque<Table> tables_;
    std::map<const TomlNode*, Table*> opened_;
    std::vector<Finding> findings_;
};

}  // namespace opcbridge::app
