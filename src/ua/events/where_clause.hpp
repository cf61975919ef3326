#pragma once

#include "base/pattern.hpp"
#include "ua/events/event_operand.hpp"

namespace opcbridge::ua {

/// A ContentFilter on events (Part 4, 7.7): every operator but InView and RelatedTo.
class WhereClause {
public:
    static constexpr std::size_t maxElements = 1'000;
    static constexpr std::size_t maxOperands = 10'000;
    static constexpr std::size_t maxPatternBytes = 1'024;

    /// Fills in `result` if there are faults.
    WhereClause(const UA_ContentFilter& filter, const EventTypeLookup& types,
                UA_ContentFilterResult& result);

    [[nodiscard]] Status status() const { return status_; }

    /// Only if status() is good. An empty clause passes everything, and a null result nothing.
    [[nodiscard]] bool passes(const Event& event, Language language) const;

private:
    /// A literal, a field, or the index of a later element.
    using Operand = std::variant<Variant, EventOperand, std::size_t>;

    struct Element {
        UA_FilterOperator op{};
        std::vector<Operand> operands;
        std::optional<base::Pattern> literalPattern;
    };

    class Evaluation;

    Status readElement(const UA_ContentFilter& filter, const EventTypeLookup& types,
                       std::span<Status> operandResults);

    std::vector<Element> elements_;
    Status status_ = UA_STATUSCODE_GOOD;
};

}  // namespace opcbridge::ua
