#pragma once

#include <windows.h>

#include <memory>
#include <string>

namespace opcbridge::app {

/// opcbridge-sim.exe from beside this program, as a COM server. It needs no registration, and it
/// ends with this object or this process, as its standard input then closes.
class SimulatorProcess {
public:
    /// Returns when it serves. Throws base::FaultError.
    explicit SimulatorProcess(const std::wstring& arguments);
    ~SimulatorProcess();

private:
    struct Closer {
        void operator()(HANDLE handle) const { CloseHandle(handle); }
    };
    using Handle = std::unique_ptr<void, Closer>;

    void awaitReady(const std::string& program);

    Handle process_;
    Handle input_;
    Handle log_;
};

}  // namespace opcbridge::app
