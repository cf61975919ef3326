#include "ua/client/namespace_map.hpp"

#include <algorithm>

namespace opcbridge::ua {
namespace {

constexpr NamespaceIndex firstAlias = 0x8000;

/// Finds the namespace indices other than 0.
class IndexFinder {
public:
    std::vector<NamespaceIndex*> found;

    void visit(void* data, const UA_DataType& type) {
        switch (type.typeKind) {
            case UA_DATATYPEKIND_NODEID: return note(static_cast<UA_NodeId*>(data)->namespaceIndex);
            case UA_DATATYPEKIND_QUALIFIEDNAME:
                return note(static_cast<UA_QualifiedName*>(data)->namespaceIndex);
            case UA_DATATYPEKIND_EXPANDEDNODEID:
                return visit(*static_cast<UA_ExpandedNodeId*>(data));
            case UA_DATATYPEKIND_VARIANT: return visit(*static_cast<UA_Variant*>(data));
            case UA_DATATYPEKIND_DATAVALUE: return visit(static_cast<UA_DataValue*>(data)->value);
            case UA_DATATYPEKIND_EXTENSIONOBJECT:
                return visit(*static_cast<UA_ExtensionObject*>(data));
            case UA_DATATYPEKIND_STRUCTURE: return visitMembers(static_cast<char*>(data), type);
            default: return;
        }
    }

    void visit(const UA_Variant& value) {
        if (value.type != nullptr && !value.type->pointerFree) {
            visitArray(value.data, UA_Variant_isScalar(&value) ? 1 : value.arrayLength,
                       *value.type);
        }
    }

private:
    void note(NamespaceIndex& index) {
        if (index != 0) {
            found.push_back(&index);
        }
    }

    void visit(UA_ExpandedNodeId& id) {
        if (id.serverIndex == 0 && id.namespaceUri.length == 0) {
            note(id.nodeId.namespaceIndex);
        }
    }

    void visit(UA_ExtensionObject& object) {
        if (object.encoding >= UA_EXTENSIONOBJECT_DECODED) {
            visit(object.content.decoded.data, *object.content.decoded.type);
        } else {
            note(object.content.encoded.typeId.namespaceIndex);
        }
    }

    void visitArray(void* items, std::size_t count, const UA_DataType& type) {
        if (type.typeKind == UA_DATATYPEKIND_VARIANT) {
            for (const auto& value : spanOf(static_cast<UA_Variant*>(items), count)) {
                visit(value);
            }
            return;
        }
        for (std::size_t i = 0; i < count && !type.pointerFree; ++i) {
            visit(static_cast<char*>(items) + i * type.memSize, type);
        }
    }

    void visitMembers(char* position, const UA_DataType& type) {
        for (const auto& member : spanOf(type.members, type.membersSize)) {
            position += member.padding;
            if (member.isArray) {
                visitArray(*reinterpret_cast<void**>(position + sizeof(std::size_t)),
                           *reinterpret_cast<std::size_t*>(position), *member.memberType);
                position += sizeof(std::size_t) + sizeof(void*);
            } else {
                visit(position, *member.memberType);
                position += member.memberType->memSize;
            }
        }
    }
};

}  // namespace

std::size_t indicesUsedIn(void* data, const UA_DataType& type, std::size_t limit) {
    IndexFinder finder;
    finder.visit(data, type);
    std::size_t count = 0;
    for (const NamespaceIndex* const index : finder.found) {
        count = *index < limit ? std::max<std::size_t>(count, *index + 1) : count;
    }
    return count;
}

void NamespaceMap::assign(std::vector<std::string> uris, std::vector<NamespaceIndex> stored) {
    uris_ = std::move(uris);
    stored_ = std::move(stored);
    byStored_.clear();
    for (std::size_t i = 0; i < stored_.size(); ++i) {
        byStored_.emplace(stored_[i], static_cast<NamespaceIndex>(i));
    }
}

std::optional<NamespaceIndex> NamespaceMap::aliasOf(std::string_view uri) {
    const std::lock_guard lock(aliasMutex_);
    const std::size_t position =
        std::find(aliases_.begin(), aliases_.end(), uri) - aliases_.begin();
    if (firstAlias + position >= absent) {
        return std::nullopt;
    }
    if (position == aliases_.size()) {
        aliases_.emplace_back(uri);
    }
    return static_cast<NamespaceIndex>(firstAlias + position);
}

NamespaceIndex NamespaceMap::indexOf(std::string_view uri) const {
    const auto position = positionOf(uri);
    return position < stored_.size() ? stored_[position] : position;
}

void NamespaceMap::toServer(void* data, const UA_DataType& type) const {
    IndexFinder finder;
    finder.visit(data, type);
    for (NamespaceIndex* const index : finder.found) {
        *index = serverIndexOf(*index);
    }
}

bool NamespaceMap::serverHasAllOf(const UA_Variant& value) const {
    IndexFinder finder;
    finder.visit(value);
    return std::none_of(finder.found.begin(), finder.found.end(),
                        [this](const auto* index) { return serverIndexOf(*index) == absent; });
}

bool NamespaceMap::fromServer(void* data, const UA_DataType& type, bool force) const {
    if (stored_.empty()) {
        return true;
    }
    IndexFinder finder;
    finder.visit(data, type);
    const auto isKnown = [this](const NamespaceIndex* index) {
        return *index < stored_.size() && stored_[*index] != absent;
    };
    if (!force && !std::all_of(finder.found.begin(), finder.found.end(), isKnown)) {
        return false;
    }
    for (NamespaceIndex* const index : finder.found) {
        *index = isKnown(index) ? stored_[*index] : absent;
    }
    return true;
}

NamespaceIndex NamespaceMap::serverIndexOf(NamespaceIndex index) const {
    if (index >= firstAlias) {
        const std::lock_guard lock(aliasMutex_);
        const std::size_t position = index - firstAlias;
        return position < aliases_.size() ? positionOf(aliases_[position]) : absent;
    }
    if (stored_.empty()) {
        return index;
    }
    const auto found = byStored_.find(index);
    return found == byStored_.end() ? absent : found->second;
}

NamespaceIndex NamespaceMap::positionOf(std::string_view uri) const {
    const auto found = std::find(uris_.begin(), uris_.end(), uri);
    return found == uris_.end() ? absent : static_cast<NamespaceIndex>(found - uris_.begin());
}

}  // namespace opcbridge::ua
