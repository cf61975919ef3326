#include <open62541/plugin/accesscontrol_default.h>
#include <open62541/server.h>
#include <open62541/server_config_default.h>

#include <stdexcept>

#include "tests/tools/open62541_peer/peer.hpp"

namespace peer {
namespace {

UA_NodeId standard(UA_UInt32 number) {
    return UA_NODEID_NUMERIC(0, number);
}

UA_NodeId own(std::string_view name) {
    return {1, UA_NODEIDTYPE_STRING, {.string = borrow(name)}};
}

template <typename Value>
UA_Variant variantOf(const Value& value, int type) {
    UA_Variant variant;
    UA_Variant_setScalar(&variant, const_cast<Value*>(&value), &UA_TYPES[type]);
    return variant;
}

UA_Server* newServer(const Options& options) {
    UA_ServerConfig config{};
    config.logging = errorLog();
    if (options["certificate"].empty()) {
        check(UA_ServerConfig_setMinimal(&config, 0, nullptr));
    } else {
        const UA_ByteString certificate = options.file("certificate");
        const UA_ByteString key = options.file("key");
        const UA_ByteString trusted = options.file("trusted");
        check(UA_ServerConfig_setDefaultWithSecurityPolicies(&config, 0, &certificate, &key,
                                                             &trusted, 1, nullptr, 0, nullptr, 0));
        check(UA_ServerConfig_addSecurityPolicyBasic256(&config, &certificate, &key));
        check(UA_ServerConfig_addSecurityPolicyBasic128Rsa15(&config, &certificate, &key));
        for (const char* const name : {"Basic256", "Basic128Rsa15"}) {
            const auto uri = std::string("http://opcfoundation.org/UA/SecurityPolicy#") + name;
            check(UA_ServerConfig_addEndpoint(&config, borrow(uri),
                                              UA_MESSAGESECURITYMODE_SIGNANDENCRYPT));
        }
        const std::string user = options["user"];
        const std::string password = options["password"];
        const UA_UsernamePasswordLogin login{borrow(user), borrow(password)};
        check(UA_AccessControl_default(&config, false, nullptr, 1, &login));
    }
    config.serverUrls[0] = UA_STRING_ALLOC(options["url"].c_str());
    config.applicationDescription.applicationUri = UA_STRING_ALLOC("urn:test:peer");
    if (!options["token_ms"].empty()) {
        config.maxSecurityTokenLifetime = static_cast<UA_UInt32>(std::stoul(options["token_ms"]));
    }
    return UA_Server_newWithConfig(&config);
}

/// An area Plant with a source Pump, which has the tags Speed and Name and the alarm Trip.
class Plant {
public:
    explicit Plant(UA_Server* server) : server_(server) {
        addNotifier("Plant", standard(UA_NS0ID_OBJECTSFOLDER), standard(UA_NS0ID_SERVER),
                    UA_NS0ID_HASNOTIFIER);
        addNotifier("Pump", own("Plant"), own("Plant"), UA_NS0ID_HASEVENTSOURCE);
        addTag("Speed", variantOf(50.0, UA_TYPES_DOUBLE), UA_ACCESSLEVELMASK_WRITE);
        addTag("Name", variantOf(borrow("Kühlwasser"), UA_TYPES_STRING), 0);
        UA_NodeId made;
        check(UA_Server_createCondition(server_, trip_, standard(UA_NS0ID_OFFNORMALALARMTYPE),
                                        {1, borrow("Trip")}, own("Pump"),
                                        standard(UA_NS0ID_HASCOMPONENT), &made));
        setState("EnabledState", true);
        set(trip_, "Severity", UA_UInt16{850}, UA_TYPES_UINT16);
        // The library leaves Retain to the application.
        check(UA_Server_setConditionTwoStateVariableCallback(
            server_, trip_, own("Pump"), false,
            [](UA_Server* self, const UA_NodeId* condition) {
                return UA_Server_writeObjectProperty_scalar(self, *condition, {0, borrow("Retain")},
                                                            &isActive, &UA_TYPES[UA_TYPES_BOOLEAN]);
            },
            UA_ENTERING_ACKEDSTATE));
    }

    void setSpeed(double speed) {
        check(UA_Server_writeValue(server_, own("Speed"), variantOf(speed, UA_TYPES_DOUBLE)));
    }

