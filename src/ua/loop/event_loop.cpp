#include "ua/loop/event_loop.hpp"

#include <open62541/plugin/eventloop.h>

#include <array>
#include <cstdio>

#include "base/log.hpp"
#include "ua/loop/send_buffers.hpp"
#include "ua/loop/sockets.hpp"

namespace opcbridge::ua {
namespace {

void logLibraryMessage(void* /*context*/, UA_LogLevel level, UA_LogCategory /*category*/,
                       const char* pattern, va_list arguments) {
    if (level >= UA_LOGLEVEL_INFO && log::isEnabled(log::Level::Debug)) {
        std::array<char, 512> line{};
        std::vsnprintf(line.data(), line.size(), pattern, arguments);
        log::debug("open62541: {}", line.data());
    }
}

}  // namespace

EventLoop::EventLoop(const base::Clock& clock)
    : Executor(clock),
      loop_(UA_EventLoop_new_POSIX(logger())),
      wakeSocket_(std::make_unique<WakeSocket>()) {
    UA_ConnectionManager* const tcp = UA_ConnectionManager_new_POSIX_TCP(borrow("tcp"));
    // One read for each wait, so a large message would otherwise take many turns of the loop.
    UA_UInt32 bytesPerRead = 1 << 20;
    UA_KeyValueMap_setScalar(&tcp->eventSource.params, {0, borrow("recv-bufsize")}, &bytesPerRead,
                             &UA_TYPES[UA_TYPES_UINT32]);
    sendBuffers_ = std::make_unique<SendBuffers>(*tcp, clock);
    loop_->registerEventSource(loop_, &tcp->eventSource);
    loop_->start(loop_);
    watch_ = UA_EventLoop_watchSocket(
        loop_, wakeSocket_->readEnd(),
        [](void* socket) { static_cast<WakeSocket*>(socket)->drain(); }, wakeSocket_.get());
}

EventLoop::~EventLoop() {
    stop();
    UA_EventLoop_unwatchSocket(loop_, watch_);
    loop_->stop(loop_);
    while (loop_->state != UA_EVENTLOOPSTATE_STOPPED) {
        loop_->run(loop_, 1);
    }
    wakeSocket_.reset();
    loop_->free(loop_);
}

void EventLoop::start() {
    thread_ = base::Thread([this] { run(); });
}

void EventLoop::stop() {
    if (thread_.isJoinable()) {
        post([this] { stopping_ = true; });
        thread_.join();
    }
    close();
}

void EventLoop::poll(base::Millis longest) {
    if (sendBuffers_->flush()) {
        longest = std::min(longest, base::Millis{1});
    }
    loop_->run(loop_, static_cast<UA_UInt32>(std::max(longest, base::Millis{0}).count()));
}

UA_Logger* EventLoop::logger() {
    static UA_Logger logger{logLibraryMessage, nullptr, nullptr};
    return &logger;
}

void EventLoop::wake() {
    wakeSocket_->signal();
}

void EventLoop::run() {
    // A ManualClock moves without telling anyone.
    const base::Millis longest{&clock() == &base::systemClock() ? 1'000 : 1};
    for (runReady(); !stopping_; runReady()) {
        const auto due = nextDue();
        poll(due ? std::min(std::chrono::ceil<base::Millis>(*due - clock().instant()), longest)
                 : longest);
    }
}

}  // namespace opcbridge::ua
