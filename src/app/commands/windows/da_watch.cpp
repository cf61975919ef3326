#include "app/commands/windows/da_watch.hpp"

#include <set>

#include "app/commands/windows/da_rows.hpp"
#include "base/log.hpp"
#include "classic/client/da_monitor.hpp"
#include "classic/client/first_contact.hpp"
#include "classic/client/own_thread.hpp"

namespace opcbridge::app {
namespace {

namespace da = classic::da;

class DaWatch final : public Watch {
public:
    DaWatch(const ClassicConnection& connection, base::Millis timeout,
            const std::vector<std::string>& ids, ValueRowSink sink)
        : url_(connection.url().text()),
          ids_(ids),
          sink_(std::move(sink)),
          contact_(timeout),
          monitor_(
              base::systemClock(),
              da::Monitor::Options{connection.daEndpoints(), ids, 100, timeout, "opcbridge watch"},
              handlers()) {
        contact_.await();
    }

private:
    da::Monitor::Handlers handlers() {
        return {.values = [this](const auto& changes) { show(changes); },
                .refused = [this](auto refusals) { onAdded(std::move(refusals)); },
                .up = [this] { shownRefusals_.clear(); },
                .down = [this](const base::Fault& fault) { onDown(fault); },
                .waiting = [this](const base::Fault& why) { contact_.waiting(why); },
                .warn =
                    [this](const std::string& /*topic*/, const std::string& text) {
                        if (!text.empty()) {
                            log::warning("{}: {}", url_, text);
                        }
                    }};
    }

    void onAdded(std::vector<da::Change> refusals) {
        if (refusals.size() == ids_.size() &&
            contact_.down(
                {"none of the ids can be watched: " + describe(refusals[0].sample.result), {}})) {
            return;
        }
        if (!std::exchange(isUp_, true) && !contact_.up()) {
            log::info("connected to {} again", url_);
        }
        std::erase_if(refusals, [this](const da::Change& refusal) {
            return !shownRefusals_.insert(refusal.clientHandle).second;
        });
        show(refusals);
    }

    void onDown(const base::Fault& fault) {
        contact_.down(fault);
        if (std::exchange(isUp_, false)) {
            log::warning("no link to {}: {}", url_, fault.text());
            std::vector<da::Change> lost;
            for (da::Handle handle = 0; handle < ids_.size(); ++handle) {
                lost.push_back(
                    {handle, {{}, classic::Quality::CommFailure, base::systemClock().now()}});
            }
            show(lost);
        }
    }

    void show(const std::vector<da::Change>& changes) {
        std::vector<ValueRow> rows;
        for (const auto& [handle, sample] : changes) {
            if (handle < ids_.size()) {
                rows.push_back(daRowOf(ids_[handle], sample));
            }
        }
        const std::lock_guard lock(mutex_);
        if (!rows.empty()) {
            sink_(std::move(rows));
        }
    }

    const std::string url_;
    const std::vector<std::string> ids_;
    const ValueRowSink sink_;
    std::mutex mutex_;
    bool isUp_ = false;
    std::set<da::Handle> shownRefusals_;
    classic::FirstContact contact_;
    classic::OwnThread<da::Monitor> monitor_;
};

}  // namespace

std::unique_ptr<Watch> watchDaServer(const ClassicConnection& connection, base::Millis timeout,
                                     const std::vector<std::string>& ids, ValueRowSink sink) {
    return std::make_unique<DaWatch>(connection, timeout, ids, std::move(sink));
}

}  // namespace opcbridge::app
