#include "bridges/ae_wrapper/server/attribute_order.hpp"

#include <algorithm>

namespace opcbridge::ae_wrapper {

void AttributeOrder::select(const AttributeSelection& confirmed, const TypeModel& types) {
    for (const auto& [category, ids] : confirmed) {
        auto& selections = selections_[category];
        selections.erase(selections.begin(), selections.end() - (selections.empty() ? 0 : 1));
        selections.push_back(types.indicesOf(category, ids));
    }
}

bool AttributeOrder::apply(ae::Event& event) const {
    const auto found = selections_.find(event.category);
    if (found == selections_.end() || event.attributes.empty()) {
        event.attributes.clear();
        return true;
    }
    const auto slots =
        std::find_if(found->second.rbegin(), found->second.rend(),
                     [&](const auto& each) { return each.size() == event.attributes.size(); });
    if (slots == found->second.rend()) {
        event.attributes.clear();
        return false;
    }
    std::size_t inPlace = 0;
    while (inPlace < slots->size() && (*slots)[inPlace] == inPlace) {
        ++inPlace;
    }
    if (inPlace < slots->size()) {
        std::vector<classic::Value> ordered;
        for (std::size_t i = 0; i < slots->size(); ++i) {
            if (const std::size_t slot = (*slots)[i]; slot != std::string::npos) {
                ordered.resize(std::max(ordered.size(), slot + 1));
                ordered[slot] = std::move(event.attributes[i]);
            }
        }
        event.attributes = std::move(ordered);
    }
    return true;
}

}  // namespace opcbridge::ae_wrapper
