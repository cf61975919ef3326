#include "ua/events/where_clause.hpp"

#include <algorithm>
#include <cstring>

#include "base/overloaded.hpp"
#include "ua/events/cast.hpp"

namespace opcbridge::ua {
namespace {

Status checkOperandCount(UA_FilterOperator op, std::size_t count) {
    std::size_t wanted = 2;
    switch (op) {
        case UA_FILTEROPERATOR_INVIEW:
        case UA_FILTEROPERATOR_RELATEDTO: return UA_STATUSCODE_BADFILTEROPERATORUNSUPPORTED;
        case UA_FILTEROPERATOR_ISNULL:
        case UA_FILTEROPERATOR_NOT:
        case UA_FILTEROPERATOR_OFTYPE: wanted = 1; break;
        case UA_FILTEROPERATOR_BETWEEN: wanted = 3; break;
        case UA_FILTEROPERATOR_INLIST: wanted = std::max(count, wanted); break;
        default: break;
    }
    return count == wanted ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADFILTEROPERANDCOUNTMISMATCH;
}

/// open62541 decodes any number into the enumeration.
std::uint32_t operatorNumber(const UA_ContentFilterElement& element) {
    std::uint32_t number = 0;
    std::memcpy(&number, &element.filterOperator, sizeof number);
    return number;
}

std::optional<std::string> stringOf(const Variant& value) {
    const bool isTextual =
        value.holds(UA_DATATYPEKIND_STRING) || value.holds(UA_DATATYPEKIND_LOCALIZEDTEXT) ||
        value.holds(UA_DATATYPEKIND_QUALIFIEDNAME) || value.holds(UA_DATATYPEKIND_NODEID) ||
        value.holds(UA_DATATYPEKIND_EXPANDEDNODEID);
    return isTextual ? cast(value, dataTypeOf<UA_String>()).value_or(Variant()).as<std::string>()
                     : std::nullopt;
}

std::optional<base::Pattern> likePattern(const Variant& value) {
    const auto text = stringOf(value);
    if (!text || text->size() > WhereClause::maxPatternBytes) {
        return std::nullopt;
    }
    return base::Pattern(*text, {.anyRun = '%', .anyOne = '_', .negation = '^', .escape = '\\'});
}

std::optional<NodeId> nodeIdOf(const Variant& value) {
    return cast(value, dataTypeOf<UA_NodeId>()).value_or(Variant()).as<NodeId>();
}

std::optional<bool> truthOf(const Variant& value) {
    return value.holds(UA_DATATYPEKIND_STRING)
               ? cast(value, dataTypeOf<bool>()).value_or(Variant()).as<bool>()
               : value.as<bool>();
}

Variant fromTruth(std::optional<bool> truth) {
    return truth ? Variant(*truth) : Variant();
}

/// And if `decisive` is false, Or if it is true, with null for "unknown".
std::optional<bool> combine(std::optional<bool> left, std::optional<bool> right, bool decisive) {
    if (left == decisive || right == decisive) {
        return decisive;
    }
    return left && right ? std::optional(!decisive) : std::nullopt;
}

std::optional<bool> holds(Variant left, UA_FilterOperator op, Variant right) {
    if (left.isEmpty() || right.isEmpty()) {
        return std::nullopt;
    }
    if (!makeAlike(left, right)) {
        return false;
    }
    const auto order = compareAlike(left, right);
    switch (op) {
        case UA_FILTEROPERATOR_GREATERTHAN: return std::is_gt(order);
        case UA_FILTEROPERATOR_LESSTHAN: return std::is_lt(order);
        case UA_FILTEROPERATOR_GREATERTHANOREQUAL: return std::is_gteq(order);
        case UA_FILTEROPERATOR_LESSTHANOREQUAL: return std::is_lteq(order);
        default: return std::is_eq(order);
    }
}

Variant bitwise(Variant left, UA_FilterOperator op, Variant right) {
    if (!makeAlike(left, right) || !left.isScalar()) {
        return {};
    }
    const unsigned kind = left.type()->typeKind;
    if ((kind < UA_DATATYPEKIND_SBYTE || kind > UA_DATATYPEKIND_UINT64) &&
        kind != UA_DATATYPEKIND_STATUSCODE) {
        return {};
    }
    auto* const result = static_cast<std::uint8_t*>(left.raw().data);
    const auto* const other = static_cast<const std::uint8_t*>(right.raw().data);
    for (std::size_t i = 0; i < left.type()->memSize; ++i) {
        result[i] =
            op == UA_FILTEROPERATOR_BITWISEAND ? result[i] & other[i] : result[i] | other[i];
    }
    return left;
}

Variant castTo(const Variant& value, const Variant& typeId) {
    const auto id = nodeIdOf(typeId);
    const UA_DataType* const target = id ? UA_findDataType(&id->raw()) : nullptr;
    return target != nullptr ? cast(value, *target).value_or(Variant()) : Variant();
}

/// Types that have a null value of their own count as null when they hold it.
bool isNullValue(const Variant& value) {
    const auto id = value.as<NodeId>();
    const auto text = value.as<LocalizedText>();
    return value.isEmpty() || (id && id->isNull()) || (text && text->isNull());
}

}  // namespace

/// Works from the last element to the first, so each is evaluated once and nothing recurses.
class WhereClause::Evaluation {
public:
    Evaluation(const std::vector<Element>& elements, const Event& event, Language language)
        : event_(event), language_(language), results_(elements.size()) {
        for (std::size_t i = elements.size(); i-- > 0;) {
            results_[i] = evaluate(elements[i]);
        }
    }

