#pragma once

#include <memory>

#include "base/executor.hpp"
#include "base/thread.hpp"
#include "ua/types/owned.hpp"

struct UA_EventLoop;
struct UA_Logger;

namespace opcbridge::ua {

class SendBuffers;
class WakeSocket;

/// open62541's event loop as an executor: the one thread of a UA server or client.
///
/// Sending never blocks. Give raw() to the server's or client's configuration as an external loop.
class EventLoop final : public base::Executor {
public:
    explicit EventLoop(const base::Clock& clock = base::systemClock());
    ~EventLoop() override;

    /// Until start() and after stop(), the caller's thread owns the loop and all that uses it.
    void start();

    /// Runs what was posted, then ends the thread. Later tasks are dropped.
    void stop();

    /// Lets open62541 alone work on the caller's thread, such as to close its connections.
    void poll(base::Millis longest);

    [[nodiscard]] UA_EventLoop* raw() const { return loop_; }
    [[nodiscard]] SendBuffers& sendBuffers() const { return *sendBuffers_; }

    /// Passes open62541's messages to our log, at debug level: we name causes and cures ourselves.
    static UA_Logger* logger();

private:
    void wake() override;
    void run();

    UA_EventLoop* loop_;
    std::unique_ptr<WakeSocket> wakeSocket_;
    std::unique_ptr<SendBuffers> sendBuffers_;
    void* watch_ = nullptr;
    base::Thread thread_;
    bool stopping_ = false;
};

}  // namespace opcbridge::ua
