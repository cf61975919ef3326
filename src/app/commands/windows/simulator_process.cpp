#include "app/commands/windows/simulator_process.hpp"

#include <array>

#include "base/fault.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

std::filesystem::path simulatorPath() {
    std::wstring own(32768, L'\0');
    own.resize(GetModuleFileNameW(nullptr, own.data(), static_cast<DWORD>(own.size())));
    return std::filesystem::path(own).replace_filename(L"opcbridge-sim.exe");
}

}  // namespace

SimulatorProcess::SimulatorProcess(const std::wstring& arguments) {
    HANDLE readEnd = nullptr;
    HANDLE writeEnd = nullptr;
    CreatePipe(&readEnd, &writeEnd, nullptr, 0);
    Handle childInput(readEnd);
    input_.reset(writeEnd);
    CreatePipe(&readEnd, &writeEnd, nullptr, 65536);
    Handle childLog(writeEnd);
    log_.reset(readEnd);
    for (HANDLE inherited : {childInput.get(), childLog.get()}) {
        SetHandleInformation(inherited, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    }
    STARTUPINFOW startup{};
    startup.cb = sizeof startup;
    startup.dwFlags = STARTF_USESTDHANDLES;
    startup.hStdInput = childInput.get();
    startup.hStdOutput = startup.hStdError = childLog.get();
    const auto program = simulatorPath();
    std::wstring command = L"\"" + program.native() + L"\" --script " + arguments;
    PROCESS_INFORMATION started{};
    // Detached, so that Ctrl-C stops the bridge first.
    if (CreateProcessW(program.c_str(), command.data(), nullptr, nullptr, TRUE, DETACHED_PROCESS,
                       nullptr, nullptr, &startup, &started) == 0) {
        throw base::FaultError({base::format("cannot start {} (Windows error {})",
                                             base::toText(program), GetLastError()),
                                "The demo needs it in the same folder as opcbridge.exe."});
    }
    CloseHandle(started.hThread);
    process_.reset(started.hProcess);
    childLog.reset();
    awaitReady(base::toText(program));
}

void SimulatorProcess::awaitReady(const std::string& program) {
    std::string output;
    while (output.find("is ready") == std::string::npos) {
        std::array<char, 256> block{};
        DWORD count = 0;
        if (ReadFile(log_.get(), block.data(), block.size(), &count, nullptr) == 0) {
            throw base::FaultError(
                {base::format("{} ended at once: {}", program, base::trim(output)), {}});
        }
        output.append(block.data(), count);
    }
    log_.reset();
}

SimulatorProcess::~SimulatorProcess() {
    input_.reset();
    if (WaitForSingleObject(process_.get(), 5'000) != WAIT_OBJECT_0) {
        TerminateProcess(process_.get(), 1);
    }
}

}  // namespace opcbridge::app
