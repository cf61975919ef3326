#pragma once

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <mutex>

#include "base/fault.hpp"
#include "store/statement.hpp"

namespace opcbridge::store {

/// The right to use the database, for the length of one action.
class Transaction {
public:
    /// The statement must not outlive the action.
    [[nodiscard]] Statement prepare(std::string_view sql) const { return {connection_, sql}; }

    /// Any number of statements, without parameters.
    void execute(std::string_view sql) const;

    /// What to throw on finding rows that make no sense.
    [[nodiscard]] base::FaultError damage(std::string_view detail) const;

private:
    friend class Database;
    explicit Transaction(sqlite3* connection) : connection_(connection) {}

    sqlite3* connection_;
};

/// The one SQLite file that all parts share. Any thread that may wait for the disk can use it.
/// Every failure, a full disk included, is a base::FaultError that names the file.
class Database {
public:
    using Action = std::function<void(const Transaction&)>;

    static constexpr std::int64_t formatVersion = 1;

    /// Creates the file if there is none. One that is damaged, newer or not ours is refused and
    /// left as it is. A write-ahead log that belongs to another file is set aside.
    explicit Database(std::filesystem::path file);
    ~Database();

    /// Brings one part's tables up to date by running those of `steps` that this file has not seen.
    /// Each is SQL, and a released step never changes: append another.
    void migrate(std::string_view part, std::initializer_list<std::string_view> steps);

    /// When this returns, all that `action` changed is on disk. If it throws, none of it is.
    void write(const Action& action);
    void read(const Action& action);

private:
    struct Close {
        void operator()(sqlite3* connection) const;
    };
    using Connection = std::unique_ptr<sqlite3, Close>;

    static Connection open(const std::filesystem::path& file, int flags);
    static void create(const std::filesystem::path& file);
    void transact(std::string_view begin, const Action& action);
    void checkpointOnClose(bool enabled);
    void finishStamp();

    std::filesystem::path file_;
    std::mutex mutex_;
    Connection connection_;
    bool isStamped_ = false;
    bool hasFailed_ = false;  ///< Whether an action has thrown since the last change.
};

}  // namespace opcbridge::store
