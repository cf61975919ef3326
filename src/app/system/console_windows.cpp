#include <windows.h>

#include <io.h>

#include <array>
#include <cstdio>
#include <mutex>

#include "app/system/console.hpp"
#include "base/unicode.hpp"

namespace opcbridge::app {
namespace {

HANDLE stopEvent() {
    static auto* const event = CreateEventW(nullptr, TRUE, FALSE, nullptr);
    return event;
}

// A console takes UTF-16 whatever its code page; a pipe or file gets UTF-8.
void writeLine(DWORD stream, std::string_view line) {
    static auto* const mutex = new std::mutex;
    const std::lock_guard lock(*mutex);
    HANDLE handle = GetStdHandle(stream);
    const std::string whole = std::string(line) + '\n';
    DWORD count = 0;
    if (GetConsoleMode(handle, &count) != 0) {
        const auto wide = base::toUtf16(whole);
        WriteConsoleW(handle, wide.data(), static_cast<DWORD>(wide.size()), &count, nullptr);
    } else if (WriteFile(handle, whole.data(), static_cast<DWORD>(whole.size()), &count, nullptr) ==
                   0 &&
               (GetLastError() == ERROR_NO_DATA || GetLastError() == ERROR_BROKEN_PIPE)) {
        requestStop();
    }
}

BOOL WINAPI onConsoleEvent(DWORD event) {
    if (event == CTRL_LOGOFF_EVENT || waitForStop(base::Millis{0})) {
        return FALSE;
    }
    requestStop();
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
        // Windows ends the process as soon as this returns, and in any case after some seconds.
        Sleep(INFINITE);
    }
    return TRUE;
}

}  // namespace

unsigned long processId() {
    return GetCurrentProcessId();
}

void prepareConsole() {
    // The log reaches the console as bytes.
    static const UINT before = GetConsoleOutputCP();
    if (before != 0 && SetConsoleOutputCP(CP_UTF8) != 0) {
        std::atexit([] { SetConsoleOutputCP(before); });
    }
}

// FreeConsole closes the standard handles but leaves their values in place, and the next files to
// be opened would get those values, and with them the log's lines.
void leaveConsole() {
    for (const auto& [stream, number] : {std::pair{stdin, STD_INPUT_HANDLE},
                                         {stdout, STD_OUTPUT_HANDLE},
                                         {stderr, STD_ERROR_HANDLE}}) {
        const bool isOpen = std::freopen("NUL", stream == stdin ? "r" : "w", stream) != nullptr;
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the C library gives handles as numbers.
        SetStdHandle(number,
                     isOpen ? reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))) : nullptr);
    }
    FreeConsole();
}

void print(std::string_view line) {
    writeLine(STD_OUTPUT_HANDLE, line);
}

void printError(std::string_view line) {
    writeLine(STD_ERROR_HANDLE, line);
}

std::string readSecret(std::string_view prompt) {
    HANDLE input = GetStdHandle(STD_INPUT_HANDLE);
    std::string secret;
    DWORD count = 0;
    if (DWORD mode = 0; GetConsoleMode(input, &mode) != 0) {
        SetConsoleMode(input, mode & ~static_cast<DWORD>(ENABLE_ECHO_INPUT));
        printError(prompt);
        std::array<char16_t, 1024> typed{};
        ReadConsoleW(input, typed.data(), typed.size(), &count, nullptr);
        SetConsoleMode(input, mode);
        secret = base::toUtf8({typed.data(), count});
    } else {
        for (char byte = 0;
             ReadFile(input, &byte, 1, &count, nullptr) != 0 && count == 1 && byte != '\n';) {
            secret.push_back(byte);
        }
    }
    return secret.substr(0, secret.find_first_of("\r\n"));
}

void catchStopRequests() {
    SetConsoleCtrlHandler(onConsoleEvent, TRUE);
}

void requestStop() {
    SetEvent(stopEvent());
}

bool waitForStop(std::optional<base::Millis> longest) {
    const DWORD timeout =
        longest ? static_cast<DWORD>(std::min<base::Millis::rep>(longest->count(), INFINITE - 1))
                : INFINITE;
    return WaitForSingleObject(stopEvent(), timeout) == WAIT_OBJECT_0;
}

}  // namespace opcbridge::app
