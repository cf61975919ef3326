#include "com/client/ae_proxies.hpp"

#include <mutex>

namespace opcbridge::com {
namespace {

namespace ae = classic::ae;

class EventSink final : public Object<IOPCEventSink> {
public:
    void setTarget(ae::Subscription::Sink target) {
        auto next = target ? std::make_shared<ae::Subscription::Sink>(std::move(target)) : nullptr;
        const std::lock_guard lock(targetMutex_);
        target_.swap(next);
    }

    STDMETHODIMP OnEvent(OPCHANDLE /*clientHandle*/, BOOL refresh, BOOL lastRefresh, DWORD count,
                         ONEVENTSTRUCT* events) noexcept override {
        return comCall([&] {
            // A cancelled refresh may end with bLastRefresh alone.
            ae::Notification notification{
                {}, refresh != FALSE || lastRefresh != FALSE, lastRefresh != FALSE};
            notification.events.reserve(count);
            for (const auto& event : inArray(events, count)) {
                notification.events.push_back(toEvent(event));
            }
            // Some servers refresh from a second thread.
            const std::lock_guard oneAtATime(callMutex_);
            if (const auto current = target()) {
                (*current)(std::move(notification));
            }
        });
    }

private:
    std::shared_ptr<ae::Subscription::Sink> target() {
        const std::lock_guard lock(targetMutex_);
        return target_;
    }

    std::mutex callMutex_;
    std::mutex targetMutex_;
    std::shared_ptr<ae::Subscription::Sink> target_;
};

class SubscriptionProxy final : public ae::Subscription {
public:
    SubscriptionProxy(const RemoteClass& remote, IUnknown* object)
        : remote_(remote),
          calls_(remote.require<IOPCEventSubscriptionMgt>(object, "IOPCEventSubscriptionMgt")),
          calls2_(remote.find<IOPCEventSubscriptionMgt2>(object)) {}

    ~SubscriptionProxy() override { sink_->setTarget({}); }

    void setSink(Sink sink) override {
        const bool wanted = static_cast<bool>(sink);
        sink_->setTarget(std::move(sink));
        const std::lock_guard lock(adviceMutex_);
        if (!wanted) {
            cookie_ = 0;
            advice_.reset();
        } else if (!advice_) {
            advice_.emplace(remote_, calls_.Get(), IID_IOPCEventSink, "IOPCEventSink",
                            sink_->identity());
            cookie_ = advice_->cookie();
        }
    }

    classic::Result setFilter(const ae::Filter& filter) override {
        WideStrings areas(filter.areas);
        WideStrings sources(filter.sources);
        return check(callServer([&] {
                         return calls_->SetFilter(filter.eventTypes, countOf(filter.categories),
                                                  dataOf(toDwords(filter.categories)),
                                                  filter.lowSeverity, filter.highSeverity,
                                                  areas.count(), areas.data(), sources.count(),
                                                  sources.data());
                     }),
                     "SetFilter");
    }

    ae::Filter filter() override {
        DWORD types = 0;
        DWORD low = 0;
        DWORD high = 0;
        DWORD categoryCount = 0;
        DWORD areaCount = 0;
        DWORD sourceCount = 0;
        Received<DWORD> categories(categoryCount);
        Received<LPWSTR> areas(areaCount);
        Received<LPWSTR> sources(sourceCount);
        check(callServer([&] {
                  return calls_->GetFilter(&types, &categoryCount, categories.out(), &low, &high,
                                           &areaCount, areas.out(), &sourceCount, sources.out());
              }),
              "GetFilter");
        return {types,
                {categories.items().begin(), categories.items().end()},
                low,
                high,
                toTexts(areas.items()),
                toTexts(sources.items())};
    }

    void selectAttributes(ae::CategoryId category,
                          const std::vector<ae::AttributeId>& ids) override {
        check(callServer([&] {
                  return calls_->SelectReturnedAttributes(category, countOf(ids),
                                                          dataOf(toDwords(ids)));
              }),
              "SelectReturnedAttributes");
    }

    std::vector<ae::AttributeId> selectedAttributes(ae::CategoryId category) override {
        DWORD count = 0;
        Received<DWORD> ids(count);
        check(
            callServer([&] { return calls_->GetReturnedAttributes(category, &count, ids.out()); }),
            "GetReturnedAttributes");
        return {ids.items().begin(), ids.items().end()};
    }

