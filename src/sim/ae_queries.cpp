#include <algorithm>
#include <thread>

#include "base/version.hpp"
#include "classic/url.hpp"
#include "classic/wildcard.hpp"
#include "sim/ae_plant.hpp"

namespace opcbridge::sim {
namespace {

namespace ae = classic::ae;

template <typename Map, typename Key>
auto& knownEntry(Map& map, const Key& key) {
    const auto found = map.find(key);
    if (found == map.end()) {
        throw classic::Error(classic::Result::InvalidArgument);
    }
    return found->second;
}

/// The names and patterns of one list of a filter.
class NameList {
public:
    /// A name without wildcards must be one of `known`.
    template <typename Known>
    NameList(const std::vector<std::string>& entries, const Known& known, bool isLiteral) {
        for (const auto& entry : entries) {
            if (isLiteral) {
                names_.insert(entry);
            } else if (classic::hasWildcard(entry)) {
                patterns_.push_back(classic::wildcard(entry));
            } else {
                knownEntry(known, entry);
                names_.insert(entry);
            }
        }
    }

    [[nodiscard]] bool passes(const std::string& name) const {
        return (names_.empty() && patterns_.empty()) || names_.contains(name) ||
               std::any_of(patterns_.begin(), patterns_.end(),
                           [&](const auto& pattern) { return pattern.matches(name); });
    }

private:
    std::set<std::string> names_;
    std::vector<base::Pattern> patterns_;
};

}  // namespace

class AePlant::NameScope final : public ae::Scope {
public:
    NameScope(AePlant& plant, const std::vector<std::string>& areas,
              const std::vector<std::string>& sources)
        : plant_(plant),
          areas_(areas, plant.areas_, plant.has(Habit::LiteralFilters)),
          sources_(sources, plant.sources_, plant.has(Habit::LiteralFilters)) {}

    bool covers(const ae::Record& record) override {
        const auto& own = static_cast<const PlantRecord&>(record);
        const bool isLetThrough = own.area.empty() && plant_.has(Habit::RootPassesFilters);
        return plant_.has(Habit::IgnoresFilters) ||
               ((isLetThrough || areas_.passes(own.area)) && sources_.passes(own.source));
    }

