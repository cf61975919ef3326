#pragma once

#include <stdexcept>

namespace opcbridge::app {

constexpr int exitSuccess = 0;
constexpr int exitFailure = 1;
constexpr int exitUsage = 2;

/// A fault in the command line or the configuration. It ends the program with exitUsage, any other
/// exception with exitFailure.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace opcbridge::app
