// An EventFilter as a client sends it. The input is a small program that builds one, because
// random bytes would seldom get past the binary decoder, which is not ours.
#include "ua/events/event_filter.hpp"

#include <fuzzer/FuzzedDataProvider.h>

#include "tests/fuzz/target.hpp"
#include "ua/events/plain_event.hpp"

namespace opcbridge::fuzz {
namespace {

using Input = FuzzedDataProvider;

class EveryType final : public ua::EventTypeLookup {
    [[nodiscard]] bool isEventType(const ua::NodeId& type) const override { return type.ns() == 0; }
    [[nodiscard]] bool hasField(const ua::NodeId& /*type*/,
                                const std::vector<ua::QualifiedName>& path) const override {
        return path.size() < 3;
    }
};

std::uint8_t upTo(Input& input, std::uint8_t most) {
    return input.ConsumeIntegralInRange<std::uint8_t>(0, most);
}

ua::NodeId someNode(Input& input) {
    if (input.ConsumeBool()) {
        return ua::NodeId(upTo(input, 1), upTo(input, 30));
    }
    return ua::NodeId(input.PickValueInArray<std::uint32_t>(
        {UA_NS0ID_BASEEVENTTYPE, UA_NS0ID_CONDITIONTYPE, UA_NS0ID_TRIPALARMTYPE}));
}

ua::Variant someLiteral(Input& input) {
    switch (upTo(input, 13)) {
        case 0: return ua::Variant(input.ConsumeBool());
        case 1: return ua::Variant(input.ConsumeIntegral<std::int8_t>());
        case 2: return ua::Variant(input.ConsumeIntegral<std::uint16_t>());
        case 3: return ua::Variant(input.ConsumeIntegral<std::int32_t>());
        case 4: return ua::Variant(input.ConsumeIntegral<std::int64_t>());
        case 5: return ua::Variant(input.ConsumeIntegral<std::uint64_t>());
        case 6: return ua::Variant(std::bit_cast<float>(input.ConsumeIntegral<std::uint32_t>()));
        case 7: return ua::Variant(std::bit_cast<double>(input.ConsumeIntegral<std::uint64_t>()));
        case 8: return ua::Variant(input.ConsumeRandomLengthString(48));
        case 9: return ua::Variant(ua::LocalizedText{"en", input.ConsumeRandomLengthString(8)});
        case 10: return ua::Variant(base::Time{input.ConsumeIntegral<std::int64_t>()});
        case 11: return ua::Variant(ua::StatusValue{input.ConsumeIntegral<std::uint32_t>()});
        case 12: return ua::Variant(someNode(input));
        default: return {};
    }
}

void fillField(Input& input, UA_SimpleAttributeOperand& operand) {
    operand.typeDefinitionId = someNode(input).copy();
    operand.attributeId = input.ConsumeBool() ? UA_ATTRIBUTEID_NODEID : UA_ATTRIBUTEID_VALUE;
    for (auto& name : ua::allocate(operand.browsePath, operand.browsePathSize, upTo(input, 3))) {
        name.name = ua::copyText(input.PickValueInArray<const char*>(
            {"Message", "Severity", "Time", "EventId", "Quality", "EventType", "ActiveState", "Id",
             "Nothing", ""}));
    }
    if (input.ConsumeBool()) {
        operand.indexRange = ua::copyText(input.ConsumeRandomLengthString(8));
    }
}

UA_ExtensionObject someOperand(Input& input) {
    switch (upTo(input, 3)) {
        case 0: {
            ua::Owned<UA_LiteralOperand> literal;
            literal->value = someLiteral(input).release();
            return wrap(std::move(literal));
        }
        case 1: return wrap(ua::Owned(UA_ElementOperand{upTo(input, 12)}));
        case 2: {
            ua::Owned<UA_SimpleAttributeOperand> field;
            fillField(input, *field);
            return wrap(std::move(field));
        }
        default: return {};
    }
}

ua::Owned<UA_EventFilter> someFilter(Input& input) {
    ua::Owned<UA_EventFilter> filter;
    const std::size_t selected = 1 + upTo(input, 2);
    for (auto& clause : ua::allocate(filter->selectClauses, filter->selectClausesSize, selected)) {
        fillField(input, clause);
    }
    auto& where = filter->whereClause;
    for (auto& element : ua::allocate(where.elements, where.elementsSize, upTo(input, 12))) {
        element.filterOperator = static_cast<UA_FilterOperator>(upTo(input, 19));
        for (auto& operand :
             ua::allocate(element.filterOperands, element.filterOperandsSize, upTo(input, 4))) {
            operand = someOperand(input);
        }
    }
    return filter;
}

bool eventFilter(std::string_view bytes) {
    Input input(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
    const auto sent = someFilter(input);
    ua::Owned<UA_EventFilterResult> result;
    ua::EventFilter filter(*sent, EveryType(), *result);
    if (ua::isBad(filter.status())) {
        return false;
    }
    ua::PlainEvent event(ua::standardEventType(UA_NS0ID_TRIPALARMTYPE), base::unixEpoch,
                         "Pump 7 tripped", 900);
    event.setState(ua::Field::ActiveState, true).set(ua::Field::Quality, ua::StatusValue{0});
    static_cast<void>(filter.passes(event, ua::Language::German));

    ua::BinaryWriter writer;
    writer.write(std::uint32_t{1});
    filter.writeFields(event, ua::Language::French, writer);
    const UA_ByteString encoded = ua::borrow(writer.bytes());
    ua::Owned<UA_EventFieldList> fields;
    const auto status =
        UA_decodeBinary(&encoded, &*fields, &UA_TYPES[UA_TYPES_EVENTFIELDLIST], nullptr);
    require(status == UA_STATUSCODE_GOOD && fields->eventFieldsSize == sent->selectClausesSize,
            "open62541 reads one field for each select clause");
    return true;
}

}  // namespace

Target eventFilterTarget() {
    // Numbers are taken from the end of the input: one select clause, Message of BaseEventType.
    return {"event-filter", eventFilter, {std::string("\0\0\0\1\0\0\0\0", 8)}};
}

}  // namespace opcbridge::fuzz
