#include "bridges/alarm_server/saver.hpp"

#include "base/log.hpp"

namespace opcbridge::alarm_server {
namespace {

// In a flood these bound both the time that an operator's commit waits and the load on the machine.
constexpr std::size_t rowsPerCommit = 2'500;
constexpr base::Millis pauseBeforeCommit{100};

constexpr base::Millis pauseAfterFailure{1'000};
constexpr std::chrono::seconds longestCommit{10};

}  // namespace

Saver::Saver(ua::Host& host, ua::NamespaceIndex ns, std::shared_ptr<store::Database> database,
             base::Executor& disk)
    : executor_(host.executor()),
      database_(std::move(database)),
      disk_(disk),
      storageAlarm_(host.systemAlarms(),
                    {.sourceName = "Alarms", .conditionName = "Storage", .reaches = ns}),
      pause_(*executor_),
      watchdog_(*executor_) {}

Saver::~Saver() {
    if (running_) {
        next_.alarms.insert(next_.alarms.end(), running_->alarms.begin(), running_->alarms.end());
    }
    std::vector<StateRows> commits;
    while (!next_.alarms.empty() || !backlog_.empty()) {
        commits.push_back(beginCommit());
    }
    disk_.post([database = database_, commits = std::move(commits)] {
        for (const auto& rows : commits) {
            if (const auto fault = writeStates(*database, rows)) {
                log::error("the latest states of the alarms are not saved: {}", fault->text());
                return;
            }
        }
    });
}

void Saver::saveSoon(Alarm& alarm) {
    if (!std::exchange(alarm.isUnsaved, true)) {
        backlog_.push_back(&alarm);
    }
    if (!running_ && !pause_.isRunning()) {
        pause_.start(pauseBeforeCommit, [this] { commit(); });
    }
}

void Saver::saveNow(std::vector<Alarm*> alarms, std::function<void(bool)> done) {
    if (isStalled_) {
        for (Alarm* const alarm : alarms) {
            saveSoon(*alarm);
        }
        done(false);
        return;
    }
    next_.alarms.insert(next_.alarms.end(), alarms.begin(), alarms.end());
    next_.waiting.push_back(std::move(done));
    if (!running_) {
        commit();
    }
}

StateRows Saver::beginCommit() {
    running_ = std::exchange(next_, {});
    for (; running_->alarms.size() < rowsPerCommit && !backlog_.empty(); backlog_.pop_front()) {
        backlog_.front()->isUnsaved = false;
        owedSinceFault_ -= owedSinceFault_ > 0 ? 1 : 0;
        running_->alarms.push_back(backlog_.front());
    }
    StateRows rows;
    rows.reserve(running_->alarms.size());
    for (const Alarm* const alarm : running_->alarms) {
        rows.push_back({std::string(alarm->id.text()), alarm->condition.save()});
    }
    return rows;
}

void Saver::commit() {
    pause_.stop();
    disk_.post([database = database_, rows = beginCommit(), executor = executor_,
                report = lifetime_.guard([this](const auto& fault) { committed(fault); })] {
        executor->post(
            [fault = writeStates(*database, rows), report = report]() mutable { report(fault); });
    });
    watchdog_.start(longestCommit, [this] {
        isStalled_ = true;
        raiseStorageAlarm(
            {base::format("the disk has not answered for {} s", longestCommit.count()),
             "Check the disk that holds state_dir."});
        running_->answer(false);
        next_.answer(false);
    });
}

void Saver::committed(const std::optional<base::Fault>& fault) {
    watchdog_.stop();
    if (std::exchange(isStalled_, false)) {
        owedSinceFault_ = backlog_.size();
    }
    Commit ended = *std::exchange(running_, std::nullopt);
    if (fault) {
        raiseStorageAlarm(*fault);
        pause_.start(pauseAfterFailure, [this] { commit(); });
        for (Alarm* const alarm : ended.alarms) {
            saveSoon(*alarm);
        }
        owedSinceFault_ = backlog_.size();
    } else if (storageAlarm_.isActive() && owedSinceFault_ == 0 && next_.alarms.empty()) {
        log::info("the alarms' states are being saved again");
        storageAlarm_.clear("The alarms' states are being saved again");
    }
    if (!next_.alarms.empty()) {
        commit();
    } else if (!backlog_.empty()) {
        saveSoon(*backlog_.front());
    }
    ended.answer(!fault);
}

void Saver::raiseStorageAlarm(const base::Fault& fault) {
    const std::string message =
        "Acknowledgements, comments and shelving are not being saved: " + fault.text();
    if (!storageAlarm_.isActive()) {
        log::error("{}", message);
    }
    storageAlarm_.raise(message);
}

void Saver::Commit::answer(bool isSaved) {
    for (const auto& done : std::exchange(waiting, {})) {
        done(isSaved);
    }
}

}  // namespace opcbridge::alarm_server
