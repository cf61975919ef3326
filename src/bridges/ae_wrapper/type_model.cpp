#include "bridges/ae_wrapper/type_model.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "mapping/ae_wrapper/node_names.hpp"
#include "mapping/value.hpp"

namespace opcbridge::ae_wrapper {
namespace {

namespace names = mapping::ae_wrapper;

void addAttribute(WrappedCategory& category, ae::Attribute attribute) {
    auto& known = category.attributes;
    if (std::any_of(known.begin(), known.end(),
                    [&](const auto& each) { return each.id == attribute.id; })) {
        return;
    }
    if (names::isSameName(attribute.description, "ACK COMMENT") && !category.ackComment) {
        category.ackComment = known.size();
    } else if (names::isSameName(attribute.description, "AREAS") && !category.areas) {
        category.areas = known.size();
    }
    // Clients select a property by its name, so each needs one of its own.
    if (attribute.description.empty() ||
        std::any_of(known.begin(), known.end(),
                    [&](const auto& each) { return each.description == attribute.description; })) {
        attribute.description += base::format("#{}", attribute.id);
    }
    known.push_back(std::move(attribute));
}

}  // namespace

std::optional<ua::Field> WrappedType::unreadableLimit() const {
    constexpr std::array fields{ua::Field::HighHighLimit, ua::Field::HighLimit, ua::Field::LowLimit,
                                ua::Field::LowLowLimit};
    if (!hasExclusiveStates && !hasNonExclusiveStates) {
        return std::nullopt;
    }
    return fields.at(static_cast<std::size_t>(ownLimit.value_or(names::Limit::High)));
}

WrappedCategory& TypeModel::categoryOf(ae::CategoryId id, const std::string& description) {
    const auto [entry, isNew] = categories_.try_emplace(id);
    if (isNew) {
        entry->second.id = id;
        entry->second.description =
            description.empty() ? base::format("Category{}", id) : description;
    }
    return entry->second;
}

void TypeModel::learn(const std::vector<CategoryInfo>& categories) {
    for (const auto& info : categories) {
        WrappedCategory& category = categoryOf(info.category.id, info.category.description);
        for (const auto& attribute : info.attributes) {
            addAttribute(category, attribute);
        }
        if (info.type == ae::EventType::Condition) {
            addClass(category);
        } else {
            typeOf(info.type, category.id, {});
        }
        for (const auto& condition : info.conditions) {
            typeOf(info.type, category.id, condition);
        }
    }
    for (auto& type : types_) {
        addMissingProperties(type);
    }
}

const WrappedType& TypeModel::typeOf(ae::EventType type, ae::CategoryId categoryId,
                                     std::string_view condition) {
    WrappedCategory& category = categoryOf(categoryId, {});
    if (type != ae::EventType::Condition) {
        WrappedType*& known = category.otherTypes[type];
        known = known != nullptr ? known : &addType(type, category, {});
        return *known;
    }
    constexpr std::size_t mostTypes = 20'000;
    auto found = category.alarmTypes.find(condition);
    // Some servers name each condition after its tag, or even its occurrence.
    if (found == category.alarmTypes.end() && types_.size() >= mostTypes) {
        condition = {};
        found = category.alarmTypes.find(condition);
    }
    if (found == category.alarmTypes.end()) {
        addClass(category);
        found = category.alarmTypes.emplace(condition, &addType(type, category, condition)).first;
    }
    return *found->second;
}

bool TypeModel::hasConditions() const {
    return std::any_of(categories_.begin(), categories_.end(),
                       [](const auto& entry) { return !entry.second.classId.isNull(); });
}

void TypeModel::addClass(WrappedCategory& category) {
    if (category.classId.isNull()) {
        category.classId = ua::NodeId(ns_, names::className(category.id));
        category.className = category.description + "ConditionClassType";
        addTypeNode(category.classId, category.className, UA_NS0ID_BASECONDITIONCLASSTYPE);
    }
}

WrappedType& TypeModel::addType(ae::EventType type, WrappedCategory& category,
                                std::string_view condition) {
    const std::uint32_t supertype = names::supertypeOf(type, category.description, condition);
    const ua::EventType& parent = ua::standardEventType(supertype);
    const bool isPlainLimit = supertype == UA_NS0ID_LIMITALARMTYPE;
    WrappedType& added = types_.emplace_back(WrappedType{
        .type = {ua::NodeId(ns_, names::typeName(type, category.id, condition)), &parent},
        .category = &category,
        .hasExclusiveStates = isPlainLimit || parent.isA(UA_NS0ID_EXCLUSIVELIMITALARMTYPE),
        .hasNonExclusiveStates = isPlainLimit || parent.isA(UA_NS0ID_NONEXCLUSIVELIMITALARMTYPE),
        .ownLimit = names::limitNamed(condition),
    });
    addTypeNode(added.type.id,
                type == ae::EventType::Condition ? std::string(condition) + "AlarmType"
                                                 : category.description + "EventType",
                supertype);
    if (const auto limit = added.unreadableLimit()) {
        addProperty(added.type.id, names::limitName(added.type.id.text()),
                    {.summary = {.browseName = {0, std::string(ua::pathOf(*limit))}},
                     .dataType = ua::NodeId(UA_NS0ID_DOUBLE),
                     .readable = false});
    }
    addMissingProperties(added);
    space_.addEventType(added.type);
    return added;
}

void TypeModel::addTypeNode(const ua::NodeId& id, const std::string& name,
                            std::uint32_t supertype) {
    nodes_[std::string(id.text())] = {{.summary = {UA_NODECLASS_OBJECTTYPE, {ns_, name}}},
                                      {{UA_NS0ID_HASSUBTYPE, false, ua::NodeId(supertype)}}};
    space_.link(supertype, UA_NS0ID_HASSUBTYPE, id);
}

void TypeModel::addProperty(const ua::NodeId& owner, const std::string& name, ua::NodeInfo info) {
    info.summary.nodeClass = UA_NODECLASS_VARIABLE;
    info.summary.typeDefinition = ua::NodeId(UA_NS0ID_PROPERTYTYPE);
    nodes_[name] = {
        std::move(info),
        {{UA_NS0ID_HASPROPERTY, false, owner},
         {UA_NS0ID_HASMODELLINGRULE, true, ua::NodeId(UA_NS0ID_MODELLINGRULE_MANDATORY)}}};
    nodes_.find(owner.text())
        ->second.references.push_back({UA_NS0ID_HASPROPERTY, true, ua::NodeId(ns_, name)});
}

void TypeModel::addMissingProperties(WrappedType& type) {
    auto& properties = type.type.properties;
    while (properties.size() < type.category->attributes.size()) {
        const ae::Attribute& attribute = type.category->attributes[properties.size()];
        type.type.serial = ua::EventType::nextSerial();
        properties.push_back({ns_, attribute.description});
        addProperty(type.type.id, names::attributeName(attribute.id, type.type.id.text()),
                    {.summary = {.browseName = properties.back()},
                     .dataType = mapping::dataTypeOf(attribute.type),
                     .valueRank = mapping::valueRankOf(attribute.type)});
    }
}

std::vector<std::size_t> TypeModel::indicesOf(ae::CategoryId category,
                                              const std::vector<ae::AttributeId>& ids) const {
    const auto& attributes = categories_.at(category).attributes;
    std::vector<std::size_t> indices;
    for (const ae::AttributeId id : ids) {
        const auto found = std::find_if(attributes.begin(), attributes.end(),
                                        [id](const auto& each) { return each.id == id; });
        indices.push_back(found == attributes.end() ? std::string::npos
                                                    : found - attributes.begin());
    }
    return indices;
}

std::optional<ua::NodeInfo> TypeModel::info(std::string_view name) const {
    const auto found = nodes_.find(name);
    return found == nodes_.end() ? std::nullopt : std::optional(found->second.info);
}

std::vector<ua::Reference> TypeModel::references(std::string_view name) const {
    return nodes_.find(name)->second.references;
}

}  // namespace opcbridge::ae_wrapper
