#include "com/server/served_class.hpp"

#include <map>
#include <vector>

#include "base/log.hpp"
#include "base/thread.hpp"
#include "base/time.hpp"
#include "com/apartment.hpp"
#include "com/memory.hpp"
#include "com/wine_interfaces.hpp"

namespace opcbridge::com {
namespace {

constexpr base::Millis firstWait{30'000};

/// Many clients connect once to look, and at once again to work.
constexpr base::Millis linger{2'000};

struct HandleCloser {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

/// A named object that exists while the class is served, and vanishes if its process is killed.
std::wstring claimName(const CLSID& clsid) {
    return L"Global\\opcbridge-" + toWide(toText(clsid));
}

}  // namespace

/// Wine keeps a killed server's registration for ever, and then no later server gets a client. A
/// single-use registration is gone after one attempt, so under Wine each activation renews it.
class ServedClass::State : public std::enable_shared_from_this<State> {
public:
    State(const CLSID& clsid, ObjectFactory factory) : clsid_(clsid), factory_(std::move(factory)) {
        const auto name = claimName(clsid);
        claim_.reset(CreateMutexW(nullptr, FALSE, name.c_str()));
        if (!claim_ || GetLastError() == ERROR_ALREADY_EXISTS) {
            throw classic::Error(
                toResult(CO_E_OBJISREG),
                {base::format("another process already serves the class {}", toText(clsid)),
                 "Stop it, or the clients that had COM start it, or choose another ProgID."});
        }
    }

    /// Replaces registration number `used`, unless that is done already.
    void renew(unsigned used);

    void revoke() {
        const std::lock_guard lock(registrationMutex_);
        if (!std::exchange(withdrawn_, true) && generation_ != 0) {
            CoRevokeClassObject(cookie_);
        }
        claim_.reset();
    }

    ComPtr<IUnknown> createObject() {
        const auto number = ++lastClient_;
        const auto client = std::make_shared<Client>([self = weak_from_this(), number] {
            if (const auto state = self.lock()) {
                const std::lock_guard lock(state->mutex_);
                state->clients_.erase(number);
                state->lastUse_ = base::systemClock().instant();
            }
        });
        ObjectFactory factory;
        {
            const std::lock_guard lock(mutex_);
            if (!factory_) {
                throw classic::Error(toResult(CO_E_SERVER_STOPPING));
            }
            if (clients_.size() >= maxClients) {
                log::warning("refused a Classic client: the class has {} already", maxClients);
                throw classic::Error(classic::Result::OutOfMemory);
            }
            clients_[number] = client;
            factory = factory_;
        }
        return factory(client);
    }

    /// Accepts no more clients, and returns those it has.
    std::vector<std::shared_ptr<Client>> close() {
        revoke();
        std::vector<std::shared_ptr<Client>> living;
        ObjectFactory factory;
        const std::lock_guard lock(mutex_);
        factory.swap(factory_);
        for (const auto& entry : clients_) {
            if (auto client = entry.second.lock()) {
                living.push_back(std::move(client));
            }
        }
        return living;
    }

    void changeLocks(int change) {
        const std::lock_guard lock(mutex_);
        locks_ = std::max(locks_ + change, 0);
        lastUse_ = base::systemClock().instant();
    }

    std::size_t clientCount() const {
        const std::lock_guard lock(mutex_);
        return clients_.size();
    }

    bool wasUsed() const { return lastClient_ != 0; }

    bool isAbandoned() const {
        const std::lock_guard lock(mutex_);
        return clients_.empty() && locks_ == 0 &&
               base::systemClock().instant() - lastUse_ > (lastClient_ == 0 ? firstWait : linger);
    }

private:
    const CLSID clsid_;

    std::mutex registrationMutex_;
    Handle claim_;
    DWORD cookie_ = 0;
    unsigned generation_ = 0;
    bool withdrawn_ = false;

    mutable std::mutex mutex_;
    ObjectFactory factory_;
    std::atomic<std::uint64_t> lastClient_{0};
    std::map<std::uint64_t, std::weak_ptr<Client>> clients_;
    int locks_ = 0;
    base::Instant lastUse_ = base::systemClock().instant();
};

class ServedClass::Factory final : public Object<IClassFactory> {
public:
    Factory(std::shared_ptr<State> state, unsigned generation)
        : state_(std::move(state)), generation_(generation) {}

    /// The first sign that a client has used up the registration; it may never create an object.
    /// Wine holds its class table's lock during this call.
    STDMETHODIMP QueryInterface(REFIID iid, void** object) noexcept override {
        return comCall([&] {
            if (isWine() && !asked_.exchange(true)) {
                base::startDetached(
                    [state = state_, used = generation_] { comCall([&] { state->renew(used); }); });
            }
            return Object::QueryInterface(iid, object);
        });
    }

    STDMETHODIMP CreateInstance(IUnknown* outer, REFIID iid, void** object) noexcept override {
        return comCall([&] {
            outParameter(object);
            if (isWine()) {
                state_->renew(generation_);
            }
            return outer != nullptr ? CLASS_E_NOAGGREGATION
                                    : state_->createObject()->QueryInterface(iid, object);
        });
    }

    STDMETHODIMP LockServer(BOOL lock) noexcept override {
        state_->changeLocks(lock != FALSE ? 1 : -1);
        return S_OK;
    }

private:
    std::shared_ptr<State> state_;
    unsigned generation_;
    std::atomic<bool> asked_{false};
};

void ServedClass::State::renew(unsigned used) {
    const std::lock_guard lock(registrationMutex_);
    if (withdrawn_ || used != generation_) {
        return;
    }
    if (generation_ != 0) {
        CoRevokeClassObject(cookie_);
    }
    const auto factory = make<Factory>(shared_from_this(), ++generation_);
    const HRESULT code =
        CoRegisterClassObject(clsid_, factory->identity(), CLSCTX_LOCAL_SERVER,
                              isWine() ? REGCLS_SINGLEUSE : REGCLS_MULTIPLEUSE, &cookie_);
    if (FAILED(code)) {
        fail(code, "offering the class " + toText(clsid_),
             code == CO_E_WRONG_SERVER_IDENTITY
                 ? "It is registered for the service or another account. Start the service, or "
                   "remove it and run `opcbridge register`."
                 : "");
    }
}

ServedClass::ServedClass(const std::string& clsid, ObjectFactory factory)
    : state_(std::make_shared<State>(parseGuid(clsid).value(), std::move(factory))) {
    startCom();
    keepInterfacesRegistered();
    state_->renew(0);
}

ServedClass::~ServedClass() {
    // Dropping a client's objects releases its sinks, and that waits for as long as it hangs.
    for (auto& client : state_->close()) {
        base::startDetached([client = std::move(client)] { client->disconnect(); });
    }
}

bool ServedClass::isServed(const std::string& clsid) {
    const auto name = claimName(parseGuid(clsid).value());
    const Handle claim(OpenMutexW(SYNCHRONIZE, FALSE, name.c_str()));
    return claim || GetLastError() == ERROR_ACCESS_DENIED;
}

std::size_t ServedClass::clientCount() const {
    return state_->clientCount();
}

bool ServedClass::wasUsed() const {
    return state_->wasUsed();
}

bool ServedClass::isAbandoned() const {
    return state_->isAbandoned();
}

bool ServedClass::yieldsToRunningServer(const std::string& clsid) {
    if (isServed(clsid)) {
        Sleep(static_cast<DWORD>(linger.count()));
    }
    return isServed(clsid);
}

void ServedClass::withdraw(const std::string& reason) {
    for (const auto& client : state_->close()) {
        client->requestShutdown(reason);
    }
}

}  // namespace opcbridge::com
