#include "app/service/service_main.hpp"

#include <windows.h>

#include <array>
#include <mutex>

#include "app/site/logging.hpp"
#include "app/site/site.hpp"
#include "app/system/console.hpp"
#include "app/system/usage_error.hpp"

namespace opcbridge::app {
namespace {

// The service manager's callbacks take no context.
std::filesystem::path serviceConfiguration;
SERVICE_STATUS_HANDLE statusHandle = nullptr;
std::atomic<int> serviceExitCode{exitSuccess};

void reportState(DWORD state) {
    static std::mutex mutex;
    static DWORD latest = 0;
    const std::lock_guard lock(mutex);
    if (latest == SERVICE_STOPPED) {
        return;
    }
    latest = state;
    const bool pending = state == SERVICE_START_PENDING || state == SERVICE_STOP_PENDING;
    const auto code = static_cast<DWORD>(serviceExitCode);
    SERVICE_STATUS status{
        SERVICE_WIN32_OWN_PROCESS,
        state,
        state == SERVICE_RUNNING ? DWORD{SERVICE_ACCEPT_STOP | SERVICE_ACCEPT_SHUTDOWN} : 0,
        code == 0 ? DWORD{NO_ERROR} : DWORD{ERROR_SERVICE_SPECIFIC_ERROR},
        code,
        pending ? 1U : 0U,
        pending ? 60'000U : 0U};
    SetServiceStatus(statusHandle, &status);
}

DWORD WINAPI onServiceControl(DWORD control, DWORD /*type*/, void* /*data*/, void* /*context*/) {
    if (control == SERVICE_CONTROL_STOP || control == SERVICE_CONTROL_SHUTDOWN) {
        reportState(SERVICE_STOP_PENDING);
        requestStop();
        return NO_ERROR;
    }
    return control == SERVICE_CONTROL_INTERROGATE ? NO_ERROR : ERROR_CALL_NOT_IMPLEMENTED;
}

void runSiteAsService() {
    Site site(withLogFile(Configuration::load(serviceConfiguration)));
    site.start();
    reportState(SERVICE_RUNNING);
    waitForStop();
    log::info("stopping");
}

void WINAPI serviceMain(DWORD /*count*/, LPWSTR* words) {
    statusHandle = RegisterServiceCtrlHandlerExW(words[0], onServiceControl, nullptr);
    reportState(SERVICE_START_PENDING);
    try {
        reportingFailureBeside(serviceConfiguration, runSiteAsService);
    } catch (const std::exception& failure) {
        const bool isUsage = dynamic_cast<const UsageError*>(&failure) != nullptr;
        serviceExitCode = isUsage ? exitUsage : exitFailure;
    }
    log::flush();
    reportState(SERVICE_STOPPED);
}

}  // namespace

int runAsService(const std::filesystem::path& configuration) {
    serviceConfiguration = configuration;
    std::wstring unusedName;
    const std::array<SERVICE_TABLE_ENTRYW, 2> services{{{unusedName.data(), serviceMain}, {}}};
    if (StartServiceCtrlDispatcherW(services.data()) == 0) {
        throw UsageError("only Windows runs this. Use `service install`, or `run` in a console.");
    }
    return serviceExitCode;
}

}  // namespace opcbridge::app
