#include "bridges/alarm_server/state_table.hpp"

#include "alarms/saved_state.hpp"
#include "base/log.hpp"

namespace opcbridge::alarm_server {
namespace {

/// The paths whose rows must change.
struct ListChanges {
    std::vector<std::string> removed;
    std::vector<std::string> back;
    std::vector<std::string> expired;
};

void logChanges(const ListChanges& changes) {
    const auto days = stateKeptAfterRemoval.count();
    if (!changes.removed.empty()) {
        log::warning(
            "{} alarms with a saved state were removed, renamed or given another kind of type, "
            "such "
            "as {}. Their states are kept for {} days",
            changes.removed.size(), changes.removed.front(), days);
    }
    if (!changes.back.empty()) {
        log::warning(
            "{} alarms are back, such as {}. Those that were shelved or disabled still are",
            changes.back.size(), changes.back.front());
    }
    if (!changes.expired.empty()) {
        log::info("deleting the states of {} alarms that were removed over {} days ago, such as {}",
                  changes.expired.size(), days, changes.expired.front());
    }
}

// A full disk must not keep the alarms from running. The next start finds the same changes.
void storeChanges(store::Database& database, const ListChanges& changes, base::Time now) {
    if (changes.removed.empty() && changes.back.empty() && changes.expired.empty()) {
        return;
    }
    try {
        database.write([&](const store::Transaction& transaction) {
            auto mark = transaction.prepare("UPDATE alarm_states SET removed = ? WHERE path = ?");
            for (const auto& path : changes.removed) {
                mark.run(now.ticks, path);
            }
            for (const auto& path : changes.back) {
                mark.run(nullptr, path);
            }
            auto erase = transaction.prepare("DELETE FROM alarm_states WHERE path = ?");
            for (const auto& path : changes.expired) {
                erase.run(path);
            }
        });
    } catch (const base::FaultError& failure) {
        log::warning("{}", failure.what());
    }
}

}  // namespace

StateRows loadStates(store::Database& database, const alarms::Definitions& definitions,
                     base::Time now) {
    database.migrate("alarms", {"CREATE TABLE alarm_states (path TEXT PRIMARY KEY, "
                                "state BLOB NOT NULL) WITHOUT ROWID",
                                "ALTER TABLE alarm_states ADD COLUMN removed INTEGER"});
    base::TextMap<alarms::Family> families(definitions.size());
    for (const auto& definition : definitions) {
        families.emplace(alarms::pathOf(*definition), definition->type->family);
    }
    const base::Time oldestKept = now - stateKeptAfterRemoval;
    StateRows rows;
    ListChanges changes;
    database.read([&](const store::Transaction& transaction) {
        for (auto found = transaction.prepare("SELECT path, state, removed FROM alarm_states");
             found.next();) {
            StateRow row{found.text(0), found.text(1)};
            const bool wasRemoved = !found.isNull(2);
            const auto alarm = families.find(row.path);
            const auto saved = alarms::decodeState(row.state);
            if (wasRemoved && found.integer(2) < oldestKept.ticks) {
                changes.expired.push_back(row.path);
            } else if (alarm != families.end() && saved && saved->family == alarm->second) {
                if (wasRemoved) {
                    changes.back.push_back(row.path);
                }
                rows.push_back(std::move(row));
            } else if (!wasRemoved) {
                changes.removed.push_back(row.path);
            }
        }
    });
    logChanges(changes);
    storeChanges(database, changes, now);
    return rows;
}

std::optional<base::Fault> writeStates(store::Database& database, const StateRows& rows) {
    try {
        database.write([&](const store::Transaction& transaction) {
            auto insert = transaction.prepare(
                "INSERT INTO alarm_states (path, state) VALUES (?1, ?2) "
                "ON CONFLICT DO UPDATE SET state = ?2, removed = NULL");
            for (const auto& [path, state] : rows) {
                insert.run(path, store::Blob{state});
            }
        });
        return std::nullopt;
    } catch (const std::exception& failure) {
        return base::faultOf(failure);
    }
}

}  // namespace opcbridge::alarm_server
