#include "bridges/alarm_server/da_tags.hpp"

#include "classic/client/da_monitor.hpp"
#include "classic/client/own_thread.hpp"
#include "mapping/data_value.hpp"

namespace opcbridge::alarm_server {
namespace {

namespace da = classic::da;
using classic::Result;

std::vector<TagValue> valuesOf(const std::vector<da::Change>& changes) {
    std::vector<TagValue> values;
    values.reserve(changes.size());
    for (const auto& [handle, sample] : changes) {
        values.push_back({handle, mapping::toDataValue(sample, {})});
    }
    return values;
}

std::vector<TagValue> refusalsOf(const std::vector<da::Change>& changes) {
    std::vector<TagValue> values = valuesOf(changes);
    for (std::size_t i = 0; i < changes.size(); ++i) {
        const Result result = changes[i].sample.result;
        if (result != Result::UnknownItemId && result != Result::InvalidItemId) {
            values[i].value.status = UA_STATUSCODE_BADCONFIGURATIONERROR;
        }
    }
    return values;
}

da::Monitor::Handlers handlersFor(const std::shared_ptr<base::Health>& health,
                                  const std::shared_ptr<TagFeed>& feed) {
    // A server that stays away is reported each second, which is no news.
    const auto told = std::make_shared<std::optional<base::Fault>>();
    const auto lose = [feed, told](const base::Fault& fault, bool isWaiting) {
        if (std::exchange(*told, fault) != fault) {
            feed->push(LinkChange{LinkChange::Kind::Lost, fault, isWaiting});
        }
    };
    return {.values = [feed](const auto& changes) { feed->push(valuesOf(changes)); },
            .refused = [feed](const auto& changes) { feed->push(refusalsOf(changes)); },
            .up =
                [health, feed, told] {
                    told->reset();
                    health->connected();
                    feed->push(LinkChange{LinkChange::Kind::Started});
                },
            .down =
                [health, lose](const base::Fault& fault) {
                    health->faulted(fault);
                    lose(fault, false);
                },
            .waiting =
                [health, lose](const base::Fault& why) {
                    health->waiting(why);
                    lose(why, true);
                },
            .warn = [health](const auto& topic, const auto& text) { health->warn(topic, text); }};
}

class DaTags final : public TagSource {
public:
    DaTags(DaOptions options, Sampling sampling, const base::Clock& clock)
        : options_(std::move(options)), sampling_(sampling), clock_(clock) {}

    void start(std::span<const std::string_view> tags, std::shared_ptr<TagFeed> feed) override {
        monitor_.emplace(
            clock_,
            da::Monitor::Options{options_.endpoints,
                                 {tags.begin(), tags.end()},
                                 static_cast<std::uint32_t>(sampling_.interval.count()),
                                 options_.timeout},
            handlersFor(options_.health, feed));
    }

    void write(const std::string& tag, const alarms::Literal& value,
               std::function<void(ua::Status)> done) override {
        if (!monitor_) {
            return done(UA_STATUSCODE_BADNOCOMMUNICATION);
        }
        // As a Boolean, true would reach a numeric item as -1.
        const da::ItemWrite write{
            tag, {value.number ? classic::Value(*value.number) : classic::Value(value.text)}};
        monitor_->post([write, done = std::move(done)](da::Monitor& monitor) {
            monitor.write(write, [done](Result result) { done(mapping::toWriteStatus(result)); });
        });
    }

    void stop() override { monitor_.reset(); }

private:
    const DaOptions options_;
    const Sampling sampling_;
    const base::Clock& clock_;
    std::optional<classic::OwnThread<da::Monitor>> monitor_;
};

}  // namespace

std::unique_ptr<TagSource> makeDaTags(DaOptions options, Sampling sampling,
                                      const base::Clock& clock) {
    return std::make_unique<DaTags>(std::move(options), sampling, clock);
}

}  // namespace opcbridge::alarm_server
