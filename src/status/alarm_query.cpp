#include "status/alarm_query.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "base/format.hpp"
#include "base/text.hpp"
#include "status/text_search.hpp"

namespace opcbridge::status {
namespace {

enum class Column { State, Severity, Since, Source, Condition, Message, Bridge };
constexpr auto columnNames = std::to_array<std::string_view>(
    {"state", "severity", "since", "source", "condition", "message", "bridge"});

struct Query {
    std::vector<std::string> words;  ///< Folded.
    Column column = Column::State;
    bool isDescending = false;
    std::size_t offset = 0;
    std::size_t limit = SIZE_MAX;
};

std::size_t positionIn(std::span<const std::string_view> choices, std::string_view what,
                       std::string_view typed) {
    const auto found = std::find(choices.begin(), choices.end(), typed);
    if (found == choices.end()) {
        throw std::invalid_argument(
            base::format("{} must be one of {}", what, base::join(choices, ", ")));
    }
    return found - choices.begin();
}

std::size_t countIn(std::string_view name, std::string_view typed) {
    const auto count = base::parseNumber<std::size_t>(typed);
    if (!count) {
        throw std::invalid_argument(base::format("{} must be a whole number, 0 or more", name));
    }
    return *count;
}

Query parseQuery(const Parameters& parameters) {
    constexpr std::array<std::string_view, 2> orders{"asc", "desc"};
    constexpr std::size_t maxWords = 16;
    Query query;
    for (const auto& [name, value] : parameters) {
        if (name == "search") {
            const std::string folded = foldForSearch(value);
            for (const auto word : base::split(folded, ' ')) {
                query.words.emplace_back(word);
            }
        } else if (name == "sort") {
            query.column = Column(positionIn(columnNames, name, value));
        } else if (name == "order") {
            query.isDescending = positionIn(orders, name, value) == 1;
        } else if (name == "offset" || name == "limit") {
            (name == "offset" ? query.offset : query.limit) = countIn(name, value);
        } else {
            throw std::invalid_argument("the parameters are search, sort, order, offset and limit");
        }
    }
    std::erase(query.words, "");
    if (query.words.size() > maxWords) {
        throw std::invalid_argument(base::format("search takes at most {} words", maxWords));
    }
    return query;
}

/// Finds the alarms that have all the words.
class Search {
public:
    explicit Search(std::span<const std::string> words)
        : words_(words), phrase_(base::join(words, " ")) {}

    /// Nothing if the alarm does not match. Else a number that is higher the more exactly the
    /// words name it.
    std::optional<int> match(const Alarm& alarm) {
        if (words_.empty()) {
            return 0;
        }
        if (std::exchange(bridge_, alarm.bridge) != alarm.bridge) {
            bridgeName_ = foldForSearch(alarm.bridge->name);
        }
        text_.clear();
        const std::size_t sourceEnd = append(alarm.source());
        const std::size_t conditionEnd = append(alarm.condition());
        append(alarm.message());
        append(alarm.comment());
        const std::string_view text = text_;
        // Only a bridge's whole name counts, or most short words would match all its alarms.
        const auto isFound = [&](const std::string& word) {
            return word == bridgeName_ || text.find(word) != std::string_view::npos;
        };
        if (phrase_ != bridgeName_ && !std::all_of(words_.begin(), words_.end(), isFound)) {
            return std::nullopt;
        }
        const std::string_view source = text.substr(0, sourceEnd);
        const std::string_view condition = text.substr(sourceEnd + 1, conditionEnd - sourceEnd - 1);
        int exactness = exactnessOf(phrase_, source, condition);
        for (const std::string& word : words_) {
            exactness += exactnessOf(word, source, condition);
        }
        return exactness;
    }

private:
    std::size_t append(std::string_view part) {
        appendFolded(text_, part);
        text_.push_back(' ');
        return text_.size() - 1;
    }

    static int exactnessOf(std::string_view word, std::string_view source,
                           std::string_view condition) {
        const std::string_view tag = source.substr(source.find_last_of("./\\:") + 1);
        return (word == source ? 3 : word == tag ? 2 : 0) + (word == condition ? 1 : 0);
    }

    std::span<const std::string> words_;
    std::string phrase_;
    const stream::Bridge* bridge_ = nullptr;
    std::string bridgeName_;
    std::string text_;
};

struct Row {
    const Alarm* alarm;
    int exactness;
    std::string_view source;
    std::string sortText;  ///< Folded, if the list is sorted by a text.
};

std::string_view textOf(Column column, const Alarm& alarm) {
    switch (column) {
        case Column::Source: return alarm.source();
        case Column::Condition: return alarm.condition();
        case Column::Message: return alarm.message();
        case Column::Bridge: return alarm.bridge->name;
        default: return {};
    }
}

/// As a control room lists them: unacknowledged first, then the most severe, then the newest.
std::weak_ordering compareUrgency(const Row& leftRow, const Row& rightRow) {
    const Alarm& left = *leftRow.alarm;
    const Alarm& right = *rightRow.alarm;
    std::weak_ordering order =
        std::tie(left.isHidden, left.isAcked, right.severity, right.since) <=>
        std::tie(right.isHidden, right.isAcked, left.severity, left.since);
    if (std::is_eq(order)) {
        order = compareNaturally(leftRow.source, rightRow.source);
    }
    return std::is_eq(order) ? left.key <=> right.key : order;
}

std::weak_ordering compareColumn(Column column, const Row& left, const Row& right) {
    switch (column) {
        case Column::State: return compareUrgency(left, right);
        case Column::Severity: return left.alarm->severity <=> right.alarm->severity;
        case Column::Since: return left.alarm->since <=> right.alarm->since;
        default: return compareNaturally(left.sortText, right.sortText);
    }
}

}  // namespace

AlarmPage selectAlarms(const AlarmView& view, const Parameters& parameters) {
    const Query query = parseQuery(parameters);
    AlarmPage page{.offset = query.offset};
    Search search(query.words);
    std::vector<Row> rows;
    for (const auto& block : view.blocks) {
        page.total += block->size();
        for (const Alarm& alarm : *block) {
            if (const auto exactness = search.match(alarm)) {
                rows.push_back({&alarm, *exactness, alarm.source(),
                                foldForSearch(textOf(query.column, alarm))});
            }
        }
    }
    page.matching = rows.size();

    const auto isBefore = [&](const Row& left, const Row& right) {
        if (query.column == Column::State && left.exactness != right.exactness) {
            return left.exactness > right.exactness;
        }
        const auto order = compareColumn(query.column, left, right);
        return std::is_eq(order) ? std::is_lt(compareUrgency(left, right))
                                 : std::is_lt(order) != query.isDescending;
    };
    const auto first = rows.begin() + std::min(query.offset, rows.size());
    const auto last = first + std::min<std::size_t>(query.limit, rows.end() - first);
    std::nth_element(rows.begin(), first, rows.end(), isBefore);
    std::partial_sort(first, last, rows.end(), isBefore);
    std::transform(first, last, std::back_inserter(page.alarms),
                   [](const Row& row) { return row.alarm; });
    return page;
}

}  // namespace opcbridge::status
