#include "ua/events/where_clause.hpp"

#include <gtest/gtest.h>

#include "base/text.hpp"
#include "ua/events/plain_event.hpp"

namespace opcbridge::ua {
namespace {

struct FieldAt {
    std::string_view path;
};
struct ElementAt {
    std::uint32_t index;
};
using TestOperand = std::variant<Variant, FieldAt, ElementAt>;

struct TestElement {
    UA_FilterOperator op;
    std::vector<TestOperand> operands;
};

class AnyType final : public EventTypeLookup {
    [[nodiscard]] bool isEventType(const NodeId& type) const override {
        return type.standard() != UA_NS0ID_SERVER;
    }
    [[nodiscard]] bool hasField(const NodeId&, const std::vector<QualifiedName>&) const override {
        return true;
    }
};

UA_ExtensionObject encodeOperand(TestOperand operand) {
    if (auto* literal = std::get_if<Variant>(&operand)) {
        Owned<UA_LiteralOperand> raw;
        raw->value = literal->release();
        return wrap(std::move(raw));
    }
    if (const auto* element = std::get_if<ElementAt>(&operand)) {
        return wrap(Owned(UA_ElementOperand{element->index}));
    }
    Owned<UA_SimpleAttributeOperand> raw;
    const auto names = base::split(std::get<FieldAt>(operand).path, '/');
    raw->attributeId = UA_ATTRIBUTEID_VALUE;
    std::transform(names.begin(), names.end(),
                   allocate(raw->browsePath, raw->browsePathSize, names.size()).begin(),
                   [](auto name) {
                       return UA_QualifiedName{0, copyText(name)};
                   });
    return wrap(std::move(raw));
}

WhereClause compile(const std::vector<TestElement>& elements, Owned<UA_EventFilterResult>& result) {
    Owned<UA_ContentFilter> filter;
    auto* raw = allocate(filter->elements, filter->elementsSize, elements.size()).data();
    for (const auto& [op, operands] : elements) {
        raw->filterOperator = op;
        std::transform(
            operands.begin(), operands.end(),
            allocate(raw->filterOperands, raw->filterOperandsSize, operands.size()).begin(),
            encodeOperand);
        ++raw;
    }
    return {*filter, AnyType(), result->whereClauseResult};
}

bool passes(const std::vector<TestElement>& elements) {
    PlainEvent event(standardEventType(UA_NS0ID_TRIPALARMTYPE), base::Time{1'000}, "Pump 7 tripped",
                     900);
    event.setState(Field::ActiveState, true)
        .set(Field::Quality, StatusValue{0x80310000})
        .set(Field::BranchId, NodeId());
    Owned<UA_EventFilterResult> result;
    const WhereClause clause = compile(elements, result);
    EXPECT_EQ(clause.status(), 0);
    return clause.passes(event, Language::English);
}

/// Tells the three truth values apart.
std::optional<bool> truthOf(std::vector<TestElement> elements) {
    const bool isTrue = passes(elements);
    for (auto& element : elements) {
        for (auto& operand : element.operands) {
            if (auto* other = std::get_if<ElementAt>(&operand)) {
                ++other->index;
            }
        }
    }
    elements.insert(elements.begin(), {UA_FILTEROPERATOR_NOT, {ElementAt{1}}});
    const bool isFalse = passes(elements);
    return isTrue || isFalse ? std::optional(isTrue) : std::nullopt;
}

std::optional<bool> truthOf(UA_FilterOperator op, std::vector<TestOperand> operands) {
    return truthOf({{op, std::move(operands)}});
}

Variant text(std::string_view value) {
    return Variant(value);
}

constexpr FieldAt severity{"Severity"};
constexpr FieldAt absent{"ShelvingState/CurrentState"};

TEST(WhereClause, PassesEverythingWhenEmpty) {
    EXPECT_TRUE(passes({}));
}

TEST(WhereClause, ComparesAcrossTypesByPrecedence) {
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {severity, Variant(900.0)}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {severity, text("900")}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_GREATERTHAN, {severity, Variant(899.5F)}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_GREATERTHAN, {severity, Variant(900)}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_GREATERTHANOREQUAL, {severity, Variant(900)}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_LESSTHAN, {Variant(-1), severity}), true);
    EXPECT_EQ(
        truthOf(UA_FILTEROPERATOR_LESSTHANOREQUAL, {FieldAt{"Time"}, Variant(base::Time{1'000})}),
        true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {FieldAt{"Message"}, text("Pump 7 tripped")}),
              true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {FieldAt{"ActiveState/Id"}, text("TRUE")}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {FieldAt{"Quality"}, Variant(0x80310000U)}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {Variant(INT64_MAX), Variant(INT64_MAX - 1)}),
              false);
}

TEST(WhereClause, AFailedConversionIsFalseAndAMissingFieldNull) {
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {severity, text("high")}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {severity, Variant(base::Time{900})}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_EQUALS, {absent, text("x")}), std::nullopt);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_ISNULL, {absent}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_ISNULL, {FieldAt{"BranchId"}}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_ISNULL, {severity}), false);
}

TEST(WhereClause, AndAndOrHaveThreeValues) {
    const Variant yes(true);
    const Variant no(false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_AND, {yes, yes}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_AND, {absent, no}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_AND, {yes, absent}), std::nullopt);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_OR, {absent, yes}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_OR, {no, absent}), std::nullopt);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_OR, {no, no}), false);
}