    std::vector<ae::RecordPtr> retained() override {
        plant_.faults_.admitCallback("CollectRefresh");
        const Habits& habits = plant_.faults_.habits();
        std::this_thread::sleep_for(base::Millis{habits.amount(Habit::SlowRefresh)});
        const std::lock_guard lock(plant_.mutex_);
        Records records;
        for (auto& [qualified, source] : plant_.sources_) {
            for (auto& [condition, alarm] : source.alarms) {
                if (!alarm.event().isRetained() || !covers(*alarm.record)) {
                    continue;
                }
                if (habits.has(Habit::RefreshCookies)) {
                    alarm.setCookie(++plant_.lastCookie_);
                    alarm.record = plant_.makeRecord(alarm.event(), alarm.attributes());
                }
                records.push_back(alarm.record);
            }
        }
        if (const std::size_t most = habits.amount(Habit::ShortRefresh)) {
            records.resize(std::min(records.size(), most));
        }
        return plant_.isLoading(Habit::LoadsEmpty) ? Records{} : records;
    }

private:
    AePlant& plant_;
    NameList areas_;
    NameList sources_;
};

std::shared_ptr<ae::Scope> AePlant::resolve(const std::vector<std::string>& areas,
                                            const std::vector<std::string>& sources) {
    const std::lock_guard lock(mutex_);
    return std::make_shared<NameScope>(*this, areas, sources);
}

void AePlant::admit(std::string_view method) {
    if (method == "OnEvent") {
        faults_.admitCallback(method);
    } else if (method == "BrowseOPCAreas") {
        faults_.admit(method, [this] {
            std::this_thread::sleep_for(base::Millis{faults_.habits().amount(Habit::SlowBrowse)});
        });
    } else {
        faults_.admit(method);
    }
}

bool AePlant::isLoading(Habit habit) const {
    return has(habit) && options_.subscribers.clock->instant() - started_ <
                             base::Millis{faults_.habits().amount(habit)};
}

classic::ServerStatus AePlant::status() {
    const auto version = base::split(base::version(), '.');
    const auto part = [&](std::size_t index) {
        return base::parseNumber<std::uint16_t>(version.at(index)).value_or(0);
    };
    return {.state = isLoading(Habit::LoadsSlowly) ? classic::ServerState::NoConfig : state_.load(),
            .majorVersion = part(0),
            .minorVersion = part(1),
            .buildNumber = part(2),
            .vendorInfo = "opcbridge simulated plant"};
}

AePlant::Places& AePlant::places(ae::ElementKind kind) {
    return kind == ae::ElementKind::Area ? areas_ : sources_;
}

std::vector<ae::Element> AePlant::children(const std::string& area, ae::ElementKind kind) {
    const std::lock_guard lock(mutex_);
    std::vector<ae::Element> found;
    if (isLoading(Habit::LoadsEmpty) ||
        (kind == ae::ElementKind::Source && has(Habit::ListsNoSources))) {
        return found;
    }
    for (const auto& [qualified, place] : places(kind)) {
        if (place.listed && place.parent == area) {
            found.push_back({place.name, qualified});
        }
    }
    return found;
}

std::optional<std::string> AePlant::parentOf(const std::string& area) {
    if (has(Habit::BrowsesDownOnly)) {
        throw classic::Error(classic::Result::NotImplemented);
    }
    const std::lock_guard lock(mutex_);
    const auto found = areas_.find(area);
    return found == areas_.end() ? std::nullopt : std::optional(found->second.parent);
}

std::vector<ae::Category> AePlant::categories(std::uint32_t eventTypes) {
    const std::lock_guard lock(mutex_);
    std::vector<ae::Category> found;
    for (const auto& [id, info] : categories_) {
        if ((static_cast<std::uint32_t>(info.type) & eventTypes) != 0 &&
            !isLoading(Habit::LoadsEmpty)) {
            found.push_back({id, info.description});
        }
    }
    return found;
}

std::vector<ae::Attribute> AePlant::attributes(ae::CategoryId category) {
    const std::lock_guard lock(mutex_);
    auto attributes = knownEntry(categories_, category).attributes;
    std::erase_if(attributes, [this](const auto& each) {
        return each.id == attribute::areas && has(Habit::NoAreasAttribute);
    });
    for (auto& each : attributes) {
        each.id += has(Habit::LargeAttributeIds) ? largeAttributeIds : 0;
    }
    return attributes;
}

std::vector<std::string> AePlant::conditionNames(ae::CategoryId category) {
    const std::lock_guard lock(mutex_);
    if (knownEntry(categories_, category).type != ae::EventType::Condition) {
        throw classic::Error(classic::Result::InvalidArgument);
    }
    std::vector<std::string> names;
    for (const auto& [condition, info] : conditions_) {
        if (info.category == category) {
            names.push_back(condition);
        }
    }
    return names;
}

std::vector<std::string> AePlant::subConditionNames(const std::string& condition) {
    const std::lock_guard lock(mutex_);
    std::vector<std::string> names;
    for (const auto& subCondition : knownEntry(conditions_, condition).subConditions) {
        names.push_back(subCondition.name);
    }
    return names;
}

std::vector<std::string> AePlant::sourceConditions(const std::string& source) {
    const std::lock_guard lock(mutex_);
    std::vector<std::string> names;
    for (const auto& entry : knownEntry(sources_, source).alarms) {
        names.push_back(entry.first);
    }
    return names;
}

std::vector<ae::ItemLocation> AePlant::translateToItemIds(const std::string& source,
                                                          ae::CategoryId category,
                                                          const std::string& condition,
                                                          const std::string& /*subCondition*/,
                                                          const std::vector<ae::AttributeId>& ids) {
    const std::lock_guard lock(mutex_);
    if (knownEntry(categories_, category).type == ae::EventType::Condition) {
        knownEntry(knownEntry(sources_, source).alarms, condition);
    } else {
        knownEntry(sources_, source);
    }
    const ae::ItemLocation value{source + options_.delimiter + "PV", "",
                                 classic::deriveClsid("OpcBridge.Sim.DA")};
    std::vector<ae::ItemLocation> items;
    items.reserve(ids.size());
    for (const auto id : ids) {
        items.push_back(id == attribute::currentValue ? value : ae::ItemLocation{});
    }
    return items;
}

ae::ConditionState AePlant::conditionState(const std::string& source, const std::string& condition,
                                           const std::vector<ae::AttributeId>& ids) {
    const std::lock_guard lock(mutex_);
    const auto& alarm = knownEntry(knownEntry(sources_, source).alarms, condition);
    const auto record = makeRecord(alarm.event(), alarm.attributes());
    auto state = alarm.state();
    for (const auto id : ids) {
        auto value = record->attribute(id);
        const bool known = !std::holds_alternative<classic::Null>(value);
        state.attributes.push_back(known ? std::move(value) : classic::Value{});
        state.attributeResults.push_back(known ? classic::Result::Ok : classic::Result::Fail);
    }
    return state;
}

std::vector<ae::EnableState> AePlant::enableStates(ae::ElementKind kind,
                                                   const std::vector<std::string>& names) {
    const std::lock_guard lock(mutex_);
    std::vector<ae::EnableState> states;
    for (const auto& each : names) {
        const auto place = places(kind).find(each);
        states.push_back(place == places(kind).end()
                             ? ae::EnableState{classic::Result::InvalidArgument}
                             : ae::EnableState{classic::Result::Ok, place->second.enabled,
                                               isEffectivelyEnabled(place->second)});
    }
    return states;
}

}  // namespace opcbridge::sim
