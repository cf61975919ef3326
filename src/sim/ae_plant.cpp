// What happens in the plant. ae_queries.cpp holds what clients ask about it.
#include "sim/ae_plant.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace opcbridge::sim {

namespace ae = classic::ae;

AePlant::AePlant(AePlantOptions options)
    : Backend(options.subscribers), options_(std::move(options)) {
    for (const auto& source : plantSources()) {
        addSource(source);
    }
    if (options_.standingAlarm) {
        raise({.source = name("Plant.Boilers.Boiler1.LIC101"),
               .condition = "PVLEVEL",
               .attributes = {{attribute::currentValue, 83.5},
                              {attribute::limit, 80.0},
                              {attribute::units, std::string("%")}}});
    }
}

std::string AePlant::name(std::string_view path) const {
    return base::join(base::split(path, '.'), options_.delimiter);
}

void AePlant::addCategory(ae::CategoryId id, CategoryInfo info) {
    const std::lock_guard lock(mutex_);
    categories_[id] = std::move(info);
}

void AePlant::addCondition(const std::string& name, ConditionInfo info) {
    if (info.subConditions.empty()) {
        info.subConditions.push_back({name, {}, 500, name});
    }
    const std::lock_guard lock(mutex_);
    conditions_[name] = std::move(info);
}

void AePlant::addSource(const SourceInfo& info) {
    const std::lock_guard lock(mutex_);
    std::string parent;
    const auto add = [&](Places& places, const std::string& name) {
        auto qualified = parent.empty() ? name : parent + options_.delimiter + name;
        auto& place = places[qualified];
        place.name = name;
        place.parent = std::exchange(parent, std::move(qualified));
        place.listed = true;
    };
    for (const auto& area : info.areaPath) {
        add(areas_, area);
    }
    add(sources_, info.name);
    for (const auto& condition : info.conditions) {
        alarmFor({parent, condition});
    }
}

AePlant::Place& AePlant::sourceNamed(const std::string& source) {
    const auto [found, added] = sources_.try_emplace(source);
    if (added) {
        const auto cut = source.rfind(options_.delimiter);
        const bool isAtRoot = cut == std::string::npos;
        found->second.parent = source.substr(0, isAtRoot ? 0 : cut);
        found->second.name = source.substr(isAtRoot ? 0 : cut + options_.delimiter.size());
    }
    return found->second;
}

Alarm& AePlant::alarmFor(const Change& change) {
    auto& source = sourceNamed(change.source);
    if (const auto found = source.alarms.find(change.condition); found != source.alarms.end()) {
        return found->second;
    }
    const auto listed = conditions_.find(change.condition);
    auto info =
        listed != conditions_.end()
            ? listed->second
            : ConditionInfo{.subConditions = {{change.condition, {}, 500, change.condition}}};
    info.category = change.category.value_or(info.category);
    Alarm alarm(change.source, change.condition, std::move(info), faults_.habits());
    alarm.setEnabled(isEffectivelyEnabled(source), {});
    return source.alarms.emplace(change.condition, std::move(alarm)).first->second;
}

bool AePlant::isEffectivelyEnabled(const Place& place) const {
    const auto parent = areas_.find(place.parent);
    return place.enabled && (parent == areas_.end() || isEffectivelyEnabled(parent->second));
}

base::Time AePlant::nextTime(std::optional<base::Time> given) {
    // Windows' clock moves in steps of milliseconds, and clients order events by their time.
    lastTime_ = std::max(options_.subscribers.clock->now(), lastTime_ + base::Ticks{1});
    return given.value_or(lastTime_);
}

std::shared_ptr<PlantRecord> AePlant::makeRecord(ae::Event event, const AttributeValues& given) {
    auto record = std::make_shared<PlantRecord>();
    const Place& source = sourceNamed(event.source);
    record->source = event.source;
    record->area = source.parent;
    if (has(Habit::ShortSourceNames)) {
        event.source = source.name;
    }
    if (has(Habit::NoSubConditions)) {
        event.subCondition.clear();
    }
    record->values.reserve(given.size() + 2);
    record->values.assign(given.begin(), given.end());
    if (const auto category = categories_.find(event.category); category != categories_.end()) {
        for (const auto& each : category->second.attributes) {
            if (given.contains(each.id)) {
                continue;
            }
            classic::Value value;
            if (each.id == attribute::areas) {
                value = classic::Array(classic::VarType::String, {record->area});
            } else if (each.id == attribute::ackComment) {
                value = std::string();
            }
            record->values.emplace_back(each.id, std::move(value));
        }
    }
    record->event = std::move(event);
    return record;
}

void AePlant::report(Alarm& alarm, Records& records) {
    alarm.record = makeRecord(alarm.event(), alarm.attributes());
    records.push_back(alarm.record);
}

void AePlant::raiseInto(const Change& change, Records& records) {
    if (auto& alarm = alarmFor(change); alarm.raise(change, nextTime(change.time), ++lastCookie_)) {
        report(alarm, records);
    }
}

void AePlant::publish(Records records) {
    if (const std::uint32_t every = faults_.habits().amount(Habit::DropsEvents)) {
        std::erase_if(records, [&](const auto& record) {
            return record->event.type == ae::EventType::Condition &&
                   ++conditionEvents_ % every == 0;
        });
    }
    ++subscriptions_.wakeUps;
    subscribers().publish(records);
}

