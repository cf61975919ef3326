#include "store/write_ahead_log.hpp"

#include <sqlite3.h>

#include "base/files.hpp"
#include "base/log.hpp"
#include "base/text.hpp"

namespace opcbridge::store {
namespace {

std::filesystem::path withSuffix(std::filesystem::path file, std::string_view suffix) {
    return file += suffix;
}

/// What a connection shows of the file.
struct Inspection {
    enum class Result { Sound, Damaged, Unknown };

    Result result = Result::Unknown;
    std::string stamp;
    std::string previousStamp;
};

class Inspector {
public:
    Inspector(const std::string& name, int flags) {
        code_ = sqlite3_open_v2(name.c_str(), &connection_, flags, nullptr);
        if (code_ == SQLITE_OK) {
            sqlite3_db_config(connection_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
        }
    }
    ~Inspector() { sqlite3_close_v2(connection_); }
    Inspector(const Inspector&) = delete;
    Inspector& operator=(const Inspector&) = delete;

    /// The first value of the answer. After a failure, nothing more is asked.
    std::string ask(const char* sql) {
        std::string answer;
        if (code_ == SQLITE_OK) {
            code_ = sqlite3_exec(
                connection_, sql,
                [](void* text, int /*count*/, char** values, char** /*names*/) {
                    *static_cast<std::string*>(text) = values[0] != nullptr ? values[0] : "";
                    return 0;
                },
                &answer, nullptr);
        }
        return answer;
    }

    Inspection inspect() {
        Inspection found;
        const bool isSound = ask("PRAGMA integrity_check(1)") == "ok";
        if (isSound && !ask("SELECT name FROM sqlite_schema WHERE name = 'stamp'").empty()) {
            found.stamp = ask("SELECT latest FROM stamp");
            found.previousStamp = ask("SELECT previous FROM stamp");
        }
        if (code_ == SQLITE_OK || code_ == SQLITE_CORRUPT || code_ == SQLITE_NOTADB) {
            found.result = isSound && code_ == SQLITE_OK ? Inspection::Result::Sound
                                                         : Inspection::Result::Damaged;
        }
        return found;
    }

private:
    sqlite3* connection_ = nullptr;
    int code_;
};

/// SQLite takes an immutable file as it is, and looks for no log.
std::string uriWithoutLog(const std::filesystem::path& file) {
    std::string uri = "file:";
    for (const char& byte : base::toText(file)) {
        uri += "%" + base::toHex({&byte, 1});
    }
    return uri + "?immutable=1";
}

}  // namespace

bool hasLog(const std::filesystem::path& file) {
    std::error_code failure;
    return std::filesystem::file_size(withSuffix(file, "-wal"), failure) > 0 && !failure;
}

void setLogAside(const std::filesystem::path& file) {
    const auto aside = withSuffix(file, "-wal.old");
    std::filesystem::rename(withSuffix(file, "-wal"), aside);
    log::warning(
        "{} has been moved or replaced, so its old write-ahead log is not used. It is now {}",
        base::toText(file), base::toText(aside));
}

bool hasForeignLog(const std::filesystem::path& file) {
    if (!hasLog(file)) {
        return false;
    }
    Inspector withLog(base::toText(file), SQLITE_OPEN_READWRITE);
    withLog.ask("PRAGMA locking_mode = EXCLUSIVE");
    const Inspection logged = withLog.inspect();
    if (logged.result == Inspection::Result::Unknown) {
        return false;
    }
    // A file that is damaged without its log may have been in the middle of a checkpoint.
    const Inspection alone =
        Inspector(uriWithoutLog(file), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI).inspect();
    return alone.result == Inspection::Result::Sound &&
           (logged.result == Inspection::Result::Damaged ||
            (alone.stamp != logged.stamp && alone.stamp != logged.previousStamp));
}

void beginStamp(const Transaction& transaction) {
    transaction.execute(
        "CREATE TABLE IF NOT EXISTS stamp (latest TEXT, previous TEXT, writes INTEGER);"
        "INSERT INTO stamp SELECT '', '', 0 WHERE NOT EXISTS (SELECT * FROM stamp);"
        "UPDATE stamp SET latest = hex(randomblob(8)) WHERE latest = previous");
    repeatStamp(transaction);
}

void settleStamp(const Transaction& transaction) {
    transaction.execute("UPDATE stamp SET previous = latest");
    repeatStamp(transaction);
}

// Only a page that changes goes to the log. The first page tells where the stamp's is.
void repeatStamp(const Transaction& transaction) {
    transaction.execute(base::format(
        "UPDATE stamp SET writes = writes + 1; PRAGMA user_version = {}", Database::formatVersion));
}

}  // namespace opcbridge::store