TEST(WhereClause, BetweenInListAndOfType) {
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_BETWEEN, {severity, Variant(900), Variant(900)}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_BETWEEN, {severity, Variant(1), Variant(899)}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_INLIST,
                      {FieldAt{"EventType"}, Variant(NodeId(2041)), Variant(NodeId(10751))}),
              true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_INLIST, {severity, Variant(1)}), false);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_OFTYPE, {Variant(NodeId(2915))}), true);
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_OFTYPE, {Variant(NodeId(2955))}), false);
}

TEST(WhereClause, LikeHasItsOwnWildcardsAndMindsCase) {
    const auto like = [](std::string_view value, std::string_view pattern) {
        return truthOf(UA_FILTEROPERATOR_LIKE, {text(value), text(pattern)});
    };
    EXPECT_EQ(truthOf(UA_FILTEROPERATOR_LIKE, {FieldAt{"Message"}, text("Pump _ %")}), true);
    EXPECT_EQ(like("abc4", "abc[13-68]"), true);
    EXPECT_EQ(like("ABC4", "ABC[^13-5]"), false);
    EXPECT_EQ(like("5%", "5\\%"), true);
    EXPECT_EQ(like("55", "5[%]"), false);
    EXPECT_EQ(like("pump", "Pump"), false);
    EXPECT_EQ(like("ab", "a*"), false);
}

TEST(WhereClause, CastAndTheBitwiseOperatorsGiveValues) {
    const auto equals = [](TestElement inner, const Variant& expected) {
        return truthOf({{UA_FILTEROPERATOR_EQUALS, {ElementAt{1}, expected}}, std::move(inner)});
    };
    const auto castTo = [](TestOperand value, std::uint32_t type) {
        return TestElement{UA_FILTEROPERATOR_CAST, {std::move(value), Variant(NodeId(type))}};
    };
    EXPECT_EQ(equals(castTo(Variant(2.5), UA_NS0ID_INT32), Variant(3)), true);
    EXPECT_EQ(equals(castTo(severity, UA_NS0ID_STRING), text("900")), true);
    EXPECT_EQ(equals(castTo(severity, UA_NS0ID_BOOLEAN), Variant(true)), true);
    EXPECT_EQ(equals(castTo(FieldAt{"Quality"}, UA_NS0ID_UINT16), Variant(0x8031)), true);
    EXPECT_EQ(equals(castTo(text("i=2253"), UA_NS0ID_NODEID), Variant(NodeId(2253))), true);
    EXPECT_EQ(equals(castTo(severity, UA_NS0ID_BYTE), Variant(132)), std::nullopt);
    EXPECT_EQ(equals({UA_FILTEROPERATOR_BITWISEAND, {severity, Variant(0x0F)}}, Variant(4)), true);
    EXPECT_EQ(
        equals({UA_FILTEROPERATOR_BITWISEOR, {severity, Variant(std::uint8_t{3})}}, Variant(903)),
        true);
    EXPECT_EQ(equals({UA_FILTEROPERATOR_BITWISEOR, {severity, Variant(1.0)}}, Variant(901)),
              std::nullopt);
}

TEST(WhereClause, NamesTheElementThatIsWrong) {
    const auto faultOf = [](const TestElement& element) {
        Owned<UA_EventFilterResult> result;
        EXPECT_TRUE(isBad(compile({element}, result).status()));
        return statusName(result->whereClauseResult.elementResults[0].statusCode);
    };
    EXPECT_EQ(faultOf({UA_FILTEROPERATOR_EQUALS, {severity}}), "BadFilterOperandCountMismatch");
    EXPECT_EQ(faultOf({UA_FILTEROPERATOR_RELATEDTO, {}}), "BadFilterOperatorUnsupported");
    EXPECT_EQ(faultOf({static_cast<UA_FilterOperator>(18), {}}), "BadFilterOperatorInvalid");
    EXPECT_EQ(faultOf({UA_FILTEROPERATOR_NOT, {ElementAt{0}}}), "BadFilterOperandInvalid");
    EXPECT_EQ(faultOf({UA_FILTEROPERATOR_NOT, {ElementAt{1}}}), "BadFilterOperandInvalid");
    EXPECT_EQ(faultOf({UA_FILTEROPERATOR_OFTYPE, {Variant(NodeId(2253))}}),
              "BadFilterOperandInvalid");
}

TEST(WhereClause, TooManyOperandsAndTooLongAPatternAreRefused) {
    const auto statusOf = [](const TestElement& element) {
        Owned<UA_EventFilterResult> result;
        return statusName(compile({element}, result).status());
    };
    EXPECT_EQ(statusOf({UA_FILTEROPERATOR_INLIST, std::vector<TestOperand>(10'000, severity)}),
              "Good");
    EXPECT_EQ(statusOf({UA_FILTEROPERATOR_INLIST, std::vector<TestOperand>(10'001, severity)}),
              "BadTooManyOperations");
    for (const std::size_t length : {1'024, 1'025}) {
        EXPECT_EQ(statusOf({UA_FILTEROPERATOR_LIKE,
                            {FieldAt{"Message"}, text(std::string(length, '_'))}}),
                  length == 1'024 ? "Good" : "BadEventFilterInvalid");
    }
}

TEST(WhereClause, SharedElementsAreEvaluatedOnce) {
    std::vector<TestElement> elements;
    for (std::uint32_t i = 1; i < 1'000; ++i) {
        elements.push_back({UA_FILTEROPERATOR_AND, {ElementAt{i}, ElementAt{i}}});
    }
    elements.push_back({UA_FILTEROPERATOR_ISNULL, {absent}});
    EXPECT_TRUE(passes(elements));
    elements.push_back(elements.back());
    Owned<UA_EventFilterResult> result;
    EXPECT_EQ(statusName(compile(elements, result).status()), "BadTooManyOperations");
}

}  // namespace
}  // namespace opcbridge::ua