    [[nodiscard]] bool passed() const { return truthOf(results_.front()) == true; }

private:
    [[nodiscard]] Variant valueOf(const Operand& operand) const {
        return std::visit(base::Overloaded{
                              [](const Variant& literal) { return literal; },
                              [this](std::size_t element) { return results_[element]; },
                              [this](const EventOperand& field) {
                                  Variant scratch;
                                  return toVariant(field.read(event_, field.placeIn(event_.type()),
                                                              language_, scratch));
                              },
                          },
                          operand);
    }

    [[nodiscard]] std::optional<bool> isLike(const Variant& value, const Element& element) const {
        const Variant second = valueOf(element.operands[1]);
        if (value.isEmpty() || second.isEmpty()) {
            return std::nullopt;
        }
        const auto text = stringOf(value);
        const auto computed = element.literalPattern ? std::nullopt : likePattern(second);
        const auto& pattern = element.literalPattern ? element.literalPattern : computed;
        return text && pattern && pattern->matches(*text);
    }

    [[nodiscard]] std::optional<bool> isInList(const Variant& value, const Element& element) const {
        std::optional<bool> found = false;
        for (std::size_t i = 1; i < element.operands.size() && found != true; ++i) {
            found = combine(
                found, holds(value, UA_FILTEROPERATOR_EQUALS, valueOf(element.operands[i])), true);
        }
        return found;
    }

    [[nodiscard]] Variant evaluate(const Element& element) const {
        const auto operand = [&](std::size_t index) { return valueOf(element.operands[index]); };
        Variant first = operand(0);
        switch (element.op) {
            case UA_FILTEROPERATOR_ISNULL: return Variant(isNullValue(first));
            case UA_FILTEROPERATOR_NOT: {
                const auto truth = truthOf(first);
                return truth ? Variant(!*truth) : Variant();
            }
            case UA_FILTEROPERATOR_OFTYPE:
                return Variant(event_.type().isA(nodeIdOf(first).value_or(NodeId())));
            case UA_FILTEROPERATOR_AND:
            case UA_FILTEROPERATOR_OR:
                return fromTruth(combine(truthOf(first), truthOf(operand(1)),
                                         element.op == UA_FILTEROPERATOR_OR));
            case UA_FILTEROPERATOR_BETWEEN:
                return fromTruth(
                    combine(holds(first, UA_FILTEROPERATOR_GREATERTHANOREQUAL, operand(1)),
                            holds(first, UA_FILTEROPERATOR_LESSTHANOREQUAL, operand(2)), false));
            case UA_FILTEROPERATOR_INLIST: return fromTruth(isInList(first, element));
            case UA_FILTEROPERATOR_LIKE: return fromTruth(isLike(first, element));
            case UA_FILTEROPERATOR_CAST: return castTo(first, operand(1));
            case UA_FILTEROPERATOR_BITWISEAND:
            case UA_FILTEROPERATOR_BITWISEOR:
                return bitwise(std::move(first), element.op, operand(1));
            default: return fromTruth(holds(std::move(first), element.op, operand(1)));
        }
    }

