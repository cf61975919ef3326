#include "classic/ae/client_context.hpp"
#include "classic/locales.hpp"

namespace opcbridge::classic::ae {
namespace {

template <typename List>
void requireEntries(const List& list) {
    requireValid(!list.empty() && list.size() <= maxListLength);
}

class BackendSession final : public Server {
public:
    explicit BackendSession(std::shared_ptr<Backend> backend)
        : client_(std::make_shared<ClientContext>(std::move(backend))),
          subscribers_(client_->backend()->subscribers()) {}

    ~BackendSession() override { subscribers_.setShutdownHandler(client_.get(), {}); }

    ServerStatus status() override {
        auto status = client_->admit("GetStatus").status();
        status.startTime = subscribers_.startTime();
        status.currentTime = subscribers_.settings().clock->now();
        status.lastUpdateTime = {*client_->lastUpdate()};
        return status;
    }

    void setClientName(const std::string& name) override {
        client_->admit("SetClientName");
        subscribers_.nameClient(client_.get(), name);
    }

    LocaleId locale() override {
        client_->admit("GetLocaleID");
        return locale_;
    }

    void setLocale(LocaleId locale) override {
        client_->admit("SetLocaleID");
        requireServedLocale(locale);
        locale_ = locale;
    }

    std::vector<LocaleId> availableLocales() override {
        client_->admit("QueryAvailableLocaleIDs");
        return servedLocales();
    }

    void onShutdown(ShutdownHandler handler) override {
        subscribers_.setShutdownHandler(client_.get(), std::move(handler));
    }

    std::shared_ptr<Subscription> createSubscription(const SubscriptionState& state) override {
        return client_->admit("CreateEventSubscription")
            .subscribe(state,
                       [this](const auto& taken) { return makeSubscription(client_, taken); });
    }

    std::shared_ptr<AreaBrowser> createBrowser() override {
        client_->admit("CreateAreaBrowser");
        return makeBrowser(client_);
    }

    std::uint32_t availableFilters() override {
        return client_->admit("QueryAvailableFilters").availableFilters();
    }

    std::vector<Category> categories(std::uint32_t eventTypes) override {
        auto& backend = client_->admit("QueryEventCategories");
        requireValid(isEventTypeMask(eventTypes));
        return backend.categories(eventTypes);
    }

    std::vector<Attribute> attributes(CategoryId category) override {
        return client_->admit("QueryEventAttributes").attributes(category);
    }

    std::vector<std::string> conditionNames(CategoryId category) override {
        return client_->admit("QueryConditionNames").conditionNames(category);
    }

    std::vector<std::string> subConditionNames(const std::string& condition) override {
        return client_->admit("QuerySubConditionNames").subConditionNames(condition);
    }

    std::vector<std::string> sourceConditions(const std::string& source) override {
        return client_->admit("QuerySourceConditions").sourceConditions(source);
    }

    std::vector<ItemLocation> translateToItemIds(const std::string& source, CategoryId category,
                                                 const std::string& condition,
                                                 const std::string& subCondition,
                                                 const std::vector<AttributeId>& ids) override {
        auto& backend = client_->admit("TranslateToItemIDs");
        requireEntries(ids);
        return backend.translateToItemIds(source, category, condition, subCondition, ids);
    }

    ConditionState conditionState(const std::string& source, const std::string& condition,
                                  const std::vector<AttributeId>& ids) override {
        auto& backend = client_->admit("GetConditionState");
        requireValid(ids.size() <= maxListLength);
        return backend.conditionState(source, condition, ids);
    }

    std::vector<Result> setEnabled(ElementKind kind, const std::vector<std::string>& names,
                                   bool enabled) override {
        auto& backend = client_->admit(enabled ? "EnableCondition" : "DisableCondition");
        requireEntries(names);
        return backend.setEnabled(kind, names, enabled);
    }

    std::vector<EnableState> enableStates(ElementKind kind,
                                          const std::vector<std::string>& names) override {
        auto& backend = client_->admit("GetEnableState");
        requireEntries(names);
        return backend.enableStates(kind, names);
    }

    std::vector<Result> acknowledge(const std::string& acknowledgerId, const std::string& comment,
                                    const std::vector<AckKey>& keys) override {
        auto& backend = client_->admit("AckCondition");
        requireEntries(keys);
        // An empty id would pass for an automatic acknowledgement.
        requireValid(!acknowledgerId.empty());
        return backend.acknowledge(acknowledgerId, comment, keys);
    }

private:
    std::shared_ptr<ClientContext> client_;
    Subscribers& subscribers_;
    std::atomic<LocaleId> locale_{systemDefaultLocale};
};

}  // namespace

std::shared_ptr<Server> connect(std::shared_ptr<Backend> backend) {
    backend->admit("CreateInstance");
    return std::make_shared<BackendSession>(std::move(backend));
}

}  // namespace opcbridge::classic::ae
