#include "bridges/ae_proxy/queries.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

using KnownConditions = std::vector<KnownCondition>;

void requireKnown(bool known) {
    if (!known) {
        throw classic::Error(classic::Result::InvalidArgument);
    }
}

std::optional<KnownConditions> gather(ConditionIndex& index, const AreaMap& map,
                                      ae::ElementKind kind, const std::string& name) {
    const bool isArea = kind == ae::ElementKind::Area;
    auto seen = isArea ? std::vector<Condition*>() : index.ofSource(name);
    auto browsed = isArea ? std::vector<BrowsedCondition>() : map.conditionsFrom(name);
    // A BrowseName counts only where no condition has that SourceName.
    const bool isSourceName = !(seen.empty() && browsed.empty()) && !ua::NodeId::parse(name);
    const Nodes nodes = isArea         ? map.below(map.find(name))
                        : isSourceName ? Nodes()
                                       : map.sourcesNamed(name);
    if (name.empty() || (nodes.empty() && seen.empty() && browsed.empty())) {
        return std::nullopt;
    }
    for (const auto& node : nodes) {
        const auto more = index.ofSource(node);
        const auto& listed = map.nodes().at(node).conditions;
        seen.insert(seen.end(), more.begin(), more.end());
        browsed.insert(browsed.end(), listed.begin(), listed.end());
    }
    std::map<ua::NodeId, KnownCondition> found;
    for (const auto& each : browsed) {
        found[each.id] = {each.id, each.name};
        if (Condition* const condition = index.find(each.id);
            condition != nullptr && !condition->name.empty()) {
            seen.push_back(condition);
        }
    }
    for (const Condition* const condition : seen) {
        found[condition->id] = {condition->id, condition->name, condition->report.enabled};
    }
    KnownConditions conditions;
    for (auto& entry : found) {
        conditions.push_back(std::move(entry.second));
    }
    return conditions;
}

KnownConditions conditionsOfSource(Upstream& upstream, const std::string& source) {
    auto found = std::move(conditionsIn(upstream, ae::ElementKind::Source, {source}).front());
    requireKnown(found.has_value());
    return std::move(*found);
}

ua::NodeId findCondition(Upstream& upstream, const std::string& source, const std::string& name) {
    auto seen = upstream.withEvents([&](EventSubscription& events) {
        const Condition* const condition = events.conditions().find(source, name);
        return condition != nullptr ? condition->id : ua::NodeId();
    });
    if (!seen.isNull()) {
        return seen;
    }
    const auto all = conditionsOfSource(upstream, source);
    // Of two with the same name, the one that has had an event holds it.
    const KnownCondition* best = nullptr;
    for (const auto& condition : all) {
        best = condition.name == name && (best == nullptr || condition.enabled) ? &condition : best;
    }
    requireKnown(best != nullptr);
    return best->id;
}

}  // namespace

std::vector<std::optional<KnownConditions>> conditionsIn(Upstream& upstream, ae::ElementKind kind,
                                                         const std::vector<std::string>& names) {
    const auto lookUp = [&](const AreaCache::View& view) {
        return upstream.withEvents([&](EventSubscription& events) {
            std::vector<std::optional<KnownConditions>> results;
            results.reserve(names.size());
            for (const auto& name : names) {
                results.push_back(gather(events.conditions(), *view.map, kind, name));
            }
            return results;
        });
    };
    auto results = lookUp(upstream.areasWithConditions().view());
    if (std::all_of(results.begin(), results.end(),
                    [](const auto& each) { return each.has_value(); })) {
        return results;
    }
    return lookUp(upstream.areasWithConditions().freshView());
}

std::vector<std::string> queryConditionNames(Upstream& upstream, ae::CategoryId category) {
    const auto catalog = upstream.catalog();
    requireKnown(catalog->at(category).nature.kind == ae::EventType::Condition);
    std::set<std::string> names;
    const auto map = upstream.areasWithConditions().view().map;
    for (const auto& entry : map->nodes()) {
        for (const auto& condition : entry.second.conditions) {
            const auto type = catalog->byType.find(condition.type);
            if (type != catalog->byType.end() && type->second->category.id == category) {
                names.insert(condition.name);
            }
        }
    }
    upstream.withEvents([&](EventSubscription& events) {
        for (const auto& entry : events.conditions().all()) {
            if (entry.second->latest->event.category == category) {
                names.insert(entry.second->name);
            }
        }
    });
    return {names.begin(), names.end()};
}

