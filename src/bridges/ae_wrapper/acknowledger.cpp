#include "bridges/ae_wrapper/acknowledger.hpp"

#include "mapping/ae_wrapper/node_names.hpp"
#include "ua/host/scatter.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using Results = std::vector<classic::Result>;

/// One result a key, also if the call fails as a whole.
Results acknowledge(ae::Server& server, const std::string& user, const std::string& comment,
                    const std::vector<ae::AckKey>& keys) {
    Results results;
    const auto refusal = refusalOf([&] { results = server.acknowledge(user, comment, keys); });
    results.resize(keys.size(), refusal.value_or(classic::Result::Fail));
    return results;
}

}  // namespace

ua::NodeId Acknowledger::conditionOf(std::string_view eventId) const {
    const auto parsed = ids_.parse(eventId);
    if (!parsed) {
        return {};
    }
    std::string name;
    mapping::ae_wrapper::writeConditionName(name, parsed->key.source, parsed->key.condition);
    return {context_.model.areas.root().ns(), name};
}

ua::Status Acknowledger::check(const ua::ConditionCall& call, ae::AckKey& key) const {
    if (!call.object.text().starts_with(mapping::ae_wrapper::conditionPrefix)) {
        return UA_STATUSCODE_BADNODEIDINVALID;
    }
    switch (call.method) {
        case ua::ConditionMethod::Acknowledge: break;
        // D.2.6 rules out the first two, and A&E has no comment without an acknowledgement.
        case ua::ConditionMethod::Enable:
        case ua::ConditionMethod::Disable:
        case ua::ConditionMethod::AddComment: return UA_STATUSCODE_BADNOTSUPPORTED;
        default: return UA_STATUSCODE_BADMETHODINVALID;
    }
    if (conditionOf(call.eventId) != call.object) {
        return UA_STATUSCODE_BADEVENTIDUNKNOWN;
    }
    auto parsed = ids_.parse(call.eventId).value();
    key = std::move(parsed.key);
    // Sending it on could acknowledge a re-alarm that the operator has not seen.
    if (parsed.wasAcked) {
        return UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED;
    }
    if (!context_.connection.isUp()) {
        return UA_STATUSCODE_BADNOCOMMUNICATION;
    }
    return table_.isOutdated(call.eventId, key) ? UA_STATUSCODE_BADEVENTIDUNKNOWN
                                                : UA_STATUSCODE_GOOD;
}

void Acknowledger::call(const std::vector<ua::ConditionCall>& calls, const ua::Caller& caller,
                        ua::Reply<std::vector<ua::ConditionResult>> reply) {
    ua::Gather<ua::ConditionResult> results(calls.size(), std::move(reply));
    std::map<std::string, ua::Selection<ae::AckKey>> byComment;
    for (std::size_t i = 0; i < calls.size(); ++i) {
        ae::AckKey key;
        results[i].status = check(calls[i], key);
        if (ua::isGood(results[i].status)) {
            byComment[calls[i].comment.text].add(i, std::move(key));
        }
    }
    for (auto& [comment, keys] : byComment) {
        send(caller.user, comment, std::move(keys.entries),
             results.part(std::move(keys.positions)));
    }
    results.finish();
}

void Acknowledger::send(const std::string& user, const std::string& comment,
                        std::vector<ae::AckKey> keys,
                        ua::Reply<std::vector<ua::ConditionResult>> reply) {
    const std::size_t count = keys.size();
    std::vector<std::optional<std::uint32_t>> otherCookies;
    otherCookies.reserve(count);
    for (const auto& key : keys) {
        otherCookies.push_back(table_.otherCookie(key));
    }
    context_.connection.ask(
        Lane::Acknowledgements,
        [user, comment, keys = std::move(keys), otherCookies](Session& session) {
            // A server that hangs would carry it out long after the client was told that it failed.
            tolerateRefusal([&] { session.server().status(); });
            Results results = acknowledge(session.server(), user, comment, keys);
            // Some servers take only the cookie that they last gave out, which may be a refresh's.
            for (std::size_t i = 0; i < keys.size(); ++i) {
                if (results[i] == classic::Result::InvalidArgument && otherCookies[i]) {
                    ae::AckKey key = keys[i];
                    key.cookie = *otherCookies[i];
                    results[i] = acknowledge(session.server(), user, comment, {key})[0];
                }
            }
            return results;
        },
        [count, reply = std::move(reply)](const classic::Outcome<Results>& outcome) {
            std::vector<ua::ConditionResult> results(count, {UA_STATUSCODE_BADNOCOMMUNICATION});
            for (std::size_t i = 0; outcome.value && i < count; ++i) {
                results[i] = {mapping::ae_wrapper::ackStatusOf((*outcome.value)[i])};
            }
            reply(std::move(results));
        });
}

}  // namespace opcbridge::ae_wrapper
