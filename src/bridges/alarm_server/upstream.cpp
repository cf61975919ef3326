#include "bridges/alarm_server/upstream.hpp"

#include "base/format.hpp"

namespace opcbridge::alarm_server {
namespace {

/// Whether the fault lies in the configuration, rather than with a sensor.
bool needsEngineer(ua::Status status) {
    switch (ua::withoutInfoBits(status)) {
        case UA_STATUSCODE_BADNODEIDUNKNOWN:
        case UA_STATUSCODE_BADNODEIDINVALID:
        case UA_STATUSCODE_BADATTRIBUTEIDINVALID:
        case UA_STATUSCODE_BADNOTREADABLE:
        case UA_STATUSCODE_BADUSERACCESSDENIED:
        case UA_STATUSCODE_BADTOOMANYMONITOREDITEMS:
        case UA_STATUSCODE_BADCONFIGURATIONERROR:
        case UA_STATUSCODE_BADTYPEMISMATCH: return true;
        default: return false;
    }
}

/// Part 4, Table "DataValue InfoBits": the server's queue has dropped values before this one.
bool followsOverflow(ua::Status status) {
    constexpr ua::Status overflowBits = 0x480;
    return (status & overflowBits) == overflowBits;
}

bool measuresRate(const Alarm& alarm) {
    return alarm.definition().type->family == alarms::Family::RateOfChange;
}

}  // namespace

Upstream::Upstream(ua::Host& host, ua::NamespaceIndex ns, UpstreamSettings settings,
                   Listener& listener)
    : executor_(host.executor()),
      health_(std::move(settings.health)),
      source_(std::move(settings.source)),
      listener_(listener),
      linkAlarm_(host.systemAlarms(),
                 {.sourceName = health_->name(), .conditionName = "Upstream", .reaches = ns}),
      unusable_(
          host.systemAlarms(),
          {.sourceName = health_->name(), .conditionName = "Tags", .reaches = ns, .severity = 700},
          "cannot be used", "are usable"),
      bad_(host.systemAlarms(),
           {.sourceName = health_->name(),
            .conditionName = "Quality",
            .reaches = ns,
            .severity = 500},
           "have bad values", "have values again"),
      release_(*executor_),
      review_(*executor_),
      firstValues_(*executor_) {}

const ua::DataValue* Upstream::valueOf(std::string_view id) {
    if (id.empty()) {
        return nullptr;
    }
    Tag*& tag = tagsById_[id];
    if (tag == nullptr) {
        tag = &tags_.emplace_back(Tag{id});
        ++silentTags_;
    }
    return &tag->value;
}

void Upstream::attach(Alarm& alarm) {
    const alarms::Definition& definition = alarm.definition();
    for (const auto* id : {&definition.input, &definition.setpoint, &definition.suppressInput}) {
        if (!id->empty()) {
            tagsById_.at(*id)->alarms.push_back(&alarm);
        }
    }
    alarms_.push_back(&alarm);
}

void Upstream::start() {
    constexpr std::size_t smallestQueue = 100'000;
    tagsById_ = decltype(tagsById_)();
    std::vector<std::string_view> ids;
    ids.reserve(tags_.size());
    for (const Tag& tag : tags_) {
        ids.push_back(tag.id);
    }
    feed_ = std::make_shared<TagFeed>(std::max(smallestQueue, tags_.size()),
                                      [executor = executor_, drain = lifetime_.guard([this] {
                                          this->drain();
                                      })] { executor->post(drain); });
    executor_->post(lifetime_.guard([this] { awaitFirstValues(); }));
    source_->start(ids, feed_);
}

void Upstream::write(const std::string& tag, const alarms::Literal& value,
                     ua::Reply<ua::Status> done) {
    source_->write(
        tag, value,
        [executor = executor_, done = lifetime_.guard(std::move(done))](ua::Status status) {
            executor->post([done = done, status]() mutable { done(status); });
        });
}

// A slice at a time, so that a flood delays no client's request for long.
void Upstream::drain() {
    constexpr std::size_t slice = 2'000;
    const bool isFresh = applied_ == batch_.entries.size();
    if (isFresh) {
        batch_ = feed_->take(slice);
        applied_ = 0;
        health_->setQueue(batch_.left, feed_->capacity());
        if (batch_.lost > 0) {
            health_->countLost(batch_.lost, "values came faster than the alarms were evaluated");
        }
    }
    alarms::Step step(executor_->clock());
    std::size_t values = 0;
    for (evaluations_ = 0; evaluations_ < slice && applied_ < batch_.entries.size(); ++applied_) {
        auto& entry = batch_.entries[applied_];
        if (auto* const value = std::get_if<TagValue>(&entry)) {
            isHolding_ ? hold(std::move(*value), step) : apply(*value, step);
            ++values;
        } else {
            apply(*std::get<std::unique_ptr<LinkChange>>(entry), step);
        }
    }
    listener_.publish();
    health_->countPassed(values);
    if (!isFresh || batch_.left > 0 || applied_ < batch_.entries.size()) {
        executor_->post(lifetime_.guard([this] { drain(); }));
    }
}

void Upstream::apply(TagValue& change, alarms::Step& step, bool isReplayed) {
    if (change.tag >= tags_.size()) {
        return;
    }
    if (followsOverflow(change.value.status)) {
        health_->countLost(1, "the server's queue of a tag overflowed. Raise queue_size");
    }
    Tag& tag = tags_[change.tag];
    silentTags_ -= tag.hasReported ? 0 : 1;
    bool isDoubtful = !std::exchange(tag.hasReported, true) || change.value.status != tag.reported;
    tag.value = std::move(change.value);
    tag.reported = tag.value.status;
    for (Alarm* const alarm : tag.alarms) {
        const ua::Status before = alarm->condition.current().quality;
        if (!isReplayed || !measuresRate(*alarm)) {
            listener_.evaluate(*alarm, tag.value.sourceTime, step);
        }
        isDoubtful = isDoubtful || alarm->condition.current().quality != before;
    }
    evaluations_ += tag.alarms.size();
    if (isDoubtful) {
        reviewTagsSoon();
    }
}

void Upstream::hold(TagValue change, alarms::Step& step) {
    held_.push_back(std::move(change));
    if (held_.size() >= feed_->capacity()) {
        replayHeld(step);
    } else if (!release_.isRunning()) {
        release_.start(std::chrono::seconds{1}, [this] {
            alarms::Step later(executor_->clock());
            replayHeld(later);
            listener_.publish();
        });
    }
}

// The values of a whole outage come in one moment, which is no rate of change.
void Upstream::replayHeld(alarms::Step& step) {
    isHolding_ = false;
    release_.stop();
    for (auto& change : std::exchange(held_, {})) {
        apply(change, step, true);
    }
    for (Alarm* const alarm : alarms_) {
        listener_.evaluate(*alarm, {}, step);
    }
}

void Upstream::apply(const LinkChange& change, alarms::Step& step) {
    using Kind = LinkChange::Kind;
    if (change.kind == Kind::Lost) {
        if (!held_.empty()) {
            replayHeld(step);
        }
        for (Tag& tag : tags_) {
            tag.value.status = UA_STATUSCODE_BADNOCOMMUNICATION;
        }
        replayHeld(step);
        isHolding_ = true;
        listener_.publish();
        linkAlarm_.raise(base::format("No link to {}, so its alarms keep their last state: {}",
                                      health_->name(), change.fault.text()));
        return;
    }
    for (Tag& tag : tags_) {
        // A refusal is reported once, and holds until a value comes.
        if (change.kind == Kind::Resumed || needsEngineer(tag.reported)) {
            tag.value.status = tag.reported;
        } else if (tag.value.status == UA_STATUSCODE_BADNOCOMMUNICATION) {
            tag.reported = tag.value.status;
            silentTags_ += std::exchange(tag.hasReported, false) ? 1 : 0;
        }
    }
    replayHeld(step);
    listener_.publish();
    linkAlarm_.clear(base::format("The link to {} is back", health_->name()));
    awaitFirstValues();
    reviewTagsSoon();
}

void Upstream::awaitFirstValues() {
    hasGivenUp_ = false;
    firstValues_.start(std::chrono::seconds{60}, [this] {
        hasGivenUp_ = true;
        reviewTags();
        listener_.publish();
    });
}

void Upstream::reviewTagsSoon() {
    if (!review_.isRunning()) {
        review_.start(std::chrono::seconds{1}, [this] { reviewTags(); });
    }
}

// An alarm that is not retained sends no event about its quality, so a mistyped tag or a dead
// sensor would otherwise go unnoticed until the day its alarm fails to come.
void Upstream::reviewTags() {
    if (linkAlarm_.isActive()) {
        return;
    }
    std::vector<base::BadTag> badTags;
    for (const Tag& tag : tags_) {
        ua::Status status = tag.value.status;
        for (const Alarm* const alarm : tag.alarms) {
            const ua::Status quality = alarm->condition.current().quality;
            if (alarm->condition.inputs().input == &tag.value &&
                (quality == UA_STATUSCODE_BADTYPEMISMATCH ||
                 quality == UA_STATUSCODE_BADOUTOFRANGE)) {
                status = quality;
            }
        }
        if (needsEngineer(status) || (!tag.hasReported && !firstValues_.isRunning())) {
            unusable_.add(tag.id, *tag.alarms[0], status);
        } else if (tag.hasReported && !alarms::isMeasured(status)) {
            bad_.add(tag.id, *tag.alarms[0], status);
        } else {
            continue;
        }
        const alarms::Definition& user = tag.alarms[0]->definition();
        badTags.push_back({std::string(tag.id), user.source, user.name, ua::statusName(status)});
    }
    health_->setBadTags(std::move(badTags));
    bad_.report(health_->name(), tags_.size());
    unusable_.report(health_->name(), tags_.size());
}

}  // namespace opcbridge::alarm_server
