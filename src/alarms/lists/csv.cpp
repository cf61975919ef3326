#include "alarms/lists/csv.hpp"

#include <algorithm>

#include "alarms/lists/csv_records.hpp"
#include "alarms/lists/number_style.hpp"
#include "base/format.hpp"
#include "base/unicode.hpp"

namespace opcbridge::alarms {
namespace {

std::optional<Key> keyTitled(std::string_view title) {
    static const auto keys = [] {
        base::TextMap<Key> byTitle;
        for (std::size_t i = 0; i < keyNames.size(); ++i) {
            byTitle[withoutStyle(keyNames.at(i))] = static_cast<Key>(i);
        }
        return byTitle;
    }();
    const auto found = keys.find(withoutStyle(title));
    return found == keys.end() ? std::nullopt : std::optional(found->second);
}

bool isForPeople(std::string_view title) {
    const std::string plain = withoutStyle(title);
    const auto singular = plain.substr(0, plain.size() - (plain.ends_with('s') ? 1 : 0));
    return plain.starts_with('#') || singular == "note" || singular == "comment" ||
           singular == "remark";
}

/// The first line that is not UTF-8, in a file that mostly is. Reading all of it as Windows-1252
/// would garble the other lines' names, and so their identifiers.
std::optional<std::size_t> lineOfStrayByte(std::string_view bytes) {
    if (base::isValidUtf8(bytes) || bytes.find('\0') != std::string_view::npos) {
        return std::nullopt;
    }
    std::optional<std::size_t> first;
    std::ptrdiff_t balance = 0;
    for (std::size_t line = 1; !bytes.empty();) {
        const char32_t character = base::takeCharacter(bytes);
        line += character == '\n' ? 1 : 0;
        if (character == base::replacementCharacter) {
            first = first.value_or(line);
            --balance;
        } else if (character > 0x7F) {
            ++balance;
        }
    }
    return balance >= 0 ? first : std::nullopt;
}

/// A, B ... Z, AA, as a spreadsheet has them.
std::string columnLetters(std::size_t index) {
    const std::string last(1, static_cast<char>('A' + index % 26));
    return index < 26 ? last : columnLetters(index / 26 - 1) + last;
}

/// The records, positioned at the first row that holds two titles of columns.
std::optional<CsvRecords> findHeader(std::string_view text) {
    constexpr int rowsSearched = 50;
    const auto isTitle = [](const std::string& cell) { return keyTitled(cell).has_value(); };
    std::optional<CsvRecords> best;
    std::ptrdiff_t mostTitles = 1;
    for (const char separator : {',', ';', '\t', '|'}) {
        CsvRecords records(text, separator);
        for (int i = 0; i < rowsSearched && records.next(); ++i) {
            const auto titles =
                std::count_if(records.cells().begin(), records.cells().end(), isTitle);
            if (titles > 1) {
                if (titles > mostTitles) {
                    best = records;
                    mostTitles = titles;
                }
                break;
            }
        }
    }
    return best;
}

bool readsLikeAnAlarm(std::string_view cell, char separator) {
    const auto namesAType = [](std::string_view part) {
        return std::any_of(allTypes().begin(), allTypes().end(), [&](const Type& type) {
            return withoutStyle(base::trim(part)) == withoutStyle(type.name);
        });
    };
    const auto parts = base::split(cell, separator);
    return parts.size() > 3 && std::any_of(parts.begin(), parts.end(), namesAType);
}

/// A file, as the row that its reading has reached.
class Sheet final : public Row {
public:
    Sheet(CsvRecords atHeader, std::string fileName)
        : records_(std::move(atHeader)),
          fileName_(std::move(fileName)),
          titles_(records_.cells()),
          width_(records_.width()),
          numbers_(records_.separator()) {}

    std::vector<std::string> readInto(AlarmList& alarmList) {
        if (readHeader()) {
            learnNumbers();
            while (records_.next()) {
                if (holdsAlarm()) {
                    alarmList.add(*this);
                }
            }
        }
        if (faultCount_ > faults_.size()) {
            faults_.push_back(
                base::format("{}: and {} more faults", fileName_, faultCount_ - faults_.size()));
        }
        return std::move(faults_);
    }

    bool has(Key key) override { return !cell(records_, key).empty(); }

    std::optional<std::string> text(Key key) override {
        return has(key) ? std::optional(std::string(cell(records_, key))) : std::nullopt;
    }

    std::optional<double> number(Key key) override {
        if (!has(key)) {
            return std::nullopt;
        }
        const auto result = numbers_.read(cell(records_, key));
        if (const auto* const problem = std::get_if<std::string>(&result)) {
            fault(key, *problem);
            return std::nullopt;
        }
        return std::get<double>(result);
    }

    std::vector<std::string> list(Key key) override {
        const auto typed = cell(records_, key);
        if (typed.find_first_of(",;") != std::string_view::npos &&
            typed.find('|') == std::string_view::npos) {
            fault(key, base::format("\"{}\" may be one value or several. Put | between values, or "
                                    "after a single one",
                                    typed));
            return {};
        }
        std::vector<std::string> values;
        for (const auto part : base::split(typed, '|')) {
            if (!base::trim(part).empty()) {
                values.emplace_back(base::trim(part));
            }
        }
        return values;
    }

    void fault(Key key, std::string_view message) override {
        if (const auto column = columnOf(key)) {
            faultAt(*column, message);
        } else {
            note(base::format("{}, column {}: {}", location(), nameOf(key), message));
        }
    }

