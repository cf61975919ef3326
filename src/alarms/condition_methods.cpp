#include <algorithm>

#include "alarms/condition.hpp"

namespace opcbridge::alarms {

ua::Status Condition::enable(Step& step) {
    const base::Time time = nextTime({}, step);
    if (!current_.enabled.set(true, time)) {
        return UA_STATUSCODE_BADCONDITIONALREADYENABLED;
    }
    if (trigger_.levels() != current_.levels) {
        followTrigger(time, step);
    }
    // Nobody saw what the input did meanwhile, so no earlier event describes it any more.
    if (current_.active && !definition_->type->isDialog()) {
        annunciate(time);
    }
    step.mustSave = true;
    reportAll(time, step);
    return UA_STATUSCODE_GOOD;
}

ua::Status Condition::disable(Step& step) {
    const base::Time time = nextTime({}, step);
    if (!current_.enabled.set(false, time)) {
        return UA_STATUSCODE_BADCONDITIONALREADYDISABLED;
    }
    if (definition_->type->isDialog() && current_.active.set(false, time)) {
        current_.levels = {};  // So that enabling asks again, if the input still calls for it.
    }
    step.mustSave = true;
    reportAll(time, step);
    return UA_STATUSCODE_GOOD;
}

Condition::Target Condition::find(const Remark& remark, bool isSupported) {
    if (!isSupported) {
        return {UA_STATUSCODE_BADMETHODINVALID};
    }
    if (!current_.enabled) {
        return {UA_STATUSCODE_BADCONDITIONDISABLED};
    }
    const auto reported = readEventId(key_, remark.eventId);
    if (!reported) {
        return {UA_STATUSCODE_BADEVENTIDUNKNOWN};
    }
    Target target{.reported = *reported};
    for (State& branch : branches_) {
        if (branch.occurrence == reported->occurrence) {
            target.state = &branch;
        }
    }
    if (current_.occurrence == reported->occurrence) {
        target.state = &current_;
    }
    if (target.state == nullptr) {
        target.status = UA_STATUSCODE_BADEVENTIDUNKNOWN;
    }
    return target;
}

void Condition::conclude(State& state, const Remark& remark, base::Time time, Step& step) {
    if (!remark.comment.isNull()) {
        state.comment = std::make_shared<Comment>(Comment{remark.comment, remark.user, time});
    } else if (!state.comment || state.comment->text.isNull()) {
        state.comment = std::make_shared<Comment>(Comment{{}, remark.user});
    }
    step.mustSave = true;
    report(state, time, step);
    if (state.branch != 0 && !state.retain) {
        branches_.erase(branches_.begin() + (&state - branches_.data()));
        if (!shouldRetain()) {
            report(current_, time, step);
        }
    }
}

ua::Status Condition::addComment(const Remark& remark, Step& step) {
    const Target target = find(remark, true);
    if (ua::isGood(target.status)) {
        conclude(*target.state, remark, nextTime({}, step), step);
    }
    return target.status;
}

ua::Status Condition::acknowledge(const Remark& remark, Step& step) {
    const Target target = find(remark, !definition_->type->isDialog());
    if (target.reported.acked || (target.state != nullptr && target.state->acked)) {
        return UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED;
    }
    if (ua::isGood(target.status)) {
        State& state = *target.state;
        const base::Time time = nextTime({}, step);
        state.acked.set(true, time);
        if (definition_->confirm == Confirm::AfterAck || state.branch != 0 || !state.active) {
            askForConfirmation(state, time);
        }
        conclude(state, remark, time, step);
    }
    return target.status;
}

ua::Status Condition::confirm(const Remark& remark, Step& step) {
    const Target target = find(remark, definition_->confirm != Confirm::Never);
    if (target.reported.confirmed || (target.state != nullptr && target.state->confirmed)) {
        return UA_STATUSCODE_BADCONDITIONBRANCHALREADYCONFIRMED;
    }
    if (ua::isGood(target.status)) {
        const base::Time time = nextTime({}, step);
        target.state->confirmed.set(true, time);
        // The cause has been dealt with, for the other past states too (Table B.2, event 13).
        for (State& branch : branches_) {
            branch.isCovered = true;
        }
        conclude(*target.state, remark, time, step);
    }
    return target.status;
}

ua::Status Condition::timedShelve(double milliseconds, Step& step) {
    return changeShelf(Shelving::Timed, milliseconds, step);
}

ua::Status Condition::oneShotShelve(Step& step) {
    return changeShelf(Shelving::OneShot, static_cast<double>(definition_->maxTimeShelved.count()),
                       step);
}

ua::Status Condition::unshelve(Step& step) {
    return changeShelf(Shelving::Unshelved, 0, step);
}

ua::Status Condition::changeShelf(Shelving shelving, double milliseconds, Step& step) {
    if (!definition_->canShelve) {
        return UA_STATUSCODE_BADMETHODINVALID;
    }
    if (!current_.enabled) {
        return UA_STATUSCODE_BADCONDITIONDISABLED;
    }
    if (current_.shelf.state == shelving) {
        return shelving == Shelving::Unshelved ? UA_STATUSCODE_BADCONDITIONNOTSHELVED
                                               : UA_STATUSCODE_BADCONDITIONALREADYSHELVED;
    }
    const std::chrono::duration<double, std::milli> duration(milliseconds);
    const base::Millis longest =
        definition_->maxTimeShelved.count() > 0 ? definition_->maxTimeShelved : longestDuration;
    if (shelving == Shelving::Timed && !(milliseconds > 0 && duration <= longest)) {
        return UA_STATUSCODE_BADSHELVINGTIMEOUTOFRANGE;
    }
    const base::Time time = nextTime({}, step);
    setShelf(shelving, std::chrono::ceil<base::Ticks>(duration), time, step);
    step.mustSave = true;
    reportAll(time, step);
    return UA_STATUSCODE_GOOD;
}

ua::Status Condition::checkResponse(std::int32_t response) const {
    if (!definition_->type->isDialog()) {
        return UA_STATUSCODE_BADMETHODINVALID;
    }
    if (!current_.enabled) {
        return UA_STATUSCODE_BADCONDITIONDISABLED;
    }
    if (!current_.active) {
        return UA_STATUSCODE_BADDIALOGNOTACTIVE;
    }
    const bool isOffered = response >= 0 && response < std::ssize(definition_->dialog->responses);
    return isOffered ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADDIALOGRESPONSEINVALID;
}

void Condition::responded(std::int32_t response, base::Time occurrence, Step& step) {
    const base::Time time = nextTime({}, step);
    current_.lastResponse = static_cast<std::int16_t>(response);
    if (current_.occurrence == occurrence) {
        current_.active.set(false, time);
    }
    step.mustSave = true;
    if (current_.enabled) {
        reportAll(time, step);
    }
}

}  // namespace opcbridge::alarms