std::optional<ae::Event> AePlant::publishOne(const Records& records, bool isSilent) {
    if (!isSilent) {
        publish(records);
    }
    return records.empty() ? std::nullopt : std::optional(records.front()->event);
}

std::optional<ae::Event> AePlant::raise(const Change& change) {
    const std::lock_guard lock(mutex_);
    Records records;
    raiseInto(change, records);
    return publishOne(records, change.isSilent);
}

std::optional<ae::Event> AePlant::clear(const Change& change) {
    const std::lock_guard lock(mutex_);
    Records records;
    if (auto& alarm = alarmFor(change); alarm.clear(change, nextTime(change.time))) {
        report(alarm, records);
    }
    return publishOne(records, change.isSilent);
}

std::optional<ae::Event> AePlant::update(const Change& change) {
    const std::lock_guard lock(mutex_);
    Records records;
    if (auto& alarm = alarmFor(change); alarm.update(change, nextTime(change.time))) {
        report(alarm, records);
    }
    return publishOne(records, change.isSilent);
}

void AePlant::emit(ae::Event event, const AttributeValues& attributes) {
    const std::lock_guard lock(mutex_);
    event.time = event.time.isSet() ? event.time : nextTime();
    publishOne({makeRecord(std::move(event), attributes)});
}

void AePlant::raiseMany(std::size_t count) {
    const auto prefix = name("Plant.Tanks.Bulk");
    const std::lock_guard lock(mutex_);
    Records records;
    for (std::size_t number = 1; number <= count; ++number) {
        raiseInto({prefix + std::to_string(number), "PVLEVEL"}, records);
    }
    publish(std::move(records));
}

void AePlant::flood(std::uint64_t first, std::size_t count, std::size_t sources) {
    const auto prefix = name("Plant.Tanks.Flood");
    Change change{.condition = "PVLEVEL",
                  .attributes = {{attribute::limit, 80.0}, {attribute::units, std::string("%")}}};
    const std::lock_guard lock(mutex_);
    Records records;
    records.reserve(count);
    for (auto number = first; number < first + count; ++number) {
        change.source = prefix + std::to_string(number % sources);
        change.subCondition = alarmFor(change).event().subCondition == "HI" ? "HI_HI" : "HI";
        change.message = base::format("Flood {}", number);
        change.attributes[attribute::currentValue] = static_cast<double>(number);
        raiseInto(change, records);
    }
    publish(std::move(records));
}

std::vector<classic::Result> AePlant::setEnabled(ae::ElementKind kind,
                                                 const std::vector<std::string>& names,
                                                 bool enabled) {
    const std::lock_guard lock(mutex_);
    std::vector<classic::Result> results;
    for (const auto& each : names) {
        const auto place = places(kind).find(each);
        const bool known = place != places(kind).end();
        if (known) {
            place->second.enabled = enabled;
        }
        results.push_back(known ? classic::Result::Ok : classic::Result::InvalidArgument);
    }
    Records records;
    for (auto& [qualified, source] : sources_) {
        for (auto& [condition, alarm] : source.alarms) {
            if (alarm.setEnabled(isEffectivelyEnabled(source), nextTime())) {
                report(alarm, records);
            }
        }
    }
    publish(std::move(records));
    return results;
}

Alarm* AePlant::findAlarm(const ae::AckKey& key) {
    const auto source =
        has(Habit::ShortSourceNames)
            ? std::find_if(sources_.begin(), sources_.end(),
                           [&](const auto& entry) { return entry.second.name == key.source; })
            : sources_.find(key.source);
    return source != sources_.end() && source->second.alarms.contains(key.condition)
               ? &source->second.alarms.at(key.condition)
               : nullptr;
}

std::vector<classic::Result> AePlant::acknowledge(const std::string& acknowledgerId,
                                                  const std::string& comment,
                                                  const std::vector<ae::AckKey>& keys) {
    constexpr std::size_t keptAcks = 100'000;
    const std::lock_guard lock(mutex_);
    std::vector<classic::Result> results;
    Records records;
    for (const auto& key : keys) {
        Alarm* const alarm = findAlarm(key);
        classic::Result result = ackAnswer_;
        if (alarm == nullptr) {
            result = classic::Result::InvalidArgument;
        } else if (result == classic::Result::Ok) {
            result = alarm->acknowledge(key, acknowledgerId, comment, nextTime());
            if (result == classic::Result::Ok) {
                report(*alarm, records);
            }
        }
        results.push_back(result);
        acks_.push_back({key, acknowledgerId, comment, result});
        if (acks_.size() > keptAcks) {
            acks_.pop_front();
        }
    }
    publish(std::move(records));
    return results;
}

std::vector<ae::Event> AePlant::retained() const {
    const std::lock_guard lock(mutex_);
    std::vector<ae::Event> events;
    for (const auto& [qualified, source] : sources_) {
        for (const auto& [condition, alarm] : source.alarms) {
            if (alarm.event().isRetained()) {
                events.push_back(alarm.record->event);
            }
        }
    }
    return events;
}

std::vector<ReceivedAck> AePlant::acks() const {
    const std::lock_guard lock(mutex_);
    return {acks_.begin(), acks_.end()};
}

}  // namespace opcbridge::sim
