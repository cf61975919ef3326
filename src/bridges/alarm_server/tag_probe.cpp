#include "bridges/alarm_server/tag_probe.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/signal.hpp"
#include "base/text.hpp"

namespace opcbridge::alarm_server {

void probeTags(TagSource& source, std::span<const std::string_view> tags, base::Millis patience) {
    constexpr ua::Status silent = UA_STATUSCODE_BADWAITINGFORINITIALDATA;
    const auto arrived = std::make_shared<base::Signal>();
    const auto feed = std::make_shared<TagFeed>(tags.size(), [arrived] { arrived->raise(); });
    std::vector<ua::Status> statuses(tags.size(), silent);
    std::optional<base::Fault> lost;
    bool isWaiting = false;

    source.start(tags, feed);
    const base::Instant deadline = base::systemClock().instant() + patience;
    while ((!lost || isWaiting) && std::count(statuses.begin(), statuses.end(), silent) > 0 &&
           base::systemClock().instant() < deadline) {
        arrived->waitFor(base::Millis{100});
        for (const auto& entry : feed->take(SIZE_MAX).entries) {
            if (const auto* const value = std::get_if<TagValue>(&entry)) {
                if (value->tag < statuses.size()) {
                    statuses[value->tag] = value->value.status;
                }
            } else if (const auto& link = std::get<1>(entry); !lost || isWaiting) {
                lost = link->kind == LinkChange::Kind::Lost ? std::optional(link->fault)
                                                            : std::nullopt;
                isWaiting = link->isWaiting;
            }
        }
    }
    source.stop();
    if (lost) {
        throw base::FaultError(*lost);
    }

    constexpr std::size_t maxListed = 20;
    std::size_t count = 0;
    std::vector<std::string> listed;
    for (std::size_t i = 0; i < tags.size(); ++i) {
        if (ua::isBad(statuses[i]) && ++count <= maxListed) {
            listed.push_back(base::format("{} ({})", tags[i], ua::statusName(statuses[i])));
        }
    }
    if (count > 0) {
        throw base::FaultError(
            {base::format("{} of {} tags are bad: {}{}", count, tags.size(),
                          base::join(listed, ", "), count > maxListed ? " and others" : ""),
             "Compare them with what `opcbridge browse` and `opcbridge read` show."});
    }
}

}  // namespace opcbridge::alarm_server
