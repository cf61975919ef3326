#include "bridges/ae_proxy/types/catalog_builder.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "mapping/relative_path.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

using FieldPath = std::vector<ua::QualifiedName>;

/// For a server that shows no type tree, or has not been reached yet.
EventTypes standardTypes() {
    EventTypes types;
    const auto add = [&](std::uint32_t id, std::uint32_t parent, const char* name) {
        types[ua::NodeId(id)] = {ua::NodeId(parent), name};
    };
    add(UA_NS0ID_BASEEVENTTYPE, 0, "BaseEventType");
    add(UA_NS0ID_AUDITEVENTTYPE, UA_NS0ID_BASEEVENTTYPE, "AuditEventType");
    add(UA_NS0ID_CONDITIONTYPE, UA_NS0ID_BASEEVENTTYPE, "ConditionType");
    add(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE, UA_NS0ID_CONDITIONTYPE,
        "AcknowledgeableConditionType");
    add(UA_NS0ID_ALARMCONDITIONTYPE, UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE, "AlarmConditionType");
    return types;
}

std::string attributeKey(const ua::NodeId& type, const FieldPath& path) {
    return mapping::toRelativePath(path) + " of " + type.toString();
}

std::string pathText(const FieldPath& path) {
    std::vector<std::string> names;
    for (const auto& element : path) {
        names.push_back(ua::readableText(element.name));
    }
    return base::join(names, "/");
}

/// Lets the site's stream find that field: as a standard one if it knows it, else as a property.
void addStreamField(CategoryInfo& category, const FieldPath& path, std::size_t column) {
    const auto vendors =
        std::find_if(path.begin(), path.end(), [](const auto& element) { return element.ns != 0; });
    auto text = pathText(path);
    if (const auto field = vendors == path.end() ? ua::fieldAt(text) : std::nullopt) {
        category.fieldColumns[*field] = column;
    } else {
        category.type.properties.push_back(
            {vendors == path.end() ? ua::NamespaceIndex{0} : vendors->ns, std::move(text)});
        category.propertyColumns.push_back(column);
    }
}

/// Fields of BaseEventType and ConditionType that no Classic client gets, but the stream does.
bool isForStreamAlone(const ua::NodeId& type, const FieldPath& path) {
    const auto text = pathText(path);
    return (type.standard() == UA_NS0ID_BASEEVENTTYPE && text == "ReceiveTime") ||
           (type.standard() == UA_NS0ID_CONDITIONTYPE &&
            (text == "ConditionClassId" || text == "ConditionClassName" || text == "LastSeverity"));
}

/// It bears its namespace index only if the category has that name already, as it has AREAS.
std::string attributeName(const FieldPath& path, const CategoryInfo& category) {
    const auto name = pathText(path);
    const bool taken =
        std::any_of(category.attributes.begin(), category.attributes.end(),
                    [&](const auto& other) { return other->attribute.description == name; });
    return taken ? base::format("{}:{}", path.front().ns, name) : name;
}

CategoryInfo categoryOfErrors() {
    const auto attribute = [](ae::Attribute described) {
        return std::make_shared<AttributeInfo>(AttributeInfo{std::move(described)});
    };
    return {
        .category = {serverErrorCategory, "OPC_SERVER_ERROR"},
        .attributes = {attribute(
                           {areasAttribute, "AREAS", classic::arrayOf(classic::VarType::String)}),
                       attribute({ackCommentAttribute, "ACK COMMENT", classic::VarType::String})},
        .type = {ua::NodeId(UA_NS0ID_SYSTEMEVENTTYPE),
                 &ua::standardEventType(UA_NS0ID_BASEEVENTTYPE)}};
}

/// The lowest id keeps a name that several share, so no name changes when a type is added.
void makeNamesUnique(const std::map<ae::CategoryId, std::shared_ptr<CategoryInfo>>& categories) {
    std::set<std::string> taken;
    for (const auto& [id, info] : categories) {
        while (!taken.insert(base::toLower(info->category.description)).second) {
            info->category.description += base::format(" ({})", id);
        }
    }
}

}  // namespace

CatalogBuilder::CatalogBuilder(std::shared_ptr<store::Database> database, std::string owner)
    : database_(std::move(database)),
      owner_(std::move(owner)),
      categoryIds_(database_, owner_ + "/categories", serverErrorCategory + 1),
      attributeIds_(database_, owner_ + "/attributes", ackCommentAttribute + 1),
      types_(loadEventTypes(*database_, owner_)) {
    types_.merge(standardTypes());
    publish(types_, {});
}

void CatalogBuilder::add(const EventTypes& browsed) {
    EventTypes all = types_;
    EventTypes changed;
    auto onServer = onServer_;
    for (const auto& [id, type] : browsed) {
        TypeDescription merged = type;
        // Clients have saved an attribute's type along with its id.
        for (const auto& [path, varType] : all[id].fields) {
            merged.fields[path] = varType;
        }
        if (merged != all[id]) {
            changed[id] = all[id] = std::move(merged);
        }
        onServer.insert(id);
    }
    if (!changed.empty()) {
        saveEventTypes(*database_, owner_, changed);
    }
    if (!changed.empty() || onServer != onServer_) {
        publish(all, onServer);
        types_ = std::move(all);
        onServer_ = std::move(onServer);
    }
}

CatalogPtr CatalogBuilder::current() const {
    const std::lock_guard lock(mutex_);
    return catalog_;
}

