#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/time.hpp"

namespace opcbridge::ua {

/// What a client may do after a break so that nothing is lost (Part 4, 6.7), and can do without.
enum class RecoveryStep { Reactivate, Transfer, Republish, ListItems, AcknowledgeUnlisted };

/// Decides how much the next attempt tries to recover. A step that was under way when the link
/// broke is left out. If the link still does not hold, it goes on to new subscriptions, and then to
/// a new session as a plain client would make it.
class Recovery {
public:
    enum class Level { Resume, NewSubscriptions, NewSession };

    /// `name` is for the log.
    Recovery(const base::Clock& clock, std::string name) : clock_(clock), name_(std::move(name)) {}

    [[nodiscard]] Level level() const;
    [[nodiscard]] bool allows(RecoveryStep step) const;

    /// Whatever the answer was.
    void noteAnswered(RecoveryStep step);
    void noteUnanswered(RecoveryStep step);

    /// For when there is no way on without that step.
    void allowAgain(RecoveryStep step);

    /// The last break has a cause that will be avoided, so it says nothing against recovery.
    void noteExplained() { isExplained_ = true; }

    void noteSessionOpened();

    /// The server has answered a request that followed all the steps.
    void noteConfirmed() { isConfirmed_ = true; }
    void noteSessionEnded();

    /// Judges the last session, once all its requests have ended.
    void planAttempt();

    /// Whether the session, which may just have ended, is only a few seconds old.
    [[nodiscard]] bool isNewSession() const;

private:
    struct Step {
        bool hasWorked = false;
        base::Instant leftOutUntil;
    };

    [[nodiscard]] Step& of(RecoveryStep step) { return steps_.at(static_cast<std::size_t>(step)); }

    const base::Clock& clock_;
    std::string name_;
    std::array<Step, 5> steps_;
    base::Instant opened_;
    std::optional<base::Ticks> lasted_;
    int suspicion_ = 0;
    bool isConfirmed_ = false;
    bool isExplained_ = false;
};

}  // namespace opcbridge::ua
