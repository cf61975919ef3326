#pragma once

#include "tests/native/scripted_ua/address_space.hpp"
#include "tests/native/scripted_ua/habits.hpp"
#include "ua/client/client.hpp"

/// A UA server for native tests, at the far end of a real ua::Client. There is no socket and no
/// thread: the client, its workers and the server all run while the test calls advance(), or waits
/// in one of the client's methods. Either moves the clock.
namespace opcbridge::scripted {

struct Event {
    ua::NodeId type{UA_NS0ID_BASEEVENTTYPE};
    ua::NodeId conditionId;

    /// By browse path: "Severity", "ActiveState/Id", "2:Vendor". EventId and Time are filled in if
    /// they are missing. It reaches the Server object, its SourceNode and the notifiers above that.
    std::map<std::string, ua::Variant> fields;
};

/// What the server does with one request.
struct Reaction {
    enum class Kind { Serve, Refuse, Ignore, HangUp, ServeAndHangUp };

    Kind kind = Kind::Serve;
    ua::Status status = UA_STATUSCODE_GOOD;
    base::Millis delay{};  ///< Before it does so.

    static Reaction serve(base::Millis delay = {}) { return {.delay = delay}; }
    static Reaction refuse(ua::Status status) { return {Kind::Refuse, status}; }
    static Reaction ignore() { return {Kind::Ignore}; }
    static Reaction hangUp() { return {Kind::HangUp}; }

    /// The request has its effect, but the answer is lost.
    static Reaction serveAndHangUp() { return {Kind::ServeAndHangUp}; }
};

class Network;
class Services;

/// It must outlive its clients.
class Server {
public:
    explicit Server(base::ManualClock& clock);
    ~Server();

    AddressSpace nodes;
    Habits habits;
    UA_ServerState state = UA_SERVERSTATE_RUNNING;
    base::Time startTime;
    base::Millis latency{};  ///< Each way. What is on its way is lost in a cut.
    bool isListening = true;
    bool isFrozen = false;  ///< Connections stay, but it takes no request and answers none.

    /// What a ConditionRefresh sends. emit() keeps it by ConditionId, BranchId and Retain.
    std::vector<Event> retained;

    /// Sees each method call first. Without a result, the server answers ConditionRefresh,
    /// ConditionRefresh2 and GetMonitoredItems itself, and others with Bad_MethodInvalid.
    std::function<std::optional<ua::CallOutcome>(const ua::NodeCall&)> onCall;

    /// For one client of this server, without security.
    [[nodiscard]] ua::ClientOptions clientOptions();

    [[nodiscard]] base::Time now() const;

    /// Subscriptions publish at their interval, but no faster than every 50 ms.
    void advance(base::Ticks duration);

    /// Returns whether `condition` came true in time.
    bool advanceUntil(const std::function<bool()>& condition,
                      base::Ticks longest = std::chrono::seconds(15));

    void setValue(const ua::NodeId& node, ua::Variant value,
                  ua::Status status = UA_STATUSCODE_GOOD);
    void emit(Event event);

    /// Ends each connection. Sessions and subscriptions stay until their time is up.
    void cut();

    /// Ends connections, sessions and subscriptions. Nodes and retained conditions stay.
    void restart();

    /// Each as a time-out does, while connections stay.
    void dropSessions();
    void dropSubscriptions();

    /// Decides on each later request of that type, such as UA_ReadRequest. Empty to serve them all.
    template <typename Request>
    void on(std::function<Reaction(const Request&)> decide) {
        deciders_[&ua::dataTypeOf<Request>()] = [decide](const void* request) {
            return decide ? decide(*static_cast<const Request*>(request)) : Reaction{};
        };
    }

    /// How many requests of that type have arrived.
    template <typename Request>
    [[nodiscard]] std::size_t count() {
        return counts_[&ua::dataTypeOf<Request>()];
    }

    [[nodiscard]] std::size_t sessionCount() const;
    [[nodiscard]] std::size_t subscriptionCount() const;
    [[nodiscard]] std::vector<ua::NodeId> monitoredNodes() const;

    /// How often it has ended a connection itself, by a habit or a Reaction.
    [[nodiscard]] std::size_t hangUps() const { return hangUps_; }

private:
    friend class Network;

    std::map<const UA_DataType*, std::function<Reaction(const void*)>> deciders_;
    std::map<const UA_DataType*, std::size_t> counts_;
    std::size_t hangUps_ = 0;
    std::unique_ptr<Services> services_;
    std::unique_ptr<Network> network_;
};

}  // namespace opcbridge::scripted
