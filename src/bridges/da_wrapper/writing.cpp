#include "bridges/da_wrapper/writing.hpp"

#include "base/format.hpp"
#include "classic/convert.hpp"
#include "mapping/data_value.hpp"
#include "mapping/quality.hpp"
#include "mapping/value.hpp"

namespace opcbridge::da_wrapper {
namespace {

/// The item that a write goes to.
struct Target {
    ua::Status status = UA_STATUSCODE_GOOD;
    std::string id;
    std::optional<classic::VarType> type;
};

Target targetOf(da::Session& server, const PendingWrite& write) {
    if (write.address.kind == Address::Kind::Item) {
        return {UA_STATUSCODE_GOOD, write.address.id, write.type};
    }
    const ItemModel model = fetchModels(server, {write.address.id})[0];
    const PropertyNode* const property = model.find(write.address.property);
    if (ua::isBad(model.facts.status) || property == nullptr) {
        return {UA_STATUSCODE_BADNODEIDUNKNOWN};
    }
    return {property->itemId.empty() ? UA_STATUSCODE_BADNOTWRITABLE : UA_STATUSCODE_GOOD,
            property->itemId};
}

void findTypes(da::Session& server, std::vector<Target>& targets) {
    std::vector<std::string> ids;
    std::vector<Target*> untyped;
    for (Target& target : targets) {
        if (!ua::isBad(target.status) && !target.type) {
            ids.push_back(target.id);
            untyped.push_back(&target);
        }
    }
    const auto facts = ids.empty() ? std::vector<ItemFacts>{} : fetchFacts(server, ids);
    for (std::size_t n = 0; n < facts.size(); ++n) {
        untyped[n]->status = facts[n].status;
        untyped[n]->type = facts[n].type;
    }
}

/// Several UA types share a VARTYPE, so that alone does not tell.
bool hasDataType(const ua::Variant& value, classic::VarType given, const ua::NodeId& wanted) {
    switch (wanted.standard()) {
        case UA_NS0ID_BASEDATATYPE: return true;
        case UA_NS0ID_DECIMAL: return elementOf(given) == classic::VarType::Decimal;
        // Part 4 lets a ByteString stand for an array of Byte.
        case UA_NS0ID_BYTE:
            return value.holds(UA_DATATYPEKIND_BYTE) ||
                   (value.holds(UA_DATATYPEKIND_BYTESTRING) && value.isScalar());
        default: return ua::NodeId(value.type()->typeId) == wanted;
    }
}

/// A DA server would convert nearly anything, where Part 4 wants a value of the wrong type refused.
ua::Status toVqt(const ua::DataValue& written, classic::VarType type, da::Vqt& vqt) {
    vqt.value = mapping::toClassic(written.value);
    const classic::VarType given = typeOf(vqt.value);
    if (given == classic::VarType::Empty || !isConvertible(given, type) ||
        !hasDataType(written.value, given, mapping::dataTypeOf(type))) {
        return UA_STATUSCODE_BADTYPEMISMATCH;
    }
    if (written.status != UA_STATUSCODE_GOOD) {
        vqt.quality = mapping::toQuality(written.status);
    }
    if (written.sourceTime.isSet() || written.serverTime.isSet()) {
        vqt.time = written.sourceTime.isSet() ? written.sourceTime : written.serverTime;
    }
    return mapping::toWriteStatus(convert(vqt.value, type));
}

}  // namespace

std::vector<ua::Status> writeValues(da::Session& server, const std::vector<PendingWrite>& writes) {
    std::vector<Target> targets;
    targets.reserve(writes.size());
    for (const PendingWrite& write : writes) {
        targets.push_back(targetOf(server, write));
    }
    findTypes(server, targets);

    std::vector<ua::Status> statuses;
    std::vector<da::ItemWrite> toSend;
    std::vector<std::size_t> sent;
    for (std::size_t i = 0; i < writes.size(); ++i) {
        da::Vqt vqt;
        const Target& target = targets[i];
        statuses.push_back(ua::isBad(target.status) ? target.status
                                                    : toVqt(writes[i].value, *target.type, vqt));
        if (!ua::isBad(statuses[i])) {
            toSend.push_back({target.id, std::move(vqt)});
            sent.push_back(i);
        }
    }
    const auto results = toSend.empty() ? std::vector<classic::Result>{} : server.write(toSend);
    for (std::size_t n = 0; n < results.size(); ++n) {
        statuses[sent[n]] = mapping::toWriteStatus(results[n]);
    }
    return statuses;
}

}  // namespace opcbridge::da_wrapper
