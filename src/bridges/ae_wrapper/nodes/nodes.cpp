#include "bridges/ae_wrapper/nodes/nodes.hpp"

#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {

namespace names = mapping::ae_wrapper;

ua::NodeInfo Nodes::objectInfo(std::string_view name, bool isNotifier) const {
    return {.summary = {.browseName = {model_.areas.root().ns(), std::string(name)},
                        .typeDefinition = ua::NodeId(UA_NS0ID_BASEOBJECTTYPE)},
            .isNotifier = isNotifier};
}

std::uint32_t Nodes::sourceReference() const {
    return model_.areas.canFilterBy(ae::filter_by::source) ? UA_NS0ID_HASNOTIFIER
                                                           : UA_NS0ID_HASEVENTSOURCE;
}

// Until the first browse, any name is taken on trust: a client that comes back with a saved NodeId
// must not lose its alarms for good because the Classic server starts later than it does.
std::optional<ua::NodeInfo> Nodes::info(const ua::NodeId& node) const {
    const std::string_view name = node.text();
    const bool isTrusted = !model_.areas.isKnown();
    if (name == names::rootName) {
        return objectInfo(model_.options.name, true);
    }
    if (const auto area = names::after(names::areaPrefix, name); area && !area->empty()) {
        if (const auto* const known = model_.areas.find(*area); known != nullptr || isTrusted) {
            return objectInfo(known != nullptr ? known->name : *area, true);
        }
    }
    if (const auto source = names::after(names::sourcePrefix, name); source && !source->empty()) {
        if (const auto* const known = model_.sources.find(*source); known != nullptr || isTrusted) {
            return objectInfo(known != nullptr && !known->name.empty() ? known->name : *source,
                              model_.areas.canFilterBy(ae::filter_by::source));
        }
    }
    return model_.types.info(name);
}

std::vector<ua::Reference> Nodes::references(const ua::NodeId& node) const {
    if (const auto source = names::after(names::sourcePrefix, node.text())) {
        return referencesOfSource(*source);
    }
    if (const auto area = names::after(names::areaPrefix, node.text())) {
        return referencesOfArea(*area);
    }
    return node.text() == names::rootName ? referencesOfArea("")
                                          : model_.types.references(node.text());
}

std::vector<ua::Reference> Nodes::referencesOfSource(std::string_view name) const {
    std::vector<ua::Reference> references;
    if (const auto* const source = model_.sources.find(name)) {
        for (const auto& area : *source->shownIn) {
            references.push_back({sourceReference(), false, model_.areas.nodeOf(area)});
        }
        for (const ua::NodeId* const type : source->conditionTypes) {
            references.push_back({UA_NS0ID_HASCONDITION, true, *type});
        }
    }
    return references;
}

std::vector<ua::Reference> Nodes::referencesOfArea(std::string_view name) const {
    std::vector<ua::Reference> references;
    const auto* const area = model_.areas.find(name);
    if (area == nullptr) {
        return references;
    }
    if (name.empty()) {
        references.push_back({UA_NS0ID_HASNOTIFIER, false, ua::NodeId(UA_NS0ID_SERVER)});
        references.push_back({UA_NS0ID_ORGANIZES, false, ua::NodeId(UA_NS0ID_OBJECTSFOLDER)});
    } else {
        references.push_back({UA_NS0ID_HASNOTIFIER, false, model_.areas.nodeOf(area->parent)});
    }
    for (const auto& child : area->children) {
        references.push_back({UA_NS0ID_HASNOTIFIER, true, model_.areas.nodeOf(child)});
    }
    for (const std::string* const source : model_.sources.shownIn(name)) {
        references.push_back({sourceReference(), true,
                              ua::NodeId(model_.areas.root().ns(), names::sourceName(*source))});
    }
    return references;
}

// The only variables are declarations on types, which have no value.
ua::DataValue Nodes::value(const ua::NodeId& /*variable*/, ua::Language /*language*/) const {
    return {};
}

void Nodes::browse(std::vector<ua::NodeId> nodes, ua::Reply<std::vector<ua::References>> reply) {
    std::vector<std::string> sources;
    for (const ua::NodeId& node : nodes) {
        const auto name = names::after(names::sourcePrefix, node.text());
        const auto* const source = name ? model_.sources.find(*name) : nullptr;
        if (source != nullptr && !source->hasAllConditions) {
            sources.emplace_back(*name);
        }
    }
    if (sources.empty() || !context_.connection.isAnswering()) {
        return LocalNodes::browse(std::move(nodes), std::move(reply));
    }
    using Lists = std::vector<std::vector<std::string>>;
    context_.connection.ask(
        Lane::Lookups,
        [sources](Session& session) {
            Lists lists(sources.size());
            for (std::size_t i = 0; i < sources.size(); ++i) {
                if (refusalOf([&] { lists[i] = session.server().sourceConditions(sources[i]); }) ==
                    classic::Result::NotImplemented) {
                    break;
                }
            }
            return lists;
        },
        [this, sources, nodes = std::move(nodes),
         reply = std::move(reply)](const classic::Outcome<Lists>& lists) {
            for (std::size_t i = 0; lists.value && i < sources.size(); ++i) {
                noteConditions(sources[i], (*lists.value)[i]);
            }
            LocalNodes::browse(nodes, reply);
        });
}

void Nodes::noteConditions(const std::string& source, const std::vector<std::string>& conditions) {
    if (auto* const known = model_.sources.find(source)) {
        known->hasAllConditions = true;
        for (const auto& condition : conditions) {
            if (const auto* const type = model_.types.findCondition(condition)) {
                addOnce(known->conditionTypes, &type->id);
            }
        }
    }
}

}  // namespace opcbridge::ae_wrapper
