#define FMT_HEADER_ONLY
#define SPDLOG_FMT_EXTERNAL

#include "base/log.hpp"

#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>
#include <condition_variable>
#include <cstdlib>

#include "base/rotating_file.hpp"
#include "base/text.hpp"
#include "base/thread.hpp"

namespace opcbridge {

std::string base::formatArguments(fmt::string_view pattern, fmt::format_args arguments) {
    return fmt::vformat(pattern, arguments);
}

namespace log {
namespace {

constexpr std::size_t maxWaitingLines = 20'000;
std::atomic<Level> lowestLevel{Level::Info};

struct Line {
    spdlog::log_clock::time_point time;
    Level level;
    std::string text;
};

class FileSink final : public spdlog::sinks::base_sink<std::mutex> {
public:
    explicit FileSink(base::RotatingFile file) : file_(std::move(file)) {}

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        spdlog::memory_buf_t line;
        formatter_->format(message, line);
        file_.append({line.data(), line.size()});
    }

    void flush_() override {
        if (!file_.flush()) {
            throw spdlog::spdlog_ex("its file takes no more");
        }
    }

    base::RotatingFile file_;
};

/// Writes on its own thread: a Windows console blocks its writer while text is selected in it.
class Writer {
public:
    Writer() {
        addSink(std::make_shared<spdlog::sinks::stderr_sink_mt>());
        base::startDetached([this] { run(); });
        std::atexit(log::flush);
    }

    void addSink(spdlog::sink_ptr sink) {
        sink->set_pattern("%Y-%m-%dT%H:%M:%S.%e%z %l %v");
        const std::lock_guard lock(mutex_);
        sinks_.push_back(std::move(sink));
    }

    void add(Line line) {
        const std::lock_guard lock(mutex_);
        if (waiting_.size() < maxWaitingLines) {
            waiting_.push_back(std::move(line));
        } else {
            ++dropped_;
        }
        changed_.notify_all();
    }

    void flush() {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, std::chrono::seconds(5),
                          [this] { return waiting_.empty() && !writing_; });
    }

private:
    [[noreturn]] void run() {
        std::unique_lock lock(mutex_);
        for (;;) {
            changed_.wait(lock, [this] { return !waiting_.empty(); });
            auto lines = std::exchange(waiting_, {});
            if (dropped_ > 0) {
                lines.push_back(
                    {spdlog::log_clock::now(), Level::Warning,
                     fmt::format("{} log lines were dropped", std::exchange(dropped_, 0))});
            }
            const auto sinks = sinks_;
            writing_ = true;
            lock.unlock();
            for (const auto& sink : sinks) {
                writeTo(*sink, lines);
            }
            lock.lock();
            writing_ = false;
            changed_.notify_all();
        }
    }

    static void writeTo(spdlog::sinks::sink& sink, const std::vector<Line>& lines) {
        constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                    spdlog::level::err};
        try {
            for (const auto& line : lines) {
                sink.log({line.time, {}, "", levels.at(static_cast<int>(line.level)), line.text});
            }
            sink.flush();
        } catch (const spdlog::spdlog_ex& failure) {
            std::fprintf(stderr, "cannot write the log: %s\n", failure.what());
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<spdlog::sink_ptr> sinks_;
    std::vector<Line> waiting_;
    std::size_t dropped_ = 0;
    bool writing_ = false;
};

// Never destroyed: a thread stuck in a hung peer may still log while the program ends.
Writer& writer() {
    static auto* const instance = new Writer;
    return *instance;
}

}  // namespace

void setLevel(Level lowest) {
    lowestLevel = lowest;
}

bool isEnabled(Level level) {
    return level >= lowestLevel.load();
}

void write(Level level, std::string_view message) {
    if (isEnabled(level)) {
        writer().add({spdlog::log_clock::now(), level, base::escapeControls(message)});
    }
}

void audit(std::string_view message) {
    writer().add({spdlog::log_clock::now(), Level::Info, base::escapeControls(message)});
}

void addRotatingFile(const std::filesystem::path& file, std::size_t maxBytes,
                     std::size_t olderFiles) {
    writer().addSink(std::make_shared<FileSink>(base::RotatingFile(file, maxBytes, olderFiles)));
}

void flush() {
    writer().flush();
}

}  // namespace log
}  // namespace opcbridge
