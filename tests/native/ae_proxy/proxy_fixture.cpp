#include "proxy_fixture.hpp"

#include <array>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

std::string describe(const ae::Event& event) {
    if (event.type != ae::EventType::Condition) {
        return event.message;
    }
    const auto text = base::format("{} {}", event.source, event.newState);
    return event.quality == classic::Quality{0xC0}
               ? text
               : base::format("{} quality {}", text, static_cast<int>(event.quality));
}

}  // namespace

ClassicClient::ClassicClient(ae::Server& server, base::ManualExecutor& sender,
                             const ae::Filter& filter)
    : sender_(sender), subscription_(server.createSubscription({})) {
    subscription_->setFilter(filter);
    subscription_->setSink([this](const ae::Notification& notification) {
        for (const auto& event : notification.events) {
            (notification.refresh ? refreshed_ : events_).push_back(describe(event));
            latest_[event.source] = event;
        }
    });
}

Texts ClassicClient::take() {
    sender_.runUntilIdle();
    return std::exchange(events_, {});
}

Texts ClassicClient::refresh() {
    try {
        subscription_->refresh();
    } catch (const classic::Error&) {
        return {"failed"};
    }
    sender_.runUntilIdle();
    return std::exchange(refreshed_, {});
}

Texts ClassicClient::list() {
    sender_.runUntilIdle();
    Texts texts;
    for (const auto& [source, event] : latest_) {
        if (event.type == ae::EventType::Condition && (event.isActive() || !event.isAcked())) {
            texts.push_back(describe(event));
        }
    }
    return texts;
}

ae::Event ClassicClient::last(const std::string& source) {
    sender_.runUntilIdle();
    return latest_.at(source);
}

void StreamLog::onEvents(const stream::Batch& batch) {
    constexpr std::array origins{"live", "recovered", "refreshed"};
    for (const auto& [event, areas] : batch.events) {
        const auto value = [&read = *event](ua::Field field) {
            return ua::toVariant(read.field(field, {}));
        };
        const auto source = value(ua::Field::SourceName).as<std::string>().value();
        const bool isRetained = value(ua::Field::Retain).as<bool>().value_or(false);
        const auto branch = value(ua::Field::BranchId).as<ua::NodeId>().value_or(ua::NodeId());
        if (isRetained) {
            retained.insert(source);
        } else if (branch.isNull() && event->type().isA(UA_NS0ID_CONDITIONTYPE)) {
            retained.erase(source);
        }
        events.push_back(event);
        texts_.push_back(base::format("{} {}{}{}{}", origins.at(static_cast<int>(batch.origin)),
                                      source, branch.isNull() ? "" : " branch",
                                      isRetained ? " retained" : "",
                                      areas ? " " + base::join(areas->names, ",") : ""));
    }
}

ProxyTest::ProxyTest() {
    std::string name = testing::TempDir() + "opcbridge-XXXXXX";
    folder_ = mkdtemp(name.data());
    addArea("Plant", "");
    addArea("Boilers", "Plant");
    addArea("Tanks", "Plant");
    addSource("Boiler", "Boilers");
    addSource("Tank", "Tanks");
    server.onCall = [this](const ua::NodeCall& call) { return onCall(call); };
}

ProxyTest::~ProxyTest() {
    clients_.clear();
    sender_.runUntilIdle();
    com.reset();
    proxy.reset();
    std::filesystem::remove_all(folder_);
}

void ProxyTest::addArea(const std::string& name, const std::string& parent) {
    server.nodes.addObject(parent.empty() ? ua::NodeId(UA_NS0ID_SERVER) : node(parent),
                           UA_NS0ID_HASNOTIFIER, node(name), name, ua::NodeId(UA_NS0ID_FOLDERTYPE));
}

void ProxyTest::addSource(const std::string& name, const std::string& area) {
    server.nodes.addObject(node(area), UA_NS0ID_HASEVENTSOURCE, node(name), name);
}

void ProxyTest::expose(const std::string& source) {
    const auto event = eventOf({.source = source, .active = false, .acked = true});
    server.nodes.addObject(node(source), UA_NS0ID_HASCONDITION, event.conditionId, "Level",
                           event.type);
    const auto add = [&](const std::string& parent, const std::string& name) {
        server.nodes
            .addVariable(node(parent), UA_NS0ID_HASCOMPONENT, node(parent + "/" + name), name,
                         ua::Variant(false))
            .browseName.ns = 0;
    };
    for (const auto& field : event.fields) {
        const auto name = field.first.substr(0, field.first.find('/'));
        add(source + ".Level", name);
        if (name != field.first) {
            add(std::string(source).append(".Level/").append(name), "Id");
        }
    }
    updateNodes(event);
}

