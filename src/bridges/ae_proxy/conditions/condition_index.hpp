#pragma once

#include <set>

#include "base/text.hpp"
#include "bridges/ae_proxy/conditions/condition.hpp"

namespace opcbridge::ae_proxy {

/// All conditions that the server has reported, by the keys of either side.
class ConditionIndex {
public:
    explicit ConditionIndex(std::size_t capacity) : capacity_(capacity) {}

    /// Adds it if it is new. At the capacity, those that are not retained are forgotten; if all
    /// are, the result is null.
    Condition* obtain(const ua::NodeId& id);

    /// Gives it its Classic key. Classic clients tell conditions apart by name alone, so a second
    /// one with the same source and name has its ConditionId added.
    void name(Condition& condition, const ua::NodeId& sourceNode, std::string source,
              std::string plainName);

    /// Its ConditionId belongs to another condition now, so it loses its Classic key and its state.
    void renew(Condition& condition);

    /// Only an active condition is in a sub-condition.
    void noteSubCondition(const ae::Event& event);

    [[nodiscard]] Condition* find(const ua::NodeId& id);
    [[nodiscard]] Condition* find(const std::string& source, const std::string& name);

    /// By SourceName, or by SourceNode in its text form.
    [[nodiscard]] std::vector<Condition*> ofSource(const std::string& source);
    [[nodiscard]] std::vector<Condition*> ofSource(const ua::NodeId& node);

    /// Null if no condition has had that name.
    [[nodiscard]] const std::set<std::string>* subConditionsOf(const std::string& name) const;

    /// Those that have had an event, by source and name.
    [[nodiscard]] const auto& all() const { return byName_; }

private:
    void unname(Condition& condition);
    std::uint32_t nextCookie() { return lastCookie_ = lastCookie_ % UINT32_MAX + 1; }

    std::size_t capacity_;
    std::unordered_map<ua::NodeId, Condition> byId_;
    std::map<std::pair<std::string, std::string>, Condition*> byName_;
    std::unordered_map<ua::NodeId, std::set<Condition*>> bySourceNode_;
    base::TextMap<std::set<std::string>> subConditions_;
    std::uint32_t lastCookie_ = 0;
    std::size_t refusals_ = 0;
};

}  // namespace opcbridge::ae_proxy
