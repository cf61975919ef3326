#pragma once

#include "bridges/ae_wrapper/context.hpp"
#include "bridges/ae_wrapper/events/condition_table.hpp"

namespace opcbridge::ae_wrapper {

/// The methods of wrapped conditions (Part 9, D.2.6). The EventId holds the key that the Classic
/// server wants, so an acknowledgement works across a restart.
class Acknowledger {
public:
    Acknowledger(Context& context, ConditionTable& table)
        : context_(context), table_(table), ids_(context.options().namespaceUri) {}

    /// Nothing is kept for later.
    void call(const std::vector<ua::ConditionCall>& calls, const ua::Caller& caller,
              ua::Reply<std::vector<ua::ConditionResult>> reply);

    /// Null unless it is one of our conditions' events.
    [[nodiscard]] ua::NodeId conditionOf(std::string_view eventId) const;

private:
    ua::Status check(const ua::ConditionCall& call, ae::AckKey& key) const;
    void send(const std::string& user, const std::string& comment, std::vector<ae::AckKey> keys,
              ua::Reply<std::vector<ua::ConditionResult>> reply);

    Context& context_;
    ConditionTable& table_;
    mapping::ae_wrapper::EventIds ids_;
};

}  // namespace opcbridge::ae_wrapper
