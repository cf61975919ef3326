#pragma once

#include <filesystem>

#include "store/database.hpp"

/// SQLite replays whatever log it finds beside a file, also the one that a killed bridge left for
/// another copy of that file. That damages the file, or mixes two states unnoticed.
///
/// So each run gives the file a random stamp, and each write repeats the stamp in the log. A log
/// belongs to the file if their stamps agree.
namespace opcbridge::store {

[[nodiscard]] bool hasLog(const std::filesystem::path& file);

/// Renames the log, so that SQLite does not see it and nothing is lost.
void setLogAside(const std::filesystem::path& file);

/// Changes no file. False if in doubt, and while another program has the file open.
[[nodiscard]] bool hasForeignLog(const std::filesystem::path& file);

/// In a run's first write. Until settleStamp, the file may have the new stamp or the one before.
void beginStamp(const Transaction& transaction);

/// Once a checkpoint has taken the new stamp to the file.
void settleStamp(const Transaction& transaction);

/// In each later write.
void repeatStamp(const Transaction& transaction);

}  // namespace opcbridge::store
