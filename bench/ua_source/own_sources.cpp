#include "base/worker.hpp"
#include "bench/flood_source/source.hpp"
#include "bridges/ae_wrapper/wrapper.hpp"
#include "sim/ae_plant.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::bench {
namespace {

constexpr std::size_t batchSize = 1'000;
constexpr std::size_t mostWaiting = 30'000;

/// Has the fields that the benchmarks select, with the sizes that the wrapper gives them.
class BareEvent final : public ua::Event {
public:
    BareEvent(std::uint64_t number, base::Time time)
        : message_("Flood " + std::to_string(number)), time_(time) {}

    [[nodiscard]] const ua::EventType& type() const override {
        static const auto type = [] {
            ua::EventType made{ua::NodeId(3, "Alarm:21:PVLEVEL"),
                               &ua::standardEventType(UA_NS0ID_EXCLUSIVELEVELALARMTYPE)};
            for (const auto& attribute : floodAttributes()) {
                made.properties.push_back({3, std::string(attribute.name)});
            }
            return made;
        }();
        return type;
    }

    [[nodiscard]] ua::FieldValue property(std::size_t index) const override {
        return &floodAttributes().at(index).value;
    }

    [[nodiscard]] ua::FieldValue field(ua::Field field, ua::Language /*language*/) const override {
        static const std::string id(69, 'x');
        static const ua::NodeId source(3, "Source:Plant.Tanks.Flood42");
        static const ua::NodeId condition(3, "Condition:Plant.Tanks.Flood42?PVLEVEL");
        switch (field) {
            case ua::Field::EventId: return ua::BytesView{id};
            case ua::Field::ConditionId: return &condition;
            case ua::Field::SourceNode: return &source;
            case ua::Field::SourceName: return std::string_view("Plant.Tanks.Flood42");
            case ua::Field::ConditionName: return std::string_view("PVLEVEL");
            case ua::Field::Time: return time_;
            case ua::Field::Message: return ua::TextView{{}, message_};
            case ua::Field::Severity: return std::uint16_t{600};
            default: return true;
        }
    }

private:
    std::string message_;
    base::Time time_;
};

class OwnSource : public Source {
public:
    void flood(std::uint64_t first, std::uint64_t count) override {
        base::Signal never;
        for (const std::uint64_t end = first + count; first < end;) {
            if (waiting() < mostWaiting) {
                const auto batch =
                    static_cast<std::size_t>(std::min<std::uint64_t>(batchSize, end - first));
                send(std::exchange(first, first + batch), batch);
            } else {
                never.waitFor(base::Millis{2});
            }
        }
    }

protected:
    explicit OwnSource(std::uint16_t port)
        : server({.port = port, .anonymous = ua::Role::Viewer}) {}

    virtual void send(std::uint64_t first, std::size_t count) = 0;

    virtual std::uint64_t waiting() {
        return base::runAndWait(*server.host().executor(),
                                [this] { return server.snapshot().queued; });
    }

    ua::Server server;
};

/// Our server, fed events that cost next to nothing to make.
class BareSource final : public OwnSource {
public:
    explicit BareSource(std::uint16_t port) : OwnSource(port) { server.start(); }

private:
    void send(std::uint64_t first, std::size_t count) override {
        server.host().executor()->post([this, first, count] {
            std::vector<stream::SiteEvent> events;
            const base::Time now = base::systemClock().now();
            for (std::size_t i = 0; i < count; ++i) {
                events.push_back({std::make_shared<BareEvent>(first + i, now)});
            }
            publisher_.publish(stream::Origin::Live, events);
        });
    }

    stream::Publisher publisher_{server.host().stream(), {"bench", "Bare", true}, [](bool) {}};
};

/// Our server and the wrapper, fed by the simulated plant without COM.
class WrappedSource final : public OwnSource {
public:
    explicit WrappedSource(std::uint16_t port)
        : OwnSource(port),
          wrapper_(server.host(), {"Plant", "urn:bench"},
                   {{[plant = plant_] { return classic::ae::connect(plant); }}},
                   std::make_shared<base::Health>("ae_wrapper", "Plant", "the plant")) {
        server.start();
        wrapper_.waitForFirstAttempt();
    }

    ~WrappedSource() override { server.stop(); }

private:
    void send(std::uint64_t first, std::size_t count) override { plant_->flood(first, count); }
    std::uint64_t waiting() override {
        return OwnSource::waiting() + 8 * plant_->subscribers().longestQueue();
    }

    std::shared_ptr<sim::AePlant> plant_ = std::make_shared<sim::AePlant>();
    ae_wrapper::Wrapper wrapper_;
};

}  // namespace

std::unique_ptr<Source> makeSource(std::string_view kind, std::uint16_t port) {
    if (kind == "bare") {
        return std::make_unique<BareSource>(port);
    }
    return std::make_unique<WrappedSource>(port);
}

}  // namespace opcbridge::bench
