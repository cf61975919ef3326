#include "bridges/ae_wrapper/events/event_factory.hpp"

#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {

void EventFactory::beginBatch() {
    const base::Time now = clock_.now();
    const bool isZoneFresh = std::chrono::abs(now - zoneChecked_) < std::chrono::seconds{1};
    zoneChecked_ = isZoneFresh ? zoneChecked_ : now;
    receipt_ = {now, isZoneFresh ? receipt_.zone : base::localTimeZone(now), model_.catalog.locale};
}

std::shared_ptr<const Identity> EventFactory::identityOf(const std::string& source,
                                                         std::string_view conditionName) const {
    const ua::NamespaceIndex ns = model_.areas.root().ns();
    return std::make_shared<Identity>(
        Identity{ua::NodeId(ns, mapping::ae_wrapper::sourceName(source)),
                 conditionName.empty() ? ua::NodeId() : ua::NodeId(ns, conditionName)});
}

stream::SiteEvent EventFactory::wrap(ae::Event event) {
    constexpr std::size_t mostIdentities = 200'000;
    if (event.type != ae::EventType::Tracking) {
        event.type = ae::EventType::Simple;
    }
    if (identities_.size() >= mostIdentities) {
        identities_.clear();
    }
    auto& identity = identities_[event.source];
    if (!identity) {
        identity = identityOf(event.source, {});
    }
    const WrappedTypePtr& type = model_.types.typeOf(event.type, event.category, {}).current;
    auto areas = model_.sources.note(event.source, attributeAt(event, type->areas)).areas;
    std::string id = ids_.make(event);
    return {std::make_shared<WrappedEvent>(std::move(event), std::move(id), type, identity,
                                           receipt_, History{}),
            std::move(areas)};
}

}  // namespace opcbridge::ae_wrapper
