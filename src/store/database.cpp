#include "store/database.hpp"

#include <sqlite3.h>

#include <utility>

#include "base/files.hpp"
#include "base/format.hpp"
#include "store/failure.hpp"
#include "store/write_ahead_log.hpp"

namespace opcbridge::store {
namespace {

constexpr std::int64_t applicationId = 0x4F504342;  // "OPCB"
constexpr int busyTimeoutMs = 10'000;

std::string answerTo(const Transaction& transaction, std::string_view pragma) {
    auto statement = transaction.prepare(pragma);
    return statement.next() ? statement.text(0) : "";
}

void refuseUnlessSound(const Transaction& transaction, const std::string& file) {
    if (answerTo(transaction, "PRAGMA application_id") != std::to_string(applicationId)) {
        throw damaged(file, "it is empty, or opcbridge did not write it");
    }
    auto version = transaction.prepare("PRAGMA user_version");
    if (version.next() && version.integer(0) > Database::formatVersion) {
        throw tooNew(file, "its format", version.integer(0), Database::formatVersion);
    }
    if (const auto finding = answerTo(transaction, "PRAGMA integrity_check(1)"); finding != "ok") {
        throw damaged(file, finding.substr(finding.rfind('\n') + 1));
    }
}

}  // namespace

void Transaction::execute(std::string_view sql) const {
    check(connection_,
          sqlite3_exec(connection_, std::string(sql).c_str(), nullptr, nullptr, nullptr));
}

base::FaultError Transaction::damage(std::string_view detail) const {
    return damaged(sqlite3_db_filename(connection_, "main"), detail);
}

void Database::Close::operator()(sqlite3* connection) const {
    sqlite3_close_v2(connection);
}

Database::Database(std::filesystem::path file) : file_(std::move(file)) {
    if (!std::filesystem::exists(file_)) {
        create(file_);
    } else if (std::error_code ignored; std::filesystem::file_size(file_, ignored) == 0) {
        // SQLite would delete the log of an empty file.
        throw damaged(base::toText(file_), "it is empty");
    } else if (hasForeignLog(file_)) {
        setLogAside(file_);
    }
    connection_ = open(file_, SQLITE_OPEN_READWRITE);
    checkpointOnClose(!hasLog(file_));
    const Transaction direct(connection_.get());
    refuseUnlessSound(direct, base::toText(file_));
    direct.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
}

// What an action threw may have been that the file is damaged or too new.
Database::~Database() {
    checkpointOnClose(!hasFailed_ || !hasLog(file_));
}

void Database::checkpointOnClose(bool enabled) {
    sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, enabled ? 0 : 1,
                      nullptr);
}

Database::Connection Database::open(const std::filesystem::path& file, int flags) {
    sqlite3* opened = nullptr;
    const int code = sqlite3_open_v2(base::toText(file).c_str(), &opened, flags, nullptr);
    Connection connection(opened);
    if (code != SQLITE_OK) {
        throw failureOf(base::toText(file), code, sqlite3_errstr(code));
    }
    sqlite3_busy_timeout(opened, busyTimeoutMs);
    return connection;
}

// Made under another name, so that a file which is there but empty can only be a damaged one.
void Database::create(const std::filesystem::path& file) {
    auto draft = file;
    draft += ".new";
    Transaction(open(draft, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE).get())
        .execute(base::format("BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {};"
                              "CREATE TABLE IF NOT EXISTS parts "
                              "(name TEXT PRIMARY KEY, version INTEGER NOT NULL); COMMIT",
                              applicationId, formatVersion));
    if (!std::filesystem::exists(file)) {
        if (hasLog(file)) {
            setLogAside(file);
        }
        std::filesystem::rename(draft, file);
    }
}

void Database::migrate(std::string_view part, std::initializer_list<std::string_view> steps) {
    write([&](const Transaction& transaction) {
        const auto known = std::ssize(steps);
        std::int64_t found = 0;
        if (auto row = transaction.prepare("SELECT version FROM parts WHERE name = ?");
            row.with(part).next()) {
            found = std::max<std::int64_t>(row.integer(0), 0);
        }
        if (found > known) {
            throw tooNew(sqlite3_db_filename(connection_.get(), "main"), base::format("'{}'", part),
                         found, known);
        }
        for (; found < known; ++found) {
            transaction.execute(steps.begin()[found]);
            transaction.prepare("INSERT OR REPLACE INTO parts VALUES (?, ?)").run(part, found + 1);
        }
    });
}

void Database::write(const Action& action) {
    const std::lock_guard lock(mutex_);
    bool hasChanged = false;
    transact("BEGIN IMMEDIATE", [&](const Transaction& transaction) {
        const auto before = sqlite3_total_changes64(connection_.get());
        action(transaction);
        hasChanged = sqlite3_total_changes64(connection_.get()) != before;
        if (hasChanged) {
            (isStamped_ ? repeatStamp : beginStamp)(transaction);
        }
    });
    hasFailed_ = hasFailed_ && !hasChanged;
    if (hasChanged && !std::exchange(isStamped_, true)) {
        finishStamp();
    }
}

// If this fails, the next run finishes it. Until then a backup may be taken for this file.
void Database::finishStamp() {
    try {
        check(connection_.get(),
              sqlite3_wal_checkpoint_v2(connection_.get(), nullptr, SQLITE_CHECKPOINT_FULL, nullptr,
                                        nullptr));
        transact("BEGIN IMMEDIATE", settleStamp);
    } catch (const base::FaultError&) {
        hasFailed_ = false;
    }
}

void Database::read(const Action& action) {
    const std::lock_guard lock(mutex_);
    transact("BEGIN", action);
}

void Database::transact(std::string_view begin, const Action& action) {
    const Transaction transaction(connection_.get());
    transaction.execute(begin);
    try {
        action(transaction);
        transaction.execute("COMMIT");
    } catch (...) {
        hasFailed_ = true;
        sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
        throw;
    }
}

}  // namespace opcbridge::store
