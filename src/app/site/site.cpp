#include "app/site/site.hpp"

#include <algorithm>

#include "app/site/logging.hpp"
#include "app/site/parts.hpp"
#include "app/system/console.hpp"
#include "base/version.hpp"

#ifdef _WIN32
#include "app/site/com_classes.hpp"
#endif

namespace opcbridge::app {
namespace {

/// A fault in one part must not keep the others from stopping.
void takeStopStep(Part& part, void (Part::*step)()) {
    try {
        (part.*step)();
    } catch (const std::exception& failure) {
        log::error("while stopping: {}", failure.what());
    }
}

}  // namespace

Site::Site(Configuration configuration)
    : configuration_(std::move(configuration)),
      state_(configuration_),
      stream_(std::make_shared<stream::SiteStream>()) {}

// The server stops before its bridges go, so that clients see a lost connection, and not a list
// without alarms.
Site::~Site() {
    for (const auto step : {&Part::announceStop, &Part::stop}) {
        for (auto entry = parts_.rbegin(); entry != parts_.rend(); ++entry) {
            if (entry->isStarted) {
                takeStopStep(*entry->part, step);
            }
        }
    }
    if (uaServer_) {
        uaServer_->stop();
    }
    while (!parts_.empty()) {
        remove(std::prev(parts_.end()));
    }
}

// All parts are made before the server starts, so that its first client finds them all.
void Site::start() {
    startLogging(configuration_.log, state_);
#ifdef _WIN32
    // COM takes its access rules only once, so they must be set before any wrapper connects.
    if (!configuration_.comClasses().empty()) {
        startCom(configuration_);
    }
#endif
    if (configuration_.runsUaServer()) {
        uaServer_ = std::make_unique<UaServer>(configuration_.server, state_, stream_);
    }
    for (const auto& plan : partsOf(configuration_)) {
        add(plan);
    }
    if (uaServer_) {
        uaServer_->start();
    }
    for (auto& entry : parts_) {
        entry.part->start();
        entry.isStarted = true;
    }
    log::info("opcbridge {} is ready, as process {}", base::version(), processId());
}

void Site::startPart(const PartPlan& plan) {
    Entry& entry = add(plan);
    try {
        if (uaServer_) {
            uaServer_->storeNamespaces();
        }
        entry.part->start();
        entry.isStarted = true;
    } catch (...) {
        remove(std::prev(parts_.end()));
        throw;
    }
}

bool Site::stopPart(std::string_view name) {
    const auto entry = std::find_if(parts_.begin(), parts_.end(),
                                    [name](const Entry& each) { return each.name == name; });
    if (entry == parts_.end()) {
        return false;
    }
    takeStopStep(*entry->part, &Part::announceStop);
    takeStopStep(*entry->part, &Part::stop);
    remove(entry);
    return true;
}

Site::Entry& Site::add(const PartPlan& plan) {
    if (std::any_of(parts_.begin(), parts_.end(),
                    [&](const Entry& each) { return each.name == plan.name; })) {
        throw std::logic_error(plan.name + " runs already");
    }
    Entry entry{plan.name, plan.make(*this)};
    const std::lock_guard lock(mutex_);
    return parts_.emplace_back(std::move(entry));
}

// The part is destroyed without the lock, as it may wait for a thread that wants it.
void Site::remove(Entries::iterator entry) {
    Entries removed;
    const std::lock_guard lock(mutex_);
    removed.splice(removed.end(), parts_, entry);
}

Healths Site::healths() const {
    Healths all;
    const std::lock_guard lock(mutex_);
    for (const auto& entry : parts_) {
        all.insert(all.end(), entry.part->healths().begin(), entry.part->healths().end());
    }
    return all;
}

bool Site::isAbandoned() const {
    std::vector<ClassUse> uses;
    for (const auto& entry : parts_) {
        if (const auto use = entry.part->classUse()) {
            uses.push_back(*use);
        }
    }
    const bool anyWasUsed =
        std::any_of(uses.begin(), uses.end(), [](ClassUse use) { return use.wasUsed; });
    return std::all_of(uses.begin(), uses.end(), [&](ClassUse use) {
        return use.isAbandoned || (anyWasUsed && !use.wasUsed);
    });
}

}  // namespace opcbridge::app
