#include "ua/client/batch.hpp"

namespace opcbridge::ua {
namespace {

constexpr int mostRetriesWhileBusy = 5;
constexpr base::Millis firstPauseWhileBusy{25};

bool hasNoEffect(Operation operation) {
    return operation == Operation::Read || operation == Operation::Browse ||
           operation == Operation::Translate;
}

class BatchJob : public std::enable_shared_from_this<BatchJob> {
public:
    BatchJob(ServerConnection& connection, Batch batch)
        : connection_(connection), batch_(std::move(batch)), most_(batch_.most) {}

    void sendNext(bool keepsTurn = false) {
        if (next_ == batch_.total) {
            return batch_.finish();
        }
        // Without a link nothing is sent, but the reply must still come later.
        const std::size_t limit = connection_.isUp() ? limitOfServer().value() : 1;
        const Slice slice{next_, std::min({batch_.total - next_, most_, limit})};
        // A write or a call never waits, as it would then be sent late.
        const bool takesTurns = connection_.isUp() && connection_.limits().countsTogether &&
                                batch_.operation != Operation::Write &&
                                batch_.operation != Operation::Call;
        connection_.queue().enter(batch_.operation, slice.count, takesTurns ? limit : SIZE_MAX,
                                  keepsTurn,
                                  [self = shared_from_this(), slice] { self->send(slice); });
    }

private:
    struct Sent {
        Slice slice;
        std::size_t bytes;
        bool wasUp;
        bool wasAlone;
        bool tookTurn;
    };

    Limit& limitOfServer() { return connection_.limits().of(batch_.operation); }

    void send(Slice slice) {
        const auto request = batch_.build(slice);
        const Sent sent{slice, UA_calcSizeBinary(request.get(), &batch_.requestType),
                        connection_.isUp(),
                        connection_.queue().underWay(batch_.operation) == slice.count,
                        connection_.limits().countsTogether};
        connection_.send(request.get(), batch_.requestType, batch_.responseType,
                         [self = shared_from_this(), sent](const Response& response) {
                             self->connection_.queue().leave(
                                 self->batch_.operation, sent.slice.count,
                                 [&] { self->onResponse(sent, response); });
                         });
    }

    void onResponse(const Sent& sent, const Response& response) {
        const Status status = response.result();
        const Slice rest{next_, batch_.total - next_};
        if (status == noLink || status == UA_STATUSCODE_BADTIMEOUT) {
            // A small request that times out has met a slow device.
            const bool saysSomething = status == noLink ? sent.wasUp && !response.hasEndedSession
                                                        : sent.slice.count >= Limit::largeCount;
            if (saysSomething && limitOfServer().noteUnanswered(sent.slice.count, sent.bytes)) {
                connection_.recovery().noteExplained();
            }
            batch_.fail(rest, status, response.hasEndedSession);
            return moveOn(rest);
        }
        if (!isBad(status)) {
            limitOfServer().noteAnswered(sent.slice.count, sent.bytes);
            if (!batch_.take(sent.slice, response.data())) {
                batch_.fail(sent.slice, UA_STATUSCODE_BADUNKNOWNRESPONSE, true);
            }
            return moveOn(sent.slice);
        }
        if (!retry(sent, status)) {
            const bool holdsForAll =
                isBusy(status) || status == UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
            most_ = batch_.most;
            batch_.fail(holdsForAll ? rest : sent.slice, status, true);
            moveOn(holdsForAll ? rest : sent.slice);
        }
    }

    bool retry(const Sent& sent, Status status) {
        const bool isTooMany = status == UA_STATUSCODE_BADTOOMANYOPERATIONS;
        const bool isSafe = isTooMany || status == UA_STATUSCODE_BADREQUESTTOOLARGE ||
                            status == UA_STATUSCODE_BADTOOMANYMONITOREDITEMS ||
                            (hasNoEffect(batch_.operation) && isAboutContent(status)) ||
                            (isBusy(status) && batch_.operation != Operation::Write &&
                             batch_.operation != Operation::Call);
        if (!isSafe) {
            return false;
        }
        if (isBusy(status) && !sent.wasAlone && !sent.tookTurn) {
            connection_.limits().countsTogether = true;
        } else if (sent.slice.count > 1) {
            most_ = sent.slice.count / 2;
            // It may be a passing state, so the limit falls only once a smaller request has worked.
            refusedAsTooMany_ = refusedAsTooMany_ || isTooMany;
        } else if (isBusy(status) && retries_ < mostRetriesWhileBusy &&
                   hasNoEffect(batch_.operation)) {
            pause();
            return true;
        } else {
            return false;
        }
        sendNext(true);
        return true;
    }

    void pause() {
        refusedAsTooMany_ = false;
        most_ = batch_.most;
        connection_.later(firstPauseWhileBusy * (1 << retries_++),
                          [self = shared_from_this()] { self->sendNext(true); });
    }

    void moveOn(Slice done) {
        if (std::exchange(refusedAsTooMany_, false) && most_ < batch_.most) {
            limitOfServer().lower(most_);
        }
        next_ = done.first + done.count;
        sendNext();
    }

    ServerConnection& connection_;
    Batch batch_;
    std::size_t most_;
    std::size_t next_ = 0;
    int retries_ = 0;
    bool refusedAsTooMany_ = false;
};

}  // namespace

void sendInSlices(ServerConnection& connection, Batch batch) {
    std::make_shared<BatchJob>(connection, std::move(batch))->sendNext();
}

}  // namespace opcbridge::ua
