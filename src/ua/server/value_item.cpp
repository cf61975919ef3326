#include "ua/server/value_item.hpp"

#include <algorithm>
#include <cmath>

#include "ua/server/attribute_service.hpp"
#include "ua/server/limits.hpp"
#include "ua/server/value_feeds.hpp"

namespace opcbridge::ua {
namespace {

constexpr Status overflowBits = UA_STATUSCODE_INFOTYPE_DATAVALUE | UA_STATUSCODE_INFOBITS_OVERFLOW;

/// For comparing with a new value, which has not been through the queue.
Status withoutOverflow(Status status) {
    constexpr Status limitBits = 0x300;
    return status & ~((status & limitBits) != 0 ? UA_STATUSCODE_INFOBITS_OVERFLOW : overflowBits);
}

bool mayBeNumber(const NodeId& dataType) {
    const std::uint32_t id = dataType.standard();
    return (id >= UA_NS0ID_SBYTE && id <= UA_NS0ID_DOUBLE) ||
           (id >= UA_NS0ID_NUMBER && id <= UA_NS0ID_UINTEGER) || id == UA_NS0ID_DURATION ||
           id == UA_NS0ID_BASEDATATYPE;
}

bool exceedsDeadband(const Variant& before, const Variant& after, double deadband) {
    const UA_Variant& was = before.raw();
    const UA_Variant& is = after.raw();
    if (after.isEmpty() || was.type != is.type || was.arrayLength != is.arrayLength ||
        before.isScalar() != after.isScalar()) {
        return before != after;
    }
    for (std::size_t i = 0; i < (after.isScalar() ? 1 : is.arrayLength); ++i) {
        const auto at = [i](const UA_Variant& variant) {
            return numberAt(static_cast<const char*>(variant.data) + i * variant.type->memSize,
                            variant.type->typeKind);
        };
        const auto from = at(was);
        const auto to = at(is);
        if (!from || !to) {
            return before != after;
        }
        if (std::abs(*to - *from) > deadband || std::isnan(*from) != std::isnan(*to)) {
            return true;
        }
    }
    return false;
}

}  // namespace

base::Millis reviseInterval(double requested, base::Millis fastest) {
    const auto slowest = static_cast<double>(limits::slowestInterval.count());
    const double bounded = requested > 0 ? std::min(std::ceil(requested), slowest) : 0;
    return std::max(fastest, base::Millis{static_cast<std::int64_t>(bounded)});
}

ValueItem::ValueItem(Context& context, NodeId node, const NodeInfo& info,
                     std::string_view indexRange, std::optional<DataValue> constant,
                     Language language)
    : MonitoredItem(language),
      context_(context),
      node_(std::move(node)),
      fastest_(reviseInterval(info.minimumSamplingInterval, context.feeds.fastestFor(node_))),
      isNumeric_(mayBeNumber(info.dataType)) {
    ++context_.population;
    if (!indexRange.empty()) {
        range_ = std::make_unique<IndexRange>(IndexRange::parse(indexRange).value());
    }
    if (constant) {
        constant_ = std::make_unique<DataValue>(std::move(*constant));
    }
    if (info.euRange) {
        euSpan_ = std::abs(info.euRange->high - info.euRange->low);
    }
}

ValueItem::~ValueItem() {
    --context_.population;
    context_.feeds.stop(*this);
}

Status ValueItem::readFilter(const UA_ExtensionObject& filter) {
    UA_DataChangeFilter wanted{UA_DATACHANGETRIGGER_STATUSVALUE, UA_DEADBANDTYPE_NONE, 0};
    if (filter.encoding != UA_EXTENSIONOBJECT_ENCODED_NOBODY) {
        if (constant_ || contentOf<UA_EventFilter>(filter) != nullptr) {
            return UA_STATUSCODE_BADFILTERNOTALLOWED;
        }
        if (contentOf<UA_DataChangeFilter>(filter) == nullptr) {
            return UA_STATUSCODE_BADMONITOREDITEMFILTERUNSUPPORTED;
        }
        std::memcpy(&wanted, contentOf<UA_DataChangeFilter>(filter), sizeof wanted);
    }
    if (wireNumber(wanted.trigger) > UA_DATACHANGETRIGGER_STATUSVALUETIMESTAMP) {
        return UA_STATUSCODE_BADMONITOREDITEMFILTERINVALID;
    }
    const bool hasDeadband = wanted.deadbandType != UA_DEADBANDTYPE_NONE;
    const bool isPercent = wanted.deadbandType == UA_DEADBANDTYPE_PERCENT;
    if (hasDeadband && !isNumeric_) {
        return UA_STATUSCODE_BADFILTERNOTALLOWED;
    }
    if (wanted.deadbandType > UA_DEADBANDTYPE_PERCENT ||
        (hasDeadband && !(wanted.deadbandValue >= 0)) ||
        (isPercent && (!euSpan_ || wanted.deadbandValue > 100))) {
        return UA_STATUSCODE_BADDEADBANDFILTERINVALID;
    }
    trigger_ = wanted.trigger;
    deadband_ = !hasDeadband ? 0
                : isPercent  ? wanted.deadbandValue / 100 * *euSpan_
                             : wanted.deadbandValue;
    return UA_STATUSCODE_GOOD;
}

MonitoredItem::Revised ValueItem::configure(const UA_MonitoringParameters& parameters,
                                            UA_TimestampsToReturn times) {
    if (const Status status = readFilter(parameters.filter); isBad(status)) {
        return {status};
    }
    if (const auto interval = reviseInterval(parameters.samplingInterval, fastest_);
        interval != interval_) {
        context_.feeds.stop(*this);
        interval_ = interval;
    }
    times_ = times;
    capacity_ = std::clamp(parameters.queueSize, 1U, limits::largestValueQueue);
    discardOldest_ = parameters.discardOldest;
    setClientHandle(parameters.clientHandle);
    dropSurplus();
    return {UA_STATUSCODE_GOOD, static_cast<double>(interval_.count()), capacity_};
}

void ValueItem::setMode(UA_MonitoringMode mode) {
    storeMode(mode);
    if (mode == UA_MONITORINGMODE_DISABLED) {
        context_.feeds.stop(*this);
        queue_ = {};
        head_ = 0;
        lastSent_.reset();
    } else if (constant_) {
        onValue(*constant_);
    }
}

bool ValueItem::differs(const DataValue& before, const DataValue& after) const {
    if (withoutOverflow(before.status) != withoutOverflow(after.status)) {
        return true;
    }
    if (trigger_ == UA_DATACHANGETRIGGER_STATUS) {
        return false;
    }
    if (deadband_ > 0) {
        return exceedsDeadband(before.value, after.value, deadband_);
    }
    return before.value != after.value || (trigger_ == UA_DATACHANGETRIGGER_STATUSVALUETIMESTAMP &&
                                           before.sourceTime != after.sourceTime);
}

void ValueItem::onValue(DataValue value) {
    if (range_) {
        range_->applyTo(value);
    }
    enqueue(std::move(value));
}

void ValueItem::enqueue(DataValue value) {
    const DataValue* const latest = hasNotifications() ? &queue_.back()
                                    : lastSent_        ? &*lastSent_
                                                       : nullptr;
    if (mode() == UA_MONITORINGMODE_DISABLED || (latest != nullptr && !differs(*latest, value))) {
        return;
    }
    if (!value.serverTime.isSet()) {
        value.serverTime = context_.clock.now();
    }
    if (capacity_ == 1 && hasNotifications()) {
        queue_.back() = std::move(value);
    } else {
        queue_.push_back(std::move(value));
        dropSurplus();
    }
    announce();
}

// Part 4, 5.12.1.5: the newest always stays, and the value next to the gap bears the overflow bit.
void ValueItem::dropSurplus() {
    const std::size_t surplus =
        queue_.size() - head_ - std::min<std::size_t>(queue_.size() - head_, capacity_);
    if (surplus == 0) {
        return;
    }
    if (discardOldest_) {
        head_ += surplus;
    } else {
        queue_.erase(queue_.end() - 1 - surplus, queue_.end() - 1);
    }
    if (capacity_ > 1) {
        (discardOldest_ ? queue_[head_] : queue_.back()).status |= overflowBits;
        context_.health.countLost(surplus, "a UA client's value queue was full");
        countOverflow(MessageBuilder::Kind::Value);
    }
    if (head_ >= capacity_) {
        queue_.erase(queue_.begin(), queue_.begin() + std::exchange(head_, 0));
    }
}

void ValueItem::resend() {
    if (lastSent_ && !hasNotifications()) {
        lastSent_->status = withoutOverflow(lastSent_->status);
        enqueue(*std::exchange(lastSent_, std::nullopt));
    }
}

bool ValueItem::drain(MessageBuilder& message) {
    const auto add = [&](const DataValue& value) {
        return message.add(MessageBuilder::Kind::Value, clientHandle(),
                           [&](BinaryWriter& writer) { writer.writeDataValue(value); });
    };
    for (; hasNotifications(); ++head_) {
        DataValue& value = queue_[head_];
        const std::pair times{value.sourceTime, value.serverTime};
        if (!value.sourceTime.isSet() && !constant_) {
            value.sourceTime = value.serverTime;
        }
        selectTimes(value, times_, value.serverTime);
        const auto outcome = add(value);
        std::tie(value.sourceTime, value.serverTime) = times;
        if (outcome == MessageBuilder::Outcome::Full) {
            return true;
        }
        if (outcome == MessageBuilder::Outcome::NeverFits) {
            add({.status = UA_STATUSCODE_BADENCODINGLIMITSEXCEEDED});
        }
        lastSent_ = std::move(value);
    }
    queue_.clear();
    head_ = 0;
    return false;
}

}  // namespace opcbridge::ua
