#include "bridges/alarm_server/ua_tags.hpp"

#include "base/format.hpp"
#include "mapping/value.hpp"
#include "ua/client/subscription.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::alarm_server {
namespace {

/// `dataType` is the tag's. One that is not built in is taken for an enumeration or a number.
ua::Status convertFor(const alarms::Literal& literal, const ua::NodeId& dataType,
                      const ua::Variant& present, ua::Variant& converted) {
    std::uint32_t type = dataType.standard();
    if (type == 0 || type > UA_NS0ID_LOCALIZEDTEXT) {
        const bool isKnown =
            !present.isEmpty() && present.type()->typeKind <= UA_DATATYPEKIND_STRING;
        type = isKnown ? present.type()->typeKind + 1U : UA_NS0ID_INT32;
    }
    const bool isText = !literal.number || type >= UA_NS0ID_STRING;
    const auto result = mapping::toUa(isText ? classic::Value(literal.text) : *literal.number,
                                      {type, UA_VALUERANK_SCALAR}, converted);
    return classic::failed(result) ? UA_STATUSCODE_BADTYPEMISMATCH : UA_STATUSCODE_GOOD;
}

/// So that it equals the text in an alarm list, and reads well in a message.
void makeReadable(ua::Variant& value) {
    if (const auto text = value.as<std::string>(); text && !ua::isCleanText(*text)) {
        value = ua::Variant(ua::readableText(*text));
    } else if (const auto localized = value.as<ua::LocalizedText>()) {
        value =
            ua::Variant(ua::LocalizedText{localized->locale, ua::readableText(localized->text)});
    }
}

class UaTags final : public TagSource {
public:
    UaTags(ua::ClientOptions options, Sampling sampling)
        : sampling_(sampling), client_(withLinkReports(std::move(options))) {}

    ~UaTags() override { client_.stop(); }

    void start(std::span<const std::string_view> tags, std::shared_ptr<TagFeed> feed) override {
        feed_ = std::move(feed);
        const auto interval = static_cast<double>(sampling_.interval.count());
        std::vector<ua::ItemRequest> items;
        items.reserve(tags.size());
        for (const auto tag : tags) {
            items.push_back({.handle = static_cast<ua::ItemHandle>(items.size()),
                             .node = client_.parseNodeId(tag).value_or(ua::NodeId()),
                             .samplingMs = interval,
                             .queueSize = sampling_.queueSize});
        }
        client_.start();
        subscription_.emplace(client_, ua::PublishingSettings{std::clamp(interval, 10.0, 1'000.0)},
                              observer());
        subscription_->monitor(std::move(items));
    }

    void write(const std::string& tag, const alarms::Literal& value,
               std::function<void(ua::Status)> done) override {
        const ua::NodeId node = client_.parseNodeId(tag).value_or(ua::NodeId());
        client_.read({{node, UA_ATTRIBUTEID_DATATYPE}, {node}},
                     [this, node, value, done = std::move(done)](const auto& found) {
                         const auto dataType = found[0].value.template as<ua::NodeId>();
                         ua::NodeWrite item{node};
                         const ua::Status status =
                             ua::isBad(found[0].status)
                                 ? found[0].status
                                 : convertFor(value, dataType.value_or(ua::NodeId()),
                                              found[1].value, item.value.value);
                         if (ua::isBad(status)) {
                             done(status);
                             return;
                         }
                         client_.write({item}, [done](const auto& results) { done(results[0]); });
                     });
    }

    void stop() override {
        isStopping_ = true;
        subscription_.reset();
        client_.stop();
    }

private:
    ua::ClientOptions withLinkReports(ua::ClientOptions options) {
        options.onLink = [this](const ua::LinkStatus& link) {
            if (!link.connected && !link.fault.cause.empty() && !isStopping_) {
                feed_->push(LinkChange{LinkChange::Kind::Lost, link.fault});
            }
        };
        return options;
    }

    ua::SubscriptionObserver observer() {
        return {.values = [this](std::vector<ua::ValueChange> changes) { onValues(changes); },
                .outcomes = [this](const auto& outcomes) { onOutcomes(outcomes); },
                .flow = [this](ua::Flow flow) { onFlow(flow); }};
    }

    void onValues(std::vector<ua::ValueChange>& changes) {
        std::vector<TagValue> values;
        values.reserve(changes.size());
        for (auto& change : changes) {
            makeReadable(change.value.value);
            values.push_back({change.handle, std::move(change.value)});
        }
        feed_->push(std::move(values));
    }

    void onOutcomes(const std::vector<ua::ItemOutcome>& outcomes) {
        std::vector<TagValue> refused;
        for (const auto& outcome : outcomes) {
            if (ua::isBad(outcome.status)) {
                refused.push_back({outcome.handle, {.status = outcome.status}});
            }
        }
        feed_->push(std::move(refused));
    }

    void onFlow(ua::Flow flow) {
        using Kind = LinkChange::Kind;
        if (flow != ua::Flow::Interrupted) {
            feed_->push(LinkChange{flow == ua::Flow::Started ? Kind::Started : Kind::Resumed});
            return;
        }
        const ua::LinkStatus link = client_.status();
        feed_->push(LinkChange{Kind::Lost, link.connected
                                               ? base::Fault{"the subscription is interrupted"}
                                               : link.fault});
    }

    Sampling sampling_;
    std::shared_ptr<TagFeed> feed_;
    std::atomic<bool> isStopping_ = false;
    ua::Client client_;
    std::optional<ua::ClientSubscription> subscription_;
};

}  // namespace

std::unique_ptr<TagSource> makeUaTags(ua::ClientOptions options, Sampling sampling) {
    return std::make_unique<UaTags>(std::move(options), sampling);
}

std::optional<std::string> checkUaTag(std::string_view tag) {
    const bool hasUri = tag.starts_with("nsu=") && tag.find(';') != std::string_view::npos;
    if (ua::NodeId::parse(hasUri ? tag.substr(tag.find(';') + 1) : tag)) {
        return std::nullopt;
    }
    return base::format("\"{}\" is no NodeId, like nsu=urn:plant;s=Level or ns=2;i=7", tag);
}

}  // namespace opcbridge::alarm_server
