#pragma once

#include "bridges/alarm_server/plant.hpp"
#include "bridges/alarm_server/state_table.hpp"
#include "ua/host/host.hpp"

namespace opcbridge::alarm_server {

/// Keeps the alarms' states in the state file. It is used on the host's executor, and writes on
/// another, one commit at a time, so that whatever gathers during a commit shares the next.
class Saver {
public:
    Saver(ua::Host& host, ua::NamespaceIndex ns, std::shared_ptr<store::Database> database,
          base::Executor& disk);

    /// Hands what is still unsaved to `disk`. The alarms and `disk` must outlive it.
    ~Saver();
    Saver(const Saver&) = delete;
    Saver& operator=(const Saver&) = delete;

    /// For a change that the process caused. It is written a moment later.
    void saveSoon(Alarm& alarm);

    /// For an operator's change. `done` learns whether it is on disk; if not, it is tried again.
    void saveNow(std::vector<Alarm*> alarms, std::function<void(bool)> done);

private:
    struct Commit {
        std::vector<Alarm*> alarms;
        std::vector<std::function<void(bool)>> waiting;

        void answer(bool isSaved);
    };

    [[nodiscard]] StateRows beginCommit();
    void commit();
    void committed(const std::optional<base::Fault>& fault);
    void raiseStorageAlarm(const base::Fault& fault);

    std::shared_ptr<base::Executor> executor_;
    std::shared_ptr<store::Database> database_;
    base::Executor& disk_;
    ua::SystemAlarm storageAlarm_;
    std::deque<Alarm*> backlog_;
    Commit next_;
    std::optional<Commit> running_;
    bool isStalled_ = false;
    std::size_t owedSinceFault_ = 0;  ///< The first so many of the backlog.
    base::Timer pause_;
    base::Timer watchdog_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::alarm_server
