#pragma once

#include "app/commands/client/remote.hpp"
#include "base/bounded_queue.hpp"
#include "base/worker.hpp"

namespace opcbridge::app {

/// Prints rows as a table, or as one JSON object a line. The columns widen as longer cells come.
class Printer {
public:
    explicit Printer(bool json) : json_(json) {}

    void print(const std::vector<ElementRow>& rows);
    void print(const std::vector<ValueRow>& rows);
    void print(const std::vector<EventRow>& rows);

private:
    using Cells = std::vector<std::string>;

    template <typename Row>
    void printRows(const std::vector<Row>& rows, const Cells& header);
    [[nodiscard]] std::string align(const Cells& cells) const;

    bool json_;
    std::vector<std::size_t> widths_;
};

/// Prints what a watch delivers on a thread of its own, so that a slow console holds up no server.
/// It must outlive the watch. Rows that it has no room for are counted and reported.
class StreamPrinter {
public:
    explicit StreamPrinter(bool json) : printer_(json) {}

    ValueRowSink valueSink();
    EventRowSink eventSink();

private:
    static constexpr std::size_t capacity = 200'000;

    template <typename Row>
    void enqueue(base::BoundedQueue<Row>& queue, std::vector<Row> rows);

    Printer printer_;
    base::BoundedQueue<ValueRow> values_{capacity};
    base::BoundedQueue<EventRow> events_{capacity};
    base::Worker worker_;
};

}  // namespace opcbridge::app
