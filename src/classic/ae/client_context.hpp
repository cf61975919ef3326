#pragma once

#include <memory>

#include "classic/ae/feed.hpp"

namespace opcbridge::classic::ae {

/// One client of a backend, shared by its session and by each of its subscriptions.
class ClientContext {
public:
    explicit ClientContext(std::shared_ptr<Backend> backend) : backend_(std::move(backend)) {
        backend_->subscribers().nameClient(this, {});
    }
    ~ClientContext() { backend_->subscribers().removeClient(this); }
    ClientContext(const ClientContext&) = delete;
    ClientContext& operator=(const ClientContext&) = delete;

    [[nodiscard]] const std::shared_ptr<Backend>& backend() const { return backend_; }
    [[nodiscard]] const LastUpdate& lastUpdate() const { return lastUpdate_; }

    /// The backend, once it has admitted a call of `method`.
    Backend& admit(std::string_view method) {
        backend_->admit(method);
        return *backend_;
    }

private:
    std::shared_ptr<Backend> backend_;
    LastUpdate lastUpdate_ = std::make_shared<std::atomic<std::int64_t>>(0);
};

/// The most names, ids or keys that one call may hold.
constexpr std::size_t maxListLength = 100'000;

inline void requireValid(bool valid) {
    if (!valid) {
        throw Error(Result::InvalidArgument);
    }
}

inline bool isEventTypeMask(std::uint32_t mask) {
    return mask != 0 && mask <= allEventTypes;
}

std::shared_ptr<Subscription> makeSubscription(std::shared_ptr<ClientContext> client,
                                               const SubscriptionState& state);
std::shared_ptr<AreaBrowser> makeBrowser(std::shared_ptr<ClientContext> client);

}  // namespace opcbridge::classic::ae
