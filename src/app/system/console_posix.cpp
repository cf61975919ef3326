#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "app/system/console.hpp"

namespace opcbridge::app {
namespace {

/// Readable for good once a stop is requested. A signal handler may write to a pipe.
std::array<int, 2> stopPipe{-1, -1};

void writeLine(std::FILE* stream, std::string_view line) {
    const std::string whole = std::string(line) + '\n';
    if (std::fwrite(whole.data(), 1, whole.size(), stream) != whole.size() ||
        std::fflush(stream) != 0) {
        requestStop();
    }
}

}  // namespace

unsigned long processId() {
    return getpid();
}

void prepareConsole() {
    std::signal(SIGPIPE, SIG_IGN);
    [[maybe_unused]] const int result = pipe(stopPipe.data());
}

void print(std::string_view line) {
    writeLine(stdout, line);
}

void printError(std::string_view line) {
    writeLine(stderr, line);
}

std::string readSecret(std::string_view prompt) {
    termios before{};
    const bool typed = tcgetattr(STDIN_FILENO, &before) == 0;
    if (typed) {
        termios silent = before;
        silent.c_lflag &= ~ECHO;
        tcsetattr(STDIN_FILENO, TCSANOW, &silent);
        printError(prompt);
    }
    std::string secret;
    for (int byte = std::getchar(); byte != EOF && byte != '\n'; byte = std::getchar()) {
        secret.push_back(static_cast<char>(byte));
    }
    if (typed) {
        tcsetattr(STDIN_FILENO, TCSANOW, &before);
    }
    return secret.substr(0, secret.find('\r'));
}

void catchStopRequests() {
    struct sigaction action {};
    action.sa_handler = [](int) { requestStop(); };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

void requestStop() {
    static std::atomic_flag requested = ATOMIC_FLAG_INIT;
    if (!requested.test_and_set()) {
        [[maybe_unused]] const auto written = write(stopPipe[1], "!", 1);
    }
}

bool waitForStop(std::optional<base::Millis> longest) {
    pollfd request{stopPipe[0], POLLIN, 0};
    const int timeout =
        longest ? static_cast<int>(std::min<long>(longest->count(), INT32_MAX)) : -1;
    int result = 0;
    do {
        result = poll(&request, 1, timeout);
    } while (result < 0 && errno == EINTR);
    return result > 0;
}

}  // namespace opcbridge::app