    void raise(const std::string& message) {
        isActive = true;
        set(trip_, "Message", UA_LocalizedText{borrow("en"), borrow(message)},
            UA_TYPES_LOCALIZEDTEXT);
        set(trip_, "Retain", true, UA_TYPES_BOOLEAN);
        setState("AckedState", false);
        setState("ActiveState", true);  // Which sends the event.
    }

    void clear(bool isAcked) {
        isActive = false;
        setState("ActiveState", false);
        set(trip_, "Retain", !isAcked, UA_TYPES_BOOLEAN);
        check(UA_Server_triggerConditionEvent(server_, trip_, own("Pump"), nullptr));
    }

    void emit(const std::string& message) {
        UA_NodeId event;
        check(UA_Server_createEvent(server_, standard(UA_NS0ID_BASEEVENTTYPE), &event));
        set(event, "Time", UA_DateTime_now(), UA_TYPES_DATETIME);
        set(event, "SourceName", borrow("Pump"), UA_TYPES_STRING);
        set(event, "Message", UA_LocalizedText{borrow("en"), borrow(message)},
            UA_TYPES_LOCALIZEDTEXT);
        set(event, "Severity", UA_UInt16{100}, UA_TYPES_UINT16);
        check(UA_Server_triggerEvent(server_, event, own("Pump"), nullptr, true));
    }

private:
    void addNotifier(std::string_view name, const UA_NodeId& folder, const UA_NodeId& notifier,
                     UA_UInt32 reference) {
        UA_ObjectAttributes attributes = UA_ObjectAttributes_default;
        attributes.displayName = {borrow("en"), borrow(name)};
        attributes.eventNotifier = reference == UA_NS0ID_HASNOTIFIER ? 1 : 0;
        check(UA_Server_addObjectNode(server_, own(name), folder, standard(UA_NS0ID_ORGANIZES),
                                      {1, borrow(name)}, standard(UA_NS0ID_BASEOBJECTTYPE),
                                      attributes, nullptr, nullptr));
        check(UA_Server_addReference(server_, notifier, standard(reference), {own(name)}, true));
    }

    void addTag(std::string_view name, const UA_Variant& value, UA_Byte access) {
        UA_VariableAttributes attributes = UA_VariableAttributes_default;
        attributes.displayName = {borrow("en"), borrow(name)};
        attributes.value = value;
        attributes.dataType = value.type->typeId;
        attributes.valueRank = UA_VALUERANK_SCALAR;
        attributes.accessLevel = UA_ACCESSLEVELMASK_READ | access;
        check(UA_Server_addVariableNode(
            server_, own(name), own("Pump"), standard(UA_NS0ID_HASCOMPONENT), {1, borrow(name)},
            standard(UA_NS0ID_BASEDATAVARIABLETYPE), attributes, nullptr, nullptr));
    }

    template <typename Value>
    void set(const UA_NodeId& event, std::string_view field, const Value& value, int type) {
        check(UA_Server_writeObjectProperty_scalar(server_, event, {0, borrow(field)}, &value,
                                                   &UA_TYPES[type]));
    }

    void setState(std::string_view variable, bool state) {
        const UA_Variant value = variantOf(state, UA_TYPES_BOOLEAN);
        check(UA_Server_setConditionVariableFieldProperty(
            server_, trip_, &value, {0, borrow(variable)}, {0, borrow("Id")}));
    }

    static inline bool isActive = false;
    UA_Server* server_;
    const UA_NodeId trip_ = own("Pump.Trip");
};

}  // namespace

void runServer(const Options& options) {
    UA_Server* const server = newServer(options);
    Plant plant(server);
    check(UA_Server_run_startup(server));
    serveCommands([&] { UA_Server_run_iterate(server, false); },
                  [&](const std::string& command, const std::string& argument) {
                      if (command == "speed") {
                          plant.setSpeed(std::stod(argument));
                      } else if (command == "raise") {
                          plant.raise(argument);
                      } else if (command == "clear") {
                          plant.clear(argument == "acked");
                      } else if (command == "emit") {
                          plant.emit(argument);
                      } else {
                          throw std::invalid_argument("no such command");
                      }
                      return "null";
                  });
    UA_Server_run_shutdown(server);
}

}  // namespace peer