    [[nodiscard]] std::string location() const override {
        return base::format("{}, row {}", fileName_, records_.row());
    }

private:
    [[nodiscard]] std::optional<std::size_t> columnOf(Key key) const {
        return columns_.at(static_cast<std::size_t>(key));
    }

    [[nodiscard]] std::string_view cell(const CsvRecords& records, Key key) const {
        const std::size_t column = columnOf(key).value_or(records.cells().size());
        return column < records.cells().size() ? records.cells()[column] : std::string_view{};
    }

    void note(std::string fault) {
        constexpr std::size_t maxListed = 1'000;
        if (++faultCount_ <= maxListed) {
            faults_.push_back(std::move(fault));
        }
    }

    void faultAt(std::size_t column, std::string_view message) {
        const bool isTitled = column < titles_.size() && !titles_[column].empty();
        note(base::format("{}, column {}{}: {}", location(), columnLetters(column),
                          isTitled ? " (" + titles_[column] + ")" : "", message));
    }

    /// Returns whether the rows are worth reading.
    bool readHeader() {
        for (std::size_t i = 0; i < titles_.size(); ++i) {
            const auto key = keyTitled(titles_[i]);
            if (key && columnOf(*key)) {
                faultAt(i, "repeats column " + columnLetters(*columnOf(*key)));
            } else if (key) {
                columns_.at(static_cast<std::size_t>(*key)) = i;
            } else if (!titles_[i].empty() && !isForPeople(titles_[i])) {
                const auto meant = base::nearest(base::toLower(titles_[i]), keyNames);
                faultAt(i, meant ? base::format("unknown title. Did you mean {}?", *meant)
                                 : "unknown title. Put # before it to have the column ignored");
            }
        }
        bool isComplete = true;
        for (const Key key : {Key::Name, Key::Source, Key::Type, Key::Input}) {
            if (!columnOf(key)) {
                fault(key, "is missing from the header");
                isComplete = false;
            }
        }
        return isComplete;
    }

    void learnNumbers() {
        for (CsvRecords ahead = records_; ahead.next();) {
            for (std::size_t i = 0; i < keyNames.size(); ++i) {
                if (isNumeric(static_cast<Key>(i))) {
                    numbers_.learn(cell(ahead, static_cast<Key>(i)));
                }
            }
        }
    }

    bool holdsAlarm() {
        const auto& cells = records_.cells();
        if (records_.hasOpenQuote()) {
            faultAt(cells.size() - 1, "the quote that opens this cell does not close at its end");
            return false;
        }
        if (cells == titles_ || (cells.size() == 1 && cells[0].starts_with('#'))) {
            return false;
        }
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (!cells[i].empty() && (i >= titles_.size() || titles_[i].empty())) {
                faultAt(i,
                        base::format(
                            "\"{}\" is in a column without a title. A cell that holds '{}' needs "
                            "quotes around it",
                            cells[i], records_.separator()));
                return false;
            }
        }
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (const auto doubt = doubtAbout(i)) {
                faultAt(i, *doubt);
                return false;
            }
        }
        for (std::size_t i = 0; i < keyNames.size(); ++i) {
            if (has(static_cast<Key>(i))) {
                return true;
            }
        }
        return false;
    }

    /// Typing errors that leave the file well-formed.
    [[nodiscard]] std::optional<std::string_view> doubtAbout(std::size_t column) const {
        const auto& cells = records_.cells();
        if (column == 0 && cells[0].starts_with('#') && keyTitled(titles_[0])) {
            return "a # here may be meant to switch the row off. Delete the row or, if the # "
                   "belongs "
                   "to the text, put another column first";
        }
        if (records_.spansLines() && readsLikeAnAlarm(cells[column], records_.separator())) {
            return "the quote that opens this cell takes in the rows below";
        }
        const auto holdsWholeNumber = [&](std::size_t i) {
            return i < cells.size() && base::parseNumber<std::int64_t>(cells[i]) &&
                   isNumeric(keyTitled(titles_[i]).value_or(Key::Name));
        };
        if (records_.separator() == ',' && records_.width() > width_ && holdsWholeNumber(column) &&
            holdsWholeNumber(column + 1)) {
            return "the row has more cells than the header, so this and the next may be one "
                   "number. "
                   "Write it with a point, or remove the last comma";
        }
        return std::nullopt;
    }

    CsvRecords records_;
    std::string fileName_;
    std::vector<std::string> titles_;
    std::size_t width_;
    std::array<std::optional<std::size_t>, keyNames.size()> columns_;
    NumberStyle numbers_;
    std::vector<std::string> faults_;
    std::size_t faultCount_ = 0;
};

}  // namespace

std::vector<std::string> readCsv(std::string_view bytes, const std::string& fileName,
                                 AlarmList& alarmList) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        return {fileName + ": this is a workbook. Save it as CSV"};
    }
    if (const auto line = lineOfStrayByte(bytes)) {
        return {
            base::format("{}, line {}: this is not UTF-8, though the rest of the file is. Type its "
                         "accented letters again",
                         fileName, *line)};
    }
    const std::string text = base::decodeTextFile(bytes);
    auto records = findHeader(text);
    if (!records) {
        return {fileName + ": no row holds the titles of the columns, like name,source,type,input"};
    }
    return Sheet(std::move(*records), fileName).readInto(alarmList);
}

}  // namespace opcbridge::alarms
