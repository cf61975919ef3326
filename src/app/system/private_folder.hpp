#pragma once

#include <filesystem>

namespace opcbridge::app {

/// Makes the folder if need be, closed to all but this account and the machine's administrators.
/// One that holds foreign files keeps its permissions, with a warning. Throws
/// base::FaultError.
void makePrivateFolder(const std::filesystem::path& folder);

/// The two steps that differ by platform.
void closeToOthers(const std::filesystem::path& folder);
bool isOpenToOthers(const std::filesystem::path& folder);

}  // namespace opcbridge::app
