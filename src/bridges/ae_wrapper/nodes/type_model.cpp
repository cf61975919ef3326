#include "bridges/ae_wrapper/nodes/type_model.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "bridges/ae_wrapper/nodes/limit_states.hpp"
#include "mapping/ae_wrapper/node_names.hpp"
#include "mapping/value.hpp"

namespace opcbridge::ae_wrapper {

namespace names = mapping::ae_wrapper;

void TypeModel::Category::addAttribute(ae::Attribute attribute) {
    if (std::any_of(attributes.begin(), attributes.end(),
                    [&](const auto& each) { return each.id == attribute.id; })) {
        return;
    }
    if (names::isSameName(attribute.description, "ACK COMMENT") && !ackComment) {
        ackComment = attributes.size();
    } else if (names::isSameName(attribute.description, "AREAS") && !areas) {
        areas = attributes.size();
    }
    // Clients select a property by its name, so each needs one of its own.
    if (attribute.description.empty() ||
        std::any_of(attributes.begin(), attributes.end(),
                    [&](const auto& each) { return each.description == attribute.description; })) {
        attribute.description += base::format("#{}", attribute.id);
    }
    attributes.push_back(std::move(attribute));
}

std::optional<ua::Field> WrappedType::unreadableLimit() const {
    constexpr std::array fields{ua::Field::HighHighLimit, ua::Field::HighLimit, ua::Field::LowLimit,
                                ua::Field::LowLowLimit};
    if (!hasExclusiveStates && !hasNonExclusiveStates) {
        return std::nullopt;
    }
    return fields.at(static_cast<std::size_t>(ownLimit.value_or(names::Limit::High)));
}

TypeModel::Category& TypeModel::categoryOf(ae::CategoryId id, const std::string& description) {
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
        Category& category = categoryOf(info.category.id, info.category.description);
        category.isListed = true;
        const std::size_t before = category.attributes.size();
        for (const auto& attribute : info.attributes) {
            category.addAttribute(attribute);
        }
        if (category.attributes.size() != before) {
            const auto renew = [&](auto& types) {
                for (auto& each : types) {
                    each.second.current = withAllProperties(*each.second.current, category);
                }
            };
            renew(category.alarmTypes);
            renew(category.otherTypes);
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
}

const TypeModel::Entry& TypeModel::typeOf(ae::EventType type, ae::CategoryId categoryId,
                                          std::string_view condition) {
    Category& category = categoryOf(categoryId, {});
    if (type != ae::EventType::Condition) {
        Entry& known = category.otherTypes[type];
        return known.current ? known : known = makeType(type, category, {});
    }
    constexpr std::size_t mostTypes = 20'000;
    auto found = category.alarmTypes.find(condition);
    // Some servers name each condition after its tag, or even its occurrence.
    if (found == category.alarmTypes.end() && typeCount_ >= mostTypes) {
        condition = {};
        found = category.alarmTypes.find(condition);
    }
    if (found == category.alarmTypes.end()) {
        addClass(category);
        found = category.alarmTypes.emplace(condition, makeType(type, category, condition)).first;
    }
    return found->second;
}

const TypeModel::Entry* TypeModel::findCondition(std::string_view condition) const {
    for (const auto& entry : categories_) {
        const auto& types = entry.second.alarmTypes;
        if (const auto found = types.find(condition); found != types.end()) {
            return &found->second;
        }
    }
    return nullptr;
}

bool TypeModel::knows(ae::CategoryId category) const {
    const auto found = categories_.find(category);
    return found != categories_.end() && found->second.isListed;
}

bool TypeModel::hasConditions() const {
    return std::any_of(categories_.begin(), categories_.end(),
                       [](const auto& entry) { return !entry.second.classId.isNull(); });
}

bool TypeModel::hasConditions(ae::CategoryId category) const {
    return !categories_.at(category).classId.isNull();
}

bool TypeModel::doMostNameAreas(const Catalog& catalog) const {
    const auto naming = std::count_if(
        catalog.categories.begin(), catalog.categories.end(),
        [&](const auto& info) { return categories_.at(info.category.id).areas.has_value(); });
    return 2 * naming >= std::ssize(catalog.categories);
}

void TypeModel::addClass(Category& category) {
    if (category.classId.isNull()) {
        category.classId = ua::NodeId(ns_, names::className(category.id));
        addTypeNode(category.classId, category.description + "ConditionClassType",
                    UA_NS0ID_BASECONDITIONCLASSTYPE);
    }
}

TypeModel::Entry TypeModel::makeType(ae::EventType type, const Category& category,
                                     std::string_view condition) {
    const std::uint32_t supertype = names::supertypeOf(type, category.description, condition);
    const ua::EventType& parent = ua::standardEventType(supertype);
    const bool isPlainLimit = supertype == UA_NS0ID_LIMITALARMTYPE;
    const ua::NodeId id(ns_, names::typeName(type, category.id, condition));
    WrappedType made{
        .type = {id, &parent},
        .classId = category.classId,
        .className = category.description + "ConditionClassType",
        .serverId = type == ae::EventType::Tracking ? serverId_ : "",
        .hasExclusiveStates = isPlainLimit || parent.isA(UA_NS0ID_EXCLUSIVELIMITALARMTYPE),
        .hasNonExclusiveStates = isPlainLimit || parent.isA(UA_NS0ID_NONEXCLUSIVELIMITALARMTYPE),
        .ownLimit = names::limitNamed(condition),
    };
    addTypeNode(id,
                type == ae::EventType::Condition ? std::string(condition) + "AlarmType"
                                                 : category.description + "EventType",
                supertype);
    nodes_.find(id.text())->second.declaresLimitStates = isPlainLimit;
    if (const auto limit = made.unreadableLimit()) {
        addProperty(id, names::limitName(id.text()),
                    {.summary = {.browseName = {0, std::string(ua::pathOf(*limit))}},
                     .dataType = ua::NodeId(UA_NS0ID_DOUBLE),
                     .readable = false});
    }
    ++typeCount_;
    return {id, withAllProperties(std::move(made), category)};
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

WrappedTypePtr TypeModel::withAllProperties(WrappedType type, const Category& category) {
    type.type.serial = ua::EventType::nextSerial();
    type.ackComment = category.ackComment;
    type.areas = category.areas;
    auto& properties = type.type.properties;
    while (properties.size() < category.attributes.size()) {
        const ae::Attribute& attribute = category.attributes[properties.size()];
        properties.push_back({ns_, attribute.description});
        addProperty(type.type.id, names::attributeName(attribute.id, type.type.id.text()),
                    {.summary = {.browseName = properties.back()},
                     .dataType = mapping::dataTypeOf(attribute.type),
                     .valueRank = mapping::valueRankOf(attribute.type)});
    }
    auto made = std::make_shared<const WrappedType>(std::move(type));
    space_.addEventType(made->type);
    return made;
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

bool TypeModel::declaresLimitStates(std::string_view typeName) const {
    const auto found = nodes_.find(typeName);
    return found != nodes_.end() && found->second.declaresLimitStates;
}

std::optional<ua::NodeInfo> TypeModel::info(std::string_view name) const {
    if (const auto state = names::parseStateName(name)) {
        return declaresLimitStates(state->typeName) ? limitStateInfo(state->path) : std::nullopt;
    }
    const auto found = nodes_.find(name);
    return found == nodes_.end() ? std::nullopt : std::optional(found->second.info);
}

std::vector<ua::Reference> TypeModel::references(std::string_view name) const {
    if (const auto state = names::parseStateName(name)) {
        return limitStateReferences(ns_, state->typeName, state->path);
    }
    auto references = nodes_.find(name)->second.references;
    if (declaresLimitStates(name)) {
        const auto states = limitStateReferences(ns_, name, "");
        references.insert(references.end(), states.begin(), states.end());
    }
    return references;
}

}  // namespace opcbridge::ae_wrapper