std::vector<std::string> querySubConditionNames(Upstream& upstream, const std::string& condition) {
    const auto seen = upstream.withEvents([&](EventSubscription& events) {
        const auto* const names = events.conditions().subConditionsOf(condition);
        return names != nullptr ? std::optional(*names) : std::nullopt;
    });
    requireKnown(seen || upstream.areasWithConditions().view().map->hasConditionNamed(condition));
    if (!seen || seen->empty()) {
        return {condition};
    }
    return {seen->begin(), seen->end()};
}

std::vector<std::string> querySourceConditions(Upstream& upstream, const std::string& source) {
    std::set<std::string> names;
    for (auto& condition : conditionsOfSource(upstream, source)) {
        names.insert(std::move(condition.name));
    }
    return {names.begin(), names.end()};
}

ae::ConditionState queryConditionState(Upstream& upstream, const std::string& source,
                                       const std::string& condition,
                                       const std::vector<ae::AttributeId>& ids) {
    upstream.awaitSettled();
    const auto id = findCondition(upstream, source, condition);
    return upstream.withEvents([&](EventSubscription& events) {
        const Condition* const found = events.conditions().find(id);
        if (found == nullptr || !found->retained) {
            throw classic::Error(classic::Result::NoInfo);
        }
        return found->state(ids);
    });
}

std::vector<ae::EnableState> queryEnableStates(Upstream& upstream, ae::ElementKind kind,
                                               const std::vector<std::string>& names) {
    const auto groups = conditionsIn(upstream, kind, names);
    Nodes ids;
    for (const auto& group : groups) {
        for (const auto& condition : group.value_or(KnownConditions())) {
            ids.push_back(condition.id);
        }
    }
    const auto flags = readBelowEach(upstream.client(), ids, {{0, "EnabledState"}, {0, "Id"}});
    auto flag = flags.begin();
    std::vector<ae::EnableState> states;
    for (const auto& group : groups) {
        if (!group) {
            states.push_back({classic::Result::InvalidArgument});
            continue;
        }
        // UA has no flag for an area or a source, so one counts as disabled if all in it is.
        bool enabled = group->empty();
        for (const auto& condition : *group) {
            enabled =
                (flag++)->value.as<bool>().value_or(condition.enabled.value_or(true)) || enabled;
        }
        states.push_back({classic::Result::Ok, enabled, enabled});
    }
    return states;
}

std::vector<ae::ItemLocation> queryItemIds(Upstream& upstream, const std::string& source,
                                           ae::CategoryId category, const std::string& condition,
                                           const std::vector<ae::AttributeId>& ids) {
    const auto catalog = upstream.catalog();
    const CategoryInfo& info = catalog->at(category);
    std::vector<ae::ItemLocation> locations(ids.size());
    if (info.nature.kind != ae::EventType::Condition) {
        return locations;
    }
    const auto id = findCondition(upstream, source, condition);
    const auto latest = upstream.withEvents([&](EventSubscription& events) {
        const Condition* const found = events.conditions().find(id);
        return found != nullptr ? found->latest : nullptr;
    });
    std::map<ae::AttributeId, ae::ItemLocation> located;
    for (const auto attribute : std::set(ids.begin(), ids.end())) {
        const AttributeInfo* const described = info.find(attribute);
        if (described == nullptr || described->path.empty()) {
            continue;
        }
        const auto sent = latest ? latest->value(*described) : ua::Variant();
        const auto node =
            (!sent.isEmpty()
                 ? sent
                 : readBelowEach(upstream.client(), {id}, described->path).front().value)
                .as<ua::NodeId>();
        if (node && !node->isNull()) {
            located[attribute] = upstream.settings().locateItem(*node);
        }
    }
    std::transform(ids.begin(), ids.end(), locations.begin(),
                   [&](auto attribute) { return located[attribute]; });
    return locations;
}

}  // namespace opcbridge::ae_proxy