    void refresh() override {
        check(callServer([&] { return calls_->Refresh(cookie_); }), "Refresh");
    }
    void cancelRefresh() override {
        check(callServer([&] { return calls_->CancelRefresh(cookie_); }), "CancelRefresh");
    }

    ae::SubscriptionState setState(const ae::SubscriptionState& state) override {
        BOOL active = state.active ? TRUE : FALSE;
        DWORD bufferTime = state.bufferTime;
        DWORD maxSize = state.maxSize;
        DWORD revisedBufferTime = 0;
        DWORD revisedMaxSize = 0;
        check(callServer([&] {
                  return calls_->SetState(&active, &bufferTime, &maxSize, aeClientHandle,
                                          &revisedBufferTime, &revisedMaxSize);
              }),
              "SetState");
        return {state.active, revisedBufferTime, revisedMaxSize};
    }

    ae::SubscriptionState state() override {
        BOOL active = FALSE;
        DWORD bufferTime = 0;
        DWORD maxSize = 0;
        OPCHANDLE handle = 0;
        check(callServer([&] { return calls_->GetState(&active, &bufferTime, &maxSize, &handle); }),
              "GetState");
        return {active != FALSE, bufferTime, maxSize};
    }

    std::uint32_t setKeepAlive(std::uint32_t time) override {
        DWORD revised = 0;
        check(calls2_.Get() != nullptr
                  ? callServer([&] { return calls2_->SetKeepAlive(time, &revised); })
                  : E_NOTIMPL,
              "SetKeepAlive");
        return revised;
    }

    std::uint32_t keepAlive() override {
        DWORD time = 0;
        check(calls2_.Get() != nullptr ? callServer([&] { return calls2_->GetKeepAlive(&time); })
                                       : E_NOTIMPL,
              "GetKeepAlive");
        return time;
    }

private:
    RemoteClass remote_;
    ComPtr<IOPCEventSubscriptionMgt> calls_;
    ComPtr<IOPCEventSubscriptionMgt2> calls2_;
    ComPtr<EventSink> sink_ = make<EventSink>();
    std::mutex adviceMutex_;
    std::optional<Advice> advice_;
    std::atomic<DWORD> cookie_{0};
};

class BrowserProxy final : public ae::AreaBrowser {
public:
    BrowserProxy(const RemoteClass& remote, IUnknown* object)
        : remote_(remote),
          calls_(remote.require<IOPCEventAreaBrowser>(object, "IOPCEventAreaBrowser")) {}

    void changePosition(classic::BrowseDirection direction, const std::string& name) override {
        check(callServer([&] {
                  return calls_->ChangeBrowsePosition(static_cast<OPCAEBROWSEDIRECTION>(direction),
                                                      toWide(name).c_str());
              }),
              "ChangeBrowsePosition");
    }

    std::vector<std::string> browse(ae::ElementKind kind, const std::string& pattern) override {
        ComPtr<IEnumString> names;
        check(callServer([&] {
                  return calls_->BrowseOPCAreas(static_cast<OPCAEBROWSETYPE>(kind),
                                                toWide(pattern).c_str(), names.GetAddressOf());
              }),
              "BrowseOPCAreas");
        return remote_.readAll(names.Get());
    }

    std::string qualifiedName(ae::ElementKind kind, const std::string& shortName) override {
        const auto name = toWide(shortName);
        ReceivedString qualified;
        if (kind == ae::ElementKind::Area) {
            check(callServer(
                      [&] { return calls_->GetQualifiedAreaName(name.c_str(), qualified.out()); }),
                  "GetQualifiedAreaName");
        } else {
            check(callServer([&] {
                      return calls_->GetQualifiedSourceName(name.c_str(), qualified.out());
                  }),
                  "GetQualifiedSourceName");
        }
        return qualified.text();
    }

private:
    RemoteClass remote_;
    ComPtr<IOPCEventAreaBrowser> calls_;
};

}  // namespace

std::shared_ptr<ae::Subscription> wrapAeSubscription(const RemoteClass& remote, IUnknown* object) {
    return std::make_shared<SubscriptionProxy>(remote, object);
}

std::shared_ptr<ae::AreaBrowser> wrapAeBrowser(const RemoteClass& remote, IUnknown* object) {
    return std::make_shared<BrowserProxy>(remote, object);
}

}  // namespace opcbridge::com
