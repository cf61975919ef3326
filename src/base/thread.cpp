#include "base/thread.hpp"

#ifdef _WIN32
#include <process.h>
#include <windows.h>

#include <system_error>
#else
#include <thread>
#endif

namespace opcbridge::base {

#ifdef _WIN32

struct Thread::Native {
    using Work = std::function<void()>;

    explicit Native(Work work) {
        auto owned = std::make_unique<Work>(std::move(work));
        handle = reinterpret_cast<HANDLE>(_beginthreadex(nullptr, 0, run, owned.get(), 0, &id));
        if (handle == nullptr) {
            throw std::system_error(errno, std::generic_category(), "cannot start a thread");
        }
        std::ignore = owned.release();
    }

    ~Native() { CloseHandle(handle); }
    Native(const Native&) = delete;
    Native& operator=(const Native&) = delete;

    static unsigned __stdcall run(void* work) noexcept {
        const std::unique_ptr<Work> owned(static_cast<Work*>(work));
        (*owned)();
        return 0;
    }

    [[nodiscard]] bool isCurrent() const { return id == GetCurrentThreadId(); }
    void join() const { WaitForSingleObject(handle, INFINITE); }
    void detach() const {}

    HANDLE handle = nullptr;
    unsigned id = 0;
};

#else

struct Thread::Native : std::thread {
    using std::thread::thread;
    [[nodiscard]] bool isCurrent() const { return get_id() == std::this_thread::get_id(); }
};

#endif

Thread::Thread() = default;
Thread::Thread(std::function<void()> work) : native_(std::make_unique<Native>(std::move(work))) {}
Thread::Thread(Thread&& other) noexcept = default;

Thread::~Thread() {
    join();
}

Thread& Thread::operator=(Thread&& other) noexcept {
    join();
    native_ = std::move(other.native_);
    return *this;
}

bool Thread::isCurrent() const {
    return native_ && native_->isCurrent();
}

void Thread::join() {
    if (native_) {
        native_->join();
        native_.reset();
    }
}

void Thread::detach() {
    if (native_) {
        native_->detach();
        native_.reset();
    }
}

}  // namespace opcbridge::base
