#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <list>
#include <set>

#include "bridges/ae_proxy/ae_proxy.hpp"
#include "tests/native/scripted_ua/server.hpp"

namespace opcbridge::ae_proxy {

using namespace std::chrono_literals;
using Texts = std::vector<std::string>;

/// A state of the alarm Level of one source. As constructed, it is active and unacknowledged.
struct Alarm {
    std::string source = "Boiler";
    bool active = true;
    bool acked = false;
    std::optional<bool> retain;  ///< By default, whether it is active or unacknowledged.
    std::string branch;
    std::map<std::string, ua::Variant> fields;  ///< These replace the others.
};

/// A Classic subscription. Its events read "Boiler 3": the source and wNewState, and then the
/// quality unless that is good. A simple event reads as its message.
class ClassicClient {
public:
    ClassicClient(ae::Server& server, base::ManualExecutor& sender, const ae::Filter& filter);

    /// The events since the last call.
    Texts take();

    /// What a Refresh lists, or "failed".
    Texts refresh();

    /// The list that it has made from its events.
    Texts list();

    ae::Event last(const std::string& source = "Boiler");

private:
    base::ManualExecutor& sender_;
    Texts events_;
    Texts refreshed_;
    std::map<std::string, ae::Event> latest_;
    std::shared_ptr<ae::Subscription> subscription_;
};

/// A reader of the site's stream. Its events read "live Boiler retained Plant/Boilers".
class StreamLog final : public stream::Reader {
public:
    Texts take() { return std::exchange(texts_, {}); }

    bool isListKnown = false;
    bool hasEnded = false;
    std::vector<ua::EventPtr> events;
    std::set<std::string> retained;  ///< By SourceName.

private:
    void onEvents(const stream::Batch& batch) override;
    void onListKnown(const stream::BridgePtr&, bool isKnown) override { isListKnown = isKnown; }
    void onBridgeEnded(const stream::BridgePtr&) override { hasEnded = true; }

    Texts texts_;
};

/// The whole proxy between a scripted UA server and Classic clients. The server has the area Plant,
/// with the areas Boilers (source Boiler) and Tanks (source Tank).
class ProxyTest : public testing::Test {
protected:
    ProxyTest();
    ~ProxyTest() override;

    static ua::NodeId node(const std::string& name) { return {2, name}; }
    void addArea(const std::string& name, const std::string& parent);
    void addSource(const std::string& name, const std::string& area);

    /// Gives the source's alarm nodes that can be browsed and read.
    void expose(const std::string& source);

    void start();
    void startAndSettle();
    void pass(base::Ticks duration) { server.advance(duration); }
    ClassicClient& subscribe(const ae::Filter& filter = {});

    scripted::Event eventOf(const Alarm& alarm);

    /// Changes the alarm and sends its event. send() also lets that arrive.
    void emit(const Alarm& alarm);
    void send(const Alarm& alarm);

    /// Changes what a refresh and a read give, and sends nothing.
    void changeInSilence(const Alarm& alarm);

    /// Each ConditionRefresh gives that status from now on. Good serves them again.
    void answerRefresh(ua::Status status) { refreshStatus_ = status; }

    /// Serves each ConditionRefresh by sending whatever `script` emits between the markers.
    void scriptRefresh(base::Task script) { refreshScript_ = std::move(script); }

    classic::Result acknowledge(const ae::Event& event);

    base::ManualClock clock;
    scripted::Server server{clock};
    Settings settings{.name = "Proxy", .stateOwner = "test", .auditInterval = 0s};
    std::shared_ptr<base::Health> health =
        std::make_shared<base::Health>("ae_proxy", "Proxy", "scripted", clock);
    std::shared_ptr<stream::SiteStream> site = std::make_shared<stream::SiteStream>();
    std::size_t queueCapacity = 100'000;
    StreamLog log;
    std::shared_ptr<Proxy> proxy;
    std::shared_ptr<ae::Server> com;
    int refreshCalls = 0;
    std::vector<ua::NodeCall> calls;  ///< All others, which give `callStatus`.
    ua::Status callStatus = UA_STATUSCODE_GOOD;

private:
    std::optional<ua::CallOutcome> onCall(const ua::NodeCall& call);
    void updateNodes(const scripted::Event& event);

    stream::Subscription reading_{site, log};
    base::ManualExecutor sender_{clock};
    std::filesystem::path folder_;
    std::list<ClassicClient> clients_;
    ua::Status refreshStatus_ = UA_STATUSCODE_GOOD;
    base::Task refreshScript_;
    int events_ = 0;
};

}  // namespace opcbridge::ae_proxy
