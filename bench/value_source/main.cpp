// value-source PORT COUNT
// Our UA server with the variables nsu=urn:bench;s=Bulk.Tag0 and so on, whose values cost next to
// nothing to make. Each line of standard input is how many of them are to change a second.
#include <algorithm>
#include <array>
#include <cstdio>

#include "base/log.hpp"
#include "base/text.hpp"
#include "base/worker.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::bench {
namespace {

class Counters final : public ua::LocalNodes {
public:
    Counters(ua::Host& host, std::size_t count)
        : clock_(host.clock()), counters_(count), timer_(*host.executor()) {
        nodes_ = host.nodes().serve(host.nodes().reserve("urn:bench"), *this);
    }

    void flood(std::uint64_t rate) {
        timer_.repeat(base::Millis{10}, [this, rate,
                                         last = std::make_shared<base::Instant>(clock_.instant())] {
            const base::Instant now = clock_.instant();
            const std::chrono::duration<double> elapsed = now - std::exchange(*last, now);
            step(std::min(static_cast<std::size_t>(elapsed.count() * static_cast<double>(rate)),
                          counters_.size()));
        });
    }

    [[nodiscard]] std::optional<ua::NodeInfo> info(const ua::NodeId& node) const override {
        if (indexOf(node) >= counters_.size()) {
            return std::nullopt;
        }
        return ua::NodeInfo{.summary = {UA_NODECLASS_VARIABLE,
                                        {node.ns(), std::string(node.text())},
                                        {},
                                        ua::NodeId(UA_NS0ID_BASEDATAVARIABLETYPE)},
                            .dataType = ua::NodeId(UA_NS0ID_DOUBLE)};
    }

    [[nodiscard]] std::vector<ua::Reference> references(const ua::NodeId& /*node*/) const override {
        return {};
    }

    [[nodiscard]] ua::DataValue value(const ua::NodeId& variable,
                                      ua::Language /*language*/) const override {
        return {ua::Variant(counters_[indexOf(variable)].value), UA_STATUSCODE_GOOD, clock_.now()};
    }

    [[nodiscard]] bool pushesValues(const ua::NodeId& /*node*/) const override { return true; }

    void watch(std::vector<ua::Watch> watches,
               ua::Reply<std::vector<ua::WatchResult>> reply) override {
        std::vector<ua::WatchResult> results;
        for (const auto& watch : std::exchange(watches, {})) {
            counters_[indexOf(watch.node)].sinks.push_back(watch.sink);
            watch.sink->onValue(value(watch.node, {}));
            results.push_back({UA_STATUSCODE_GOOD, watch.interval});
        }
        reply(std::move(results));
    }

    void unwatch(const ua::NodeId& node, ua::ValueSink& sink) override {
        std::erase(counters_[indexOf(node)].sinks, &sink);
    }

private:
    struct Counter {
        double value = 0;
        std::vector<ua::ValueSink*> sinks;
    };

    static std::size_t indexOf(const ua::NodeId& node) {
        constexpr std::string_view prefix = "Bulk.Tag";
        const auto number =
            node.text().starts_with(prefix) ? node.text().substr(prefix.size()) : "";
        return base::parseNumber<std::size_t>(number).value_or(SIZE_MAX);
    }

    void step(std::size_t count) {
        const base::Time now = clock_.now();
        for (; count > 0; --count) {
            Counter& counter = counters_[next_++ % counters_.size()];
            counter.value += 1;
            for (ua::ValueSink* const sink : counter.sinks) {
                sink->onValue({ua::Variant(counter.value), UA_STATUSCODE_GOOD, now, now});
            }
        }
    }

    const base::Clock& clock_;
    std::vector<Counter> counters_;
    std::size_t next_ = 0;
    base::Timer timer_;
    ua::Registration nodes_;
};

}  // namespace
}  // namespace opcbridge::bench

int main(int count, char** words) {
    using namespace opcbridge;
    if (count != 3) {
        return 2;
    }
    ua::Server server(
        {.port = static_cast<std::uint16_t>(std::stoi(words[1])), .anonymous = ua::Role::Viewer});
    bench::Counters counters(server.host(), std::stoul(words[2]));
    server.start();
    log::info("ready");
    for (std::array<char, 32> line{}; std::fgets(line.data(), line.size(), stdin) != nullptr;) {
        base::runAndWait(*server.host().executor(),
                         [&] { counters.flood(std::stoull(line.data())); });
        std::puts("flooding");
        std::fflush(stdout);
    }
    server.stop();
}
