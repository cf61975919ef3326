#include "ua/security/refusal_log.hpp"

#include "base/log.hpp"

namespace opcbridge::ua {

bool RefusalLog::warn(std::string_view message) {
    constexpr unsigned linesPerMinute = 120;
    if (clock_.instant() - minuteStart_ >= std::chrono::minutes{1}) {
        minuteStart_ = clock_.instant();
        count_ = 0;
    }
    if (count_ > linesPerMinute) {
        return false;
    }
    if (count_++ == linesPerMinute) {
        log::warning("so many UA peers are refused that this minute's others are not logged");
        return false;
    }
    log::warning("{}", message);
    return true;
}

}  // namespace opcbridge::ua
