#include "bridges/alarm_server/state_table.hpp"

#include "alarms/saved_state.hpp"
#include "base/log.hpp"

namespace opcbridge::alarm_server {
namespace {

/// The row of a removed alarm has the kind of its type after a third colon. That keeps it apart
/// from an alarm of another kind that takes over the path.
std::string keyOfRemoved(std::string_view path, const std::optional<alarms::SavedState>& saved) {
    return base::format("{}:{}", path, saved ? static_cast<int>(saved->family) : -1);
}

std::string pathOfRemoved(const std::string& key) {
    return key.substr(0, key.rfind(':'));
}

struct ListChanges {
    struct Row {
        std::string path;
        std::string keyWhileRemoved;
    };

    std::vector<Row> removed;
    std::vector<Row> back;
    std::vector<Row> expired;
};

void logChanges(const ListChanges& changes) {
    const auto days = stateKeptAfterRemoval.count();
    if (!changes.removed.empty()) {
        log::warning(
            "{} alarms with a saved state were removed, renamed or given another kind of type, "
            "such "
            "as {}. Their states are kept for {} days",
            changes.removed.size(), changes.removed.front().path, days);
    }
    if (!changes.back.empty()) {
        log::warning(
            "{} alarms are back, such as {}. Those that were shelved or disabled still are",
            changes.back.size(), changes.back.front().path);
    }
    if (!changes.expired.empty()) {
        log::info("deleting the states of {} alarms that were removed over {} days ago, such as {}",
                  changes.expired.size(), days, changes.expired.front().path);
    }
}

// A full disk must not keep the alarms from running. The next start finds the same changes.
void storeChanges(store::Database& database, const ListChanges& changes, base::Time now) {
    if (changes.removed.empty() && changes.back.empty() && changes.expired.empty()) {
        return;
    }
    try {
        database.write([&](const store::Transaction& transaction) {
            auto move = transaction.prepare(
                "UPDATE OR REPLACE alarm_states SET path = ?, removed = ? WHERE path = ?");
            auto erase = transaction.prepare("DELETE FROM alarm_states WHERE path = ?");
            for (const auto& row : changes.expired) {
                erase.run(row.keyWhileRemoved);
            }
            for (const auto& row : changes.removed) {
                move.run(row.keyWhileRemoved, now.ticks, row.path);
            }
            for (const auto& row : changes.back) {
                move.run(row.path, nullptr, row.keyWhileRemoved);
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
    base::TextMap<alarms::Family> withoutState(definitions.size());
    for (const auto& definition : definitions) {
        withoutState.emplace(alarms::pathOf(*definition), definition->type->family);
    }
    const base::Time oldestKept = now - stateKeptAfterRemoval;
    StateRows rows;
    ListChanges changes;
    database.read([&](const store::Transaction& transaction) {
        // In this order, an alarm's own row goes before any that it had when it was removed.
        for (auto found =
                 transaction.prepare("SELECT path, state, removed FROM alarm_states ORDER BY path");
             found.next();) {
            const std::string key = found.text(0);
            const bool wasRemoved = !found.isNull(2);
            StateRow row{wasRemoved ? pathOfRemoved(key) : key, found.text(1)};
            const auto alarm = withoutState.find(row.path);
            const auto saved = alarms::decodeState(row.state);
            if (wasRemoved && found.integer(2) < oldestKept.ticks) {
                changes.expired.push_back({row.path, key});
            } else if (alarm != withoutState.end() && saved && saved->family == alarm->second) {
                if (wasRemoved) {
                    changes.back.push_back({row.path, key});
                }
                withoutState.erase(alarm);
                rows.push_back(std::move(row));
            } else if (!wasRemoved) {
                changes.removed.push_back({key, keyOfRemoved(key, saved)});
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
                "ON CONFLICT DO UPDATE SET state = ?2");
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
