#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

#include "base/text.hpp"
#include "classic/result.hpp"
#include "sim/habits.hpp"

namespace opcbridge::sim {

/// The ways in which a simulated server misbehaves on request. Methods go by their COM names.
class Faults {
public:
    /// Counts a call, then holds it while it is to hang, and throws if it is to fail. `work` is the
    /// slow part of the call, during which a server with one thread takes no other.
    void admit(std::string_view method, const std::function<void()>& work = {});

    /// Counts a callback and holds it while it is to hang.
    void admitCallback(std::string_view method);

    /// Without `methods` these apply to every call, and hang() to every callback too.
    void hang(std::set<std::string, std::less<>> methods = {});
    void fail(classic::Result result, const std::set<std::string, std::less<>>& methods = {});

    /// Lets the held calls go on.
    void resume();

    /// Ends the failures.
    void recover();

    /// How often each method was called.
    [[nodiscard]] base::TextMap<std::uint64_t> calls() const;

    [[nodiscard]] Habits& habits() { return habits_; }
    [[nodiscard]] const Habits& habits() const { return habits_; }

private:
    void hold(std::string_view method, const std::function<void()>& work);

    Habits habits_;
    mutable std::mutex mutex_;
    std::condition_variable resumed_;
    bool hanging_ = false;
    std::set<std::string, std::less<>> hungMethods_;
    base::TextMap<classic::Result> failures_;  ///< The empty name stands for all.
    base::TextMap<std::uint64_t> calls_;
    std::uint64_t admitted_ = 0;
    std::uint64_t turnsGiven_ = 0;
    std::uint64_t turnsEnded_ = 0;
};

}  // namespace opcbridge::sim
