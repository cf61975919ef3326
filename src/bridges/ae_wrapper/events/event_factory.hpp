#pragma once

#include "bridges/ae_wrapper/events/wrapped_event.hpp"
#include "bridges/ae_wrapper/model.hpp"
#include "mapping/ae_wrapper/event_id.hpp"

namespace opcbridge::ae_wrapper {

/// Gives Classic events what needs no earlier event: type, id, areas and time of receipt.
class EventFactory {
public:
    EventFactory(Model& model, const base::Clock& clock)
        : model_(model), clock_(clock), ids_(model.options.namespaceUri) {}

    /// Stamps the events that follow.
    void beginBatch();
    [[nodiscard]] const Receipt& receipt() const { return receipt_; }

    mapping::ae_wrapper::EventIds& ids() { return ids_; }

    /// For a simple or tracking event.
    stream::SiteEvent wrap(ae::Event event);

    [[nodiscard]] std::shared_ptr<const Identity> identityOf(const std::string& source,
                                                             std::string_view conditionName) const;

private:
    Model& model_;
    const base::Clock& clock_;
    mapping::ae_wrapper::EventIds ids_;
    Receipt receipt_;
    base::Time zoneChecked_;
    base::TextMap<std::shared_ptr<const Identity>> identities_;
};

}  // namespace opcbridge::ae_wrapper
