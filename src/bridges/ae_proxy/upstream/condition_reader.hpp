#pragma once

#include "bridges/ae_proxy/conditions/condition_store.hpp"
#include "ua/client/client.hpp"

namespace opcbridge::ae_proxy {

/// Brings conditions up to date by reading their nodes, where no event or refresh tells their
/// state. It reads the few state variables first, and the rest only of those that have changed.
class ConditionReader {
public:
    /// What follows if a retained condition has no nodes to read.
    enum class IfUnreadable { Stays, Ends };

    struct Target {
        ua::NodeId id;
        IfUnreadable ifUnreadable = IfUnreadable::Stays;
        std::uint64_t serverEvents = 0;  ///< Any further event is newer than the read may be.
        ua::NodeId type;                 ///< Of one that has had no event.
    };

    struct Hooks {
        std::function<void(const Condition&)> changed;
        base::Task flush;
    };

    ConditionReader(ua::Client& client, ConditionStore& store, Hooks hooks)
        : client_(client), store_(store), hooks_(std::move(hooks)) {}

    /// Ends any earlier job, without its `done`.
    void start(std::vector<Target> targets, CatalogPtr catalog, stream::Origin origin,
               base::Task done);
    void cancel() { job_.reset(); }
    [[nodiscard]] bool isBusy() const { return job_ != nullptr; }

private:
    using Fields = std::vector<ua::Variant>;

    struct Request {
        const Target* target;
        std::vector<std::size_t> columns;
        Fields fields;  ///< As in an event, with a Bad status for each that cannot be read for now.
    };

    struct Job {
        std::vector<Target> targets;
        CatalogPtr catalog;
        stream::Origin origin;
        base::Task done;
        std::size_t next = 0;
        std::vector<Request> requests;
        base::Lifetime lifetime;
    };

    void readNextStates();
    void read(void (ConditionReader::*then)());
    [[nodiscard]] bool hasLostLink() const;
    void onStates();
    void onDetails();

    /// Returns whether the rest of its fields are needed.
    bool takeStates(const Request& request);
    void takeUnreadable(Condition& condition, const Target& target);
    [[nodiscard]] bool isStale(const Target& target);
    [[nodiscard]] const CategoryPtr& categoryOf(const Request& request);

    ua::Client& client_;
    ConditionStore& store_;
    Hooks hooks_;
    std::unique_ptr<Job> job_;
};

}  // namespace opcbridge::ae_proxy
