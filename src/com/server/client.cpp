#include "com/server/client.hpp"

#include <vector>

#include "base/log.hpp"
#include "base/thread.hpp"
#include "com/convert.hpp"
#include "com/errors.hpp"

namespace opcbridge::com {
namespace {

constexpr DWORD retryPauseMs = 100;
constexpr unsigned maxRetries = 600;

bool wasPutOff(HRESULT code) {
    return code == RPC_E_CALL_REJECTED || code == RPC_E_SERVERCALL_RETRYLATER ||
           code == RPC_E_SERVERCALL_REJECTED || code == HRESULT_FROM_WIN32(RPC_S_SERVER_TOO_BUSY);
}

/// Whether the call did not reach the sink, as opposed to the sink returning a failure.
bool wasUndelivered(HRESULT code) {
    const bool isRpcStatus = HRESULT_FACILITY(code) == FACILITY_WIN32 &&
                             HRESULT_CODE(code) >= RPC_S_INVALID_STRING_BINDING &&
                             HRESULT_CODE(code) <= RPC_S_SEC_PKG_ERROR;
    return FAILED(code) && (classic::isDisconnection(toResult(code)) || isRpcStatus ||
                            HRESULT_FACILITY(code) == FACILITY_RPC || code == E_ACCESSDENIED);
}

}  // namespace

Client::~Client() {
    if (onGone_) {
        onGone_();
    }
}

void Client::disconnect() {
    std::vector<ComPtr<IUnknown>> objects;
    {
        const std::lock_guard lock(mutex_);
        objects.reserve(objects_.size());
        for (auto* const member : objects_) {
            objects.push_back(member->tryRetain());
        }
    }
    for (const auto& object : objects) {
        if (object.Get() != nullptr) {
            CoDisconnectObject(object.Get(), 0);
        }
    }
}

void Client::callBack(const std::weak_ptr<void>& advice, const std::function<HRESULT()>& call) {
    HRESULT code = call();
    for (unsigned retry = 0; wasPutOff(code) && retry < maxRetries; ++retry) {
        Sleep(retryPauseMs);
        code = call();
    }
    if (wasUndelivered(code) && !advice.expired()) {
        log::warning("dropped a Classic client, as its callback failed with {}",
                     classic::describe(toResult(code)));
        disconnect();
        fail(code, "the callback");
    }
}

void Client::setShutdownSink(const ComPtr<IOPCShutdown>& sink) {
    // Releasing a sink is a call to the client, so it must come after the lock is gone.
    ComPtr<IOPCShutdown> previous;
    const std::lock_guard lock(mutex_);
    previous = shutdownSink_;
    shutdownSink_ = sink;
}

void Client::requestShutdown(const std::string& reason) {
    const std::lock_guard lock(mutex_);
    if (shutdownSink_.Get() != nullptr) {
        base::startDetached(
            [sink = shutdownSink_, text = toWide(reason)] { sink->ShutdownRequest(text.c_str()); });
    }
}

Membership::Membership(std::shared_ptr<Client> client, Counted& object)
    : client_(std::move(client)), object_(object) {
    const std::lock_guard lock(client_->mutex_);
    client_->objects_.insert(&object_);
}

Membership::~Membership() {
    const std::lock_guard lock(client_->mutex_);
    client_->objects_.erase(&object_);
}

}  // namespace opcbridge::com