std::vector<CatalogBuilder::Placed> CatalogBuilder::parentsFirst(const EventTypes& types) {
    std::multimap<ua::NodeId, ua::NodeId> subtypes;
    for (const auto& [id, type] : types) {
        subtypes.emplace(type.parent, id);
    }
    const auto isInherited = [&](const TypeDescription& type, const FieldPath& path) {
        for (auto above = types.find(type.parent); above != types.end();
             above = types.find(above->second.parent)) {
            if (above->second.fields.contains(path)) {
                return true;
            }
        }
        return false;
    };
    const ua::NodeId root(UA_NS0ID_BASEEVENTTYPE);
    std::vector<Placed> placed{{root, &types.at(root)}};
    for (std::size_t i = 0; i < placed.size(); ++i) {
        const auto [first, last] = subtypes.equal_range(placed[i].id);
        for (auto subtype = first; subtype != last; ++subtype) {
            Placed next{subtype->second, &types.at(subtype->second)};
            for (const auto& field : next.type->fields) {
                // Table D.5 leaves out the fields of BaseEventType and ConditionType.
                if (next.id.standard() != UA_NS0ID_CONDITIONTYPE &&
                    !isInherited(*next.type, field.first)) {
                    next.ownFields.push_back(field.first);
                }
            }
            placed.push_back(std::move(next));
        }
    }
    return placed;
}

void CatalogBuilder::numberAll(const std::vector<Placed>& placed) {
    std::vector<std::string> categories;
    std::vector<std::string> attributes;
    for (const auto& each : placed) {
        categories.push_back(each.id.toString());
        for (const auto& path : each.ownFields) {
            attributes.push_back(attributeKey(each.id, path));
        }
    }
    categoryIds_.idsOf(categories);
    attributeIds_.idsOf(attributes);
}

// Types that declare the same path share a column, which must then name BaseEventType (Part 4,
// 7.22.3).
std::size_t CatalogBuilder::columnFor(const ua::NodeId& type, const FieldPath& path) {
    const ua::SelectedField field{type, path};
    const auto coreEnd = columns_.begin() + positionOf(Column::Count);
    if (const auto core = std::find(columns_.begin(), coreEnd, field); core != coreEnd) {
        return core - columns_.begin();
    }
    const auto [known, isNew] = columnByPath_.try_emplace(path, columns_.size());
    if (isNew) {
        columns_.push_back(field);
    } else if (columns_[known->second].type != type) {
        columns_[known->second].type = ua::NodeId(UA_NS0ID_BASEEVENTTYPE);
    }
    return known->second;
}

// In the order of their worth, for a server that takes only so many: the vendor's own come first.
void CatalogBuilder::addColumns(const std::vector<Placed>& placed,
                                const std::set<ua::NodeId>& onServer) {
    for (const bool isStandard : {false, true}) {
        for (const auto& each : placed) {
            for (const auto& path : each.ownFields) {
                if ((each.id.ns() == 0) == isStandard && onServer.contains(each.id)) {
                    columnFor(each.id, path);
                }
            }
        }
    }
}

std::shared_ptr<CategoryInfo> CatalogBuilder::makeCategory(const Placed& placed,
                                                           const CategoryPtr& parent,
                                                           bool onServer) {
    const auto& [id, type, ownFields] = placed;
    auto info = std::make_shared<CategoryInfo>(
        CategoryInfo{{*categoryIds_.find(id.toString()), ua::readableText(type->name)},
                     mapping::natureOf(id, parent->nature),
                     onServer,
                     parent->attributes,
                     {id, type->parent.isNull() ? nullptr : &parent->type, parent->type.properties},
                     parent,
                     parent->fieldColumns,
                     parent->propertyColumns});
    for (std::size_t column = 0; column < positionOf(Column::Count); ++column) {
        if (columns_[column].type == id) {
            addStreamField(*info, columns_[column].path, column);
        }
    }
    for (const auto& path : ownFields) {
        const std::size_t column = onServer ? columnFor(id, path) : SIZE_MAX;
        info->attributes.push_back(std::make_shared<AttributeInfo>(
            AttributeInfo{{*attributeIds_.find(attributeKey(id, path)), attributeName(path, *info),
                           type->fields.at(path)},
                          path,
                          column}));
        if (column >= positionOf(Column::Count)) {
            addStreamField(*info, path, column);
        }
    }
    for (const auto& field : type->fields) {
        if (onServer && isForStreamAlone(id, field.first)) {
            addStreamField(*info, field.first, columnFor(id, field.first));
        }
    }
    return info;
}

void CatalogBuilder::publish(const EventTypes& types, const std::set<ua::NodeId>& onServer) {
    const auto placed = parentsFirst(types);
    numberAll(placed);
    addColumns(placed, onServer);
    auto catalog = std::make_shared<Catalog>();
    const auto errors = std::make_shared<CategoryInfo>(categoryOfErrors());
    std::map<ae::CategoryId, std::shared_ptr<CategoryInfo>> categories{
        {serverErrorCategory, errors}};
    for (const auto& each : placed) {
        const ua::NodeId& parent = each.type->parent;
        const auto info = makeCategory(each, parent.isNull() ? errors : catalog->byType.at(parent),
                                       onServer.contains(each.id));
        catalog->byType[each.id] = categories[info->category.id] = info;
    }
    makeNamesUnique(categories);
    catalog->byId.insert(categories.begin(), categories.end());
    const std::lock_guard lock(mutex_);
    catalog->columns = catalog_ && *catalog_->columns == columns_
                           ? catalog_->columns
                           : std::make_shared<std::vector<ua::SelectedField>>(columns_);
    catalog_ = std::move(catalog);
}

}  // namespace opcbridge::ae_proxy
