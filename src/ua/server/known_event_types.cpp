#include "ua/server/known_event_types.hpp"

#include <algorithm>

namespace opcbridge::ua {
namespace {

std::uint32_t standardAncestorOf(const EventType& type) {
    return type.id.standard() != 0 ? type.id.standard() : standardAncestorOf(*type.parent);
}

}  // namespace

bool KnownEventTypes::isEventType(const NodeId& type) const {
    return standard_.withSubtypes(UA_NS0ID_BASEEVENTTYPE).contains(type.standard()) ||
           space_.eventTypes().contains(type);
}

bool KnownEventTypes::hasField(const NodeId& type, const Path& path) const {
    if (path.front().ns != 0) {
        return std::any_of(space_.eventTypes().begin(), space_.eventTypes().end(),
                           [&](const auto& entry) {
                               const auto& properties = entry.second->allProperties();
                               return path.size() == 1 && entry.second->isA(type) &&
                                      std::count(properties.begin(), properties.end(), path[0]) > 0;
                           });
    }
    if (declaringTypes_.empty()) {
        for (const std::uint32_t each : standard_.withSubtypes(UA_NS0ID_BASEEVENTTYPE)) {
            Path start;
            collectPaths(each, NodeId(each), start);
        }
    }
    const auto declaring = declaringTypes_.find(path);
    const std::uint32_t asked =
        type.ns() == 0 ? type.standard() : standardAncestorOf(*space_.eventTypes().at(type));
    return declaring != declaringTypes_.end() &&
           std::any_of(declaring->second.begin(), declaring->second.end(),
                       [&](std::uint32_t owner) {
                           return standard_.withSubtypes(owner).contains(asked) ||
                                  standard_.withSubtypes(asked).contains(owner);
                       });
}

void KnownEventTypes::collectPaths(std::uint32_t type, const NodeId& node, Path& path) const {
    constexpr std::size_t deepest = 3;
    for (const auto& reference : standard_.references(node)) {
        if (!reference.isForward || path.size() == deepest ||
            reference.summary->nodeClass == UA_NODECLASS_METHOD) {
            continue;
        }
        if (reference.type == UA_NS0ID_HASCOMPONENT || reference.type == UA_NS0ID_HASPROPERTY) {
            path.push_back(reference.summary->browseName);
            declaringTypes_[path].push_back(type);
            collectPaths(type, reference.target, path);
            path.pop_back();
        } else if (reference.type == UA_NS0ID_HASTYPEDEFINITION) {
            // A declaration need not repeat the optional children of its type and that type's
            // supertypes.
            collectInherited(type, reference.target, path);
        }
    }
}

void KnownEventTypes::collectInherited(std::uint32_t type, const NodeId& definition,
                                       Path& path) const {
    const std::uint32_t id = definition.standard();
    if (id == UA_NS0ID_PROPERTYTYPE || id == UA_NS0ID_BASEDATAVARIABLETYPE ||
        id == UA_NS0ID_BASEOBJECTTYPE) {
        return;
    }
    collectPaths(type, definition, path);
    for (const auto& reference : standard_.references(definition)) {
        if (reference.type == UA_NS0ID_HASSUBTYPE && !reference.isForward) {
            collectInherited(type, reference.target, path);
        }
    }
}

}  // namespace opcbridge::ua
