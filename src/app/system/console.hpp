#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time.hpp"

namespace opcbridge::app {

void prepareConsole();

/// On Windows: closes the console window, and sends the standard streams nowhere.
void leaveConsole();

unsigned long processId();

/// Each writes UTF-8 text and a line end, at once and in one piece. From any thread.
void print(std::string_view line);
void printError(std::string_view line);

/// One line of standard input, not echoed if it is typed.
std::string readSecret(std::string_view prompt);

/// Until this is called, Ctrl-C ends the program at once. After it, only the second one does.
void catchStopRequests();

/// Does what Ctrl-C does. From any thread.
void requestStop();

/// Returns whether a stop was requested, now or earlier, rather than the time being up.
bool waitForStop(std::optional<base::Millis> longest = std::nullopt);

}  // namespace opcbridge::app
