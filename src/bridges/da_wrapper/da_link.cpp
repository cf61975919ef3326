#include "bridges/da_wrapper/da_link.hpp"

#include "base/log.hpp"
#include "mapping/data_value.hpp"

namespace opcbridge::da_wrapper {

void DaLink::call(Lane lane, std::function<void(da::Session&)> work,
                  std::function<void(ua::Status)> done) {
    run(lane, std::move(work), [lane, done = std::move(done)](const classic::Failure& failure) {
        if (!failure) {
            return done(UA_STATUSCODE_GOOD);
        }
        log::debug("a call to the DA server failed: {}", failure->what());
        done(lane == Lane::Write ? mapping::toWriteStatus(failure->result())
                                 : mapping::toReadStatus(failure->result()));
    });
}

}  // namespace opcbridge::da_wrapper
