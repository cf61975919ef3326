#pragma once

#include "bridges/alarm_server/plant.hpp"
#include "store/database.hpp"
#include "ua/host/host.hpp"

namespace opcbridge::alarm_server {

/// Keeps the alarms' states in the state file. It is used on the host's executor, and writes on
/// another, one commit at a time, so that whatever gathers during a commit shares the next.
class Saver {
public:
    Saver(ua::Host& host, ua::NamespaceIndex ns, std::shared_ptr<store::Database> database,
          base::Executor& disk);

    /// Hands each saved state to its alarm, and removes those that no alarm takes. It waits for the
    /// disk, so it is for the time before the host runs.
    void load(Plant& plant, const std::function<bool(Alarm&, std::string_view)>& restore);

    /// For a change that the process caused. It is written a moment later.
    void saveSoon(Alarm& alarm);

    /// For an operator's change. `done` learns whether it is on disk; if not, it is tried again.
    void saveNow(std::vector<Alarm*> alarms, std::function<void(bool)> done);

    /// Writes what is left, on this thread, after both executors have stopped.
    void finish();

private:
    using Rows = std::vector<std::pair<std::string, std::string>>;

    struct Commit {
        std::vector<Alarm*> alarms;
        std::vector<std::function<void(bool)>> waiting;

        void answer(bool isSaved);
    };

    [[nodiscard]] Rows beginCommit();
    void commit();
    void committed(const std::optional<base::Fault>& fault);
    void complain(const base::Fault& fault);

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
