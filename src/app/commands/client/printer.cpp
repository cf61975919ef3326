#include "app/commands/client/printer.hpp"

#include <algorithm>

#include "app/commands/client/json.hpp"
#include "app/system/console.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"

namespace opcbridge::app {
namespace {

constexpr std::size_t widestColumn = 60;

std::size_t widthOf(std::string_view text) {
    return base::toUtf32(text).size();
}

std::string timeCell(base::Time time) {
    constexpr std::size_t toTheMillisecond = 23;
    return time.isSet() ? base::toIso8601(time).substr(0, toTheMillisecond) + "Z" : "-";
}

std::vector<std::string> cellsOf(const ElementRow& row) {
    return {row.name, row.kind, row.id};
}

std::vector<std::string> cellsOf(const ValueRow& row) {
    const auto* const text = std::get_if<std::string>(&row.value.content);
    return {timeCell(row.time), row.id, row.error.empty() ? row.qualityName : row.error,
            text != nullptr ? *text : toJson(row.value)};
}

std::vector<std::string> cellsOf(const EventRow& row) {
    const std::string active = !row.active ? "" : *row.active ? "active" : "inactive";
    const std::string acked = !row.acked ? "" : *row.acked ? "acked" : "unacked";
    return {timeCell(row.time),
            row.source,
            row.condition,
            base::format("{:<8} {:<7}", active, acked),
            std::to_string(row.severity),
            row.message};
}

}  // namespace

template <typename Row>
void Printer::printRows(const std::vector<Row>& rows, const Cells& header) {
    std::vector<std::string> lines;
    std::vector<Cells> table;
    if (!json_ && widths_.empty() && !rows.empty()) {
        widths_.resize(header.size());
        table.push_back(header);
    }
    for (const Row& row : rows) {
        json_ ? lines.push_back(toJson(row)) : table.push_back(cellsOf(row));
    }
    for (Cells& cells : table) {
        for (std::size_t i = 0; i < cells.size(); ++i) {
            cells[i] = base::escapeControls(cells[i]);
            widths_[i] = std::max(widths_[i], std::min(widthOf(cells[i]), widestColumn));
        }
    }
    for (const Cells& cells : table) {
        lines.push_back(align(cells));
    }
    if (!lines.empty()) {
        app::print(base::join(lines, "\n"));
    }
}

std::string Printer::align(const Cells& cells) const {
    std::string line;
    for (std::size_t i = 0; i + 1 < cells.size(); ++i) {
        line += cells[i];
        line.append(widths_[i] - std::min(widths_[i], widthOf(cells[i])) + 2, ' ');
    }
    return line + cells.back();
}

void Printer::print(const std::vector<ElementRow>& rows) {
    printRows(rows, {"NAME", "KIND", "ID"});
}

void Printer::print(const std::vector<ValueRow>& rows) {
    printRows(rows, {"TIME", "ID", "QUALITY", "VALUE"});
}

void Printer::print(const std::vector<EventRow>& rows) {
    printRows(rows, {"TIME", "SOURCE", "CONDITION", "STATE", "SEVERITY", "MESSAGE"});
}

template <typename Row>
void StreamPrinter::enqueue(base::BoundedQueue<Row>& queue, std::vector<Row> rows) {
    if (queue.push(std::move(rows))) {
        worker_.post([this, &queue] {
            const auto batch = queue.take();
            printer_.print(batch.items);
            if (batch.lost > 0) {
                log::warning("{} lines are left out here, as the output is too slow", batch.lost);
            }
        });
    }
}

ValueRowSink StreamPrinter::valueSink() {
    return [this](std::vector<ValueRow> rows) { enqueue(values_, std::move(rows)); };
}

EventRowSink StreamPrinter::eventSink() {
    return [this](std::vector<EventRow> rows) { enqueue(events_, std::move(rows)); };
}

}  // namespace opcbridge::app
