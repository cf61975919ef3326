#include <open62541/server.h>
#include <open62541/server_config_default.h>

#include <atomic>

#include "base/format.hpp"
#include "base/thread.hpp"
#include "bench/flood_source/source.hpp"
#include "ua/loop/event_loop.hpp"
#include "ua/types/variant.hpp"

namespace opcbridge::bench {
namespace {

/// open62541's createEvent and triggerEvent, as its documentation shows them.
class StockSource final : public Source {
public:
    explicit StockSource(std::uint16_t port) {
        UA_ServerConfig config{};
        config.logging = ua::EventLoop::logger();
        UA_ServerConfig_setMinimal(&config, port, nullptr);
        UA_String_clear(&config.serverUrls[0]);
        config.serverUrls[0] = ua::copyText(base::format("opc.tcp://127.0.0.1:{}", port));
        config.queueSizeLimits.max = 1'000'000;
        config.publishingIntervalLimits.min = 10;
        config.maxNotificationsPerPublish = 10'000;
        server_ = UA_Server_newWithConfig(&config);
        addEventType();
        UA_Server_run_startup(server_);
        thread_ = base::Thread([this] { run(); });
    }

    ~StockSource() override {
        stopping_ = true;
        thread_.join();
        UA_Server_run_shutdown(server_);
        UA_Server_delete(server_);
    }

    void flood(std::uint64_t first, std::uint64_t count) override { end_ = first + count; }

private:
    void run() {
        for (std::uint64_t next = 1; !stopping_;) {
            for (int i = 0; i < 20 && next < end_; ++i) {
                trigger(next++);
            }
            UA_Server_run_iterate(server_, next >= end_);
        }
    }

    /// With the Classic attributes as properties, as Part 9, D.2.4 has a wrapper make them.
    void addEventType() {
        UA_Server_addObjectTypeNode(
            server_, type_.raw(), UA_NODEID_NUMERIC(0, UA_NS0ID_EXCLUSIVELEVELALARMTYPE),
            UA_NODEID_NUMERIC(0, UA_NS0ID_HASSUBTYPE), {1, ua::borrow("PVLEVELAlarmType")},
            UA_ObjectTypeAttributes_default, nullptr, nullptr);
        for (const auto& attribute : floodAttributes()) {
            UA_NodeId property;
            UA_Server_addVariableNode(server_, UA_NODEID_NUMERIC(1, 0), type_.raw(),
                                      UA_NODEID_NUMERIC(0, UA_NS0ID_HASPROPERTY),
                                      {1, ua::borrow(attribute.name)},
                                      UA_NODEID_NUMERIC(0, UA_NS0ID_PROPERTYTYPE),
                                      UA_VariableAttributes_default, nullptr, &property);
            UA_Server_addReference(
                server_, property, UA_NODEID_NUMERIC(0, UA_NS0ID_HASMODELLINGRULE),
                UA_EXPANDEDNODEID_NUMERIC(0, UA_NS0ID_MODELLINGRULE_MANDATORY), true);
        }
    }

    void trigger(std::uint64_t number) {
        UA_NodeId event;
        UA_Server_createEvent(server_, type_.raw(), &event);
        for (const auto& attribute : floodAttributes()) {
            set(event, {attribute.name}, attribute.value, 1);
        }
        set(event, {"Time"}, ua::Variant(base::systemClock().now()));
        set(event, {"SourceName"}, ua::Variant(base::format("Plant.Tanks.Flood{}", number % 100)));
        set(event, {"Message"},
            ua::Variant(ua::LocalizedText{{}, base::format("Flood {}", number)}));
        set(event, {"Severity"}, ua::Variant(std::uint16_t{600}));
        set(event, {"ConditionName"}, ua::Variant(std::string_view("PVLEVEL")));
        set(event, {"Retain"}, ua::Variant(true));
        set(event, {"ActiveState", "Id"}, ua::Variant(true));
        set(event, {"AckedState", "Id"}, ua::Variant(false));
        UA_Server_triggerEvent(server_, event, UA_NODEID_NUMERIC(0, UA_NS0ID_SERVER), nullptr,
                               true);
    }

    void set(const UA_NodeId& event, std::initializer_list<std::string_view> path,
             const ua::Variant& value, ua::NamespaceIndex ns = 0) {
        std::vector<UA_QualifiedName> names;
        for (const auto name : path) {
            names.push_back({ns, ua::borrow(name)});
        }
        UA_BrowsePathResult raw =
            UA_Server_browseSimplifiedBrowsePath(server_, event, names.size(), names.data());
        const auto found = ua::Owned<UA_BrowsePathResult>::take(raw);
        if (found->targetsSize > 0) {
            UA_Server_writeValue(server_, found->targets[0].targetId.nodeId, value.raw());
        }
    }

    const ua::NodeId type_{1, "PVLEVEL"};
    UA_Server* server_;
    std::atomic<std::uint64_t> end_{1};
    std::atomic<bool> stopping_{false};
    base::Thread thread_;
};

}  // namespace

std::unique_ptr<Source> makeSource(std::string_view /*kind*/, std::uint16_t port) {
    return std::make_unique<StockSource>(port);
}

}  // namespace opcbridge::bench
