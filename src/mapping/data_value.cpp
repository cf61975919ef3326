#include "mapping/data_value.hpp"

#include <array>

#include "classic/client/job.hpp"
#include "mapping/quality.hpp"
#include "mapping/value.hpp"

namespace opcbridge::mapping {
namespace {

using classic::Result;

struct ResultRow {
    ua::Status status;
    Result result;
};

constexpr auto proxyReadRows = std::to_array<ResultRow>({
    {UA_STATUSCODE_BADOUTOFMEMORY, Result::OutOfMemory},
    {UA_STATUSCODE_BADNODEIDINVALID, Result::InvalidItemId},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::UnknownItemId},
    {UA_STATUSCODE_BADNOTREADABLE, Result::BadRights},
    {UA_STATUSCODE_BADUSERACCESSDENIED, Result::AccessDenied},
    {UA_STATUSCODE_BADATTRIBUTEIDINVALID, Result::InvalidItemId},
    {UA_STATUSCODE_BADUNEXPECTEDERROR, Result::Fail},
    {UA_STATUSCODE_BADINTERNALERROR, Result::Fail},
    {UA_STATUSCODE_BADSESSIONCLOSED, Result::Fail},
    {UA_STATUSCODE_BADTYPEMISMATCH, Result::BadType},
});

constexpr auto proxyWriteRows = std::to_array<ResultRow>({
    {UA_STATUSCODE_BADTYPEMISMATCH, Result::BadType},
    {UA_STATUSCODE_BADOUTOFMEMORY, Result::OutOfMemory},
    {UA_STATUSCODE_BADNODEIDINVALID, Result::InvalidItemId},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::UnknownItemId},
    {UA_STATUSCODE_BADNOTWRITABLE, Result::BadRights},
    {UA_STATUSCODE_BADUSERACCESSDENIED, Result::AccessDenied},
    {UA_STATUSCODE_BADATTRIBUTEIDINVALID, Result::UnknownItemId},
    {UA_STATUSCODE_BADWRITENOTSUPPORTED, Result::NotSupported},
    {UA_STATUSCODE_BADOUTOFRANGE, Result::Range},
    {UA_STATUSCODE_GOODCLAMPED, Result::Clamp},
});

constexpr auto wrapperReadRows = std::to_array<ResultRow>({
    {UA_STATUSCODE_BADNOTREADABLE, Result::BadRights},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::InvalidHandle},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::UnknownItemId},
    {UA_STATUSCODE_BADNODEIDINVALID, Result::InvalidItemId},
    {UA_STATUSCODE_BADATTRIBUTEIDINVALID, Result::InvalidPropertyId},
    {UA_STATUSCODE_BADOUTOFMEMORY, Result::OutOfMemory},
    {UA_STATUSCODE_BADOUTOFSERVICE, Result::AccessDenied},
});

constexpr auto wrapperWriteRows = std::to_array<ResultRow>({
    {UA_STATUSCODE_BADNOTWRITABLE, Result::BadRights},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::InvalidHandle},
    {UA_STATUSCODE_BADNODEIDUNKNOWN, Result::UnknownItemId},
    {UA_STATUSCODE_BADNODEIDINVALID, Result::InvalidItemId},
    {UA_STATUSCODE_BADNODEIDINVALID, Result::InvalidPropertyId},
    {UA_STATUSCODE_BADOUTOFMEMORY, Result::OutOfMemory},
    {UA_STATUSCODE_BADTYPEMISMATCH, Result::BadType},
    {UA_STATUSCODE_BADTYPEMISMATCH, Result::TypeMismatch},
    {UA_STATUSCODE_BADOUTOFRANGE, Result::Range},
    {UA_STATUSCODE_BADOUTOFRANGE, Result::Overflow},
    {UA_STATUSCODE_BADWRITENOTSUPPORTED, Result::NotSupported},
    {UA_STATUSCODE_GOODCLAMPED, Result::Clamp},
});

Result resultIn(std::span<const ResultRow> rows, ua::Status status, Result otherBad) {
    for (const auto& row : rows) {
        if (row.status == ua::withoutInfoBits(status)) {
            return row.result;
        }
    }
    return ua::isBad(status) ? otherBad : Result::Ok;
}

ua::Status statusIn(std::span<const ResultRow> rows, Result result) {
    for (const auto& row : rows) {
        if (row.result == result) {
            return row.status;
        }
    }
    if (!classic::failed(result)) {
        return UA_STATUSCODE_GOOD;
    }
    if (result == classic::timedOut) {
        return UA_STATUSCODE_BADTIMEOUT;
    }
    if (result == classic::queueFull) {
        return UA_STATUSCODE_BADRESOURCEUNAVAILABLE;
    }
    return classic::isDisconnection(result) ? UA_STATUSCODE_BADNOCOMMUNICATION
                                            : UA_STATUSCODE_BADUNEXPECTEDERROR;
}

}  // namespace

classic::da::Sample toSample(const ua::DataValue& value, base::Time now) {
    const base::Time time = value.sourceTime.isSet()   ? value.sourceTime
                            : value.serverTime.isSet() ? value.serverTime
                                                       : now;
    const Result result = resultIn(proxyReadRows, value.status, Result::Ok);
    if (classic::failed(result)) {
        return {.time = time, .result = result};
    }
    classic::da::Sample sample{toClassic(value.value), toQuality(value.status), time};
    if (!value.value.isEmpty() && std::holds_alternative<std::monostate>(sample.value)) {
        return {.time = time, .result = Result::BadType};
    }
    constexpr ua::Status overflowBits = 0x480;  // The info type DataValue, and Overflow.
    if ((value.status & overflowBits) == overflowBits) {
        sample.result = Result::DataQueueOverflow;
    }
    return sample;
}

Result toReadResult(ua::Status status) {
    return resultIn(proxyReadRows, status, Result::Fail);
}

Result toWriteResult(ua::Status status) {
    return resultIn(proxyWriteRows, status, Result::Fail);
}

ua::DataValue toDataValue(const classic::da::Sample& sample, base::Time serverTime) {
    if (classic::failed(sample.result)) {
        return {.status = toReadStatus(sample.result), .serverTime = serverTime};
    }
    const ua::Status status = toStatus(sample.quality);
    return {ua::isBad(status) ? ua::Variant{} : toUa(sample.value), status, sample.time,
            serverTime};
}

ua::Status toReadStatus(Result result) {
    return statusIn(wrapperReadRows, result);
}

ua::Status toWriteStatus(Result result) {
    return statusIn(wrapperWriteRows, result);
}

}  // namespace opcbridge::mapping
