#include <open62541/client.h>
#include <open62541/client_config_default.h>
#include <open62541/client_subscriptions.h>

#include <memory>
#include <stdexcept>

#include "tests/tools/open62541_peer/peer.hpp"

namespace peer {
namespace {

/// In the JSON encoding of Part 6.
std::string toJson(const void* value, const UA_DataType& type) {
    UA_EncodeJsonOptions options{};
    options.useReversible = true;
    options.stringNodeIds = true;
    UA_ByteString json{};
    check(UA_encodeJson(value, &type, &json, &options));
    std::string text(reinterpret_cast<const char*>(json.data), json.length);
    UA_ByteString_clear(&json);
    return text;
}

const UA_DataType& typeNamed(const std::string& name) {
    for (const UA_DataType& type : UA_TYPES) {
        if (type.typeName == name) {
            return type;
        }
    }
    throw std::invalid_argument("no such type");
}

std::shared_ptr<void> make(const UA_DataType& type, std::string_view json = "{}") {
    std::shared_ptr<void> value(UA_new(&type), [&type](void* each) { UA_delete(each, &type); });
    const UA_String text = borrow(json);
    check(UA_decodeJson(&text, value.get(), &type, nullptr));
    return value;
}

class Client {
public:
    explicit Client(const Options& options) {
        UA_ClientConfig config{};
        config.logging = errorLog();
        if (options["certificate"].empty()) {
            check(UA_ClientConfig_setDefault(&config));
        } else {
            const UA_ByteString trusted = options.file("trusted");
            check(UA_ClientConfig_setDefaultEncryption(&config, options.file("certificate"),
                                                       options.file("key"), &trusted, 1, nullptr,
                                                       0));
            check(UA_ClientConfig_setAuthenticationUsername(&config, options["user"].c_str(),
                                                            options["password"].c_str()));
            config.securityMode = UA_MESSAGESECURITYMODE_SIGNANDENCRYPT;
            config.securityPolicyUri = UA_STRING_ALLOC(
                ("http://opcfoundation.org/UA/SecurityPolicy#" + options["policy"]).c_str());
        }
        config.clientDescription.applicationUri = UA_STRING_ALLOC("urn:test:peer");
        config.timeout = 60'000;
        client_ = UA_Client_newWithConfig(&config);
        check(UA_Client_connect(client_, options["url"].c_str()));
    }

    void iterate() { UA_Client_run_iterate(client_, 0); }
    void disconnect() { UA_Client_disconnect(client_); }

    /// A command that is none of these names a service, and its argument is the request.
    std::string answer(const std::string& command, const std::string& argument) {
        if (command == "subscribe") {
            return subscribe(argument);
        }
        if (command == "notifications") {
            return "[" + notifications_ + "]";
        }
        const UA_DataType& requestType = typeNamed(command + "Request");
        const UA_DataType& responseType = typeNamed(command + "Response");
        const auto response = make(responseType);
        __UA_Client_Service(client_, make(requestType, argument).get(), &requestType,
                            response.get(), &responseType);
        check(static_cast<UA_ResponseHeader*>(response.get())->serviceResult);
        return toJson(response.get(), responseType);
    }

private:
    /// Makes a subscription with that one MonitoredItemCreateRequest, and returns its id.
    std::string subscribe(const std::string& json) {
        const auto owner = make(UA_TYPES[UA_TYPES_MONITOREDITEMCREATEREQUEST], json);
        const auto& item = *static_cast<UA_MonitoredItemCreateRequest*>(owner.get());
        UA_CreateSubscriptionRequest request = UA_CreateSubscriptionRequest_default();
        request.requestedPublishingInterval = 50;
        const auto response =
            UA_Client_Subscriptions_create(client_, request, this, nullptr, nullptr);
        check(response.responseHeader.serviceResult);
        const UA_UInt32 id = response.subscriptionId;
        const auto both = UA_TIMESTAMPSTORETURN_BOTH;
        check(item.itemToMonitor.attributeId == UA_ATTRIBUTEID_EVENTNOTIFIER
                  ? UA_Client_MonitoredItems_createEvent(client_, id, both, item, nullptr, onEvent,
                                                         nullptr)
                        .statusCode
                  : UA_Client_MonitoredItems_createDataChange(client_, id, both, item, nullptr,
                                                              onValue, nullptr)
                        .statusCode);
        return std::to_string(id);
    }

    static void onValue(UA_Client* /*client*/, UA_UInt32 subscription, void* self,
                        UA_UInt32 /*item*/, void* /*context*/, UA_DataValue* value) {
        static_cast<Client*>(self)->note(subscription, toJson(value, UA_TYPES[UA_TYPES_DATAVALUE]));
    }

    static void onEvent(UA_Client* /*client*/, UA_UInt32 subscription, void* self,
                        UA_UInt32 /*item*/, void* /*context*/, size_t count, UA_Variant* fields) {
        const UA_EventFieldList list{0, count, fields};
        static_cast<Client*>(self)->note(subscription,
                                         toJson(&list, UA_TYPES[UA_TYPES_EVENTFIELDLIST]));
    }

    void note(UA_UInt32 subscription, const std::string& json) {
        notifications_ +=
            (notifications_.empty() ? "[" : ",[") + std::to_string(subscription) + "," + json + "]";
    }

    UA_Client* client_ = nullptr;
    std::string notifications_;
};

}  // namespace

void runClient(const Options& options) {
    Client client(options);
    serveCommands([&] { client.iterate(); },
                  [&](const std::string& command, const std::string& argument) {
                      return client.answer(command, argument);
                  });
    client.disconnect();
}

}  // namespace peer