void ProxyTest::start() {
    auto options = server.clientOptions();
    options.health = health;
    proxy = makeProxy(settings, options, std::make_shared<store::Database>(folder_ / "state.db"),
                      site, {.queueCapacity = queueCapacity, .clock = &clock, .sender = &sender_});
    proxy->start();
    com = ae::connect(proxy);
}

void ProxyTest::startAndSettle() {
    start();
    ASSERT_TRUE(server.advanceUntil([this] { return log.isListKnown; }));
}

ClassicClient& ProxyTest::subscribe(const ae::Filter& filter) {
    return clients_.emplace_back(*com, sender_, filter);
}

scripted::Event ProxyTest::eventOf(const Alarm& alarm) {
    using ua::Variant;
    scripted::Event event{ua::NodeId(UA_NS0ID_EXCLUSIVELEVELALARMTYPE),
                          node(alarm.source + ".Level"), alarm.fields};
    event.fields.insert({
        {"EventId", Variant(ua::ByteString{base::format("alarm {}", ++events_)})},
        {"Time", Variant(clock.now())},
        {"SourceNode", Variant(node(alarm.source))},
        {"SourceName", Variant(std::string_view(alarm.source))},
        {"ConditionName", Variant(std::string_view("Level"))},
        {"Message", Variant(ua::LocalizedText{"en", "Level is high"})},
        {"Severity", Variant(std::uint16_t{700})},
        {"BranchId", Variant(alarm.branch.empty() ? ua::NodeId() : node(alarm.branch))},
        {"Retain", Variant(alarm.retain.value_or(alarm.active || !alarm.acked))},
        {"EnabledState/Id", Variant(true)},
        {"ActiveState/Id", Variant(alarm.active)},
        {"AckedState/Id", Variant(alarm.acked)},
    });
    return event;
}

void ProxyTest::updateNodes(const scripted::Event& event) {
    if (!event.fields.at("BranchId").as<ua::NodeId>()->isNull()) {
        return;
    }
    for (const auto& [path, value] : event.fields) {
        const auto id = node(std::string(event.conditionId.text()) + "/" + path);
        if (scripted::Node* const variable = server.nodes.find(id)) {
            variable->value.value = value;
        }
    }
}

void ProxyTest::emit(const Alarm& alarm) {
    const auto event = eventOf(alarm);
    updateNodes(event);
    server.emit(event);
}

void ProxyTest::send(const Alarm& alarm) {
    emit(alarm);
    pass(200ms);
}

void ProxyTest::changeInSilence(const Alarm& alarm) {
    const auto event = eventOf(alarm);
    updateNodes(event);
    std::erase_if(server.retained, [&](const scripted::Event& each) {
        return each.conditionId == event.conditionId &&
               each.fields.at("BranchId") == event.fields.at("BranchId");
    });
    if (event.fields.at("Retain") == ua::Variant(true)) {
        server.retained.push_back(event);
    }
}

classic::Result ProxyTest::acknowledge(const ae::Event& event) {
    return com
        ->acknowledge("operator", "",
                      {{event.source, event.condition, event.activeTime, event.cookie}})
        .at(0);
}

std::optional<ua::CallOutcome> ProxyTest::onCall(const ua::NodeCall& call) {
    if (call.method.standard() == UA_NS0ID_SERVER_GETMONITOREDITEMS) {
        return std::nullopt;
    }
    if (call.method.standard() != UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH) {
        calls.push_back(call);
        return ua::CallOutcome{callStatus};
    }
    ++refreshCalls;
    if (refreshStatus_ != UA_STATUSCODE_GOOD) {
        return ua::CallOutcome{refreshStatus_};
    }
    if (!refreshScript_) {
        return std::nullopt;
    }
    server.emit({ua::NodeId(UA_NS0ID_REFRESHSTARTEVENTTYPE)});
    refreshScript_();
    server.emit({ua::NodeId(UA_NS0ID_REFRESHENDEVENTTYPE)});
    return ua::CallOutcome{};
}

}  // namespace opcbridge::ae_proxy
