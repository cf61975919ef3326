#include "bridges/ae_proxy/areas/area_cache.hpp"

#include "base/log.hpp"

namespace opcbridge::ae_proxy {
namespace {

// Below this, the server hardly notices being asked again.
constexpr base::Millis cheapBrowse{500};

}  // namespace

std::shared_ptr<const AreaMap> AreaCache::lastMap() const {
    const std::lock_guard lock(mapMutex_);
    return map_;
}

AreaCache::View AreaCache::viewWithin(int timesItsDuration) {
    const std::lock_guard lock(mutex_);
    const auto link = client_.status();
    const base::Clock& clock = client_.executor().clock();
    const auto start = clock.instant();
    const auto lifetime = duration_ * std::max(timesItsDuration, duration_ > cheapBrowse ? 2 : 0);
    if (!link.connected || (link.epoch == epoch_ && start - made_ < lifetime)) {
        return {map_, link.connected};
    }
    try {
        std::shared_ptr<const AreaMap> map =
            std::make_shared<AreaMap>(AreaMap::browse(client_, extraRoots_, withConditions_));
        const std::lock_guard mapLock(mapMutex_);
        map_.swap(map);
    } catch (const classic::Error& failure) {
        log::warning("cannot browse the areas of {}: {}", link.url, failure.what());
        return {map_, false};
    }
    epoch_ = link.epoch;
    made_ = clock.instant();
    duration_ = made_ - start;
    return {map_, true};
}

}  // namespace opcbridge::ae_proxy
