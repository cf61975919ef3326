#include "ua/events/event_filter.hpp"

#include <algorithm>

namespace opcbridge::ua {

EventFilter::EventFilter(const UA_EventFilter& filter, const EventTypeLookup& types,
                         UA_EventFilterResult& result)
    : where_(filter.whereClause, types, result.whereClauseResult), status_(where_.status()) {
    if (filter.selectClausesSize == 0 || filter.selectClausesSize > maxSelectClauses) {
        status_ = filter.selectClausesSize == 0 ? UA_STATUSCODE_BADEVENTFILTERINVALID
                                                : UA_STATUSCODE_BADTOOMANYOPERATIONS;
        return;
    }
    std::vector<Status> results;
    for (const auto& clause : spanOf(filter.selectClauses, filter.selectClausesSize)) {
        results.push_back(types.check(select_.emplace_back(clause)));
    }
    if (std::any_of(results.begin(), results.end(), isBad)) {
        std::copy(
            results.begin(), results.end(),
            allocate(result.selectClauseResults, result.selectClauseResultsSize, results.size())
                .begin());
    }
}

const EventFilter::Layout& EventFilter::layoutOf(const EventType& type) {
    Layout& layout = layouts_[type.serial];
    if (layout.empty()) {
        for (const auto& operand : select_) {
            layout.push_back(operand.placeIn(type));
        }
    }
    return layout;
}

void EventFilter::writeFields(const Event& event, Language language, BinaryWriter& writer) {
    const Layout& layout = layoutOf(event.type());
    Variant scratch;
    writer.write(static_cast<std::int32_t>(select_.size()));
    for (std::size_t i = 0; i < select_.size(); ++i) {
        if (layout[i].kind == EventOperand::Place::Kind::Nowhere) {
            writer.write(std::uint8_t{0});
        } else {
            writer.writeField(select_[i].read(event, layout[i], language, scratch));
        }
    }
}

}  // namespace opcbridge::ua
