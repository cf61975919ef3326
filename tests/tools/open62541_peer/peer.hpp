#pragma once

#include <open62541/types.h>

#include <functional>
#include <map>
#include <string>

namespace peer {

/// From the command line's NAME=VALUE words.
struct Options {
    std::map<std::string, std::string> values;

    /// Empty if it was not given.
    [[nodiscard]] std::string operator[](const std::string& name) const;

    /// The content of the file that it names. It lasts as long as the program.
    [[nodiscard]] UA_ByteString file(const std::string& name) const;
};

/// Points into `text`.
UA_String borrow(std::string_view text);

/// Throws unless the status is good.
void check(UA_StatusCode status);

UA_Logger* errorLog();

/// Answers each line of input, "COMMAND ARGUMENT", with one line of JSON, and calls `iterate` in
/// between. Returns at the end of the input.
void serveCommands(const std::function<void()>& iterate,
                   const std::function<std::string(const std::string& command,
                                                   const std::string& argument)>& answer);

void runServer(const Options& options);
void runClient(const Options& options);

}  // namespace peer
