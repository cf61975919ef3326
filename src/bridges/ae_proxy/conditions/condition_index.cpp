#include "bridges/ae_proxy/conditions/condition_index.hpp"

#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostSubConditionNames = 100;

// A sweep that finds nothing is not worth repeating for each event.
constexpr std::size_t refusalsBetweenSweeps = 10'000;

}  // namespace

Condition* ConditionIndex::obtain(const ua::NodeId& id) {
    if (Condition* const known = find(id)) {
        return known;
    }
    if (byId_.size() >= capacity_ && refusals_++ % refusalsBetweenSweeps == 0) {
        for (auto entry = byId_.begin(); entry != byId_.end();) {
            if (entry->second.retained) {
                ++entry;
                continue;
            }
            unname(entry->second);
            entry = byId_.erase(entry);
        }
    }
    if (byId_.size() >= capacity_) {
        return nullptr;
    }
    return &(byId_[id] = {.id = id, .cookie = nextCookie()});
}

void ConditionIndex::renew(Condition& condition) {
    unname(condition);
    condition = {.id = condition.id, .cookie = nextCookie(), .areas = condition.areasInNewEpoch};
}

void ConditionIndex::name(Condition& condition, const ua::NodeId& sourceNode, std::string source,
                          std::string plainName) {
    unname(condition);
    condition.name = std::move(plainName);
    while (Condition* const holder = find(source, condition.name)) {
        // A restarted server may give its conditions other ids.
        if (!holder->retained && holder->epoch != condition.epoch) {
            unname(*holder);
        } else {
            condition.name += " (" + ua::printableId(condition.id) + ")";
        }
    }
    condition.sourceNode = sourceNode;
    condition.source = std::move(source);
    byName_[{condition.source, condition.name}] = &condition;
    bySourceNode_[sourceNode].insert(&condition);
}

void ConditionIndex::unname(Condition& condition) {
    if (condition.name.empty()) {
        return;
    }
    byName_.erase({condition.source, condition.name});
    const auto siblings = bySourceNode_.find(condition.sourceNode);
    siblings->second.erase(&condition);
    if (siblings->second.empty()) {
        bySourceNode_.erase(siblings);
    }
    condition.name.clear();
}

void ConditionIndex::noteSubCondition(const ae::Event& event) {
    if (subConditions_.size() >= capacity_) {
        subConditions_.clear();
    }
    if (auto& names = subConditions_[event.condition];
        event.isActive() && names.size() < mostSubConditionNames) {
        names.insert(event.subCondition);
    }
}

Condition* ConditionIndex::find(const ua::NodeId& id) {
    const auto found = byId_.find(id);
    return found == byId_.end() ? nullptr : &found->second;
}

Condition* ConditionIndex::find(const std::string& source, const std::string& name) {
    const auto found = byName_.find({source, name});
    return found == byName_.end() ? nullptr : found->second;
}

std::vector<Condition*> ConditionIndex::ofSource(const std::string& source) {
    std::vector<Condition*> found;
    for (auto entry = byName_.lower_bound({source, ""});
         entry != byName_.end() && entry->first.first == source; ++entry) {
        found.push_back(entry->second);
    }
    const auto node = found.empty() ? ua::NodeId::parse(source) : std::nullopt;
    return node ? ofSource(*node) : found;
}

std::vector<Condition*> ConditionIndex::ofSource(const ua::NodeId& node) {
    const auto found = bySourceNode_.find(node);
    if (node.isNull() || found == bySourceNode_.end()) {
        return {};
    }
    return {found->second.begin(), found->second.end()};
}

const std::set<std::string>* ConditionIndex::subConditionsOf(const std::string& name) const {
    const auto found = subConditions_.find(name);
    return found == subConditions_.end() ? nullptr : &found->second;
}

}  // namespace opcbridge::ae_proxy