    const Event& event_;
    Language language_;
    std::vector<Variant> results_;
};

WhereClause::WhereClause(const UA_ContentFilter& filter, const EventTypeLookup& types,
                         UA_ContentFilterResult& result) {
    const auto elements = spanOf(filter.elements, filter.elementsSize);
    std::size_t operands = 0;
    for (const auto& element : elements) {
        operands += element.filterOperandsSize;
    }
    if (elements.size() > maxElements || operands > maxOperands) {
        status_ = UA_STATUSCODE_BADTOOMANYOPERATIONS;
        return;
    }
    for (auto& outcome :
         allocate(result.elementResults, result.elementResultsSize, elements.size())) {
        const std::size_t count = elements[elements_.size()].filterOperandsSize;
        outcome.statusCode = readElement(
            filter, types,
            allocate(outcome.operandStatusCodes, outcome.operandStatusCodesSize, count));
        if (isBad(outcome.statusCode) && isGood(status_)) {
            status_ = outcome.statusCode == UA_STATUSCODE_BADFILTEROPERATORUNSUPPORTED
                          ? UA_STATUSCODE_BADMONITOREDITEMFILTERUNSUPPORTED
                          : UA_STATUSCODE_BADEVENTFILTERINVALID;
        }
    }
    if (isGood(status_)) {
        UA_clear(&result, &UA_TYPES[UA_TYPES_CONTENTFILTERRESULT]);
    }
}

Status WhereClause::readElement(const UA_ContentFilter& filter, const EventTypeLookup& types,
                                std::span<Status> operandResults) {
    const std::size_t index = elements_.size();
    const UA_ContentFilterElement& source = filter.elements[index];
    Element& element = elements_.emplace_back();
    if (operatorNumber(source) > UA_FILTEROPERATOR_BITWISEOR) {
        return UA_STATUSCODE_BADFILTEROPERATORINVALID;
    }
    element.op = source.filterOperator;
    if (const Status status = checkOperandCount(element.op, operandResults.size()); isBad(status)) {
        return status;
    }
    for (std::size_t i = 0; i < operandResults.size(); ++i) {
        const UA_ExtensionObject& operand = source.filterOperands[i];
        if (const auto* literal = contentOf<UA_LiteralOperand>(operand)) {
            element.operands.emplace_back(Variant(literal->value));
        } else if (const auto* field = contentOf<UA_SimpleAttributeOperand>(operand)) {
            // A field that no type has yet is merely null: a Classic server may add it later.
            element.operands.emplace_back(EventOperand(*field));
            operandResults[i] = std::get<EventOperand>(element.operands.back()).status();
        } else if (const auto* other = contentOf<UA_ElementOperand>(operand)) {
            element.operands.emplace_back(std::size_t{other->index});
            const bool isLater = other->index > index && other->index < filter.elementsSize;
            operandResults[i] =
                isLater ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADFILTERELEMENTINVALID;
        } else {
            operandResults[i] = UA_STATUSCODE_BADFILTEROPERANDINVALID;
        }
    }
    if (std::any_of(operandResults.begin(), operandResults.end(), isBad)) {
        return UA_STATUSCODE_BADFILTEROPERANDINVALID;
    }
    const Variant* const literal = std::get_if<Variant>(&element.operands.back());
    bool literalFits = true;
    if (literal != nullptr && element.op == UA_FILTEROPERATOR_LIKE) {
        element.literalPattern = likePattern(*literal);
        literalFits = element.literalPattern || !stringOf(*literal);
    } else if (literal != nullptr && element.op == UA_FILTEROPERATOR_OFTYPE) {
        // So is a type outside namespace zero that does not exist yet.
        const auto type = nodeIdOf(*literal);
        literalFits = type && (type->ns() != 0 || types.isEventType(*type));
    }
    operandResults.back() =
        literalFits ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADFILTERLITERALINVALID;
    return literalFits ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADFILTEROPERANDINVALID;
}

bool WhereClause::passes(const Event& event, Language language) const {
    return elements_.empty() || Evaluation(elements_, event, language).passed();
}

}  // namespace opcbridge::ua
