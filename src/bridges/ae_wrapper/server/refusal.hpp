#pragma once

#include "classic/ae/server.hpp"
#include "classic/client/job.hpp"

namespace opcbridge::ae_wrapper {

namespace ae = classic::ae;

/// Makes one call of a job, and returns how the server refused it, if it did. Losing the server
/// or running out of time still throws.
template <typename Call>
std::optional<classic::Result> refusalOf(Call call) {
    classic::Job::step();
    try {
        call();
        return std::nullopt;
    } catch (const classic::Error& failure) {
        if (classic::endsJob(failure.result())) {
            throw;
        }
        return failure.result();
    }
}

/// Returns false if it was refused.
template <typename Call>
bool tolerateRefusal(Call call) {
    return !refusalOf(call);
}

}  // namespace opcbridge::ae_wrapper
