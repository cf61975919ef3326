#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/executor.hpp"
#include "base/signal.hpp"
#include "ua/client/channel.hpp"

namespace opcbridge::ua {

/// All that one client needs of the world: its threads, and channels to a server. The product's is
/// made by makeTcpTransport(). A test's leads to a scripted server, and runs on the test's thread.
class Transport {
public:
    virtual ~Transport() = default;

    /// The client's thread. It runs between start() and stop(), and drops tasks afterwards.
    [[nodiscard]] virtual base::Executor& executor() = 0;
    virtual void start() = 0;
    virtual void stop() = 0;

    /// Another thread, for work that may block. Letting go of it waits for that work.
    [[nodiscard]] virtual std::shared_ptr<base::Executor> newWorker() = 0;

    /// Returns whether the signal was raised in time. Not for the client's thread.
    virtual bool wait(base::Signal& signal, base::Millis longest) = 0;

    /// The addresses to try for a URL. It may block, and throws base::FaultError.
    virtual std::vector<std::string> resolve(const std::string& url) = 0;

    /// On the client's thread. Throws base::FaultError.
    virtual std::unique_ptr<Channel> open(const ChannelRequest& request,
                                          Channel::Events events) = 0;
};

/// With open62541, over opc.tcp.
std::shared_ptr<Transport> makeTcpTransport();

}  // namespace opcbridge::ua
