#include "classic/client/program.hpp"

#include <map>
#include <mutex>

namespace opcbridge::classic {

struct Program::Shared {
    std::mutex mutex;
    const Program* activating = nullptr;
    std::map<const Program*, base::Instant> oldestCalls;
};

Program::Program(const std::string& name) : shared_(std::make_shared<Shared>()) {
    struct Known {
        std::mutex mutex;
        std::map<std::string, std::shared_ptr<Shared>> byName;
    };
    static auto* const known = new Known;  // Threads may still use it while the process ends.
    if (!name.empty()) {
        const std::lock_guard lock(known->mutex);
        shared_ = known->byName.try_emplace(name, shared_).first->second;
    }
}

Program::~Program() {
    endTurn();
    shareOldestCall({});
}

bool Program::takeTurn() {
    const std::lock_guard lock(shared_->mutex);
    if (shared_->activating == nullptr) {
        shared_->activating = this;
    }
    return shared_->activating == this;
}

void Program::endTurn() {
    const std::lock_guard lock(shared_->mutex);
    if (shared_->activating == this) {
        shared_->activating = nullptr;
    }
}

std::optional<base::Instant> Program::shareOldestCall(std::optional<base::Instant> own) {
    const std::lock_guard lock(shared_->mutex);
    shared_->oldestCalls.erase(this);
    std::optional<base::Instant> oldest = own;
    for (const auto& entry : shared_->oldestCalls) {
        oldest = std::min(oldest.value_or(entry.second), entry.second);
    }
    if (own) {
        shared_->oldestCalls.emplace(this, *own);
    }
    return oldest;
}

}  // namespace opcbridge::classic
