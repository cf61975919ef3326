#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/fault.hpp"
#include "base/time.hpp"

namespace opcbridge::base {

enum class LinkState { Connecting, Connected, Faulted };

struct ClientSnapshot {
    std::string name;
    std::string user;
    Time since;
};

/// A tag without a usable value, and the first alarm that needs it.
struct BadTag {
    std::string tag;
    std::string source;
    std::string condition;
    std::string status;
};

struct HealthSnapshot {
    std::string kind;  ///< The configuration's table: "ae_wrapper", "da_proxy", "upstream" ...
    std::string name;
    std::string upstream;  ///< Its URL.
    LinkState state = LinkState::Connecting;
    Time since;
    Fault fault;
    std::uint64_t connects = 0;
    std::uint64_t passed = 0;  ///< Events or values that came from upstream.
    std::uint64_t lost = 0;
    std::uint64_t audits = 0;
    std::uint64_t auditDifferences = 0;
    std::uint64_t queued = 0;  ///< In the fullest queue.
    std::uint64_t queueCapacity = 0;
    std::vector<ClientSnapshot> clients;  ///< A proxy's Classic clients.
    std::vector<std::string> warnings;
    std::shared_ptr<const std::vector<BadTag>> badTags;  ///< May be null.
};

/// How one bridge is doing. Written and read from any thread. It logs each change of the link, but
/// not a fault that repeats.
class Health {
public:
    Health(std::string kind, std::string name, std::string upstream,
           const Clock& clock = systemClock());

    void connected();
    void faulted(Fault fault);

    /// The peer is there, but cannot serve yet: it is loading, for example.
    void waiting(Fault why);

    /// Something that works, but not as well or as safely as it should. It is logged when it is new
    /// or changes. An empty text ends the warning of that topic.
    void warn(const std::string& topic, std::string text);

    /// One audit has ended. Each difference is also a loss, which is logged with `example`.
    void countAudit(std::uint64_t differences, std::string_view example = {});

    void countPassed(std::uint64_t count);

    /// Logs `why`, at most once in ten seconds.
    void countLost(std::uint64_t count, std::string_view why);

    void setQueue(std::uint64_t queued, std::uint64_t capacity);
    void setBadTags(std::vector<BadTag> tags);

    /// Adds or renames the client that `key` stands for.
    void setClient(const void* key, std::string name);
    void removeClient(const void* key);

    [[nodiscard]] const std::string& name() const { return state_.name; }
    [[nodiscard]] HealthSnapshot snapshot() const;

private:
    const Clock& clock_;
    mutable std::mutex mutex_;
    HealthSnapshot state_;
    std::map<const void*, ClientSnapshot> clients_;
    std::map<std::string, std::string> warnings_;
    std::optional<Instant> lossLogged_;
};

}  // namespace opcbridge::base
