#pragma once

#include <functional>
#include <memory>

namespace opcbridge::base {

/// The one way to start a thread. std::thread will not do: under MinGW's winpthreads, a thread
/// that is detached before it has started may never run.
class Thread {
public:
    Thread();

    /// Throws std::system_error if the system has no thread to give.
    explicit Thread(std::function<void()> work);

    /// Joins the thread, unless it was detached.
    ~Thread();
    Thread(Thread&& other) noexcept;
    Thread& operator=(Thread&& other) noexcept;

    [[nodiscard]] bool isJoinable() const { return native_ != nullptr; }
    [[nodiscard]] bool isCurrent() const;

    /// Does nothing if there is no thread.
    void join();

    /// The thread goes on alone, so its work must own all that it uses.
    void detach();

private:
    struct Native;
    std::unique_ptr<Native> native_;
};

inline void startDetached(std::function<void()> work) {
    Thread(std::move(work)).detach();
}

}  // namespace opcbridge::base
