#include "bridges/ae_proxy/types/event_types.hpp"
#include "mapping/relative_path.hpp"

namespace opcbridge::ae_proxy {
namespace {

template <typename Parsed>
Parsed orDamage(const store::Transaction& transaction, std::optional<Parsed> parsed) {
    if (!parsed) {
        throw transaction.damage("an event type of an A&E proxy is malformed");
    }
    return std::move(*parsed);
}

}  // namespace

EventTypes loadEventTypes(store::Database& database, const std::string& owner) {
    database.migrate(
        "ae_proxy",
        {"CREATE TABLE ae_proxy_types (owner TEXT NOT NULL, type TEXT NOT NULL, "
         "parent TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (owner, type));"
         "CREATE TABLE ae_proxy_fields (owner TEXT NOT NULL, type TEXT NOT NULL, "
         "path TEXT NOT NULL, vartype INTEGER NOT NULL, PRIMARY KEY (owner, type, path))"});
    EventTypes types;
    database.read([&](const store::Transaction& transaction) {
        const auto nodeIn = [&](const store::Statement& row, int column) {
            return orDamage(transaction, ua::NodeId::parse(row.text(column)));
        };
        auto rows =
            transaction.prepare("SELECT type, parent, name FROM ae_proxy_types WHERE owner = ?");
        for (rows.with(owner); rows.next();) {
            types[nodeIn(rows, 0)] = {nodeIn(rows, 1), rows.text(2)};
        }
        rows =
            transaction.prepare("SELECT type, path, vartype FROM ae_proxy_fields WHERE owner = ?");
        for (rows.with(owner); rows.next();) {
            types[nodeIn(rows, 0)]
                .fields[orDamage(transaction, mapping::parseRelativePath(rows.text(1)))] =
                static_cast<classic::VarType>(rows.integer(2));
        }
    });
    return types;
}

void saveEventTypes(store::Database& database, const std::string& owner, const EventTypes& types) {
    database.write([&](const store::Transaction& transaction) {
        auto saveType =
            transaction.prepare("INSERT OR REPLACE INTO ae_proxy_types VALUES (?, ?, ?, ?)");
        auto saveField =
            transaction.prepare("INSERT OR REPLACE INTO ae_proxy_fields VALUES (?, ?, ?, ?)");
        for (const auto& [id, type] : types) {
            saveType.run(owner, id.toString(), type.parent.toString(), type.name);
            for (const auto& [path, varType] : type.fields) {
                saveField.run(owner, id.toString(), mapping::toRelativePath(path),
                              static_cast<int>(varType));
            }
        }
    });
}

}  // namespace opcbridge::ae_proxy
