#pragma once

#include <filesystem>
#include <memory>

namespace opcbridge::app {

/// Makes the file, and keeps other processes from locking it until the result is destroyed or this
/// process ends. Null if another holds it. Where the file cannot be made, nothing is locked.
std::shared_ptr<void> tryLockFile(const std::filesystem::path& file);

}  // namespace opcbridge::app
