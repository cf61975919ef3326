#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "classic/ae/server.hpp"
#include "classic/ae/subscribers.hpp"

namespace opcbridge::classic::ae {

struct Element {
    std::string name;  ///< Unique among its siblings.
    std::string qualifiedName;
};

/// What is particular to one A&E server. connect() adds the rules that all share: checks of the
/// arguments, browse positions, filters, attribute selection, buffering, keep-alive and refresh.
///
/// The methods are called on clients' threads, several at once and with no lock held. They may
/// block, and throw Error; for an unknown category or name it is Result::InvalidArgument. Nothing
/// they return is cached, so categories and areas may come at any time. The last owner may be
/// any thread.
class Backend {
public:
    explicit Backend(SubscriberSettings settings) : subscribers_(std::move(settings)) {}
    virtual ~Backend() = default;

    /// Where its events go.
    [[nodiscard]] Subscribers& subscribers() { return subscribers_; }

    /// Precedes each call of a client, and each "OnEvent". `method` is the COM method's name.
    virtual void admit(std::string_view /*method*/) {}

    /// Lets a backend refuse a subscription, or put one of its own in front of it.
    using MakeSubscription = std::function<std::shared_ptr<Subscription>(const SubscriptionState&)>;
    virtual std::shared_ptr<Subscription> subscribe(const SubscriptionState& state,
                                                    const MakeSubscription& make) {
        return make(state);
    }

    /// The times are filled in afterwards.
    virtual ServerStatus status() = 0;
    virtual std::uint32_t availableFilters() { return filter_by::all; }

    /// Either list may be empty, for no restriction, and may hold patterns. A new subscription
    /// starts with both empty.
    virtual std::shared_ptr<Scope> resolve(const std::vector<std::string>& areas,
                                           const std::vector<std::string>& sources) = 0;

    /// The areas or sources directly in an area. The root's qualified name is empty.
    virtual std::vector<Element> children(const std::string& area, ElementKind kind) = 0;

    /// The qualified name of the area above, or nothing if there is no such area as `area`.
    virtual std::optional<std::string> parentOf(const std::string& area) = 0;

    /// The category of simple events in which a client is told that its queue overflowed. The
    /// specification suggests the name OPC_SERVER_ERROR. It must not block.
    virtual CategoryId errorCategory() = 0;

    // As in Server. Masks, counts and the acknowledger have been checked.
    virtual std::vector<Category> categories(std::uint32_t eventTypes) = 0;
    virtual std::vector<Attribute> attributes(CategoryId category) = 0;
    virtual std::vector<std::string> conditionNames(CategoryId category) = 0;
    virtual std::vector<std::string> subConditionNames(const std::string& condition) = 0;
    virtual std::vector<std::string> sourceConditions(const std::string& source) = 0;
    virtual std::vector<ItemLocation> translateToItemIds(const std::string& source,
                                                         CategoryId category,
                                                         const std::string& condition,
                                                         const std::string& subCondition,
                                                         const std::vector<AttributeId>& ids) = 0;
    virtual ConditionState conditionState(const std::string& source, const std::string& condition,
                                          const std::vector<AttributeId>& ids) = 0;
    virtual std::vector<Result> setEnabled(ElementKind kind, const std::vector<std::string>& names,
                                           bool enabled) = 0;
    virtual std::vector<EnableState> enableStates(ElementKind kind,
                                                  const std::vector<std::string>& names) = 0;
    virtual std::vector<Result> acknowledge(const std::string& acknowledgerId,
                                            const std::string& comment,
                                            const std::vector<AckKey>& keys) = 0;

private:
    Subscribers subscribers_;
};

/// One client's connection. It and the objects it makes share ownership of the backend.
std::shared_ptr<Server> connect(std::shared_ptr<Backend> backend);

}  // namespace opcbridge::classic::ae
