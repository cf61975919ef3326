#include "tests/tools/com_probe/probe.hpp"

#include "base/thread.hpp"
#include "com/wine_interfaces.hpp"

#include <cstdio>
#include <future>

namespace opcbridge::probe {
namespace {

Commands& allCommands() {
    static Commands commands;
    return commands;
}

std::map<int, IUnknown*> objects;
std::map<int, Recorder*> recorders;
int lastObject = 0;

const std::map<std::string, std::function<Json(Recorder&, const Json&)>> recorderCommands{
    {"callbacks", [](Recorder& sink,
                     const Json& request) { return sink.callbacksFrom(request.value("from", 0)); }},
    {"tally", [](Recorder& sink, const Json&) { return sink.tally(); }},
    {"hang", [](Recorder& sink, const Json&) { return Json(sink.hanging = true); }},
    {"resume", [](Recorder& sink, const Json&) { return Json(sink.hanging = false); }},
};

Json releaseObject(const Json& request) {
    objects.at(request.at("object"))->Release();
    return objects.erase(request.at("object"));
}

const bool releaseRegistered = addCommands({{"release", releaseObject}});

/// The main thread, which owns the apartment and pumps its messages.
class Apartment {
public:
    Json run(const std::function<Json()>& command) {
        std::packaged_task<Json()> task(command);
        auto result = task.get_future();
        task_ = &task;
        SetEvent(posted_);
        return result.get();
    }

    [[noreturn]] void pump() {
        for (;;) {
            if (MsgWaitForMultipleObjects(1, &posted_, FALSE, INFINITE, QS_ALLINPUT) ==
                WAIT_OBJECT_0) {
                auto task = std::move(*task_);
                task();
            }
            for (MSG message; PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE) != 0;) {
                DispatchMessageW(&message);
            }
        }
    }

private:
    HANDLE posted_ = CreateEventW(nullptr, FALSE, FALSE, nullptr);
    std::packaged_task<Json()>* task_ = nullptr;
};

Json answer(Apartment& apartment, const std::string& line) {
    try {
        const auto request = Json::parse(line);
        const std::string name = request.at("do");
        if (recorderCommands.contains(name)) {
            return {
                {"result", recorderCommands.at(name)(*recorders.at(request.at("sink")), request)}};
        }
        if (!allCommands().contains(name)) {
            throw std::runtime_error("there is no such command");
        }
        return {{"result", apartment.run([&] { return allCommands().at(name)(request); })}};
    } catch (const std::exception& failure) {
        return {{"error", failure.what()}};
    }
}

/// At the end of the input the probe ends like a crash, and releases nothing.
void readRequests(Apartment& apartment) {
    std::string line;
    for (int character = 0; (character = std::getchar()) != EOF;) {
        line.push_back(static_cast<char>(character));
        if (character == '\n') {
            std::puts(answer(apartment, std::exchange(line, {})).dump(-1, ' ', true).c_str());
            std::fflush(stdout);
        }
    }
    TerminateProcess(GetCurrentProcess(), 0);
}

}  // namespace

bool addCommands(Commands commands) {
    allCommands().merge(commands);
    return true;
}

Json adopt(IUnknown* object) {
    if (object == nullptr) {
        return nullptr;
    }
    objects[++lastObject] = object;
    return lastObject;
}

Json adoptSink(IUnknown* sink, Recorder* recorder) {
    auto number = adopt(sink);
    recorders[number] = recorder;
    return number;
}

void queryObject(const Json& request, const char* key, REFIID iid, void** found) {
    const HRESULT code = objects.at(request.at(key))->QueryInterface(iid, found);
    if (FAILED(code)) {
        throw std::runtime_error("QueryInterface gave " + take(code).dump());
    }
}

double milliseconds() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double, std::milli>(now).count();
}

void Recorder::record(Json callback) {
    callback["ms"] = milliseconds();
    {
        const std::lock_guard lock(mutex_);
        callbacks_.push_back(std::move(callback));
    }
    waitWhileHanging();
}

void Recorder::count(std::uint64_t items, std::uint64_t disorder) {
    if (items != 0) {
        const std::lock_guard lock(mutex_);
        lastMs_ = milliseconds();
        if (counted_ == 0) {
            firstMs_ = lastMs_;
            firstBatch_ = items;
        }
        counted_ += items;
        disorder_ += disorder;
    }
    waitWhileHanging();
}

void Recorder::waitWhileHanging() const {
    while (hanging) {
        Sleep(10);
    }
}

Json Recorder::callbacksFrom(std::size_t index) {
    const std::lock_guard lock(mutex_);
    const auto skipped = static_cast<std::ptrdiff_t>(std::min(index, callbacks_.size()));
    return std::vector(callbacks_.begin() + skipped, callbacks_.end());
}

Json Recorder::tally() {
    const std::lock_guard lock(mutex_);
    const auto timed = static_cast<double>(counted_ - firstBatch_);
    return {{"count", counted_},
            {"disorder", disorder_},
            {"rate", timed == 0 ? 0 : timed * 1000 / (lastMs_ - firstMs_)}};
}

}  // namespace opcbridge::probe

int main(int count, char** words) {
    const bool singleThreaded = count > 1 && std::string_view(words[1]) == "--sta";
    CoInitializeEx(nullptr, singleThreaded ? COINIT_APARTMENTTHREADED : COINIT_MULTITHREADED);
    opcbridge::com::keepInterfacesRegistered();
    opcbridge::probe::Apartment apartment;
    opcbridge::base::startDetached([&] { opcbridge::probe::readRequests(apartment); });
    apartment.pump();
}
